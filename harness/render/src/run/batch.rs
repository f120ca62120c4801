//! A small buffer in which a fused loop gathers rows before they join the page.
//!
//! For a short piece, appending to a `String` costs far more than the copy. Here a piece is stored at a fixed size, in
//! a move or two, and the next overwrites what was too much.

use crate::Value;
use crate::escape::Escape;
use crate::program::Snippet;

const SIZE: usize = 8192;

/// Each method writes at an offset and gives the next, or none if there is no room.
pub struct Batch {
    bytes: [u8; SIZE],
    escaped: String,
}

/// The digits of each number below 1,000, then in the last byte how many there are.
static FIRST_GROUPS: [[u8; 4]; 1000] = groups(false);
/// The same, with leading zeros.
static LATER_GROUPS: [[u8; 4]; 1000] = groups(true);

const fn groups(padded: bool) -> [[u8; 4]; 1000] {
    let (mut groups, mut number) = ([[0; 4]; 1000], 0);
    while number < 1000 {
        let [hundreds, tens, ones] =
            [b'0' + (number / 100) as u8, b'0' + (number / 10 % 10) as u8, b'0' + (number % 10) as u8];
        groups[number] = match number {
            ..10 if !padded => [ones, 0, 0, 1],
            ..100 if !padded => [tens, ones, 0, 2],
            _ => [hundreds, tens, ones, 3],
        };
        number += 1;
    }
    groups
}

impl Batch {
    /// Emptying it past this leaves every row at least as much room.
    pub const HALF: usize = SIZE / 2;

    pub fn new() -> Box<Self> {
        Box::new(Self { bytes: [0; SIZE], escaped: String::new() })
    }

    #[inline(always)]
    fn fixed<const N: usize>(&mut self, at: usize, padded: &[u8; N], length: usize) -> Option<usize> {
        (at <= SIZE - N).then(|| self.bytes[at..at + N].copy_from_slice(padded))?;
        Some(at + length)
    }

    #[inline(always)]
    pub fn snippet(&mut self, at: usize, snippet: &Snippet) -> Option<usize> {
        if snippet.text.len() <= snippet.start.len() {
            self.fixed(at, &snippet.start, snippet.text.len())
        } else {
            copy(&mut self.bytes, at, &snippet.text)
        }
    }

    /// Also none for what is not a string, number or boolean.
    #[inline(always)]
    pub fn scalar(&mut self, at: usize, value: &Value, escape: Escape) -> Option<usize> {
        match *value {
            Value::Int(small @ 0..1000) => self.group(at, &FIRST_GROUPS[small as usize]),
            Value::Int(medium @ 1000..1_000_000) => {
                let at = self.group(at, &FIRST_GROUPS[medium as usize / 1000])?;
                self.group(at, &LATER_GROUPS[medium as usize % 1000])
            }
            Value::Text(ref text) if text.len() > SIZE => None,
            Value::Text(ref text) if escape.surely_keeps(text) => copy(&mut self.bytes, at, text),
            _ => self.any_scalar(at, value, escape),
        }
    }

    #[inline(always)]
    fn group(&mut self, at: usize, group: &[u8; 4]) -> Option<usize> {
        self.fixed(at, group, group[3].into())
    }

    #[inline(never)]
    fn any_scalar(&mut self, at: usize, value: &Value, escape: Escape) -> Option<usize> {
        self.escaped.clear();
        super::write_scalar(value, escape, &mut self.escaped).then(|| copy(&mut self.bytes, at, &self.escaped))?
    }

    /// Appends all before this offset to the page.
    pub fn flush(&self, end: usize, out: &mut String) {
        out.push_str(simdutf8::basic::from_utf8(&self.bytes[..end]).expect("only whole strings are written"));
    }
}

#[inline(always)]
fn copy(bytes: &mut [u8], at: usize, text: &str) -> Option<usize> {
    let end = at + text.len();
    bytes.get_mut(at..end)?.copy_from_slice(text.as_bytes());
    Some(end)
}
