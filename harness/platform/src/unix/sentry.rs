//! A worker's second thread, which acts at its death or at its parent's.
//!
//! `print!` keeps an unfinished line in a buffer. A signal handler may not take that buffer's lock, so it wakes this
//! thread, which may, and waits a moment for it.

use std::io::{self, Read, Write};
use std::mem;
use std::os::fd::{AsFd, IntoRawFd, OwnedFd, RawFd};
use std::os::unix::net::UnixStream;
use std::ptr;
use std::sync::OnceLock;

use libc::{SIGABRT, SIGBUS, SIGFPE, SIGILL, SIGSEGV, SIGTERM, SIGTRAP, c_int, c_void, sigaction, siginfo_t};

use super::calls::{signal_group, wait_for_input};
use super::descriptors::out_of_the_way;
use super::family::kill_descendants;
use super::stdio::flush;
use super::tripwire;

const FATAL: [c_int; 7] = [SIGABRT, SIGBUS, SIGFPE, SIGILL, SIGSEGV, SIGTERM, SIGTRAP];

/// The wait is in vain only if the row died while it held the lock.
const PATIENCE_MS: c_int = 200;

/// A pipe that closes when the parent dies.
pub struct Lifeline(pub(super) OwnedFd);

struct Arrangement {
    bell: RawFd,
    earlier: [sigaction; FATAL.len()],
}

static ARRANGEMENT: OnceLock<Arrangement> = OnceLock::new();

/// Has `speak` called, and standard output flushed, before a signal ends the process. And has the process killed, with
/// all that it started, when its parent dies.
pub fn post_sentry(Lifeline(lifeline): Lifeline, speak: fn()) -> io::Result<()> {
    let (bell, ear) = UnixStream::pair()?;
    let (bell, mut ear) = (out_of_the_way(bell)?, UnixStream::from(out_of_the_way(ear)?));
    std::thread::Builder::new().name("sentry".to_owned()).spawn(move || {
        let is_orphaned = loop {
            match wait_for_input([Some(lifeline.as_fd()), Some(ear.as_fd())], None) {
                Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
                is_closed => break is_closed.unwrap_or(false),
            }
        };
        if is_orphaned {
            kill_descendants(std::process::id());
            signal_group(std::process::id(), libc::SIGKILL);
        } else if ear.read_exact(&mut [0]).is_ok() {
            flush();
            speak();
            let _ = ear.write_all(&[0]);
        }
        // A row may have closed them already.
        mem::forget((ear, lifeline));
    })?;
    // SAFETY: all zeros is a valid `sigaction`, and the handler makes only calls that are safe in one.
    unsafe {
        let mut action: sigaction = mem::zeroed();
        action.sa_sigaction = handle as *const () as usize;
        // On the spare stack, since the fault may be that the usual one is full.
        action.sa_flags = libc::SA_SIGINFO | libc::SA_ONSTACK;
        let earlier = FATAL.map(|signal| {
            let mut earlier = mem::zeroed();
            sigaction(signal, &action, &mut earlier);
            earlier
        });
        let _ = ARRANGEMENT.set(Arrangement { bell: bell.into_raw_fd(), earlier });
    }
    Ok(())
}

pub(super) extern "C" fn handle(signal: c_int, facts: *mut siginfo_t, _: *mut c_void) {
    tripwire::trip();
    // SAFETY: POSIX allows each of these calls in a handler, and the kernel passes valid `facts`.
    unsafe {
        if let Some(Arrangement { bell, earlier }) = ARRANGEMENT.get() {
            for (signal, action) in FATAL.iter().zip(earlier) {
                sigaction(*signal, action, ptr::null_mut());
            }
            if libc::write(*bell, [0_u8].as_ptr().cast(), 1) == 1 {
                libc::poll(&mut libc::pollfd { fd: *bell, events: libc::POLLIN, revents: 0 }, 1, PATIENCE_MS);
            }
            // A real fault happens again on return, and reaches Rust's handler, which tells of a stack overflow.
            if matches!(signal, SIGSEGV | SIGBUS) && (1..0x80).contains(&(*facts).si_code) {
                return;
            }
        }
        libc::signal(signal, libc::SIG_DFL);
        libc::raise(signal);
    }
}
