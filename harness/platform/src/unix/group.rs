//! A child in a process group of its own.

use std::fs::File;
use std::io;
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::fs::OpenOptionsExt;
use std::os::unix::process::CommandExt;
use std::process::{Child, ChildStdin, Command};
use std::sync::LazyLock;
use std::time::Duration;

use super::calls::{checked, reap_group, signal_group, signal_process, wait_for_input};
use super::family::{Descendants, kill_descendants};
use super::line::Line;
use super::pipe::Pipe;
use super::warden::Warden;
use super::{os, signals};
use crate::ending::Termination;

static HAS_TERMINAL: LazyLock<bool> =
    LazyLock::new(|| File::options().read(true).custom_flags(libc::O_NONBLOCK).open("/dev/tty").is_ok());

pub struct Group<'a> {
    child: Child,
    exit_notice: Option<OwnedFd>,
    warden: Option<&'a Warden>,
    /// A worker kills itself when this closes.
    lifeline: Option<OwnedFd>,
    descendants: Descendants,
}

pub fn parent_id() -> Option<u32> {
    Some(std::os::unix::process::parent_id())
}

impl<'a> Group<'a> {
    pub fn spawn(mut command: Command) -> io::Result<Self> {
        // In a mere group, a child that read the terminal would be stopped. A session has no terminal to open, but
        // starting one takes a fork, which is slower.
        if *HAS_TERMINAL {
            // SAFETY: `setsid` is one system call, which POSIX allows between a fork and an exec.
            unsafe { command.pre_exec(|| checked(libc::setsid()).map(drop)) };
        } else {
            command.process_group(0);
        }
        let child = command.spawn()?;
        let exit_notice = os::exit_notice(child.id());
        Ok(Self { exit_notice, child, warden: None, lifeline: None, descendants: Descendants::default() })
    }

    pub fn hand_over(&mut self, line: &Line, memory: File, [stdout, stderr]: [&Pipe; 2]) -> io::Result<()> {
        let (theirs, ours) = os::pipe()?;
        self.lifeline = Some(ours);
        // A worker that died at once cannot take them, and what it printed says more than this error would.
        let _ = line.hand_over([memory.as_fd(), stdout.0.as_fd(), stderr.0.as_fd(), theirs.as_fd()]);
        Ok(())
    }

    pub fn take_stdin(&mut self) -> Option<ChildStdin> {
        self.child.stdin.take()
    }

    pub fn guard(&mut self, warden: &'a Warden) {
        if self.warden.replace(warden).is_none() {
            warden.guard_group(self.child.id());
        }
    }

    pub fn wait(&self, pipes: [Option<&Pipe>; 2], line: Option<&Line>, patience: Duration) {
        let [stdout, stderr] = pipes.map(|pipe| pipe.map(|pipe| pipe.0.as_fd()));
        let watched = [stdout, stderr, line.map(|line| line.0.as_fd()), self.exit_notice.as_ref().map(AsFd::as_fd)];
        let patience = if self.exit_notice.is_some() { patience } else { patience.min(Duration::from_millis(1)) };
        let _ = wait_for_input(watched, Some(patience));
    }

    pub fn has_exited(&mut self) -> bool {
        os::has_exited(&mut self.child)
    }

    pub fn note_descendants(&mut self) {
        self.descendants = Descendants::of(self.child.id());
    }

    pub fn terminate(&self) {
        kill_descendants(self.child.id());
        signal_process(self.child.id(), libc::SIGTERM);
    }

    /// Call it once.
    pub fn end(&mut self) -> Termination {
        let group = self.child.id();
        if !self.has_exited() {
            // Frozen first, so that none starts another or remarks on a death.
            signal_group(group, libc::SIGSTOP);
            kill_descendants(self.child.id());
            let _ = self.child.kill();
        }
        signal_group(group, libc::SIGKILL);
        self.descendants.kill();
        self.warden.inspect(|warden| warden.release_group(self.child.id()));
        let status = self.child.wait().ok();
        // Where this process adopts orphans, the rest of the group are its children now.
        reap_group(group);
        signals::termination(status)
    }
}
