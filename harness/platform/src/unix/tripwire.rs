//! Tells that a row made no system call, and takes none to do so.
//!
//! Such a row cannot have printed, moved a descriptor, changed its folder, or started a thread or a child, so there is
//! nothing to put back or to look for. While `SELECTOR` says so, Linux answers this thread's next system call with
//! SIGSYS ("syscall user dispatch"). The handler lifts that, takes itself away, and has the call made again, so the row
//! goes on as if nothing had happened.

use std::sync::atomic::AtomicU8;
use std::sync::atomic::Ordering::SeqCst;
use std::{env, fs, mem, ptr};

use libc::{SIGSYS, c_int, c_ulong, c_void, siginfo_t};

use super::sentry;

const PR_SET_SYSCALL_USER_DISPATCH: c_int = 59;
const SYS_USER_DISPATCH: c_int = 2;
const ALLOW: u8 = 0;
const BLOCK: u8 = 1;

/// Laying the wire, and tripping it, cost as much as it saves in about this many rows.
const ROWS_TO_REPAY: u32 = 16;
/// How many rows go without it at the start, and after it was laid in vain.
const ROWS_OF_REST: u32 = 256;

static SELECTOR: AtomicU8 = AtomicU8::new(ALLOW);

pub enum Tripwire {
    Resting {
        rows_left: u32,
    },
    Laid {
        rows_passed: u32,
    },
    /// The kernel has none, or this process cannot bear one.
    Impossible,
}

impl Tripwire {
    pub fn new() -> Self {
        Self::Resting { rows_left: ROWS_OF_REST }
    }

    /// Call it before a row, on the thread that runs rows.
    pub fn arm(&mut self) {
        match self {
            Self::Resting { rows_left: 0 } => *self = Self::lay(),
            Self::Resting { rows_left } => *rows_left -= 1,
            Self::Laid { .. } | Self::Impossible => {}
        }
        if let Self::Laid { .. } = self {
            SELECTOR.store(BLOCK, SeqCst);
        }
    }

    /// Whether it is certain that this thread has made no system call since `arm`.
    pub fn disarm(&mut self) -> bool {
        let Self::Laid { rows_passed } = self else { return false };
        if SELECTOR.swap(ALLOW, SeqCst) == BLOCK {
            *rows_passed += (*rows_passed < ROWS_TO_REPAY) as u32;
            return true;
        }
        *self = Self::Resting { rows_left: if *rows_passed < ROWS_TO_REPAY { ROWS_OF_REST } else { 0 } };
        false
    }

    fn lay() -> Self {
        if !is_left_alone() || !has_plain_signals() {
            return Self::new();
        }
        const ON: c_ulong = 1;
        const NO_RANGE: c_ulong = 0;
        // SAFETY: the selector is static, and lets every call through until a handler is in place.
        if unsafe { libc::prctl(PR_SET_SYSCALL_USER_DISPATCH, ON, NO_RANGE, NO_RANGE, SELECTOR.as_ptr()) } != 0 {
            return Self::Impossible;
        }
        // An emulator might accept that and do nothing, and then every row would seem to have made no call.
        let trips = || {
            SELECTOR.store(BLOCK, SeqCst);
            std::hint::black_box(std::os::unix::process::parent_id());
            SELECTOR.swap(ALLOW, SeqCst) == ALLOW
        };
        if handle_once() && trips() && handle_once() { Self::Laid { rows_passed: 0 } } else { Self::Impossible }
    }
}

/// For the handler of another signal, whose stack may have no room for this one's.
pub fn trip() {
    SELECTOR.store(ALLOW, SeqCst);
}

/// A debugger would stop at the signal, valgrind's own calls would raise it, and another thread could act for a row.
fn is_left_alone() -> bool {
    let status = fs::read_to_string("/proc/thread-self/status").unwrap_or_default();
    let field = |name: &str| Some(status[status.find(name)? + name.len()..].lines().next()?.trim());
    // This thread and the sentry; and libtest's main thread, which waits for this one.
    let threads = if field("\nPid:") == field("\nTgid:") { "2" } else { "3" };
    field("\nThreads:") == Some(threads) && field("\nTracerPid:") == Some("0") && env::var_os("LD_PRELOAD").is_none()
}

/// SIGSYS kills a thread that blocks it, and a handler other than the sentry's might do so.
fn has_plain_signals() -> bool {
    // The kernel is asked, since a sanitizer's `sigaction` hides the handlers that it puts in between.
    let handler = |signal: c_int| {
        let mut action = [usize::MAX; 4];
        // SAFETY: the kernel's `sigaction` is four words, of which the handler is the first.
        unsafe { libc::syscall(libc::SYS_rt_sigaction, signal, ptr::null::<u8>(), &raw mut action, size_of::<u64>()) };
        action[0]
    };
    // SAFETY: all zeros is a valid set, and with no new one the mask is only read.
    let is_blocked = unsafe {
        let mut blocked = mem::zeroed();
        libc::pthread_sigmask(libc::SIG_BLOCK, ptr::null(), &mut blocked) != 0
            || libc::sigismember(&blocked, SIGSYS) != 0
    };
    let of_sentry = sentry::handle as *const () as usize;
    // The signals that are left out are the C library's own.
    for signal in (1..=SIGSYS).chain(libc::SIGRTMIN()..=libc::SIGRTMAX()) {
        let handler = handler(signal);
        if handler != libc::SIG_DFL && (signal == SIGSYS || handler != libc::SIG_IGN && handler != of_sentry) {
            return false;
        }
    }
    !is_blocked
}

fn handle_once() -> bool {
    // SAFETY: all zeros is a valid `sigaction`, and the handler makes only calls that are safe in one.
    unsafe {
        let mut action: libc::sigaction = mem::zeroed();
        action.sa_sigaction = handle as *const () as usize;
        action.sa_flags = libc::SA_SIGINFO | libc::SA_ONSTACK | libc::SA_RESETHAND | libc::SA_NODEFER;
        libc::sigaction(SIGSYS, &action, ptr::null_mut()) == 0
    }
}

extern "C" fn handle(_: c_int, facts: *mut siginfo_t, context: *mut c_void) {
    /// Of the instruction that makes a system call.
    const LENGTH: i64 = 2;
    trip();
    // SAFETY: the kernel passes valid `facts` and `context`, and has left the call's number and arguments in place.
    unsafe {
        if (*facts).si_code == SYS_USER_DISPATCH {
            (*context.cast::<libc::ucontext_t>()).uc_mcontext.gregs[libc::REG_RIP as usize] -= LENGTH;
        } else {
            // Someone sent it, and it is fatal again now.
            libc::raise(SIGSYS);
        }
    }
}
