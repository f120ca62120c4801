//! Memory that a parent and its worker share. What the worker wrote there outlives its crash.

use std::io;
use std::ptr;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicU64, AtomicUsize};

use crate::system::{Memory, Pipe};

/// In `started`: the parent is ending the worker, which may start no other row.
const STOPPED: usize = usize::MAX;

#[repr(C)]
struct Header {
    /// How many rows of the batch were started.
    started: AtomicUsize,
    /// How many bytes of log follow the header.
    logged: AtomicUsize,
    /// Odd while the parent reads the worker's pipes.
    reading: AtomicUsize,
    /// How many bytes the parent has read from each pipe.
    read: [AtomicU64; 2],
}

/// One process's view of that memory.
pub struct Ledger {
    start: *mut u8,
    size: usize,
    _memory: Memory,
}

// SAFETY: the mapping belongs to the ledger alone within this process, and is tied to no thread.
unsafe impl Send for Ledger {}

impl Ledger {
    /// How much memory a log of `capacity` bytes needs. Unused pages cost nothing.
    pub(crate) fn size_for(capacity: usize) -> usize {
        capacity.saturating_add(size_of::<Header>())
    }

    pub(crate) fn within(memory: Memory) -> io::Result<Self> {
        let (start, size) = memory.range();
        if size < size_of::<Header>() {
            return Err(io::ErrorKind::InvalidData.into());
        }
        Ok(Self { start, size, _memory: memory })
    }

    fn header(&self) -> &Header {
        // SAFETY: the mapping is page-aligned and large enough, and any bytes are valid atomics.
        unsafe { &*self.start.cast() }
    }

    fn capacity(&self) -> usize {
        self.size - size_of::<Header>()
    }

    /// Begins a batch. The worker must be waiting.
    pub fn reset(&self) {
        self.header().started.store(0, SeqCst);
        self.header().logged.store(0, SeqCst);
    }

    /// How many rows of the batch were started.
    pub fn started(&self) -> usize {
        self.header().started.load(SeqCst)
    }

    /// Marks the row at `index` as started, unless the parent has stopped the worker.
    pub fn start(&self, index: usize) -> bool {
        self.header().started.compare_exchange(index, index + 1, SeqCst, SeqCst).is_ok()
    }

    /// Bars further rows, unless the worker has moved on from the one that made `started`. So no row is killed for
    /// the fault of the one before it.
    pub fn stop(&self, started: usize) -> bool {
        self.header().started.compare_exchange(started, STOPPED, SeqCst, SeqCst).is_ok()
    }

    /// How many bytes of log the batch has.
    pub fn logged(&self) -> usize {
        self.header().logged.load(SeqCst).min(self.capacity())
    }

    /// Adds a record to the log, if there is room.
    pub fn append(&self, record: &[u8]) -> bool {
        let logged = self.logged();
        if record.len() > self.capacity() - logged {
            return false;
        }
        // SAFETY: the range lies inside the mapping, and the parent reads only below `logged`.
        unsafe {
            ptr::copy_nonoverlapping(record.as_ptr(), self.start.add(size_of::<Header>() + logged), record.len())
        };
        self.header().logged.store(logged + record.len(), SeqCst);
        true
    }

    /// The whole records from byte `from` on.
    pub fn log_from(&self, from: usize) -> Vec<u8> {
        let length = self.logged().saturating_sub(from);
        let mut records = vec![0; length];
        if length > 0 {
            // SAFETY: the range lies inside the mapping, and the worker writes only above `logged`.
            unsafe {
                ptr::copy_nonoverlapping(self.start.add(size_of::<Header>() + from), records.as_mut_ptr(), length)
            };
        }
        records
    }

    /// Runs `read`, which empties the pipes and returns how much each has ever given.
    pub fn while_reading(&self, read: impl FnOnce() -> [u64; 2]) {
        let header = self.header();
        header.reading.fetch_add(1, SeqCst);
        let [stdout, stderr] = read();
        header.read[0].store(stdout, SeqCst);
        header.read[1].store(stderr, SeqCst);
        header.reading.fetch_add(1, SeqCst);
    }

    /// How many bytes were ever written to each pipe: those that the parent has read, and those still in it.
    pub fn written(&self, [stdout, stderr]: &[Pipe; 2]) -> io::Result<[u64; 2]> {
        let header = self.header();
        loop {
            let turn = header.reading.load(SeqCst);
            let written =
                [header.read[0].load(SeqCst) + stdout.waiting()?, header.read[1].load(SeqCst) + stderr.waiting()?];
            if turn & 1 == 0 && turn == header.reading.load(SeqCst) {
                return Ok(written);
            }
            std::thread::yield_now();
        }
    }
}
