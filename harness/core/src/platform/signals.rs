//! Signals by name.

macro_rules! signals {
    ($($name:ident)*) => {
        const SIGNALS: &[(&str, i32)] = &[$((stringify!($name), libc::$name)),*];
    };
}

signals! {
    SIGHUP SIGINT SIGQUIT SIGILL SIGTRAP SIGABRT SIGBUS SIGFPE SIGKILL SIGUSR1 SIGSEGV SIGUSR2 SIGPIPE SIGALRM SIGTERM
    SIGXCPU SIGXFSZ SIGVTALRM SIGPROF SIGIO SIGSYS
}

pub fn signal_name(number: i32) -> String {
    let known = SIGNALS.iter().find(|(_, known)| *known == number);
    known.map_or_else(|| format!("signal {number}"), |(name, _)| (*name).to_owned())
}

/// Takes `SIGABRT` or `ABRT`, in any letter case.
pub fn signal_number(name: &str) -> Option<i32> {
    let is_named = |known: &str| name.eq_ignore_ascii_case(known) || name.eq_ignore_ascii_case(&known[3..]);
    SIGNALS.iter().find(|(known, _)| is_named(known)).map(|(_, number)| *number)
}
