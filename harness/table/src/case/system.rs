//! The operating systems that a row can name.

use crate::words;
use crate::words::Word;

words! {
    pub enum System {
        Windows = "windows",
        /// Any of those below, and their like.
        Unix = "unix",
        Linux = "linux",
        MacOs = "macos",
        FreeBsd = "freebsd",
        NetBsd = "netbsd",
        OpenBsd = "openbsd",
        DragonFly = "dragonfly",
        Illumos = "illumos",
        Android = "android",
    }
}

impl System {
    /// Whether this program runs on it.
    pub fn is_this(self) -> bool {
        [std::env::consts::OS, std::env::consts::FAMILY].contains(&self.word())
    }
}
