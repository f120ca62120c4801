//! Reading single keys from a console.

use std::io::{self, Read};
use std::os::windows::io::AsRawHandle;

use windows_sys::Win32::System::Console::{
    CONSOLE_MODE, ENABLE_ECHO_INPUT, ENABLE_LINE_INPUT, ENABLE_PROCESSED_INPUT, GetConsoleMode, SetConsoleMode,
};

use super::handles::checked;

/// Standard input, which gives each key as it is pressed, Ctrl-C included, until this is dropped.
pub struct Keyboard(CONSOLE_MODE);

impl Keyboard {
    /// `None` if standard input is not a terminal.
    pub fn open() -> Option<Self> {
        let mut before = 0;
        // SAFETY: the call just fails on a handle that is no console's.
        checked(unsafe { GetConsoleMode(io::stdin().as_raw_handle(), &mut before) }).ok()?;
        set_mode(before & !(ENABLE_LINE_INPUT | ENABLE_ECHO_INPUT | ENABLE_PROCESSED_INPUT)).ok()?;
        Some(Self(before))
    }

    /// The bytes of the next key, or of several that came at once. There are none if the terminal has gone.
    pub fn read(&self) -> Vec<u8> {
        let mut bytes = [0; 256];
        let length = io::stdin().read(&mut bytes).unwrap_or(0);
        bytes[..length].to_vec()
    }
}

fn set_mode(mode: CONSOLE_MODE) -> io::Result<()> {
    // SAFETY: the call just fails on a handle that is no console's.
    checked(unsafe { SetConsoleMode(io::stdin().as_raw_handle(), mode) })
}

impl Drop for Keyboard {
    fn drop(&mut self) {
        let _ = set_mode(self.0);
    }
}
