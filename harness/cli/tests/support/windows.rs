//! What the tests need that Windows lacks.

#![allow(unsafe_code, reason = "no program that both Windows and Wine have lists processes")]

use std::fs;
use std::os::windows::io::{AsRawHandle, HandleOrNull, OwnedHandle, RawHandle};
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use super::PLAYTABLE;

/// A folder that has the example `tools` under each of its names.
pub static TOOLS: LazyLock<PathBuf> = LazyLock::new(|| {
    let examples = Path::new(PLAYTABLE).with_file_name("examples");
    let tools = fs::read(examples.join("tools.exe")).expect("run `cargo build --example tools` first");
    for name in "cat cp echo false mkdir printf pwd rm rmdir sh sleep touch true yes".split(' ') {
        let copy = examples.join(format!("{name}.exe"));
        if fs::read(&copy).ok().as_ref() != Some(&tools) {
            fs::write(copy, &tools).unwrap();
        }
    }
    examples
});

unsafe extern "system" {
    safe fn OpenProcess(access: u32, inherits: i32, id: u32) -> HandleOrNull;
    fn WaitForSingleObject(handle: RawHandle, milliseconds: u32) -> u32;
}

pub fn has_ended(process: &str) -> bool {
    const SYNCHRONIZE: u32 = 1 << 20;
    let process = OwnedHandle::try_from(OpenProcess(SYNCHRONIZE, 0, process.parse().unwrap()));
    // SAFETY: the handle is open.
    process.map_or(true, |process| unsafe { WaitForSingleObject(process.as_raw_handle(), 0) } == 0)
}
