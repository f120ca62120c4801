//! How a process ends, and signals by name.

macro_rules! signals {
    ($($name:ident)*) => {
        const SIGNALS: &[(&str, i32)] = &[$((stringify!($name), libc::$name)),*];
    };
}

signals! {
    SIGHUP SIGINT SIGQUIT SIGILL SIGTRAP SIGABRT SIGBUS SIGFPE SIGKILL SIGUSR1 SIGSEGV SIGUSR2 SIGPIPE SIGALRM SIGTERM
    SIGXCPU SIGXFSZ SIGVTALRM SIGPROF SIGIO SIGSYS
}

/// How a process ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Termination {
    /// It exited with this code.
    Code(i32),
    /// It was killed by the signal of this name, such as `SIGSEGV`.
    Signal(&'static str),
    /// It was killed by a signal that has only a number.
    NamelessSignal(i32),
}

impl Termination {
    pub(crate) fn by_signal(number: i32) -> Self {
        let known = SIGNALS.iter().find(|(_, known)| *known == number);
        known.map_or(Self::NamelessSignal(number), |(name, _)| Self::Signal(name))
    }
}
