//! Cleans up after a parent that cannot: one that was interrupted or killed.

use std::ffi::OsStr;
use std::os::fd::{AsRawFd, OwnedFd, RawFd};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicU8, AtomicU32, AtomicUsize};
use std::{io, mem, ptr};

use super::calls::{checked, signal_group};
use super::files::remove_folder;
use super::memory::Memory;
use super::os;

const MOST_GROUPS: usize = 1 << 14;
const LONGEST_PATH: usize = 1 << 12;
/// Where descriptors must be closed one by one, those above this are left.
const MOST_DESCRIPTORS: libc::c_long = 1 << 16;
const SECONDS_TO_REMOVE: libc::c_uint = 300;

/// A fork of this process, in a group of its own, that sleeps until this one dies. It is no signal handler, since a
/// library must leave signals to its program and nothing can handle SIGKILL. It is no other program, since there may be none.
///
/// If it cannot be started, rows run as usual, unguarded.
pub struct Warden(Option<Fork>);

struct Fork {
    process: libc::pid_t,
    memory: Memory,
    /// Closes however this process dies.
    _lifeline: OwnedFd,
}

// SAFETY: the mapping is tied to no thread, and is reached only through atomics.
unsafe impl Send for Fork {}
// SAFETY: as above.
unsafe impl Sync for Fork {}

/// What there is to clean up, in memory that the two share.
#[repr(C)]
struct Charge {
    /// Zero is a free place.
    groups: [AtomicU32; MOST_GROUPS],
    /// Set once the path is whole.
    folder_length: AtomicUsize,
    folder: [AtomicU8; LONGEST_PATH],
}

impl Warden {
    /// With nothing to guard yet.
    pub fn start() -> Self {
        Self(Fork::start().ok())
    }

    /// Has the folder, whose path is absolute, removed if the parent dies.
    pub fn guard_folder(&self, folder: &Path) {
        let path = folder.as_os_str().as_bytes();
        let Some(charge) = self.charge().filter(|_| path.len() <= LONGEST_PATH) else { return };
        charge.folder_length.store(0, SeqCst);
        charge.folder.iter().zip(path).for_each(|(place, &byte)| place.store(byte, SeqCst));
        charge.folder_length.store(path.len(), SeqCst);
    }

    pub(super) fn guard_group(&self, group: u32) {
        self.replace_group(0, group);
    }

    pub(super) fn release_group(&self, group: u32) {
        self.replace_group(group, 0);
    }

    fn replace_group(&self, old: u32, new: u32) {
        let mut places = self.charge().into_iter().flat_map(|charge| &charge.groups);
        places.any(|place| place.compare_exchange(old, new, SeqCst, SeqCst).is_ok());
    }

    fn charge(&self) -> Option<&Charge> {
        self.0.as_ref().map(|fork| Charge::within(&fork.memory))
    }
}

impl Fork {
    fn start() -> io::Result<Self> {
        let (memory, _) = Memory::create(size_of::<Charge>())?;
        let (watched, lifeline) = os::pipe()?;
        // SAFETY: the sets are plain data. With every signal blocked, no handler of the program runs in the fork, which
        // never returns.
        let process = unsafe {
            let (mut all, mut before) = (mem::zeroed(), mem::zeroed());
            libc::sigfillset(&mut all);
            libc::pthread_sigmask(libc::SIG_SETMASK, &all, &mut before);
            let forked = checked(libc::fork());
            if let Ok(0) = forked {
                keep_watch(watched.as_raw_fd(), Charge::within(&memory));
            }
            libc::pthread_sigmask(libc::SIG_SETMASK, &before, ptr::null_mut());
            let process = forked?;
            libc::setpgid(process, process);
            process
        };
        Ok(Self { process, memory, _lifeline: lifeline })
    }
}

impl Drop for Fork {
    fn drop(&mut self) {
        // SAFETY: the process is this one's child, and the status may be null.
        unsafe {
            libc::kill(self.process, libc::SIGKILL);
            libc::waitpid(self.process, ptr::null_mut(), 0);
        }
    }
}

impl Charge {
    fn within(memory: &Memory) -> &Self {
        // SAFETY: the mapping is page-aligned and of this size, and any bytes are valid atomics.
        unsafe { &*memory.range().0.cast() }
    }
}

/// The whole life of the fork. Another thread may have held any lock when it was made, so until the groups are killed
/// it makes only system calls.
///
/// # Safety
///
/// Only a fork may call it, since it closes every other descriptor.
unsafe fn keep_watch(lifeline: RawFd, charge: &Charge) -> ! {
    // SAFETY: nothing that owns a descriptor runs again, and the byte has room for what is read.
    unsafe {
        libc::dup2(lifeline, 0);
        if !os::close_all_from(1) {
            let limit = Some(libc::sysconf(libc::_SC_OPEN_MAX)).filter(|limit| (1..MOST_DESCRIPTORS).contains(limit));
            (1..limit.unwrap_or(MOST_DESCRIPTORS)).for_each(|descriptor| _ = libc::close(descriptor as RawFd));
        }
        os::rename_process(c"warden");
        let mut byte = 0_u8;
        while libc::read(0, (&raw mut byte).cast(), 1) != 0 {
            if io::Error::last_os_error().kind() != io::ErrorKind::Interrupted {
                libc::_exit(1);
            }
        }
    }
    charge.groups.iter().for_each(|group| signal_group(group.load(SeqCst), libc::SIGKILL));
    let path = charge.folder.each_ref().map(|byte| byte.load(SeqCst));
    // SAFETY: the set is plain data. Removing allocates: the systems' allocators allow that in a fork, and should a
    // program's own be left locked, the alarm ends the wait.
    unsafe {
        let mut alarm = mem::zeroed();
        libc::sigemptyset(&mut alarm);
        libc::sigaddset(&mut alarm, libc::SIGALRM);
        libc::signal(libc::SIGALRM, libc::SIG_DFL);
        libc::pthread_sigmask(libc::SIG_UNBLOCK, &alarm, ptr::null_mut());
        libc::alarm(SECONDS_TO_REMOVE);
        if let Some(folder @ [b'/', ..]) = path.get(..charge.folder_length.load(SeqCst)) {
            remove_folder(OsStr::from_bytes(folder).as_ref());
        }
        libc::_exit(0)
    }
}
