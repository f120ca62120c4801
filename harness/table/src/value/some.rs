//! Telling `Some("")` and `Some(None)` from `None`, which a table spells alike.

use super::Value;

/// The key under which a table spells out a [`Value::Some`].
pub(super) const SOME: &str = "Some";

impl Value {
    /// `Some(self)`, which needs a mark only if it could be taken for `None`.
    pub fn into_some(self) -> Self {
        let is_unclear = match &self {
            Self::Text(text) => {
                matches!(text.trim(), "" | "~" | "null" | "Null" | "NULL")
                    || (text.starts_with('{') && text.contains(SOME))
            }
            _ => self.is_nothing(),
        };
        if is_unclear { Self::Some(Box::new(self)) } else { self }
    }

    /// Whether it is null, within any number of `Some`s.
    fn is_nothing(&self) -> bool {
        matches!(self, Self::Null) || matches!(self, Self::Some(inner) if inner.is_nothing())
    }

    /// Whether it holds a [`Value::Some`].
    pub fn has_some(&self) -> bool {
        match self {
            Self::List(items) => items.iter().any(Self::has_some),
            Self::Map(entries) => entries.iter().any(|(_, value)| value.has_some()),
            _ => matches!(self, Self::Some(_)),
        }
    }

    /// With each `Some` of nothing as a map. Text needs none where it is quoted.
    pub fn with_some_spelled(&self) -> Self {
        self.replacing_some(&|inner| match inner {
            inner if inner.is_nothing() => Self::spelled_some(inner.with_some_spelled()),
            text => Self::Some(Box::new(text.clone())),
        })
    }

    /// With each `Some` as its content.
    pub fn without_some(&self) -> Self {
        self.replacing_some(&Self::without_some)
    }

    pub(crate) fn spelled_some(inner: Self) -> Self {
        Self::Map(vec![(SOME.to_owned(), inner)])
    }

    fn replacing_some(&self, replace: &dyn Fn(&Self) -> Self) -> Self {
        match self {
            Self::Some(inner) => replace(inner),
            Self::List(items) => Self::List(items.iter().map(|item| item.replacing_some(replace)).collect()),
            Self::Map(entries) => {
                Self::Map(entries.iter().map(|(key, value)| (key.clone(), value.replacing_some(replace))).collect())
            }
            _ => self.clone(),
        }
    }
}
