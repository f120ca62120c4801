//! Vanguard mode, in which each `%name%` is rewritten as a tag before any tag is read, even inside another tag.

use std::borrow::Cow;

const OPENING: &str = "<TMPL_VAR NAME=\"";
const ENDING: &str = "\">";
/// How many bytes longer a tag is than its `%name%`.
const GROWTH: usize = OPENING.len() + ENDING.len() - "%%".len();

/// The text to read tags from, and the way back to places in the file.
pub struct Rewritten<'s> {
    pub text: Cow<'s, str>,
    /// Where each new tag starts in `text`.
    starts: Vec<usize>,
}

impl<'s> Rewritten<'s> {
    pub fn unchanged(written: &'s str) -> Self {
        Self { text: written.into(), starts: Vec::new() }
    }

    pub fn with_tags(written: &str) -> Self {
        let (mut text, mut starts, mut rest) = (String::new(), Vec::new(), written);
        while let Some((before, after)) = rest.split_once('%') {
            text += before;
            rest = after;
            match split_name(after) {
                Some((name, after)) => {
                    starts.push(text.len());
                    text.extend([OPENING, name, ENDING]);
                    rest = after;
                }
                None => text.push('%'),
            }
        }
        Self { text: (text + rest).into(), starts }
    }

    /// Where in the file the tag at this offset was written.
    pub fn written_offset(&self, offset: usize) -> usize {
        offset - GROWTH * self.starts.partition_point(|&start| start < offset)
    }
}

/// The name in the `name%` that the text starts with, and what follows the `%`.
fn split_name(text: &str) -> Option<(&str, &str)> {
    let (name, after) = text.split_at(text.find(|it: char| !it.is_alphanumeric() && !"_-/.+".contains(it))?);
    after.strip_prefix('%').filter(|_| !name.is_empty()).map(|after| (name, after))
}
