//! Checks that markup is well-formed, and says where each element ends. For templates and for finished pages.
//!
//! The tree is a flat list in source order, so nothing that walks it needs to recurse.

use crate::markup::{Attribute, Quote, Span, Syntax, Tag, Token, TokenKind, Tokenizer};
use crate::source::SourceFile;
use crate::tal::syntax;
use crate::{Error, Result};

/// Any token but an end tag.
pub struct Branch {
    pub token: Token,
    /// The index of the first branch that is not inside this one.
    pub end: usize,
}

/// Reads `text` from `start`. `offset_in_file` says where one of its bytes is in the file, for errors.
///
/// An end tag of the wrong name closes the innermost element, if `mismatch` forgives it.
pub fn parse(
    text: &str,
    start: usize,
    file: &SourceFile,
    offset_in_file: impl Fn(usize) -> usize,
    mut mismatch: impl FnMut(Error) -> Result<()>,
) -> Result<Vec<Branch>> {
    let fail = |message: String, offset| syntax(message).at(file, offset_in_file(offset));
    let mut tokens = Tokenizer::new(text, Syntax::Xml);
    tokens.raw_text_until(start);
    let mut branches: Vec<Branch> = Vec::new();
    let mut open: Vec<(usize, &str)> = Vec::new();
    for token in tokens.skip(usize::from(start > 0)) {
        if let Some(mut flaw) = token.flaw {
            flaw.offset = offset_in_file(flaw.offset);
            return Err(flaw.to_error(file));
        }
        match &token.kind {
            TokenKind::Start(tag) => {
                if let Some((message, offset)) = flaw_in(tag, text) {
                    return Err(fail(message, offset));
                }
                open.extend((!tag.self_closing).then(|| (branches.len(), &text[tag.name.clone()])));
            }
            TokenKind::End(tag) => {
                let name = &text[tag.name.clone()];
                match open.pop() {
                    Some((index, opened)) if opened == name => branches[index].end = branches.len(),
                    Some((index, opened)) => {
                        let error = fail(format!("expected `</{opened}>`, not `</{name}>`"), token.span.start);
                        let opening = offset_in_file(branches[index].token.span.start);
                        mismatch(error.also_at("the element opens here", file, opening))?;
                        branches[index].end = branches.len();
                    }
                    None => return Err(fail(format!("there is no open `<{name}>` to close"), token.span.start)),
                }
                continue;
            }
            _ => {}
        }
        branches.push(Branch { token, end: branches.len() + 1 });
    }
    match open.pop() {
        Some((index, name)) => {
            let message = format!("this element is never closed; add `</{name}>`, or end its tag with `/>`");
            Err(fail(message, branches[index].token.span.start))
        }
        None => Ok(branches),
    }
}

/// What HTML allows in a tag and XML does not.
fn flaw_in(tag: &Tag, text: &str) -> Option<(String, usize)> {
    let bad_name = |name: &Span| {
        let (index, character) = text[name.clone()].char_indices().find(|&(_, it)| !is_name_character(it))?;
        let message = match character {
            MASK => "an instruction cannot stand among a tag's names; put it in a value".to_owned(),
            _ => format!("a name cannot hold `{character}`"),
        };
        Some((message, name.start + index))
    };
    let bad_value = |Attribute { name, value, .. }: &Attribute| match value {
        None => Some((format!("an attribute needs a value; write `{0}=\"{0}\"`", &text[name.clone()]), name.start)),
        Some(value) if value.quote == Quote::Bare => {
            Some(("this value needs quotes around it".into(), value.span.start))
        }
        Some(value) => text[value.span.clone()]
            .find('<')
            .map(|index| ("a value cannot hold `<`; write it as `&lt;`".into(), value.span.start + index)),
    };
    bad_name(&tag.name).or_else(|| tag.attributes.iter().find_map(|it| bad_name(&it.name).or_else(|| bad_value(it))))
}

/// Stands for each byte of an instruction while the markup around it is read.
pub const MASK: char = '\0';

pub fn is_name_character(character: char) -> bool {
    character.is_ascii_alphanumeric() || "_:.-".contains(character) || !character.is_ascii()
}

/// The spans of each attribute's name and value.
pub fn attributes(tag: &Tag) -> impl Iterator<Item = (Span, Span)> {
    tag.attributes.iter().filter_map(|it| Some((it.name.clone(), it.value.as_ref()?.span.clone())))
}

/// The part of a name after `prefix:`.
pub fn local_name<'n>(name: &'n str, prefix: &str) -> Option<&'n str> {
    name.strip_prefix(prefix)?.strip_prefix(':')
}

/// The text less its closing space, if that follows a `>`.
pub fn without_closing_space(text: &str) -> &str {
    Some(text.trim_ascii_end()).filter(|trimmed| trimmed.ends_with('>')).unwrap_or(text)
}
