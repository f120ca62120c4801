//! The state of a worker's process that rows share, and putting it back after each.

use std::fs::File;
use std::io::{self, Write};
use std::os::fd::{AsFd, AsRawFd, OwnedFd};
use std::ptr;
use std::time::{Duration, Instant};

use super::os::{self, EnvironmentWatch, ThreadWatch};

/// Above the numbers that a row gets from `open`, and below the lowest limit that systems set.
const HIGH_DESCRIPTOR: i32 = 200;

/// A thread that was joined stays listed for a moment.
const THREAD_EXIT: Duration = Duration::from_millis(5);

unsafe extern "C" {
    #[cfg_attr(any(target_vendor = "apple", target_os = "freebsd"), link_name = "__stdinp")]
    static mut stdin: *mut libc::FILE;
    #[cfg_attr(any(target_vendor = "apple", target_os = "freebsd"), link_name = "__stdoutp")]
    static mut stdout: *mut libc::FILE;
}

/// What a row left behind that cannot be put back.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Aftermath {
    /// Nothing.
    Clean,
    /// A thread or a child still runs, and could print during a later row.
    Leftovers,
    /// The environment changed, or the worker's own descriptors were closed.
    Spoiled,
}

/// How each row must find its worker.
pub struct Stage {
    /// What descriptors 0, 1 and 2 must be.
    standard: [OwnedFd; 3],
    folder: Option<OwnedFd>,
    process: u32,
    threads: ThreadWatch,
    environment: EnvironmentWatch,
    is_fed: bool,
    has_leftovers: bool,
}

/// A copy of the descriptor that a row is unlikely to touch and its children do not inherit.
pub(super) fn out_of_the_way(descriptor: impl AsFd) -> io::Result<OwnedFd> {
    let copy = |lowest| rustix::io::fcntl_dupfd_cloexec(&descriptor, lowest);
    Ok(copy(HIGH_DESCRIPTOR).or_else(|_| copy(3))?)
}

impl Stage {
    /// Takes the process as it is now for how each row must find it, but with empty standard input.
    pub fn set() -> io::Result<Self> {
        os::adopt_orphans();
        let stage = Self {
            standard: [
                out_of_the_way(File::open("/dev/null")?)?,
                out_of_the_way(io::stdout())?,
                out_of_the_way(io::stderr())?,
            ],
            folder: File::open(".").and_then(out_of_the_way).ok(),
            process: std::process::id(),
            threads: ThreadWatch::new(),
            environment: EnvironmentWatch::new(),
            is_fed: false,
            has_leftovers: false,
        };
        flush();
        // SAFETY: the stream was just flushed. Unbuffered, it loses nothing in a crash and keeps its order with Rust's.
        unsafe { libc::setvbuf(stdout, ptr::null_mut(), libc::_IONBF, 0) };
        rustix::stdio::dup2_stdin(&stage.standard[0])?;
        Ok(stage)
    }

    /// Makes `bytes` the standard input of the next row.
    pub fn feed(&mut self, bytes: &[u8]) -> io::Result<()> {
        rustix::stdio::dup2_stdin(super::file_holding(bytes)?)?;
        // SAFETY: `stdin` is always a valid stream. C remembers an end of input until told to forget it.
        unsafe { libc::clearerr(stdin) };
        self.is_fed = true;
        Ok(())
    }

    /// Writes out what the row left in buffers, and puts back what can be.
    pub fn clear(&mut self) -> Aftermath {
        flush();
        let [input, output, error] = &self.standard;
        // SAFETY: these calls touch only descriptors, and the exit is that of a forked copy which must not go on serving.
        let is_restored = unsafe {
            if libc::getpid() as u32 != self.process {
                libc::_exit(0);
            }
            libc::dup2(input.as_raw_fd(), 0) >= 0
                && libc::dup2(output.as_raw_fd(), 1) >= 0
                && libc::dup2(error.as_raw_fd(), 2) >= 0
                && !matches!(&self.folder, Some(folder) if libc::fchdir(folder.as_raw_fd()) < 0)
        };
        self.has_leftovers = self.has_leftovers || has_children() || self.has_new_threads();
        // A thread that is left may hold the lock on standard input, which then cannot be emptied.
        if !is_restored || self.environment.has_changed() || (self.is_fed && self.has_leftovers) {
            return Aftermath::Spoiled;
        }
        if self.is_fed {
            self.is_fed = false;
            discard_buffered_input();
        }
        if self.has_leftovers { Aftermath::Leftovers } else { Aftermath::Clean }
    }

    /// Kills whatever rows left running.
    pub fn strike(&self) {
        if has_children() {
            super::kill_descendants(self.process);
        }
    }

    fn has_new_threads(&self) -> bool {
        if !self.threads.has_grown() {
            return false;
        }
        let since = Instant::now();
        while self.threads.has_grown() && since.elapsed() < THREAD_EXIT {
            std::thread::sleep(THREAD_EXIT / 100);
        }
        self.threads.has_grown()
    }
}

pub(super) fn flush() {
    let _ = io::stdout().flush();
    // SAFETY: `stdout` is always a valid stream. A row may have given it a buffer again.
    unsafe { libc::fflush(stdout) };
}

fn discard_buffered_input() {
    let _ = io::copy(&mut io::stdin(), &mut io::sink());
    // SAFETY: `stdin` is always a valid stream.
    while unsafe { libc::fgetc(stdin) } != libc::EOF {}
}

/// Whether a child still runs, or has ended and is not yet reaped.
fn has_children() -> bool {
    // SAFETY: `facts` is plain data for the kernel to fill, and `WNOWAIT` leaves any child as it is.
    unsafe {
        let mut facts = std::mem::MaybeUninit::<libc::siginfo_t>::zeroed();
        libc::waitid(libc::P_ALL, 0, facts.as_mut_ptr(), libc::WEXITED | libc::WNOHANG | libc::WNOWAIT) == 0
    }
}
