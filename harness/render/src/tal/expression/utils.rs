//! How each modifier of Petal::Utils reads its arguments.

use super::Parser;
use super::words::{first_operand, split_at_keyword, words};
use crate::Result;
use crate::program::Expr;
use crate::tal::read::references::reveal;
use crate::tal::{Apply, Modifier, syntax};
use crate::value::Truth;

impl Parser<'_> {
    pub(super) fn utility(&mut self, modifier: Modifier, text: &str) -> Result<Expr> {
        let needs = |what: &str| Err(syntax(format!("`{}:` needs {what}", modifier.name())));
        if text.is_empty() {
            return needs("something to work on");
        }
        let (first, rest) = first_operand(text);
        let arguments = match modifier {
            Modifier::If => return self.choice(text),
            Modifier::And | Modifier::Or | Modifier::Equal if rest.is_empty() => return needs("two expressions"),
            Modifier::And | Modifier::Or | Modifier::Equal => vec![self.body(first), self.body(rest)],
            Modifier::Like if rest.is_empty() => return needs("an expression and a regular expression"),
            Modifier::Like => vec![self.body(first), Expr::constant(reveal(rest))],
            Modifier::Decode => words(text).into_iter().map(|word| self.word(word)).collect(),
            Modifier::Printf => {
                let argument = |(index, word)| if index == 0 { literal(word) } else { self.word(word) };
                words(text).into_iter().enumerate().map(argument).collect()
            }
            Modifier::Limit | Modifier::LimitRandom if rest.is_empty() => return needs("a list and a number"),
            Modifier::Limit | Modifier::LimitRandom => self.with_numbers(first, rest, 1),
            Modifier::Substr => self.with_numbers(first, rest, 3),
            Modifier::CreateHref => vec![self.body(first), literal(words(rest).first().unwrap_or(&"http"))],
            _ => vec![self.body(text)],
        };
        Ok(Apply::new(modifier, arguments).into())
    }

    fn choice(&mut self, text: &str) -> Result<Expr> {
        let (test, sides) = split_at_keyword(text, "then:")
            .ok_or_else(|| syntax("write `if: a then: b`, or `if: a then: b else: c`, with space around each word"))?;
        let (then, otherwise) = match split_at_keyword(sides, "else:") {
            Some((then, otherwise)) => (then, self.body(otherwise)),
            None => (sides, Expr::constant("")),
        };
        Ok(Expr::choose(self.body(test), Truth::Perl, self.body(then), otherwise))
    }

    fn word(&mut self, word: &str) -> Expr {
        let is_literal = word.contains('\'') || word.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.');
        if is_literal { literal(word) } else { self.body(word) }
    }

    fn with_numbers(&mut self, subject: &str, numbers: &str, most: usize) -> Vec<Expr> {
        let mut arguments = vec![self.body(subject)];
        for word in words(numbers).into_iter().take(most) {
            let is_number = word.starts_with(|first: char| first.is_ascii_digit() || "+-".contains(first));
            arguments.push(if is_number { literal(word) } else { self.word(word) });
        }
        arguments
    }
}

fn literal(word: &str) -> Expr {
    Expr::constant(reveal(&word.replace('\'', "")))
}
