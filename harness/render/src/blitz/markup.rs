//! The builder: the only way for data to hold markup.

use std::collections::BTreeMap;
use std::fmt;
use std::ops::Range;

use serde::{Deserialize, Serialize, Serializer};

use super::Surroundings;
use super::raw_text::Raw;
use super::syntax::{DOCTYPE, Holds, check_attribute_name, check_comment, is_attribute_name, write_quoted_attribute};
use crate::error::shorten;
use crate::escape::Escape;
use crate::markup::reference::{Entities, decode};
use crate::program::{Operation, Variable};
use crate::run::{Run, write_scalar};
use crate::{Error, ErrorKind, Result, Value};

/// Well-formed HTML, built at run time, for [`Rule::replace_inner_markup`](super::Rule::replace_inner_markup).
///
/// A string converts to text, and an array, vector or iterator to a fragment. It displays as HTML. It can be a field
/// of any `Serialize` struct that is rendered, or be turned into a [`Value`].
///
/// ```
/// use playtable_render::blitz::Markup;
///
/// let link = Markup::element("a", &[("href", "/?a&b")], "<Ada>")?;
/// let line = Markup::element("p", &[], ["By ".into(), link, Markup::element("br", &[], ())?])?;
/// assert_eq!(line.to_string(), r#"<p>By <a href="/?a&amp;b">&lt;Ada></a><br></p>"#);
/// # Ok::<(), playtable_render::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Markup {
    html: String,
    /// The contents of scripts and styles, which must yet be escaped if they land in `svg` or `math`.
    raw: Vec<(Raw, Range<usize>)>,
}

impl Markup {
    /// Text, which is escaped.
    pub fn text(text: &str) -> Self {
        Self::trusted(Escape::Text.apply(text))
    }

    /// An element. A bad or repeated name is an error, and so is content that the element cannot hold.
    pub fn element(name: &str, attributes: &[(&str, &str)], content: impl Into<Self>) -> Result<Self> {
        let (name, content) = (name.to_ascii_lowercase(), content.into());
        let mut element = Self::trusted(start_tag(&name, attributes)?);
        match Holds::of(&name) {
            Holds::Nothing if content.html.is_empty() => return Ok(element),
            Holds::Markup => element.append(&content.placed(Surroundings::default().inside(&name))?),
            Holds::Text if content.is_text() => element.append(&content),
            Holds::Raw(raw) if content.is_text() => {
                let (text, start) = (decode(&content.html, Entities::Xml), element.html.len());
                raw.check(&text, ErrorKind::Data)?;
                element.html.push_str(&text);
                element.raw.push((raw, start..element.html.len()));
            }
            holds => return Err(holds.exceeded(&name, ErrorKind::Data)),
        }
        element.html.extend(["</", &name, ">"]);
        Ok(element)
    }

    /// A comment. Text that would end it early, or open another, is an error.
    pub fn comment(text: &str) -> Result<Self> {
        check_comment(text, ErrorKind::Data).map(|()| Self::trusted(format!("<!--{text}-->")))
    }

    /// `<!DOCTYPE html>`.
    pub fn doctype() -> Self {
        Self::trusted(DOCTYPE.to_owned())
    }

    fn trusted(html: String) -> Self {
        Self { html, raw: Vec::new() }
    }

    fn is_text(&self) -> bool {
        !self.html.contains('<')
    }

    fn append(&mut self, other: &Self) {
        let shift = self.html.len();
        self.raw.extend(other.raw.iter().map(|(raw, span)| (*raw, span.start + shift..span.end + shift)));
        self.html.push_str(&other.html);
    }

    /// The same markup, made fit for these surroundings.
    fn placed(self, surroundings: Surroundings) -> Result<Self> {
        let mut html = String::new();
        self.write(surroundings, &mut html)?;
        Ok(if surroundings.is_foreign() { Self::trusted(html) } else { self })
    }

    fn write(&self, surroundings: Surroundings, out: &mut String) -> Result<()> {
        let (start, mut written) = (out.len(), 0);
        for (raw, span) in &self.raw {
            let content = &self.html[span.clone()];
            if surroundings.is_foreign() {
                out.push_str(&self.html[written..span.start]);
                Escape::Text.write(content, out);
                written = span.end;
            } else {
                surroundings.check_raw(*raw, content)?;
            }
        }
        out.push_str(&self.html[written..]);
        surroundings.check(&out[start..])
    }
}

fn start_tag(name: &str, attributes: &[(&str, &str)]) -> Result<String> {
    let refuse = |name: &str, why: &str| Err(Error::new(ErrorKind::Data, format!("`{}` {why}", shorten(name, 80))));
    if !name.starts_with(|first: char| first.is_ascii_alphabetic()) || !is_attribute_name(name) {
        return refuse(name, "cannot name an element; start with a letter, and leave out spaces, quotes and `/ = < >`");
    }
    let mut sorted = BTreeMap::new();
    for (name, value) in attributes {
        check_attribute_name(name, ErrorKind::Data)?;
        if sorted.insert(name.to_ascii_lowercase(), value).is_some() {
            return refuse(name, "is repeated among the attributes; keep one");
        }
    }
    let mut tag = format!("<{name}");
    for (name, value) in sorted {
        write_quoted_attribute(&name, value, &mut tag);
    }
    Ok(tag + ">")
}

impl fmt::Display for Markup {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.html)
    }
}

impl<T: Into<Markup>> FromIterator<T> for Markup {
    fn from_iter<I: IntoIterator<Item = T>>(parts: I) -> Self {
        let mut fragment = Self::default();
        for part in parts {
            fragment.append(&part.into());
        }
        fragment
    }
}

impl From<()> for Markup {
    fn from((): ()) -> Self {
        Self::default()
    }
}

impl From<&str> for Markup {
    fn from(text: &str) -> Self {
        Self::text(text)
    }
}

impl From<String> for Markup {
    fn from(text: String) -> Self {
        Self::text(&text)
    }
}

impl<const N: usize> From<[Markup; N]> for Markup {
    fn from(parts: [Markup; N]) -> Self {
        parts.into_iter().collect()
    }
}

impl From<Vec<Markup>> for Markup {
    fn from(parts: Vec<Markup>) -> Self {
        parts.into_iter().collect()
    }
}

impl From<Markup> for Value {
    fn from(markup: Markup) -> Self {
        Self::opaque(markup)
    }
}

/// Only for rendering. Any other serializer is refused, as what it wrote would come back as plain text.
impl Serialize for Markup {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Value::from(self.clone()).serialize(serializer)
    }
}

/// Writes the markup in a variable.
#[derive(Debug, Serialize, Deserialize)]
pub struct Insert {
    pub(super) name: String,
    pub(super) variable: Variable,
    pub(super) surroundings: Surroundings,
}

impl Operation for Insert {
    fn reads_maps(&self) -> bool {
        false
    }

    fn run<'a>(&'a self, run: &mut Run<'a>, out: &mut String) -> Result<()> {
        let mut pending = vec![run.variable(self.variable)];
        while let Some(value) = pending.pop() {
            if let Some(markup) = value.downcast_ref::<Markup>() {
                markup.write(self.surroundings.within(run), out)?;
            } else if let Some(parts) = value.as_list() {
                pending.extend(parts.iter().rev());
            } else if !write_scalar(value, Escape::Text, out) {
                let message = format!("`{}` must hold text or `blitz::Markup`, not {}", self.name, value.describe());
                return Err(Error::new(ErrorKind::Data, message));
            }
            run.check_size(out)?;
        }
        Ok(())
    }
}
