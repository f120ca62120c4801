//! What a rule can do, and whether it is well-formed.

use serde::Serialize;

use super::rule::Target;
use super::{Rule, Setting, Transform};
use crate::error::shorten;
use crate::limits::Limit;
use crate::{Error, ErrorKind, Limits, Result, Template};

/// Attributes' names are in lower case.
#[derive(Clone, Debug, Serialize)]
pub enum Action {
    RemoveIf(String),
    Separator,
    Replace(Side, Content),
    Transform(Side, Function),
    Repeat(Side, Repeat),
    Set(Vec<(String, Setting)>),
    ReplaceAll(Vec<(String, Setting)>),
    Unset(Vec<String>),
    Edit(String, Edit),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
pub enum Side {
    Inner,
    Outer,
}

#[derive(Clone, Debug, Serialize)]
pub enum Content {
    Text(String),
    Variable(String),
    Template(Template),
    Markup(String),
}

#[derive(Clone, Debug, Serialize)]
pub enum Function {
    AtCompile(Transform),
    AtRender(Transform),
    Variable(String),
}

#[derive(Clone, Debug, Serialize)]
pub enum Edit {
    AddWords(Vec<String>),
    RemoveWords(Vec<String>),
    Transform(Function),
}

#[derive(Clone, Debug, Serialize)]
pub struct Repeat {
    pub list: String,
    pub rules: Vec<Rule>,
}

impl Repeat {
    /// The actions on the repeated element itself.
    pub fn own_actions(&self) -> impl Iterator<Item = &Action> {
        self.rules.iter().filter(|rule| matches!(rule.target, Target::Itself)).flat_map(|rule| &rule.actions)
    }
}

/// Where a rule stands among the loops.
#[derive(Clone, Copy)]
pub struct Position {
    directly_under: Option<Side>,
    depth: usize,
}

impl Position {
    pub const TOP: Self = Self { directly_under: None, depth: 0 };
}

pub fn bad_rule(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Rules, message)
}

/// Says which rule an error is from, unless it has a place in a page.
pub fn in_rule(error: Error, selector: &str) -> Error {
    if error.location().is_some() || error.kind() == ErrorKind::Limit {
        return error;
    }
    Error::new(error.kind(), format!("rule `{}`: {}", shorten(selector, 80), error.message()))
}

pub fn check(rules: &[Rule], position: Position, limits: &Limits) -> Result<()> {
    limits.check(Limit::TemplateDepth, position.depth)?;
    for rule in rules {
        let name = match &rule.target {
            Target::Matching(name, Err(error)) => return Err(in_rule(error.clone(), name)),
            Target::Matching(name, Ok(_)) => name,
            Target::Itself if position.directly_under == Some(Side::Outer) => "self",
            Target::Itself => return Err(bad_rule("only `repeat_outer` can have actions on the element itself")),
        };
        for action in &rule.actions {
            action.check(position, limits).map_err(|error| in_rule(error, name))?;
        }
    }
    Ok(())
}

impl Action {
    fn check(&self, position: Position, limits: &Limits) -> Result<()> {
        match self {
            Self::RemoveIf(name)
            | Self::Replace(_, Content::Variable(name) | Content::Markup(name))
            | Self::Transform(_, Function::Variable(name))
            | Self::Edit(_, Edit::Transform(Function::Variable(name))) => check_variable(name),
            Self::Separator if position.directly_under != Some(Side::Inner) => {
                Err(bad_rule("`separator` belongs in a rule directly under `repeat_inner`"))
            }
            Self::Repeat(side, Repeat { list, rules }) => {
                check_variable(list)?;
                check(rules, Position { directly_under: Some(*side), depth: position.depth + 1 }, limits)
            }
            Self::Set(settings) | Self::ReplaceAll(settings) => {
                settings.iter().try_for_each(|(_, setting)| match setting {
                    Setting::Text(_) => Ok(()),
                    Setting::Var(name) => check_variable(name),
                })
            }
            Self::Edit(_, Edit::AddWords(words) | Edit::RemoveWords(words)) => check_words(words),
            _ => Ok(()),
        }
    }
}

fn check_variable(name: &str) -> Result<()> {
    if name.starts_with(|first: char| first.is_alphabetic() || first == '_')
        && name.chars().all(|character| character.is_alphanumeric() || "_.-".contains(character))
    {
        return Ok(());
    }
    let name = shorten(name, 80);
    Err(bad_rule(format!("`{name}` cannot name a variable; use a letter or `_`, then letters, digits, `_`, `.`, `-`")))
}

fn check_words(words: &[String]) -> Result<()> {
    match words.iter().find(|word| word.contains(|character: char| character.is_ascii_whitespace())) {
        Some(word) => Err(bad_rule(format!("`{}` holds white space; give each word on its own", shorten(word, 80)))),
        None if words.is_empty() => Err(bad_rule("give at least one word to add or remove")),
        None => Ok(()),
    }
}
