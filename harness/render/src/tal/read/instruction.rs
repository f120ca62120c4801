//! The `<?...?>` forms that are directives.

use crate::Result;
use crate::tal::syntax;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Keyword {
    Var,
    If,
    Else,
    For,
    End,
    Eval,
    EndEval,
    Include,
    Attr,
}

pub struct Instruction<'t> {
    pub keyword: Keyword,
    spelling: &'t str,
    arguments: &'t str,
}

impl<'t> Instruction<'t> {
    /// Reads what is between `<?` and `?>`. None if it is not a directive.
    pub fn parse(content: &'t str) -> Option<Self> {
        let content = content.trim_ascii();
        let (spelling, arguments) = content.split_once(|it: char| it.is_ascii_whitespace()).unwrap_or((content, ""));
        let keyword = match spelling {
            "var" => Keyword::Var,
            "if" | "condition" => Keyword::If,
            "else" => Keyword::Else,
            "for" | "foreach" | "loop" | "repeat" => Keyword::For,
            "end" | "endif" | "endfor" => Keyword::End,
            "eval" => Keyword::Eval,
            "endeval" => Keyword::EndEval,
            "include" => Keyword::Include,
            "attr" => Keyword::Attr,
            _ => return None,
        };
        Some(Self { keyword, spelling, arguments })
    }

    pub fn argument(&self, wanted: &str) -> Result<&'t str> {
        let mut rest = self.arguments;
        let pairs = std::iter::from_fn(|| {
            let (name, value) = rest.split_once('=')?;
            let value = value.trim_ascii_start();
            let quote = value.chars().next().filter(|it| matches!(it, '"' | '\''))?;
            let (value, after) = value[1..].split_once(quote)?;
            rest = after;
            Some((name.split_ascii_whitespace().next_back()?, value))
        });
        let value = pairs.filter(|&(name, _)| name == wanted).last().map(|(_, value)| value);
        value
            .filter(|value| !value.is_empty())
            .ok_or_else(|| syntax(format!("`<?{}?>` needs `{wanted}=\"...\"`", self.spelling)))
    }
}
