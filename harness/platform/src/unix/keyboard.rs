//! Reading single keys from a terminal.

use std::io::{self, Read};

use rustix::termios::{self, LocalModes, OptionalActions, SpecialCodeIndex, Termios};

/// Standard input, which gives each key as it is pressed, Ctrl-C included, until this is dropped.
pub struct Keyboard(Termios);

impl Keyboard {
    /// `None` if standard input is not a terminal.
    pub fn open() -> Option<Self> {
        let before = termios::tcgetattr(io::stdin()).ok()?;
        let mut modes = before.clone();
        modes.local_modes -= LocalModes::ICANON | LocalModes::ECHO | LocalModes::ISIG;
        modes.special_codes[SpecialCodeIndex::VMIN] = 1;
        modes.special_codes[SpecialCodeIndex::VTIME] = 0;
        termios::tcsetattr(io::stdin(), OptionalActions::Now, &modes).ok()?;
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
        let _ = termios::tcsetattr(io::stdin(), OptionalActions::Now, &self.0);
    }
}
