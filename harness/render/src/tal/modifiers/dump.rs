//! A value as Perl's Data::Dumper writes it.

use std::fmt::Write;

use crate::limits::Limit;
use crate::{Limits, Result, Value};

pub fn dump(value: &Value, limits: &Limits) -> Result<String> {
    let mut dumper = Dumper { out: "$VAR1 = ".to_owned(), limits };
    dumper.value(value, dumper.out.len(), 0)?;
    Ok(dumper.out + ";\n")
}

struct Dumper<'a> {
    out: String,
    limits: &'a Limits,
}

impl Dumper<'_> {
    fn value(&mut self, value: &Value, column: usize, depth: usize) -> Result<()> {
        const LONGEST_BARE: usize = 10;
        self.limits.check(Limit::ValueDepth, depth)?;
        self.limits.check(Limit::OutputSize, self.out.len())?;
        match (value, value.to_text()) {
            (Value::List(items), _) => return self.items(['[', ']'], items.iter().map(|it| (None, it)), column, depth),
            (Value::Map(map), _) => {
                return self.items(['{', '}'], map.iter().map(|(key, it)| (Some(key), it)), column, depth);
            }
            (Value::Int(_) | Value::Bool(_), Some(text)) if text.len() <= LONGEST_BARE => self.out.push_str(&text),
            (_, Some(text)) => self.quoted(&text),
            (Value::Null, _) => self.out.push_str("undef"),
            _ => self.out.push_str("bless( {}, 'Object' )"),
        }
        Ok(())
    }

    fn items<'v>(
        &mut self,
        [opening, closing]: [char; 2],
        items: impl ExactSizeIterator<Item = (Option<&'v str>, &'v Value)>,
        column: usize,
        depth: usize,
    ) -> Result<()> {
        let count = items.len();
        self.out.push(opening);
        for (index, (key, item)) in items.enumerate() {
            self.out.push_str(if index == 0 { "\n" } else { ",\n" });
            let line = self.out.len();
            self.out.push_str(&" ".repeat(column + 2));
            if let Some(key) = key {
                self.quoted(key);
                self.out.push_str(" => ");
            }
            self.value(item, self.out.len() - line, depth + 1)?;
        }
        if count > 0 {
            self.out.push('\n');
            self.out.push_str(&" ".repeat(column));
        }
        self.out.push(closing);
        Ok(())
    }

    fn quoted(&mut self, text: &str) {
        let (quote, escaped) = if text.is_ascii() { ('\'', "\\'") } else { ('"', "\\\"$@") };
        self.out.push(quote);
        for character in text.chars() {
            match character {
                _ if escaped.contains(character) => self.out.extend(['\\', character]),
                _ if character.is_ascii() => self.out.push(character),
                _ => _ = write!(self.out, "\\x{{{:x}}}", u32::from(character)),
            }
        }
        self.out.push(quote);
    }
}
