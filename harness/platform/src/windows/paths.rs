//! The many ways to spell one path.

use std::ffi::OsString;
use std::io;
use std::os::windows::ffi::OsStringExt;
use std::path::{Path, PathBuf};

use windows_sys::Win32::Storage::FileSystem::{GetLongPathNameW, GetShortPathNameW};

use super::handles::wide;

const LONGEST_PATH: usize = 1 << 15;

/// The path that `OsStr::as_encoded_bytes` gave.
pub fn path_from_bytes(bytes: Vec<u8>) -> PathBuf {
    String::from_utf8_lossy(&bytes).into_owned().into()
}

/// As `Path::canonicalize`, but without the `\\?\` that many programs refuse, wherever it means the same without.
pub fn real_path(path: &Path) -> io::Result<PathBuf> {
    let real = path.canonicalize()?;
    let plain = real.to_str().and_then(|real| match real.strip_prefix(r"\\?\")? {
        share if share.starts_with(r"UNC\") => Some(share.replacen("UNC", r"\", 1)),
        rest => Some(rest.to_owned()),
    });
    let is_same = |plain: &String| std::path::absolute(plain).is_ok_and(|read| read.as_os_str() == plain.as_str());
    Ok(plain.filter(is_same).map_or(real, PathBuf::from))
}

/// How a program might print the path of this folder: with long or short names, with links resolved, with either slash
/// or with backslashes doubled as in JSON, and as the tools of Git for Windows do.
pub fn spellings(folder: &Path) -> Vec<PathBuf> {
    let given = wide(folder);
    let converted = [GetLongPathNameW, GetShortPathNameW].into_iter().filter_map(|convert| {
        let mut buffer = vec![0; LONGEST_PATH];
        // SAFETY: the path ends in a null, and the buffer is as long as is said.
        let length = unsafe { convert(given.as_ptr(), buffer.as_mut_ptr(), LONGEST_PATH as u32) } as usize;
        buffer.get(..length).filter(|path| !path.is_empty()).map(|path| PathBuf::from(OsString::from_wide(path)))
    });
    let whole = [Ok(folder.to_owned()), std::path::absolute(folder), folder.canonicalize(), real_path(folder)];
    let mut spellings = Vec::new();
    for path in whole.into_iter().flatten().chain(converted) {
        let mut path = path.to_string_lossy().into_owned();
        let mut cases = vec![path.clone()];
        if let [drive, b':', ..] = path.as_bytes() {
            let drive = char::from(drive.to_ascii_lowercase());
            spellings.push(format!("/{drive}{}", path[2..].replace('\\', "/")));
            path.replace_range(..1, &drive.to_string());
            cases.push(path);
        }
        for path in cases {
            spellings.extend([path.replace('\\', "/"), path.replace('\\', r"\\"), path]);
        }
    }
    spellings.into_iter().map(PathBuf::from).collect()
}
