//! A worker's second thread, which acts at its death.
//!
//! `print!` keeps an unfinished line in a buffer. A thread that has crashed may have no stack left to flush it with, so
//! it wakes this one and waits a moment for it. Rust's own abort gives no such chance: it goes straight to the kernel.

use std::ffi::c_int;
use std::io::{self, Write};
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use windows_sys::Win32::Foundation::STATUS_STACK_OVERFLOW;
use windows_sys::Win32::System::Diagnostics::Debug::{
    AddVectoredExceptionHandler, EXCEPTION_POINTERS, SetUnhandledExceptionFilter,
};
use windows_sys::Win32::System::Threading::{GetCurrentProcess, TerminateProcess};

use super::handles::{Event, first_of};
use super::signals::ABORTED;
use super::stdio::flush;

const SIGABRT: c_int = 22;

/// The wait is in vain only if the row died while it held the buffer's lock.
const PATIENCE: Duration = Duration::from_secs(1);

unsafe extern "C" {
    fn signal(number: c_int, handler: extern "C" fn(c_int)) -> usize;
}

/// An event that the parent sets when a row has run out of time.
pub struct Lifeline(pub(super) Event);

struct Arrangement {
    bell: Event,
    answer: Event,
}

static ARRANGEMENT: OnceLock<Arrangement> = OnceLock::new();
static HAS_OVERFLOWED: AtomicBool = AtomicBool::new(false);

/// Has `speak` called, and standard output flushed, before a fault or the parent ends the process. If the parent dies,
/// its job kills this process with all that it started.
pub fn post_sentry(Lifeline(knell): Lifeline, speak: fn()) -> io::Result<()> {
    let arrangement = Arrangement { bell: Event::new()?, answer: Event::new()? };
    let Arrangement { bell, answer } = ARRANGEMENT.get_or_init(|| arrangement);
    std::thread::Builder::new().name("sentry".to_owned()).spawn(move || {
        let Some(cause) = first_of(&[bell.raw(), knell.raw()], None) else { return };
        flush();
        if HAS_OVERFLOWED.load(Ordering::Relaxed) {
            let _ = io::stderr().write_all(b"\na thread has overflowed its stack\n");
        }
        speak();
        if cause == 0 { answer.set() } else { end_with(1) }
    })?;
    // SAFETY: the handlers have the types that are asked for, and last as long as the process.
    unsafe {
        SetUnhandledExceptionFilter(Some(on_fault));
        AddVectoredExceptionHandler(1, Some(on_overflow));
        signal(SIGABRT, on_abort);
    }
    Ok(())
}

unsafe extern "system" fn on_fault(facts: *const EXCEPTION_POINTERS) -> i32 {
    // SAFETY: the system passes a valid record.
    die(unsafe { (*(*facts).ExceptionRecord).ExceptionCode });
    0
}

/// It goes before Rust's own, which takes more stack than Wine leaves; only the thread would die then, and the row hang.
unsafe extern "system" fn on_overflow(facts: *mut EXCEPTION_POINTERS) -> i32 {
    // SAFETY: the system passes a valid record.
    if unsafe { (*(*facts).ExceptionRecord).ExceptionCode } == STATUS_STACK_OVERFLOW {
        HAS_OVERFLOWED.store(true, Ordering::Relaxed);
        die(STATUS_STACK_OVERFLOW);
    }
    0
}

/// C's `abort`, which might otherwise look like an exit with code 3.
extern "C" fn on_abort(_: c_int) {
    die(ABORTED);
}

fn die(status: i32) {
    if let Some(Arrangement { bell, answer }) = ARRANGEMENT.get() {
        bell.set();
        first_of(&[answer.raw()], Some(PATIENCE));
    }
    end_with(status);
}

fn end_with(status: i32) {
    // SAFETY: nothing runs after it.
    unsafe { TerminateProcess(GetCurrentProcess(), status as u32) };
}
