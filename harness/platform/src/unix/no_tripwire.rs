//! The stand-in for `tripwire.rs`: any row may have made a system call.

pub struct Tripwire;

impl Tripwire {
    pub fn new() -> Self {
        Self
    }

    pub fn arm(&mut self) {}

    pub fn disarm(&mut self) -> bool {
        false
    }
}

pub fn trip() {}
