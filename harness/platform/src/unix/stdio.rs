//! The standard streams, and the buffers that Rust and C keep for them.

use std::fs::File;
use std::io::{self, Write};
use std::os::fd::{AsFd, AsRawFd};
use std::{mem, ptr};

use libc::{FILE, STDERR_FILENO, STDOUT_FILENO};

use super::calls::{checked, replace_standard};
use super::descriptors::out_of_the_way;

/// C's `stdin` and `stdout`. They are macros, and each system's stand for something else.
#[allow(unreachable_code)]
fn c_streams() -> Option<[*mut FILE; 2]> {
    #[cfg(any(target_os = "linux", target_vendor = "apple", target_os = "freebsd", target_os = "dragonfly"))]
    {
        unsafe extern "C" {
            #[cfg_attr(not(target_os = "linux"), link_name = "__stdinp")]
            static mut stdin: *mut FILE;
            #[cfg_attr(not(target_os = "linux"), link_name = "__stdoutp")]
            static mut stdout: *mut FILE;
        }
        // SAFETY: the C library sets them before `main`.
        return Some(unsafe { [stdin, stdout] });
    }
    None
}

pub fn flush() {
    let _ = io::stdout().flush();
    // SAFETY: `stdout` is always a valid stream, and null stands for all. A row may have given it a buffer again.
    unsafe { libc::fflush(if let Some([_, stdout]) = c_streams() { stdout } else { ptr::null_mut() }) };
}

/// Unbuffered, C's output loses nothing in a crash and keeps its order with Rust's.
pub fn unbuffer_output() {
    flush();
    if let Some([_, stdout]) = c_streams() {
        // SAFETY: the stream was just flushed.
        unsafe { libc::setvbuf(stdout, ptr::null_mut(), libc::_IONBF, 0) };
    }
}

/// C remembers an end of input until told to forget it.
pub fn forget_end_of_input() {
    if let Some([stdin, _]) = c_streams() {
        // SAFETY: `stdin` is always a valid stream.
        unsafe { libc::clearerr(stdin) };
    }
}

/// Empties the buffers of standard input, and says whether it could.
pub fn discard_input() -> bool {
    let _ = io::copy(&mut io::stdin(), &mut io::sink());
    let Some([stdin, _]) = c_streams() else { return false };
    // SAFETY: `stdin` is always a valid stream.
    while unsafe { libc::fgetc(stdin) } != libc::EOF {}
    true
}

/// Runs `work` with standard output and error going nowhere, for every thread.
pub fn silently(work: impl FnOnce()) -> io::Result<()> {
    let nowhere = File::options().write(true).open("/dev/null")?;
    let (stdout, stderr) = (out_of_the_way(io::stdout())?, out_of_the_way(io::stderr())?);
    flush();
    replace_standard(STDOUT_FILENO, &nowhere).and(replace_standard(STDERR_FILENO, &nowhere))?;
    work();
    flush();
    replace_standard(STDOUT_FILENO, &stdout).and(replace_standard(STDERR_FILENO, &stderr))
}

/// The width of the terminal that `stream` is, if it is one.
pub fn terminal_width(stream: impl AsFd) -> Option<usize> {
    // SAFETY: `size` is plain data for the kernel to fill.
    let size = unsafe {
        let mut size: libc::winsize = mem::zeroed();
        checked(libc::ioctl(stream.as_fd().as_raw_fd(), libc::TIOCGWINSZ, &raw mut size)).ok()?;
        size
    };
    (size.ws_col > 0).then_some(size.ws_col.into())
}

/// A terminal obeys escape sequences unasked.
pub fn enable_escapes() {}
