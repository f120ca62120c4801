//! How what was read from files passes between processes.

use playtable_table::value::Content;

use super::wire::{Wire, put_bytes, tagged, take_bytes};
use crate::tree::{Item, Tree};

impl Wire for Content {
    fn put(&self, out: &mut Vec<u8>) {
        match self {
            Self::Text => out.push(0),
            Self::Data(data) => tagged(1, data, out),
            Self::BadData(cause) => tagged(2, cause, out),
            Self::Binary(bytes) => {
                out.push(3);
                put_bytes(bytes, out);
            }
        }
    }

    fn take(input: &mut &[u8]) -> Option<Self> {
        Some(match u8::take(input)? {
            0 => Self::Text,
            1 => Self::Data(Wire::take(input)?),
            2 => Self::BadData(Wire::take(input)?),
            _ => Self::Binary(take_bytes(input)?.to_vec()),
        })
    }
}

impl Wire for Tree {
    fn put(&self, out: &mut Vec<u8>) {
        Vec::from_iter(self.0.clone()).put(out);
    }

    fn take(input: &mut &[u8]) -> Option<Self> {
        Some(Self(<Vec<_> as Wire>::take(input)?.into_iter().collect()))
    }
}

impl Wire for Item {
    fn put(&self, out: &mut Vec<u8>) {
        match self {
            Self::File { bytes, is_executable } => {
                tagged(0, is_executable, out);
                put_bytes(bytes, out);
            }
            Self::Link(target) => tagged(1, target, out),
            Self::Folder => out.push(2),
            Self::Unread(cause) => tagged(3, cause, out),
        }
    }

    fn take(input: &mut &[u8]) -> Option<Self> {
        Some(match u8::take(input)? {
            0 => Self::File { is_executable: Wire::take(input)?, bytes: take_bytes(input)?.to_vec() },
            1 => Self::Link(Wire::take(input)?),
            2 => Self::Folder,
            _ => Self::Unread(Wire::take(input)?),
        })
    }
}
