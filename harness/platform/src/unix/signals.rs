//! Signals by name.

use std::os::unix::process::ExitStatusExt;
use std::process::ExitStatus;

use crate::ending::Termination;

macro_rules! signals {
    ($($name:ident)*) => {
        const SIGNALS: &[(&str, i32)] = &[$((stringify!($name), libc::$name)),*];
    };
}

signals! {
    SIGHUP SIGINT SIGQUIT SIGILL SIGTRAP SIGABRT SIGBUS SIGFPE SIGKILL SIGUSR1 SIGSEGV SIGUSR2 SIGPIPE SIGALRM SIGTERM
    SIGXCPU SIGXFSZ SIGVTALRM SIGPROF SIGIO SIGSYS
}

pub fn termination(status: Option<ExitStatus>) -> Termination {
    if let Some(code) = status.and_then(|status| status.code()) {
        return Termination::Code(code);
    }
    let number = status.and_then(|status| status.signal()).unwrap_or(libc::SIGKILL);
    let known = SIGNALS.iter().find(|(_, known)| *known == number);
    known.map_or(Termination::NamelessSignal(number), |(name, _)| Termination::Signal(name))
}
