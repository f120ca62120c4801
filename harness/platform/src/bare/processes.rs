//! What has to do with processes. Making any of it fails, so most of these types have no values.

#![allow(missing_docs, reason = "the other systems say what each is for")]

use std::convert::Infallible;
use std::ffi::OsStr;
use std::fs::File;
use std::io;
use std::path::Path;
use std::process::{Child, ChildStdin, Command, Stdio};
use std::time::Duration;

use super::unsupported;
use crate::ending::{Aftermath, Termination};

pub fn parent_id() -> Option<u32> {
    None
}

pub fn ancestors() -> Vec<String> {
    Vec::new()
}

pub fn command(program: &OsStr, _search_path: Option<&OsStr>) -> Command {
    Command::new(program)
}

pub struct Group<'a>(Infallible, std::marker::PhantomData<&'a Warden>);

impl<'a> Group<'a> {
    pub fn spawn(_command: Command) -> io::Result<Self> {
        unsupported()
    }

    pub fn hand_over(&mut self, _line: &Line, _memory: File, _pipes: [&Pipe; 2]) -> io::Result<()> {
        match self.0 {}
    }

    pub fn take_stdin(&mut self) -> Option<ChildStdin> {
        match self.0 {}
    }

    pub fn guard(&mut self, _warden: &'a Warden) {}

    pub fn wait(&self, _pipes: [Option<&Pipe>; 2], _line: Option<&Line>, _patience: Duration) {}

    pub fn has_exited(&mut self) -> bool {
        match self.0 {}
    }

    pub fn note_descendants(&mut self) {}

    pub fn terminate(&self) {}

    pub fn end(&mut self) -> Termination {
        match self.0 {}
    }
}

pub struct Line(Infallible);

impl Line {
    pub fn open() -> io::Result<(Self, Stdio)> {
        unsupported()
    }

    pub fn from_stdin() -> io::Result<Self> {
        unsupported()
    }

    pub fn take_over(&self) -> io::Result<(Memory, [Pipe; 2], Lifeline)> {
        match self.0 {}
    }

    pub fn write_all(&self, _bytes: &[u8]) -> io::Result<()> {
        match self.0 {}
    }

    pub fn read_exact(&self, _buffer: &mut [u8]) -> io::Result<()> {
        match self.0 {}
    }

    pub fn read_waiting(&self, _buffer: &mut [u8]) -> io::Result<usize> {
        match self.0 {}
    }

    pub fn hang_up(&mut self) {}
}

pub struct Pipe(Infallible);

impl Pipe {
    pub(crate) fn open() -> io::Result<(Self, File)> {
        unsupported()
    }

    pub(crate) fn waiting(&self) -> io::Result<u64> {
        match self.0 {}
    }

    pub(crate) fn drain_into(&self, _bytes: &mut Vec<u8>, _most: usize) -> bool {
        match self.0 {}
    }

    pub(crate) fn kill_writers(&self) {}
}

pub struct Memory(Infallible);

impl Memory {
    pub fn create(_size: usize) -> io::Result<(Self, File)> {
        unsupported()
    }

    pub fn range(&self) -> (*mut u8, usize) {
        match self.0 {}
    }
}

pub struct Lifeline(Infallible);

pub fn post_sentry(lifeline: Lifeline, _speak: fn()) -> io::Result<()> {
    match lifeline.0 {}
}

pub struct Stage(Infallible);

impl Stage {
    pub fn set() -> io::Result<Self> {
        unsupported()
    }

    pub fn watch(&mut self) {}

    pub fn feed(&mut self, _bytes: &[u8]) -> io::Result<()> {
        match self.0 {}
    }

    pub fn clear(&mut self) -> Aftermath {
        match self.0 {}
    }

    pub fn strike(&self) {}
}

pub struct Warden;

impl Warden {
    pub fn start() -> Self {
        Self
    }

    pub fn guard_folder(&self, _folder: &Path) {}
}

pub struct Family;

impl Family {
    pub fn found() -> Self {
        Self
    }
}

pub struct Guarded {
    pub child: Child,
}

impl Guarded {
    pub fn spawn(_command: &mut Command, _scratch: Option<&Path>) -> io::Result<Self> {
        unsupported()
    }
}

pub struct Keyboard(Infallible);

impl Keyboard {
    pub fn open() -> Option<Self> {
        None
    }

    pub fn read(&self) -> Vec<u8> {
        match self.0 {}
    }
}

pub fn silently(_work: impl FnOnce()) -> io::Result<()> {
    unsupported()
}

pub fn terminal_width<Stream>(_stream: Stream) -> Option<usize> {
    None
}

pub fn enable_escapes() {}
