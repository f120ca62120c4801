//! One key of `select`: a selector, perhaps with `@name`, and what it finds.

use dom_query::{Document, Matcher, NodeRef};

use crate::matcher::markup::KEEPS_SPACE;
use crate::text;

/// Outside a table, a browser drops these tags.
const TABLE_PARTS: [&str; 9] = ["caption", "col", "colgroup", "tbody", "td", "tfoot", "th", "thead", "tr"];

#[derive(Debug)]
pub struct Query {
    selector: Matcher,
    attribute: Option<String>,
}

/// What a query takes from one element.
pub enum Found {
    /// Text in which white space only parts the words. It has been collapsed.
    Words(String),
    /// An attribute's value, or text whose white space counts.
    Exact(String),
    NoAttribute,
}

pub fn parse_page(page: &str) -> Document {
    let first_tag = page.split('<').skip(1).find(|rest| rest.starts_with(|c: char| c.is_ascii_alphabetic()));
    let name = first_tag.and_then(|rest| rest.split(|c: char| c.is_ascii_whitespace() || c == '>' || c == '/').next());
    match name.is_some_and(|name| TABLE_PARTS.iter().any(|part| part.eq_ignore_ascii_case(name))) {
        true => Document::from(format!("<table>{page}")),
        false => Document::from(page),
    }
}

impl Query {
    pub fn parse(written: &str) -> Result<Self, String> {
        let bad = |cause: &str| format!("bad selector `{}`: {cause}", text::shorten(written, 60));
        let (selector, attribute) = split(written).map_err(|cause| bad(&cause))?;
        let is_in_name = |c: char| !c.is_whitespace() && !"\"'<>/=,".contains(c);
        if attribute.is_some_and(|name| name.is_empty() || !name.chars().all(is_in_name)) {
            return Err(bad("`@` must come last, with the name of one attribute, as in `a.next @href`"));
        }
        let parse = |selector: &str| {
            Matcher::new(selector).map_err(|_| {
                bad("it does not parse as CSS; write one such as `ul > li.done`, `input[name=\"a.b\"]` or `a @href`")
            })
        };
        // `:is` and `:where` pass over what they cannot parse, and so would find nothing. `:not` refuses it.
        parse(&selector.to_ascii_lowercase().replace(":is(", ":not(").replace(":where(", ":not("))?;
        Ok(Self { selector: parse(selector)?, attribute: attribute.map(str::to_owned) })
    }

    /// In the order of the page.
    pub fn find(&self, page: &Document) -> Vec<Found> {
        page.select_matcher(&self.selector).nodes().iter().map(|element| self.take(element)).collect()
    }

    fn take(&self, element: &NodeRef<'_>) -> Found {
        let Some(wanted) = &self.attribute else {
            let keeps_space = |element: &NodeRef<'_>| KEEPS_SPACE.iter().any(|name| element.has_name(name));
            return match keeps_space(element) || element.ancestors_it(None).any(|outer| keeps_space(&outer)) {
                true => Found::Exact(element.text().to_string()),
                false => Found::Words(collapsed(&element.text())),
            };
        };
        let attribute = element.attrs().into_iter().find(|attribute| {
            let (prefix, local) = (attribute.name.prefix.as_deref().unwrap_or_default(), &*attribute.name.local);
            wanted.eq_ignore_ascii_case(&if prefix.is_empty() { local.to_owned() } else { format!("{prefix}:{local}") })
        });
        attribute.map_or(Found::NoAttribute, |attribute| Found::Exact(attribute.value.to_string()))
    }
}

impl Found {
    pub fn is(&self, expected: &str) -> bool {
        match self {
            Self::Words(words) => *words == collapsed(expected),
            Self::Exact(text) => text == expected,
            Self::NoAttribute => false,
        }
    }

    pub fn text(&self) -> Option<&str> {
        match self {
            Self::Words(text) | Self::Exact(text) => Some(text),
            Self::NoAttribute => None,
        }
    }
}

fn collapsed(text: &str) -> String {
    text.split_ascii_whitespace().collect::<Vec<_>>().join(" ")
}

/// The selector, and what follows its `@`. CSS would close an open bracket or quote by itself, and hide the slip.
fn split(written: &str) -> Result<(&str, Option<&str>), String> {
    let mut closers = Vec::new();
    let mut characters = written.char_indices();
    while let Some((at, c)) = characters.next() {
        match (c, closers.last()) {
            ('\\', _) => _ = characters.next(),
            (_, Some(&closer)) if c == closer => _ = closers.pop(),
            (_, Some('"' | '\'')) => {}
            ('"' | '\'', _) => closers.push(c),
            ('[', _) => closers.push(']'),
            ('(', _) => closers.push(')'),
            ('@', None) => return Ok((&written[..at], Some(written[at + 1..].trim_end()))),
            _ => {}
        }
    }
    closers.last().map_or(Ok((written, None)), |closer| Err(format!("it lacks a closing `{closer}`")))
}
