//! Text that is read as whatever type is asked of it.

use std::sync::OnceLock;

use super::{Amount, Value, json};

/// A cell of a flat table, or a bare YAML scalar.
#[derive(Debug, Clone)]
pub struct Untyped {
    pub(crate) text: String,
    pub(crate) spelling: Spelling,
    /// Kept, so that a `&str` parameter can borrow from inside it.
    structure: OnceLock<Option<Box<Value>>>,
}

/// Which rules turn untyped text into other types.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Spelling {
    /// A cell of a flat table.
    Cell,
}

impl Spelling {
    pub(crate) const ALL: &[Self] = &[Self::Cell];
}

impl Untyped {
    pub(crate) fn new(text: String, spelling: Spelling) -> Self {
        Self { text, spelling, structure: OnceLock::new() }
    }

    pub(crate) fn is_empty_cell(&self) -> bool {
        self.text.is_empty()
    }

    pub(crate) fn is_null(&self) -> bool {
        self.text.is_empty()
    }

    pub(crate) fn as_bool(&self) -> Option<bool> {
        let word = self.text.trim();
        [("true", true), ("false", false)].iter().find(|(name, _)| word.eq_ignore_ascii_case(name)).map(|pair| pair.1)
    }

    pub(crate) fn as_amount(&self) -> Option<Amount> {
        Amount::parse(&self.text).or_else(|| Amount::parse(self.text.trim()))
    }

    /// The list or map that the text spells as JSON.
    pub(crate) fn as_structure(&self) -> Option<&Value> {
        let parse = || {
            let is_structure = self.text.trim_start().starts_with(['[', '{']);
            is_structure.then(|| json::parse(&self.text).ok().map(Box::new))?
        };
        self.structure.get_or_init(parse).as_deref()
    }

    /// What the text is to a reader that takes any type, if that is not text.
    pub(crate) fn resolved(&self) -> Option<Value> {
        match self.spelling {
            Spelling::Cell => None,
        }
    }
}
