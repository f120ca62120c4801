//! How a process ends, in words that mean the same on every system.

use std::fmt;

use crate::source::Fault;
use crate::value::node::Node;
use crate::value::{Amount, Value};
use crate::words;
use crate::words::Word;

/// How a process ended.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Exit {
    /// It exited with this code.
    Code(i32),
    /// It was killed.
    Signal(Signal),
    /// It was killed by a signal that has only a number, which no row can expect.
    NamelessSignal(i32),
}

/// How a row says that its process must end.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ExpectedExit {
    /// Just so.
    Exactly(Exit),
    /// With any code but 0.
    Failure,
    /// By any signal.
    Signal,
}

words! {
    /// A signal that a row can expect.
    pub enum Signal {
        Hup = "SIGHUP",
        Int = "SIGINT",
        Quit = "SIGQUIT",
        Ill = "SIGILL",
        Trap = "SIGTRAP",
        Abrt = "SIGABRT",
        Bus = "SIGBUS",
        Fpe = "SIGFPE",
        Kill = "SIGKILL",
        Usr1 = "SIGUSR1",
        Segv = "SIGSEGV",
        Usr2 = "SIGUSR2",
        Pipe = "SIGPIPE",
        Alrm = "SIGALRM",
        Term = "SIGTERM",
        Xcpu = "SIGXCPU",
        Xfsz = "SIGXFSZ",
        Vtalrm = "SIGVTALRM",
        Prof = "SIGPROF",
        Io = "SIGIO",
        Sys = "SIGSYS",
    }
}

impl ExpectedExit {
    pub(super) fn read(node: &Node) -> Result<Self, Fault> {
        let value = node.as_scalar();
        let named = |name: &str| match name.trim().to_ascii_lowercase().as_str() {
            "failure" => Some(Self::Failure),
            "signal" => Some(Self::Signal),
            name => Signal::named(name).map(Exit::Signal).map(Self::Exactly),
        };
        let exit = match value.and_then(Value::as_amount) {
            Some(Amount::Int(code @ 0..=255)) => Some(Self::Exactly(Exit::Code(code as i32))),
            _ => value.and_then(Value::as_text).and_then(|name| named(&name)),
        };
        exit.ok_or_else(|| node.mistyped("exit", "a code from 0 to 255, \"failure\", or a signal such as \"SIGABRT\""))
    }

    /// Whether a process that ended so did as it must.
    pub fn is_met_by(self, exit: Exit) -> bool {
        match self {
            Self::Exactly(wanted) => wanted == exit,
            Self::Failure => matches!(exit, Exit::Code(code) if code != 0),
            Self::Signal => !matches!(exit, Exit::Code(_)),
        }
    }
}

impl fmt::Display for ExpectedExit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Exactly(exit) => exit.fmt(f),
            Self::Failure => f.write_str("any exit code but 0"),
            Self::Signal => f.write_str("any signal"),
        }
    }
}

impl Signal {
    /// Takes `SIGABRT` or `ABRT`, in any letter case.
    pub fn named(name: &str) -> Option<Self> {
        let name = name.to_ascii_uppercase();
        Self::from_word(&name).or_else(|| Self::from_word(&format!("SIG{name}")))
    }
}

impl fmt::Display for Exit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Code(code) => write!(f, "exit code {code}"),
            Self::Signal(signal) => signal.fmt(f),
            Self::NamelessSignal(number) => write!(f, "signal {number}"),
        }
    }
}
