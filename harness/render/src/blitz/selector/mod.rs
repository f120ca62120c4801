//! CSS selectors.

mod matcher;
mod parse;

pub use matcher::Matcher;

use super::page::Element;

/// The compounds of all its alternatives, as written. Each alternative begins at a [`Combinator::Start`].
#[derive(Clone, Debug)]
pub struct Selector(Vec<Compound>);

#[derive(Clone, Debug)]
struct Compound {
    /// How it is related to the compound before it.
    combinator: Combinator,
    tests: Vec<Test>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Combinator {
    Start,
    Descendant,
    Child,
    NextSibling,
    LaterSibling,
}

#[derive(Clone, Debug)]
enum Test {
    Any,
    Name(String),
    Attribute(String, Option<(Comparison, String)>),
    NthChild(Series),
    NthOfType(Series),
    Not(Box<Test>),
}

#[derive(Clone, Copy, Debug)]
enum Comparison {
    Equals,
    Prefix,
    Suffix,
    Contains,
    Word,
    Language,
}

/// `An+B`.
#[derive(Clone, Copy, Debug)]
struct Series {
    step: i64,
    offset: i64,
}

impl Test {
    fn holds(&self, element: &Element) -> bool {
        match self {
            Self::Any => true,
            Self::Name(name) => element.name == *name,
            Self::Attribute(name, wanted) => element.attributes.get(name).is_some_and(|found| {
                wanted.as_ref().is_none_or(|(comparison, wanted)| comparison.holds(&found.text, wanted))
            }),
            Self::NthChild(series) => series.holds(element.position),
            Self::NthOfType(series) => series.holds(element.position_in_type),
            Self::Not(test) => !test.holds(element),
        }
    }
}

impl Comparison {
    fn holds(self, value: &str, wanted: &str) -> bool {
        match self {
            Self::Equals => value == wanted,
            Self::Prefix | Self::Suffix | Self::Contains if wanted.is_empty() => false,
            Self::Prefix => value.starts_with(wanted),
            Self::Suffix => value.ends_with(wanted),
            Self::Contains => value.contains(wanted),
            Self::Word => value.split_ascii_whitespace().any(|word| word == wanted),
            Self::Language => value.strip_prefix(wanted).is_some_and(|rest| rest.is_empty() || rest.starts_with('-')),
        }
    }
}

impl Series {
    const FIRST: Self = Self { step: 0, offset: 1 };

    fn holds(self, position: usize) -> bool {
        let (step, distance) = (i128::from(self.step), position as i128 - i128::from(self.offset));
        if step == 0 { distance == 0 } else { distance % step == 0 && distance / step >= 0 }
    }
}
