//! The line between a parent and its worker. It starts as the worker's standard input, and carries bytes both ways.

use std::io;
use std::process::Stdio;

use crate::ledger::Ledger;
use crate::system::{Lifeline, Line, Pipe};

/// One end of the line.
pub struct Channel(pub(crate) Line);

/// What a worker is given by [`Process::equip`](crate::Process::equip).
pub struct Equipment {
    /// Where it logs its rows.
    pub ledger: Ledger,
    /// The parent's ends of its standard output and error.
    pub pipes: [Pipe; 2],
    /// Tells its sentry when the parent wants it gone.
    pub lifeline: Lifeline,
}

impl Channel {
    /// The parent's end, and the worker's standard input.
    pub fn open() -> io::Result<(Self, Stdio)> {
        Line::open().map(|(ours, theirs)| (Self(ours), theirs))
    }

    /// The worker's end.
    pub fn from_stdin() -> io::Result<Self> {
        Line::from_stdin().map(Self)
    }

    /// Waits for the worker's equipment, which comes before any message.
    pub fn receive_equipment(&self) -> io::Result<Equipment> {
        let (memory, pipes, lifeline) = self.0.take_over()?;
        Ok(Equipment { ledger: Ledger::within(memory)?, pipes, lifeline })
    }

    /// Sends one message, whole.
    pub fn send(&self, message: &[u8]) -> io::Result<()> {
        self.send_raw(&[&message.len().to_ne_bytes(), message].concat())
    }

    /// Sends just these bytes.
    pub fn send_raw(&self, bytes: &[u8]) -> io::Result<()> {
        self.0.write_all(bytes)
    }

    /// Waits for the next message.
    pub fn receive(&self) -> io::Result<Vec<u8>> {
        let mut length = [0; size_of::<usize>()];
        self.0.read_exact(&mut length)?;
        let mut message = vec![0; usize::from_ne_bytes(length)];
        self.0.read_exact(&mut message)?;
        Ok(message)
    }

    /// Reads what has come, without waiting, and says how much that is. It is an error if the other end hung up.
    pub fn read_waiting(&self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read_waiting(buffer)
    }

    /// Tells the other end that this one waits for a message.
    pub fn ring(&self) -> io::Result<()> {
        self.send_raw(&[0])
    }

    /// Whether the other end rang, without waiting. It is an error if it hung up.
    pub fn has_rung(&self) -> io::Result<bool> {
        Ok(self.read_waiting(&mut [0])? > 0)
    }

    /// Tells the other end that nothing more will come.
    pub fn hang_up(&mut self) {
        self.0.hang_up();
    }
}
