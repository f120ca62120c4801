//! Reading single keys from a terminal.

use std::io::{self, Read};

use libc::{STDIN_FILENO, termios};

use super::calls::checked;

/// Standard input, which gives each key as it is pressed, Ctrl-C included, until this is dropped.
pub struct Keyboard(termios);

impl Keyboard {
    /// `None` if standard input is not a terminal.
    pub fn open() -> Option<Self> {
        // SAFETY: the modes are plain data for the C library to fill.
        let before = unsafe {
            let mut modes: termios = std::mem::zeroed();
            checked(libc::tcgetattr(STDIN_FILENO, &mut modes)).ok()?;
            modes
        };
        let mut modes = before;
        modes.c_lflag &= !(libc::ICANON | libc::ECHO | libc::ISIG);
        (modes.c_cc[libc::VMIN], modes.c_cc[libc::VTIME]) = (1, 0);
        set_modes(&modes).ok()?;
        Some(Self(before))
    }

    /// The bytes of the next key, or of several that came at once. There are none if the terminal has gone.
    pub fn read(&self) -> Vec<u8> {
        let mut bytes = [0; 256];
        let length = io::stdin().read(&mut bytes).unwrap_or(0);
        bytes[..length].to_vec()
    }
}

impl Drop for Keyboard {
    fn drop(&mut self) {
        let _ = set_modes(&self.0);
    }
}

fn set_modes(modes: &termios) -> io::Result<()> {
    // SAFETY: the modes are only read.
    checked(unsafe { libc::tcsetattr(STDIN_FILENO, libc::TCSANOW, modes) }).map(drop)
}
