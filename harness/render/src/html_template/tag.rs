//! Reads one tag.

use std::fmt;

use super::Escape;
use crate::error::shorten;
use crate::fields::suggestion;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Keyword {
    Var,
    If,
    Unless,
    Else,
    Loop,
    Include,
}

pub const KEYWORDS: [(&str, Keyword); 6] = [
    ("TMPL_VAR", Keyword::Var),
    ("TMPL_IF", Keyword::If),
    ("TMPL_UNLESS", Keyword::Unless),
    ("TMPL_ELSE", Keyword::Else),
    ("TMPL_LOOP", Keyword::Loop),
    ("TMPL_INCLUDE", Keyword::Include),
];

impl fmt::Display for Keyword {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        KEYWORDS.iter().filter(|(_, keyword)| keyword == self).try_for_each(|(name, _)| f.write_str(name))
    }
}

pub struct Tag<'s> {
    pub keyword: Keyword,
    pub closing: bool,
    pub name: Option<&'s str>,
    pub escape: Option<Escape>,
    pub default: Option<&'s str>,
    pub length: usize,
}

impl Tag<'_> {
    /// What is wrong with it wherever it stands, and whatever `strict` says.
    pub fn fault(&self) -> Option<String> {
        let keyword = self.keyword;
        if keyword != Keyword::Var && (self.escape.is_some() || self.default.is_some()) {
            Some(format!("{keyword} takes no ESCAPE or DEFAULT; only TMPL_VAR does"))
        } else if self.closing && !matches!(keyword, Keyword::If | Keyword::Unless | Keyword::Loop) {
            Some(format!("{keyword} has no closing tag; remove this one"))
        } else {
            (self.used_name() == Some("")).then(|| format!("{keyword} needs a name"))
        }
    }

    /// None for the tags that ignore their name.
    pub fn used_name(&self) -> Option<&str> {
        (!self.closing && self.keyword != Keyword::Else).then(|| self.name.unwrap_or_default())
    }

    pub fn means_the_same(&self, other: &Self) -> bool {
        (self.keyword, self.used_name(), self.escape, self.default, self.length)
            == (other.keyword, other.used_name(), other.escape, other.default, other.length)
    }
}

impl fmt::Display for Tag<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", if self.closing { "/" } else { "" }, self.keyword)?;
        self.used_name().map_or(Ok(()), |name| write!(f, " with the name `{}`", shorten(name, 40)))
    }
}

/// Why something that starts like a tag is not one.
pub enum Malformed<'s> {
    Keyword(&'s str),
    Attribute(&'s str),
    Escape(&'s str),
    Repeated(&'static str),
    NoEnding,
}

impl fmt::Display for Malformed<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut unknown = |noun, name, known: &[&str]| {
            write!(f, "unknown {noun} `{}`{}", shorten(name, 40), suggestion(name, known.iter().copied()))
        };
        match *self {
            Self::Keyword(name) if name.eq_ignore_ascii_case("TMPL_ELSIF") => f.write_str(
                "unknown tag `TMPL_ELSIF`: it belongs to HTML::Template::Pro, which is not supported; \
                 put a TMPL_IF inside a TMPL_ELSE",
            ),
            Self::Attribute(name) if name.eq_ignore_ascii_case("EXPR") => f.write_str(
                "unknown attribute `EXPR`: it belongs to HTML::Template::Expr and HTML::Template::Pro, which are not \
                 supported; give the result in the data, and use NAME",
            ),
            Self::Keyword(name) => unknown("tag", name, &KEYWORDS.map(|(name, _)| name)),
            Self::Attribute(name) => unknown("attribute", name, &["NAME", "ESCAPE", "DEFAULT"]),
            Self::Escape(name) => unknown("escape", name, &["HTML", "URL", "JS", "NONE"]),
            Self::Repeated(name) => write!(f, "this tag has `{name}` twice; put quotes around a value that has spaces"),
            Self::NoEnding => f.write_str("this tag is malformed; look for a missing `>`, value, space or quote"),
        }
    }
}

/// The tag that the text starts with. None if it does not even start like one.
pub fn parse(text: &str) -> Option<Result<Tag<'_>, Malformed<'_>>> {
    let opened = text.strip_prefix("<!--").map(str::trim_start).or(text.strip_prefix('<'))?;
    let rest = opened.strip_prefix('/').unwrap_or(opened);
    let closing = rest.len() < opened.len();
    rest.get(..5)?.eq_ignore_ascii_case("TMPL_").then(|| Reader { rest }.tag(closing, text.len()))
}

fn strip_ending(text: &str) -> Option<&str> {
    [">", "/>", "-->"].into_iter().find_map(|ending| text.strip_prefix(ending))
}

struct Reader<'s> {
    rest: &'s str,
}

impl<'s> Reader<'s> {
    fn tag(mut self, closing: bool, available: usize) -> Result<Tag<'s>, Malformed<'s>> {
        let word = self.bare();
        let known = KEYWORDS.iter().find(|(name, _)| name.eq_ignore_ascii_case(word));
        let keyword = known.ok_or(Malformed::Keyword(word))?.1;
        let mut tag = Tag { keyword, closing, name: None, escape: None, default: None, length: 0 };
        loop {
            let spaced = self.rest.starts_with(char::is_whitespace);
            self.rest = self.rest.trim_start();
            if let Some(after) = strip_ending(self.rest) {
                return Ok(Tag { length: available - after.len(), ..tag });
            }
            if !spaced {
                return Err(Malformed::NoEnding);
            }
            self.attribute(&mut tag)?;
        }
    }

    fn attribute(&mut self, tag: &mut Tag<'s>) -> Result<(), Malformed<'s>> {
        let quoted = self.rest.starts_with(['"', '\'']);
        let first = self.value()?;
        if first.is_empty() && !quoted {
            return Err(Malformed::NoEnding);
        }
        let Some(after) = self.rest.trim_start().strip_prefix('=').filter(|_| !quoted) else {
            return set_once(&mut tag.name, first, "NAME");
        };
        self.rest = after.trim_start();
        let value = self.value()?;
        match first.to_ascii_uppercase().as_str() {
            "NAME" => set_once(&mut tag.name, value, "NAME"),
            "DEFAULT" => set_once(&mut tag.default, value, "DEFAULT"),
            "ESCAPE" => {
                let escape = Escape::in_tag(value).ok_or(Malformed::Escape(value))?;
                set_once(&mut tag.escape, escape, "ESCAPE")
            }
            _ => Err(Malformed::Attribute(first)),
        }
    }

    fn value(&mut self) -> Result<&'s str, Malformed<'s>> {
        let Some(quote @ ('"' | '\'')) = self.rest.chars().next() else {
            return Ok(self.bare());
        };
        let (value, rest) = self.rest[1..].split_once(quote).ok_or(Malformed::NoEnding)?;
        self.rest = rest;
        Ok(value)
    }

    fn bare(&mut self) -> &'s str {
        let ends = |&(index, character): &(usize, char)| match character {
            '=' | '<' | '>' => true,
            '/' | '-' => strip_ending(&self.rest[index..]).is_some(),
            _ => character.is_whitespace(),
        };
        let length = self.rest.char_indices().find(ends).map_or(self.rest.len(), |(index, _)| index);
        let (word, rest) = self.rest.split_at(length);
        self.rest = rest;
        word
    }
}

fn set_once<'s, T>(slot: &mut Option<T>, value: T, attribute: &'static str) -> Result<(), Malformed<'s>> {
    slot.replace(value).map_or(Ok(()), |_| Err(Malformed::Repeated(attribute)))
}
