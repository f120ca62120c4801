//! How a process ends, and how a row leaves one.

/// How a process ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Termination {
    /// It exited with this code.
    Code(i32),
    /// It was killed by the signal of this name, such as `SIGSEGV`, or by what stands for that on Windows.
    Signal(&'static str),
    /// It was killed by a signal that has only a number.
    NamelessSignal(i32),
}

/// What a row left behind that cannot be put back.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Aftermath {
    /// Nothing, and it is known to have printed nothing either.
    Untouched,
    /// Nothing.
    Clean,
    /// A thread or a child still runs, and could print during a later row.
    Leftovers,
    /// The environment changed, or the worker's own descriptors were closed.
    Spoiled,
}
