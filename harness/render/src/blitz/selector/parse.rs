//! Reads a selector.

use super::{Combinator, Comparison, Compound, Selector, Series, Test};
use crate::blitz::action::bad_rule;
use crate::error::shorten;
use crate::fields::unknown;
use crate::{Error, ErrorKind, Result};

const COMBINATORS: [(&str, Combinator); 4] = [
    (",", Combinator::Start),
    (">", Combinator::Child),
    ("+", Combinator::NextSibling),
    ("~", Combinator::LaterSibling),
];

const COMPARISONS: [(&str, Comparison); 6] = [
    ("=", Comparison::Equals),
    ("^=", Comparison::Prefix),
    ("$=", Comparison::Suffix),
    ("*=", Comparison::Contains),
    ("~=", Comparison::Word),
    ("|=", Comparison::Language),
];

const PSEUDO_CLASSES: [&str; 5] = ["first-child", "first-of-type", "nth-child", "nth-of-type", "not"];

impl Selector {
    pub fn parse(text: &str) -> Result<Self> {
        let mut parser = Parser { rest: text };
        let (mut compounds, mut combinator) = (Vec::new(), Combinator::Start);
        loop {
            parser.space();
            compounds.push(Compound { combinator, tests: parser.compound()? });
            let spaced = parser.space();
            combinator = match parser.one_of(&COMBINATORS) {
                Some(combinator) => combinator,
                None if parser.rest.is_empty() => return Ok(Self(compounds)),
                None if spaced => Combinator::Descendant,
                None => return Err(parser.expected("a combinator or a comma")),
            };
        }
    }
}

struct Parser<'s> {
    rest: &'s str,
}

impl<'s> Parser<'s> {
    fn expected(&self, what: &str) -> Error {
        let place = if self.rest.is_empty() { "its end".to_owned() } else { format!("`{}`", shorten(self.rest, 20)) };
        bad_rule(format!("the selector needs {what} at {place}"))
    }

    /// Letters match in either case.
    fn eat(&mut self, text: &str) -> bool {
        let found = self.rest.split_at_checked(text.len()).filter(|(start, _)| start.eq_ignore_ascii_case(text));
        found.inspect(|(_, rest)| self.rest = rest).is_some()
    }

    fn expect(&mut self, text: &str) -> Result<()> {
        if self.eat(text) { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    fn one_of<T: Copy>(&mut self, choices: &[(&str, T)]) -> Option<T> {
        choices.iter().find(|(text, _)| self.eat(text)).map(|&(_, choice)| choice)
    }

    fn character(&mut self, wanted: impl Fn(char) -> bool) -> Option<char> {
        let character = self.rest.chars().next().filter(|&character| wanted(character))?;
        self.rest = &self.rest[character.len_utf8()..];
        Some(character)
    }

    /// Takes up to `most` ASCII characters.
    fn run_of(&mut self, most: usize, wanted: fn(&u8) -> bool) -> &'s str {
        let (run, rest) = self.rest.split_at(self.rest.bytes().take(most).take_while(wanted).count());
        self.rest = rest;
        run
    }

    fn space(&mut self) -> bool {
        !self.run_of(usize::MAX, u8::is_ascii_whitespace).is_empty()
    }

    fn compound(&mut self) -> Result<Vec<Test>> {
        let mut tests = vec![self.simple(Self::negation)?];
        while self.rest.starts_with(['#', '.', '[', ':']) {
            tests.push(self.simple(Self::negation)?);
        }
        Ok(tests)
    }

    fn simple(&mut self, negation: fn(&mut Self) -> Result<Test>) -> Result<Test> {
        let compare = |name: &str, comparison, value| Test::Attribute(name.to_owned(), Some((comparison, value)));
        match self.character(|first| "*#.[:".contains(first)) {
            Some('*') => Ok(Test::Any),
            Some('#') => Ok(compare("id", Comparison::Equals, self.name("an id")?)),
            Some('.') => Ok(compare("class", Comparison::Word, self.identifier("a class")?)),
            Some('[') => self.attribute(),
            Some(_) => self.pseudo_class(negation),
            None => Ok(Test::Name(self.identifier("a name, `*`, `#`, `.`, `[` or `:`")?.to_ascii_lowercase())),
        }
    }

    fn negation(&mut self) -> Result<Test> {
        let test = self.simple(|_| Err(bad_rule("`:not` cannot hold another `:not`")))?;
        Ok(Test::Not(Box::new(test)))
    }

    fn attribute(&mut self) -> Result<Test> {
        self.space();
        let name = self.identifier("an attribute's name")?.to_ascii_lowercase();
        self.space();
        let wanted = match self.one_of(&COMPARISONS) {
            Some(comparison) => Some((comparison, self.value()?)),
            None => None,
        };
        self.space();
        self.expect("]").map(|()| Test::Attribute(name, wanted))
    }

    fn pseudo_class(&mut self, negation: fn(&mut Self) -> Result<Test>) -> Result<Test> {
        match &*self.identifier("a pseudo-class")?.to_ascii_lowercase() {
            "first-child" => Ok(Test::NthChild(Series::FIRST)),
            "first-of-type" => Ok(Test::NthOfType(Series::FIRST)),
            "nth-child" => self.argument(Self::series).map(Test::NthChild),
            "nth-of-type" => self.argument(Self::series).map(Test::NthOfType),
            "not" => self.argument(negation),
            other => Err(unknown(ErrorKind::Rules, "pseudo-class", other, PSEUDO_CLASSES)),
        }
    }

    fn argument<T>(&mut self, read: fn(&mut Self) -> Result<T>) -> Result<T> {
        self.expect("(")?;
        self.space();
        let argument = read(self)?;
        self.space();
        self.expect(")").map(|()| argument)
    }

    fn series(&mut self) -> Result<Series> {
        if let Some(offset) = self.one_of(&[("odd", 1), ("even", 0)]) {
            return Ok(Series { step: 2, offset });
        }
        let (sign, number) = (self.sign().unwrap_or(1), self.number());
        if !self.eat("n") {
            let number = number.ok_or_else(|| self.expected("`odd`, `even`, a number or the like of `2n+1`"))?;
            return Ok(Series { step: 0, offset: sign * number });
        }
        let step = sign * number.unwrap_or(1);
        self.space();
        let Some(sign) = self.sign() else { return Ok(Series { step, offset: 0 }) };
        self.space();
        self.number().map(|number| Series { step, offset: sign * number }).ok_or_else(|| self.expected("a number"))
    }

    fn sign(&mut self) -> Option<i64> {
        self.one_of(&[("+", 1), ("-", -1)])
    }

    fn number(&mut self) -> Option<i64> {
        let digits = self.run_of(usize::MAX, u8::is_ascii_digit);
        (!digits.is_empty()).then(|| digits.parse().unwrap_or(i64::MAX))
    }

    fn identifier(&mut self, what: &str) -> Result<String> {
        let start = self.rest.strip_prefix('-').unwrap_or(self.rest);
        if start.starts_with(|first: char| first == '\\' || is_in_name(first) && !first.is_ascii_digit()) {
            self.name(what)
        } else {
            Err(self.expected(what))
        }
    }

    /// As an identifier, but it may start with a digit.
    fn name(&mut self, what: &str) -> Result<String> {
        let mut name = String::new();
        while let Some(character) = self.character(|next| next == '\\' || is_in_name(next)) {
            name.push(if character == '\\' { self.escaped()? } else { character });
        }
        if name.is_empty() { Err(self.expected(what)) } else { Ok(name) }
    }

    fn value(&mut self) -> Result<String> {
        self.space();
        let Some(quote) = self.character(|first| first == '"' || first == '\'') else {
            return self.identifier("an identifier or a quoted string");
        };
        let mut text = String::new();
        loop {
            match self.character(|next| !is_line_end(next)) {
                None => return Err(self.expected("a closing quote")),
                Some('\\') if self.eat("\r\n") || self.character(is_line_end).is_some() => {}
                Some('\\') => text.push(self.escaped()?),
                Some(character) if character == quote => return Ok(text),
                Some(character) => text.push(character),
            }
        }
    }

    /// What follows a backslash.
    fn escaped(&mut self) -> Result<char> {
        let Ok(code) = u32::from_str_radix(self.run_of(6, u8::is_ascii_hexdigit), 16) else {
            return self.character(|next| !is_line_end(next)).ok_or_else(|| self.expected("a character after `\\`"));
        };
        if !self.eat("\r\n") {
            self.run_of(1, u8::is_ascii_whitespace);
        }
        Ok(char::from_u32(code).filter(|_| code != 0).unwrap_or(char::REPLACEMENT_CHARACTER))
    }
}

fn is_in_name(character: char) -> bool {
    character.is_ascii_alphanumeric() || matches!(character, '_' | '-') || !character.is_ascii()
}

fn is_line_end(character: char) -> bool {
    matches!(character, '\n' | '\r' | '\x0C')
}
