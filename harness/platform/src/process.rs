//! A child and all that it starts, with its output caught.

use std::io;
use std::process::{ChildStdin, Command};
use std::time::Duration;

use crate::channel::Channel;
use crate::ending::Termination;
use crate::ledger::Ledger;
use crate::system::{Group, Memory, Pipe, Warden};

/// No pipe holds more, and the bound keeps an endless writer from holding the reader.
const MOST_AT_ONCE: usize = 1 << 20;

/// Dropping it kills the child and all that it started. It cannot reach this process's terminal.
pub struct Process<'a> {
    group: Group<'a>,
    exit: Option<Termination>,
    /// Standard output and error. They are pipes, not files, since `> /dev/stderr` in a shell would empty a file.
    pub streams: [Stream; 2],
}

/// One of a process's two outputs.
pub struct Stream {
    pipe: Pipe,
    is_open: bool,
    /// What was read and not yet taken.
    pub bytes: Vec<u8>,
    /// How many bytes were ever read.
    pub total: u64,
}

impl<'a> Process<'a> {
    /// Starts the command, whose standard input is the caller's to set.
    pub fn spawn(mut command: Command) -> io::Result<Self> {
        let ((stdout, stdout_end), (stderr, stderr_end)) = (Pipe::open()?, Pipe::open()?);
        command.stdout(stdout_end).stderr(stderr_end);
        Self::start(command, [stdout, stderr])
    }

    /// As `spawn`, but both of its streams go to the first, in the order that it writes them.
    pub fn spawn_merged(mut command: Command) -> io::Result<Self> {
        let ((both, end), (unused, _)) = (Pipe::open()?, Pipe::open()?);
        command.stdout(end.try_clone()?).stderr(end);
        Self::start(command, [both, unused])
    }

    fn start(command: Command, pipes: [Pipe; 2]) -> io::Result<Self> {
        let streams = pipes.map(|pipe| Stream { pipe, is_open: true, bytes: Vec::new(), total: 0 });
        Ok(Self { group: Group::spawn(command)?, exit: None, streams })
    }

    /// Hands a worker its [`Equipment`](crate::Equipment), and gives this side of its ledger, whose log holds
    /// `capacity` bytes.
    pub fn equip(&mut self, channel: &Channel, capacity: usize) -> io::Result<Ledger> {
        let (memory, key) = Memory::create(Ledger::size_for(capacity))?;
        self.group.hand_over(&channel.0, key, [&self.streams[0].pipe, &self.streams[1].pipe])?;
        Ledger::within(memory)
    }

    /// Its standard input, if that was `Stdio::piped()`.
    pub fn take_stdin(&mut self) -> Option<ChildStdin> {
        self.group.take_stdin()
    }

    /// Has it killed should this process die first.
    pub fn guard(&mut self, warden: &'a Warden) {
        if self.exit.is_none() {
            self.group.guard(warden);
        }
    }

    /// Waits until there is output, `channel` can be read, the process ends, or `patience` runs out.
    pub fn wait(&self, channel: Option<&Channel>, patience: Duration) {
        let pipes = self.streams.each_ref().map(|stream| stream.is_open.then_some(&stream.pipe));
        self.group.wait(pipes, channel.map(|channel| &channel.0), patience);
    }

    /// Reads the output that is waiting.
    pub fn read(&mut self) {
        self.streams.iter_mut().for_each(Stream::read);
    }

    /// Whether the process itself has ended. What it started may still run.
    pub fn has_exited(&mut self) -> bool {
        self.exit.is_some() || self.group.has_exited()
    }

    /// Has `end` kill all that it has started so far, even should it exit first and they have left its group.
    pub fn note_descendants(&mut self) {
        if !self.has_exited() {
            self.group.note_descendants();
        }
    }

    /// Asks it to end, which lets a worker write out what it holds back.
    pub fn terminate(&mut self) {
        if !self.has_exited() {
            self.group.terminate();
        }
    }

    /// Kills whatever still runs, reads the last of the output, and says how the process itself ended.
    pub fn end(&mut self) -> Termination {
        if let Some(exit) = self.exit {
            return exit;
        }
        let exit = *self.exit.insert(self.group.end());
        self.read();
        self.streams.iter().filter(|stream| stream.is_open).for_each(|stream| stream.pipe.kill_writers());
        exit
    }
}

impl Drop for Process<'_> {
    fn drop(&mut self) {
        self.end();
    }
}

impl Stream {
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
        if self.is_open {
            let before = self.bytes.len();
            self.is_open = self.pipe.drain_into(&mut self.bytes, MOST_AT_ONCE);
            self.total += (self.bytes.len() - before) as u64;
        }
    }
}
