//! `lines`: how many a text has.

use super::{Loose, MatcherKey, Mismatch, count, loose, on_text};
use crate::text;
use crate::value::Value;

pub const KEYS: &[MatcherKey] =
    &[MatcherKey { word: "lines", read: |written| loose(Lines(count(written.node, written.key)?)) }];

#[derive(Debug)]
struct Lines(usize);

impl Loose for Lines {
    fn mismatch(&self, actual: &Value) -> Option<Mismatch> {
        on_text(actual, |bytes| {
            let lines = bytes.split_inclusive(|&byte| byte == b'\n').count();
            (lines != self.0).then(|| format!("has {}, not {}", text::count(lines, "line"), self.0).into())
        })
    }

    fn describe(&self) -> String {
        text::count(self.0, "line")
    }
}
