//! `contains` and `lacks`.

use super::{Doubt, Loose, Matcher, MatcherKey, Mismatch, QUOTES, Written, joined, loose, on_text};
use crate::source::Fault;
use crate::text;
use crate::value::{Value, json};

pub const KEYS: &[MatcherKey] = &[
    MatcherKey { word: "contains", read: |written| loose(Contains(written.texts()?)) },
    MatcherKey { word: "lacks", read: read_lacks },
];

#[derive(Debug)]
pub struct Contains(pub Vec<String>);

#[derive(Debug)]
struct Lacks(Vec<String>, Option<Doubt>);

fn read_lacks(written: &Written<'_>) -> Result<Option<Matcher>, Fault> {
    loose(Lacks(
        written.texts()?,
        written.almost_list(|inside| inside.starts_with(QUOTES) || inside.contains([',', ';'])),
    ))
}

impl Loose for Contains {
    fn mismatch(&self, actual: &Value) -> Option<Mismatch> {
        on_text(actual, |bytes| {
            Some(format!("does not contain {}", quoted(self.0.iter().filter(|part| !has(bytes, part)))?).into())
        })
    }

    fn describe(&self) -> String {
        format!("contains {}", quoted(self.0.iter()).unwrap_or_default())
    }

    fn can_fail(&self) -> bool {
        self.0.iter().any(|part| !part.is_empty())
    }
}

impl Loose for Lacks {
    fn mismatch(&self, actual: &Value) -> Option<Mismatch> {
        on_text(actual, |bytes| {
            Some(
                format!("contains {}, which it must lack", quoted(self.0.iter().filter(|part| has(bytes, part)))?)
                    .into(),
            )
        })
    }

    fn describe(&self) -> String {
        format!("lacks {}", quoted(self.0.iter()).unwrap_or_default())
    }

    fn forbidden(&self) -> &[String] {
        &self.0
    }

    fn doubt(&self, _: &Value) -> Option<Doubt> {
        self.1.clone()
    }
}

fn has(bytes: &[u8], part: &str) -> bool {
    part.is_empty() || bytes.utf8_chunks().any(|chunk| chunk.valid().contains(part))
}

fn quoted<'a>(parts: impl Iterator<Item = &'a String>) -> Option<String> {
    joined(parts.map(|part| json::quoted(&text::shorten(part, 200))))
}
