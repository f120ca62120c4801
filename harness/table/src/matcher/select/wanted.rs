//! What each selector must find, and what is said when it does not.

use super::query::{Found, Query, parse_page};
use crate::matcher::{Difference, Loose, Matcher, Mismatch, Written, joined, loose, on_text};
use crate::source::Fault;
use crate::text;
use crate::value::node::{Entry, NodeKind};
use crate::value::{Value, json};

/// How much of what was found a complaint quotes. The diff has all of it.
const MOST_QUOTED: usize = 8;
const LONGEST_QUOTE: usize = 80;

#[derive(Debug)]
struct Select(Vec<Wanted>);

#[derive(Debug)]
struct Wanted {
    written: String,
    query: Query,
    /// One for each element.
    texts: Vec<String>,
}

pub fn read(&Written { key, node, .. }: &Written<'_>) -> Result<Option<Matcher>, Fault> {
    let mistyped = |_| node.mistyped(key, "a map from CSS selectors to what they must find");
    let entries = node.clone().entries(key).map_err(mistyped)?;
    if entries.is_empty() {
        return Err(node.span.fault(format!("`{key}` has no selector, so it checks nothing; add one or remove it")));
    }
    loose(Select(entries.into_iter().map(Wanted::read).collect::<Result<_, _>>()?))
}

impl Loose for Select {
    fn mismatch(&self, actual: &Value) -> Option<Mismatch> {
        on_text(actual, |bytes| {
            let Ok(page) = std::str::from_utf8(bytes) else {
                return Some("is not UTF-8, so it is not read as HTML".to_owned().into());
            };
            let page = parse_page(page);
            let mut complaints = Vec::new();
            let mut difference = Difference { expected: String::new(), actual: String::new() };
            for wanted in &self.0 {
                let found = wanted.query.find(&page);
                if !wanted.is_met_by(&found) {
                    complaints.push(wanted.complaint(&found));
                    difference.expected += &wanted.listing(wanted.texts.iter().map(|text| Some(&**text)));
                    difference.actual += &wanted.listing(found.iter().map(Found::text));
                }
            }
            (!complaints.is_empty())
                .then(|| Mismatch { complaint: complaints.join("; and "), difference: Some(difference) })
        })
    }

    fn describe(&self) -> String {
        let described = self.0.iter().map(|wanted| match &wanted.texts[..] {
            [text] => format!("{} = {}", wanted.written, json::quoted(text)),
            texts => {
                let texts: Vec<String> = texts.iter().map(|text| json::quoted(text)).collect();
                format!("{} = [{}]", wanted.written, texts.join(", "))
            }
        });
        format!("select {}", described.collect::<Vec<_>>().join(", "))
    }
}

impl Wanted {
    fn read(Entry { key, key_span, value }: Entry) -> Result<Self, Fault> {
        let query = Query::parse(&key).map_err(|message| key_span.fault(message))?;
        let texts = match &value.kind {
            // What TOML makes of `a.next = "…"`.
            NodeKind::Map(entries) => {
                let whole = entries.first().map_or_else(|| key.clone(), |inner| format!("{key}.{}", inner.key));
                return Err(value.span.fault(format!(
                    "`{key}` takes text or a list of texts, not a map; quote a selector that has a dot, as in \"{whole}\""
                )));
            }
            NodeKind::List(items) => items.iter().map(|item| item.text(&key)).collect::<Result<_, _>>()?,
            NodeKind::Scalar(cell) if matches!(cell.structure(), Value::List(_)) => {
                return Self::read(Entry { key, key_span, value: value.opened() });
            }
            NodeKind::Scalar(_) => {
                vec![value.text(&key).map_err(|_| value.mistyped(&key, "text or a list of texts"))?]
            }
        };
        Ok(Self { written: key, query, texts })
    }

    fn is_met_by(&self, found: &[Found]) -> bool {
        found.len() == self.texts.len() && found.iter().zip(&self.texts).all(|(found, text)| found.is(text))
    }

    fn complaint(&self, found: &[Found]) -> String {
        let (has, expected) =
            (summary(found.iter().map(Found::text)), summary(self.texts.iter().map(|it| Some(&**it))));
        format!("has {has} at `{}`, and should have {expected}", self.written)
    }

    /// One element a line.
    fn listing<'a>(&self, texts: impl Iterator<Item = Option<&'a str>>) -> String {
        let lines: String = texts.map(|text| format!("  {}\n", quoted(text, usize::MAX))).collect();
        format!("{}\n{lines}", self.written)
    }
}

fn summary<'a>(texts: impl ExactSizeIterator<Item = Option<&'a str>>) -> String {
    let count = texts.len();
    let Some(first) = joined(texts.take(MOST_QUOTED).map(|text| quoted(text, LONGEST_QUOTE))) else {
        return "no element".to_owned();
    };
    match count {
        1 => first,
        _ => format!("{count} elements ({first}{})", if count > MOST_QUOTED { ", …" } else { "" }),
    }
}

fn quoted(text: Option<&str>, longest: usize) -> String {
    text.map_or_else(|| "no such attribute".to_owned(), |text| json::quoted(&text::shorten(text, longest)))
}
