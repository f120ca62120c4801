//! Files: their locks, rights and identities.

use std::fs::{self, File, Metadata};
use std::io::{self, Seek, Write};
use std::os::windows::fs::OpenOptionsExt;
use std::os::windows::io::AsRawHandle;
use std::path::Path;
use std::time::{Duration, Instant};

use windows_sys::Win32::Foundation::{
    ERROR_ACCESS_DENIED, ERROR_DIR_NOT_EMPTY, ERROR_LOCK_VIOLATION, ERROR_SHARING_VIOLATION, HANDLE, WIN32_ERROR,
};
use windows_sys::Win32::Storage::FileSystem::{
    BY_HANDLE_FILE_INFORMATION, FILE_BASIC_INFO, FILE_FLAG_BACKUP_SEMANTICS, FILE_FLAG_DELETE_ON_CLOSE,
    FILE_READ_ATTRIBUTES, FileBasicInfo, GetFileInformationByHandle, GetFileInformationByHandleEx, LOCK_FILE_FLAGS,
    LOCKFILE_EXCLUSIVE_LOCK, LOCKFILE_FAIL_IMMEDIATELY, LockFileEx, UnlockFile,
};
use windows_sys::Win32::System::IO::OVERLAPPED;

use super::handles::checked;

/// The upper half of the place of the byte that is locked. It is past any content, since a lock here bars reading.
const LOCKED_BYTE: u32 = 1 << 30;
/// A scan passes over it.
const FOLDER_LOCK: &str = ".playtable-lock";
/// How long a file that cannot be had is taken to be in use by a reader, such as a virus scanner.
const PATIENCE: Duration = Duration::from_secs(2);
const PAUSE: Duration = Duration::from_millis(5);

pub fn lock(file: &File) -> io::Result<()> {
    lock_with(file, LOCKFILE_EXCLUSIVE_LOCK)
}

pub fn try_lock(file: &File) -> io::Result<bool> {
    match lock_with(file, LOCKFILE_EXCLUSIVE_LOCK | LOCKFILE_FAIL_IMMEDIATELY) {
        Err(cause) if is_among(&cause, &[ERROR_LOCK_VIOLATION]) => Ok(false),
        locked => locked.map(|()| true),
    }
}

fn lock_with(file: &File, flags: LOCK_FILE_FLAGS) -> io::Result<()> {
    let mut place = OVERLAPPED::default();
    place.Anonymous.Anonymous.OffsetHigh = LOCKED_BYTE;
    // SAFETY: the file was not opened for overlapped use, so the call is done with `place` when it returns.
    checked(unsafe { LockFileEx(file.as_raw_handle(), flags, 0, 1, 0, &mut place) })
}

pub fn unlock(file: &File) {
    // SAFETY: the handle is open.
    unsafe { UnlockFile(file.as_raw_handle(), 0, LOCKED_BYTE, 1, 0) };
}

/// A folder cannot be locked, so this is a file in it that nobody else can open. The system removes it with its holder.
pub struct FolderLock {
    _file: File,
}

impl FolderLock {
    pub fn take(folder: &Path) -> io::Result<Self> {
        let mut options = File::options();
        options.write(true).create(true).share_mode(0).custom_flags(FILE_FLAG_DELETE_ON_CLOSE);
        loop {
            // Access is also denied while the last holder's file is being removed.
            match patiently(&[ERROR_ACCESS_DENIED], || options.open(folder.join(FOLDER_LOCK))) {
                Err(cause) if is_among(&cause, &[ERROR_SHARING_VIOLATION]) => std::thread::sleep(PAUSE),
                opened => return opened.map(|file| Self { _file: file }),
            }
        }
    }
}

/// A new file has the rights that its folder gives, as the old one most likely had.
pub fn copy_rights(_old: &Metadata, _new: &File) -> io::Result<()> {
    Ok(())
}

pub fn rename(from: &Path, to: &Path) -> io::Result<()> {
    patiently(&[ERROR_ACCESS_DENIED, ERROR_SHARING_VIOLATION], || fs::rename(from, to))
}

pub fn id_and_change(path: &Path, _facts: &Metadata) -> Option<([u64; 2], u64)> {
    // The flag lets a folder be opened.
    let file = File::options().access_mode(FILE_READ_ATTRIBUTES).custom_flags(FILE_FLAG_BACKUP_SEMANTICS).open(path);
    let (file, mut times) = (file.ok()?, FILE_BASIC_INFO::default());
    let (handle, size) = (file.as_raw_handle(), size_of_val(&times) as u32);
    // SAFETY: the structure is the one that the class names.
    checked(unsafe { GetFileInformationByHandleEx(handle, FileBasicInfo, (&raw mut times).cast(), size) }).ok()?;
    // FAT keeps only the second.
    Some((id_of(handle)?, (times.ChangeTime as u64).wrapping_add(times.LastWriteTime as u64)))
}

pub fn output_ids() -> Vec<[u64; 2]> {
    [io::stdout().as_raw_handle(), io::stderr().as_raw_handle()].into_iter().filter_map(id_of).collect()
}

fn id_of(file: HANDLE) -> Option<[u64; 2]> {
    let mut facts = BY_HANDLE_FILE_INFORMATION::default();
    // SAFETY: the structure is the call's own.
    checked(unsafe { GetFileInformationByHandle(file, &mut facts) }).ok()?;
    Some([facts.dwVolumeSerialNumber.into(), (u64::from(facts.nFileIndexHigh) << 32) | u64::from(facts.nFileIndexLow)])
}

/// A nameless file that holds `bytes`, ready to be read from its start.
pub fn file_holding(bytes: &[u8]) -> io::Result<File> {
    let mut file = crate::temporary::nameless_file(&std::env::temp_dir())?;
    file.write_all(bytes)?;
    file.rewind()?;
    Ok(file)
}

/// Removes a folder and all in it, even what a row made read-only.
pub fn remove_folder(folder: &Path) {
    fn open_up(path: &Path) {
        let Some(facts) = path.symlink_metadata().ok().filter(|facts| !facts.is_symlink()) else { return };
        let mut permissions = facts.permissions();
        #[allow(clippy::permissions_set_readonly_false, reason = "on Windows it only clears an attribute")]
        permissions.set_readonly(false);
        let _ = fs::set_permissions(path, permissions);
        fs::read_dir(path).into_iter().flatten().flatten().for_each(|entry| open_up(&entry.path()));
    }
    if fs::remove_dir_all(folder).is_err() {
        open_up(folder);
        let in_use = [ERROR_ACCESS_DENIED, ERROR_SHARING_VIOLATION, ERROR_DIR_NOT_EMPTY];
        let _ = patiently(&in_use, || fs::remove_dir_all(folder));
    }
}

/// Tries again for a while, as long as the error is one of `passing`.
fn patiently<T>(passing: &[WIN32_ERROR], attempt: impl Fn() -> io::Result<T>) -> io::Result<T> {
    let since = Instant::now();
    loop {
        match attempt() {
            Err(cause) if is_among(&cause, passing) && since.elapsed() < PATIENCE => std::thread::sleep(PAUSE),
            result => return result,
        }
    }
}

fn is_among(error: &io::Error, codes: &[WIN32_ERROR]) -> bool {
    error.raw_os_error().is_some_and(|code| codes.contains(&(code as WIN32_ERROR)))
}
