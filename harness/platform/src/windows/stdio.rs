//! The standard streams, and the buffers that Rust and C keep for them.
//!
//! Each stream is both a handle of the process, which Rust uses, and a descriptor of the C library.

use std::ffi::{c_char, c_int, c_uint, c_void};
use std::fs::File;
use std::io::{self, Write};
use std::os::windows::io::{AsHandle, AsRawHandle, IntoRawHandle, OwnedHandle};
use std::ptr;

use windows_sys::Win32::Foundation::{CompareObjectHandles, HANDLE};
use windows_sys::Win32::System::Console::{
    CONSOLE_SCREEN_BUFFER_INFO, ENABLE_VIRTUAL_TERMINAL_PROCESSING, GetConsoleMode, GetConsoleScreenBufferInfo,
    GetStdHandle, STD_ERROR_HANDLE, STD_INPUT_HANDLE, STD_OUTPUT_HANDLE, SetConsoleMode, SetStdHandle,
};

use super::handles::checked;

const UNBUFFERED: c_int = 4;
/// The mode that C's standard streams start in.
const TEXT_MODE: c_int = 0x4000;

unsafe extern "C" {
    /// What the macros `stdin`, `stdout` and `stderr` stand for.
    fn __acrt_iob_func(index: c_uint) -> *mut c_void;
    fn _open_osfhandle(handle: isize, flags: c_int) -> c_int;
    fn _get_osfhandle(descriptor: c_int) -> isize;
    fn _dup2(from: c_int, to: c_int) -> c_int;
    fn _close(descriptor: c_int) -> c_int;
    fn clearerr(stream: *mut c_void);
    fn fflush(stream: *mut c_void) -> c_int;
    fn fgetc(stream: *mut c_void) -> c_int;
    fn setvbuf(stream: *mut c_void, buffer: *mut c_char, mode: c_int, size: usize) -> c_int;
}

#[derive(Clone, Copy)]
pub enum Standard {
    Input,
    Output,
    Error,
}

impl Standard {
    pub const ALL: [Self; 3] = [Self::Input, Self::Output, Self::Error];

    /// Whether the stream leads where `handle` does.
    pub fn is(self, handle: &OwnedHandle) -> bool {
        // SAFETY: a handle that is not valid is just unlike any other.
        unsafe { CompareObjectHandles(GetStdHandle(self.number()), handle.as_raw_handle()) != 0 }
    }

    /// Makes it lead there, for Rust, for C and for children.
    pub fn lead_to(self, handle: &OwnedHandle) -> io::Result<()> {
        let (copy, descriptor) = (handle.try_clone()?.into_raw_handle(), self as c_int);
        // SAFETY: the C library takes over the copy, and each descriptor is used only while it is open.
        unsafe {
            // It is the wanted one itself if a row has closed that.
            let opened = _open_osfhandle(copy as isize, TEXT_MODE);
            if opened < 0 || (opened != descriptor && (_dup2(opened, descriptor) | _close(opened)) != 0) {
                return Err(io::Error::other("the C library has no descriptor left"));
            }
            checked(SetStdHandle(self.number(), _get_osfhandle(descriptor) as HANDLE))
        }
    }

    fn number(self) -> u32 {
        [STD_INPUT_HANDLE, STD_OUTPUT_HANDLE, STD_ERROR_HANDLE][self as usize]
    }

    fn c_stream(self) -> *mut c_void {
        // SAFETY: the three streams always exist.
        unsafe { __acrt_iob_func(self as c_uint) }
    }
}

/// Copies of standard output and error, which children do not inherit.
pub fn copy_outputs() -> io::Result<[OwnedHandle; 2]> {
    Ok([io::stdout().as_handle().try_clone_to_owned()?, io::stderr().as_handle().try_clone_to_owned()?])
}

pub fn nowhere() -> io::Result<OwnedHandle> {
    File::options().read(true).write(true).open("NUL").map(OwnedHandle::from)
}

pub fn flush() {
    let _ = io::stdout().flush();
    for stream in [Standard::Output, Standard::Error] {
        // SAFETY: the stream is valid. A row may have given it a buffer again.
        unsafe { fflush(stream.c_stream()) };
    }
}

/// Unbuffered, C's output loses nothing in a crash and keeps its order with Rust's.
pub fn unbuffer_output() {
    flush();
    for stream in [Standard::Output, Standard::Error] {
        // SAFETY: the stream was just flushed.
        unsafe { setvbuf(stream.c_stream(), ptr::null_mut(), UNBUFFERED, 0) };
    }
}

/// C remembers an end of input until told to forget it.
pub fn forget_end_of_input() {
    // SAFETY: the stream is valid.
    unsafe { clearerr(Standard::Input.c_stream()) };
}

/// Empties the buffers of standard input.
pub fn discard_input() {
    let _ = io::copy(&mut io::stdin(), &mut io::sink());
    // SAFETY: the stream is valid.
    while unsafe { fgetc(Standard::Input.c_stream()) } >= 0 {}
}

/// Runs `work` with standard output and error going nowhere, for every thread.
pub fn silently(work: impl FnOnce()) -> io::Result<()> {
    let (nowhere, [stdout, stderr]) = (nowhere()?, copy_outputs()?);
    flush();
    Standard::Output.lead_to(&nowhere).and_then(|()| Standard::Error.lead_to(&nowhere))?;
    work();
    flush();
    Standard::Output.lead_to(&stdout).and_then(|()| Standard::Error.lead_to(&stderr))
}

/// The width of the terminal that `stream` is, if it is one.
pub fn terminal_width(stream: impl AsHandle) -> Option<usize> {
    let mut facts = CONSOLE_SCREEN_BUFFER_INFO::default();
    // SAFETY: the structure is the call's own.
    checked(unsafe { GetConsoleScreenBufferInfo(stream.as_handle().as_raw_handle(), &mut facts) }).ok()?;
    usize::try_from(facts.srWindow.Right - facts.srWindow.Left + 1).ok().filter(|&width| width > 0)
}

/// Has the terminal obey escape sequences, which a console does only when asked.
pub fn enable_escapes() {
    for console in [io::stdout().as_raw_handle(), io::stderr().as_raw_handle()] {
        let mut mode = 0;
        // SAFETY: both calls just fail on a handle that is no console's.
        unsafe {
            if GetConsoleMode(console, &mut mode) != 0 {
                SetConsoleMode(console, mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING);
            }
        }
    }
}
