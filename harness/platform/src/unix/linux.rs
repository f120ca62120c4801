//! What Linux does better than plain POSIX. `portable.rs` has the same names.

use std::ffi::CStr;
use std::fs::{self, File};
use std::os::fd::{FromRawFd, OwnedFd};
use std::os::unix::fs::MetadataExt;
use std::process::Child;
use std::{io, mem};

use super::calls::checked;
use crate::temporary;

pub fn nameless_file() -> io::Result<File> {
    // SAFETY: the name ends with a null, and nothing else owns the descriptor. Older C libraries lack the function.
    unsafe {
        match libc::syscall(libc::SYS_memfd_create, c"playtable".as_ptr(), libc::MFD_CLOEXEC) {
            -1 => temporary::nameless_file(&std::env::temp_dir()),
            descriptor => Ok(File::from_raw_fd(descriptor as _)),
        }
    }
}

/// The end that is read, and the end that is written.
pub fn pipe() -> io::Result<(OwnedFd, OwnedFd)> {
    let mut ends = [0; 2];
    // SAFETY: there is room for both descriptors, and nothing else owns them.
    unsafe {
        checked(libc::pipe2(ends.as_mut_ptr(), libc::O_CLOEXEC))?;
        Ok((OwnedFd::from_raw_fd(ends[0]), OwnedFd::from_raw_fd(ends[1])))
    }
}

/// The child is left unreaped, so that its group's id cannot pass to another before the group is killed.
pub fn has_exited(child: &mut Child) -> bool {
    has_one_ended(libc::P_PID, child.id()).unwrap_or(true)
}

/// Whether a child still runs, or has ended and is not yet reaped.
pub fn has_children() -> bool {
    has_one_ended(libc::P_ALL, 0).is_some()
}

/// None if there is no such child.
fn has_one_ended(kind: libc::idtype_t, id: u32) -> Option<bool> {
    // SAFETY: `facts` is plain data for the kernel to fill, and `WNOWAIT` leaves any child as it is.
    unsafe {
        let mut facts: libc::siginfo_t = mem::zeroed();
        let is_found = libc::waitid(kind, id, &mut facts, libc::WEXITED | libc::WNOHANG | libc::WNOWAIT) == 0;
        if is_found { Some(facts.si_pid() != 0) } else { None }
    }
}

/// A descriptor that becomes readable when the process ends.
pub fn exit_notice(process: u32) -> Option<OwnedFd> {
    // SAFETY: the call touches no memory, and nothing else owns the descriptor that it gives.
    unsafe {
        let notice = libc::syscall(libc::SYS_pidfd_open, process, 0);
        checked(notice as libc::c_int).ok().map(|notice| OwnedFd::from_raw_fd(notice))
    }
}

/// Makes this process the parent of any descendant that loses its own, so that none can slip away.
pub fn adopt_orphans() {
    // SAFETY: it touches no memory.
    unsafe { libc::prctl(libc::PR_SET_CHILD_SUBREAPER, 1 as libc::c_ulong) };
}

/// Closes each descriptor from `first` up, and says whether it could. Kernels before 5.9 cannot.
///
/// # Safety
///
/// Nothing may use those descriptors again.
pub unsafe fn close_all_from(first: u32) -> bool {
    // SAFETY: the caller vouches for it.
    unsafe { libc::syscall(libc::SYS_close_range, first, u32::MAX, 0) == 0 }
}

/// So that killing a program by its name spares this fork of it.
pub fn rename_process(name: &CStr) {
    // SAFETY: the name ends in a null.
    unsafe { libc::prctl(libc::PR_SET_NAME, name.as_ptr()) };
}

pub fn children(parent: u32) -> Vec<u32> {
    let threads = fs::read_dir(format!("/proc/{parent}/task")).into_iter().flatten().flatten();
    let lists: Vec<String> =
        threads.filter_map(|thread| fs::read_to_string(thread.path().join("children")).ok()).collect();
    lists.iter().flat_map(|list| list.split_whitespace()).filter_map(|child| child.parse().ok()).collect()
}

/// Kills each process whose standard output or error is this pipe.
pub fn kill_writers(pipe: &File) {
    let Ok(facts) = pipe.metadata() else { return };
    let name = format!("pipe:[{}]", facts.ino());
    let entries = fs::read_dir("/proc").into_iter().flatten().flatten();
    let writes_to_pipe = |process: &u32| {
        [1, 2]
            .iter()
            .any(|fd| fs::read_link(format!("/proc/{process}/fd/{fd}")).is_ok_and(|link| link.as_os_str() == &*name))
    };
    entries
        .filter_map(|entry| entry.file_name().to_str()?.parse().ok())
        .filter(writes_to_pipe)
        .for_each(super::family::kill);
}

/// Tells whether this process has more threads than it had.
pub struct ThreadWatch(Option<(File, u64)>);

impl ThreadWatch {
    pub fn new() -> Self {
        let tasks = File::open("/proc/self/task").and_then(super::descriptors::out_of_the_way).map(File::from);
        Self(tasks.ok().and_then(|tasks| Self::count(&tasks).map(|count| (tasks, count))))
    }

    pub fn has_grown(&self) -> bool {
        matches!(&self.0, Some((tasks, before)) if Self::count(tasks) > Some(*before))
    }

    /// The folder has one link for each thread.
    fn count(tasks: &File) -> Option<u64> {
        tasks.metadata().ok().map(|facts| facts.nlink())
    }
}

/// Tells whether the environment has changed. Setting a variable replaces its pointer, so the pointers are enough.
pub struct EnvironmentWatch {
    table: *const usize,
    /// With the null that ends them.
    pointers: Vec<usize>,
}

unsafe extern "C" {
    static mut environ: *const usize;
}

impl EnvironmentWatch {
    pub fn new() -> Self {
        // SAFETY: `environ` is null or a null-ended table, and no row is running that could change it.
        unsafe {
            let table = environ;
            let pointers = if table.is_null() {
                Vec::new()
            } else {
                (0..).map(|index| *table.add(index)).take_while(|&pointer| pointer != 0).chain([0]).collect()
            };
            Self { table, pointers }
        }
    }

    pub fn has_changed(&self) -> bool {
        // SAFETY: the C library never shrinks the table in place, so at the same address it is at least as long as before.
        unsafe {
            let table = environ;
            table != self.table
                || (!table.is_null() && std::slice::from_raw_parts(table, self.pointers.len()) != self.pointers)
        }
    }
}
