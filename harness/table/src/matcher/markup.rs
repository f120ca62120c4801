//! `markup`: the same tags, attributes, text and comments, however they are spelled.

use html5gum::emitters::default::DefaultEmitter;
use html5gum::{Error, Span, StartTag, Token, Tokenizer};

use super::{Difference, Loose, MatcherKey, Mismatch, loose, on_text};
use crate::value::{Value, json};

pub const KEYS: &[MatcherKey] =
    &[MatcherKey { word: "markup", read: |written| loose(Markup(written.node.text(written.key)?)) }];

const VOID: &[&str] = &[
    "area", "base", "basefont", "br", "col", "embed", "frame", "hr", "img", "input", "isindex", "link", "meta",
    "param", "source", "track", "wbr",
];
pub const KEEPS_SPACE: &[&str] = &["pre", "textarea", "script", "style"];

#[derive(Debug)]
struct Markup(String);

impl Loose for Markup {
    fn mismatch(&self, actual: &Value) -> Option<Mismatch> {
        on_text(actual, |bytes| {
            let Ok(actual) = std::str::from_utf8(bytes) else {
                return Some("is not UTF-8, so it is not markup".to_owned().into());
            };
            let difference = Difference { expected: normal_form(&self.0), actual: normal_form(actual) };
            (difference.expected != difference.actual)
                .then(|| Mismatch { complaint: "differs as markup".to_owned(), difference: Some(difference) })
        })
    }

    fn describe(&self) -> String {
        format!("markup {}", self.0)
    }

    fn page(&self) -> Option<&str> {
        Some(&self.0)
    }
}

/// One tag, text or comment a line.
fn normal_form(markup: &str) -> String {
    // The tokenizer turns CR into LF. A form feed is white space too, but it is kept, so a CR in `pre` still counts.
    let markup = markup.trim_ascii().replace('\r', "\x0C");
    let mut emitter = DefaultEmitter::<usize>::new_with_span();
    emitter.naively_switch_states(true);
    let mut lines = Vec::new();
    let mut text = String::new();
    let mut keeping_space = 0_usize;
    for Ok(token) in Tokenizer::new_with_emitter(&markup, emitter) {
        let is_space_kept = keeping_space > 0;
        let line = match token {
            Token::String(part) => {
                text.push_str(&String::from_utf8_lossy(&part));
                continue;
            }
            Token::StartTag(tag) => {
                keeping_space += usize::from(is_one_of(KEEPS_SPACE, &tag.name));
                start_tag(&markup, &tag)
            }
            Token::EndTag(tag) => {
                keeping_space = keeping_space.saturating_sub(usize::from(is_one_of(KEEPS_SPACE, &tag.name)));
                format!("</{}>", as_written(&markup, tag.span, &tag.name))
            }
            Token::Comment(comment) => format!("<!--{}-->", json::quoted(&String::from_utf8_lossy(&comment))),
            Token::Doctype(doctype) => {
                let parts =
                    [Some(&doctype.name), doctype.public_identifier.as_ref(), doctype.system_identifier.as_ref()];
                format!(
                    "<!DOCTYPE {}>",
                    parts.map(|part| String::from_utf8_lossy(part.map_or(&[], |part| part))).join(" ").trim()
                )
            }
            // The tokenizer drops these parts, which would make a broken page equal to a sound one.
            Token::Error(error) => match error.value {
                Error::EofInTag
                | Error::EofInComment
                | Error::DuplicateAttribute
                | Error::EndTagWithAttributes
                | Error::MissingEndTagName => format!("({})", error.value),
                _ => continue,
            },
        };
        lines.extend(text_line(&std::mem::take(&mut text), is_space_kept));
        lines.push(line);
    }
    lines.extend(text_line(&text, keeping_space > 0));
    lines.join("\n")
}

fn is_one_of(names: &[&str], name: &[u8]) -> bool {
    names.iter().any(|known| known.as_bytes() == name)
}

fn start_tag(markup: &str, tag: &StartTag<usize>) -> String {
    let mut line = format!("<{}", as_written(markup, tag.span, &tag.name));
    for (name, value) in &tag.attributes {
        line += &format!(" {}={}", as_written(markup, value.span, name), json::quoted(&String::from_utf8_lossy(value)));
    }
    line + if tag.self_closing && !is_one_of(VOID, &tag.name) { "/>" } else { ">" }
}

/// The name in its own letter case, which the tokenizer lowers.
fn as_written(markup: &str, span: Span<usize>, name: &[u8]) -> String {
    let written = markup.get(span.start..).map(|rest| rest.trim_start_matches(['<', '/']).as_bytes());
    let written = written.and_then(|rest| rest.get(..name.len())).filter(|written| written.eq_ignore_ascii_case(name));
    String::from_utf8_lossy(written.unwrap_or(name)).into_owned()
}

fn text_line(text: &str, is_space_kept: bool) -> Option<String> {
    let mut kept = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            _ if is_space_kept || !c.is_ascii_whitespace() => kept.push(c),
            _ if kept.ends_with(' ') => {}
            _ => kept.push(' '),
        }
    }
    (!kept.is_empty()).then(|| json::quoted(&kept))
}
