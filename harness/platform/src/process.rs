//! A child in a process group of its own, with its output caught.

use std::io::{self, PipeReader, Read};
use std::os::fd::{AsFd, BorrowedFd, OwnedFd};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, Command};
use std::time::Duration;

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::process::{
    Pid, Signal, WaitId, WaitIdOptions, WaitOptions, kill_process, kill_process_group, waitid, waitpgid,
};

use super::{Warden, kill_descendants, os};
use crate::Termination;

/// No pipe holds more, and the bound keeps an endless writer from holding the reader.
const MOST_AT_ONCE: u64 = 1 << 20;

/// Dropping it kills the whole group.
pub struct Process<'a> {
    child: Child,
    exit_notice: Option<OwnedFd>,
    exit: Option<Termination>,
    warden: Option<&'a Warden>,
    /// Standard output and error. They are pipes, not files, since `> /dev/stderr` in a shell would empty a file.
    pub streams: [Stream; 2],
}

/// One of a process's two outputs.
pub struct Stream {
    pipe: PipeReader,
    is_open: bool,
    /// What was read and not yet taken.
    pub bytes: Vec<u8>,
    /// How many bytes were ever read.
    pub total: u64,
}

impl<'a> Process<'a> {
    /// Starts the command, whose standard input is the caller's to set.
    pub fn spawn(mut command: Command) -> io::Result<Self> {
        let ((stdout, stdout_end), (stderr, stderr_end)) = (io::pipe()?, io::pipe()?);
        let streams = [Stream::new(stdout)?, Stream::new(stderr)?];
        let child = command.stdout(stdout_end).stderr(stderr_end).process_group(0).spawn()?;
        Ok(Self { exit_notice: os::exit_notice(Pid::from_child(&child)), child, exit: None, warden: None, streams })
    }

    /// Has the group killed should this process die first.
    pub fn guard(&mut self, warden: &'a Warden) {
        if self.exit.is_none() && self.warden.replace(warden).is_none() {
            warden.guard_group(self.child.id());
        }
    }

    /// Waits until there is output, `also` can be read, the process ends, or `patience` runs out.
    pub fn wait(&self, also: Option<BorrowedFd<'_>>, patience: Duration) {
        let pipes = self.streams.iter().filter(|stream| stream.is_open).map(Stream::pipe);
        let watched = pipes.chain(also).chain(self.exit_notice.as_ref().map(AsFd::as_fd));
        let mut watched: Vec<_> = watched.map(|fd| PollFd::from_borrowed_fd(fd, PollFlags::IN)).collect();
        let patience = if self.exit_notice.is_some() { patience } else { patience.min(Duration::from_millis(1)) };
        let _ = poll(&mut watched, Timespec::try_from(patience).ok().as_ref());
    }

    /// Reads the output that is waiting.
    pub fn read(&mut self) {
        self.streams.iter_mut().for_each(Stream::read);
    }

    /// The process is left unreaped, so that its group's id cannot pass to another before `end` kills the group.
    pub fn has_exited(&self) -> bool {
        let options = WaitIdOptions::EXITED | WaitIdOptions::NOHANG | WaitIdOptions::NOWAIT;
        self.exit.is_some() || !matches!(waitid(WaitId::Pid(Pid::from_child(&self.child)), options), Ok(None))
    }

    /// Kills all that the process started, and asks it to end.
    pub fn terminate(&self) {
        kill_descendants(self.child.id());
        let _ = kill_process(Pid::from_child(&self.child), Signal::TERM);
    }

    /// Kills whatever still runs, reads the last of the output, and says how the process itself ended.
    pub fn end(&mut self) -> Termination {
        if let Some(exit) = self.exit {
            return exit;
        }
        let group = Pid::from_child(&self.child);
        if !self.has_exited() {
            // Frozen first, so that none starts another or remarks on a death.
            let _ = kill_process_group(group, Signal::STOP);
            kill_descendants(self.child.id());
            let _ = self.child.kill();
        }
        let _ = kill_process_group(group, Signal::KILL);
        self.warden.inspect(|warden| warden.release_group(self.child.id()));
        let status = self.child.wait().ok();
        // Where this process adopts orphans, the rest of the group are its children now.
        while let Ok(Some(_)) = waitpgid(group, WaitOptions::empty()) {}
        self.read();
        for stream in self.streams.iter().filter(|stream| stream.is_open) {
            os::kill_writers(stream.pipe());
        }
        let signal = || Termination::by_signal(status.and_then(|status| status.signal()).unwrap_or(libc::SIGKILL));
        *self.exit.insert(status.and_then(|status| status.code()).map_or_else(signal, Termination::Code))
    }
}

impl Drop for Process<'_> {
    fn drop(&mut self) {
        self.end();
    }
}

impl Stream {
    fn new(pipe: PipeReader) -> io::Result<Self> {
        rustix::io::ioctl_fionbio(&pipe, true)?;
        Ok(Self { pipe, is_open: true, bytes: Vec::new(), total: 0 })
    }

    /// The end that is read.
    pub fn pipe(&self) -> BorrowedFd<'_> {
        self.pipe.as_fd()
    }

    /// Takes the bytes before `position`, which counts from the stream's start.
    pub fn take_until(&mut self, position: u64) -> Vec<u8> {
        let later = self.total.saturating_sub(position) as usize;
        match self.bytes.len().saturating_sub(later) {
            0 => Vec::new(),
            _ if later == 0 => std::mem::take(&mut self.bytes),
            count => self.bytes.drain(..count).collect(),
        }
    }

    fn read(&mut self) {
        if !self.is_open {
            return;
        }
        let before = self.bytes.len();
        // An empty pipe is an error here, and what came before it is kept.
        let read = (&self.pipe).take(MOST_AT_ONCE).read_to_end(&mut self.bytes);
        self.is_open = !read.is_ok_and(|count| (count as u64) < MOST_AT_ONCE);
        self.total += (self.bytes.len() - before) as u64;
    }
}
