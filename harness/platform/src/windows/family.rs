//! The processes that this one descends from, and ending those that descend from it.

use std::collections::HashMap;
use std::os::windows::io::AsRawHandle;

use windows_sys::Win32::System::Diagnostics::ToolHelp::{
    CreateToolhelp32Snapshot, PROCESSENTRY32W, Process32FirstW, Process32NextW, TH32CS_SNAPPROCESS,
};

use super::handles::owned;
use super::job::Job;

/// All that this process starts from now on is killed when it ends.
pub struct Family;

impl Family {
    /// It puts the whole process in a job, so it is for a program, not for a test among others.
    pub fn found() -> Self {
        // Each child gets a job of its own. This one covers the moment before that.
        let _ = Job::enter();
        Self
    }
}

/// The file names of the programs that led to this one, the nearest first.
pub fn ancestors() -> Vec<String> {
    let mut processes = HashMap::new();
    let mut entry = PROCESSENTRY32W { dwSize: size_of::<PROCESSENTRY32W>() as u32, ..PROCESSENTRY32W::default() };
    // SAFETY: the handle is new, and the entry says how large it is.
    unsafe {
        let Ok(list) = owned(CreateToolhelp32Snapshot(TH32CS_SNAPPROCESS, 0)) else { return Vec::new() };
        let mut found = Process32FirstW(list.as_raw_handle(), &mut entry);
        while found != 0 {
            let name = String::from_utf16_lossy(entry.szExeFile.split(|&unit| unit == 0).next().unwrap_or_default());
            processes.insert(entry.th32ProcessID, (entry.th32ParentProcessID, name));
            found = Process32NextW(list.as_raw_handle(), &mut entry);
        }
    }
    // Each is taken out, since ids that were used again can lead in a circle.
    let own = processes.remove(&std::process::id());
    std::iter::successors(own, |(parent, _)| processes.remove(parent)).skip(1).map(|(_, name)| name).collect()
}
