//! A request's parameters.

use indexmap::IndexMap;
use serde::{Serialize, Serializer};

use super::form;

/// Names in order of first appearance, each with all its values in order.
///
/// It serializes as a list of `[name, [value, ...]]`, and can be collected from pairs of a name and a value.
#[derive(Clone, Debug, Default)]
pub struct Params(IndexMap<String, Vec<String>>);

impl Params {
    /// No parameters.
    pub fn new() -> Self {
        Self::default()
    }

    /// The name's first value.
    pub fn get(&self, name: &str) -> Option<&str> {
        self.all(name).first().map(String::as_str)
    }

    /// All the name's values.
    pub fn all(&self, name: &str) -> &[String] {
        self.0.get(name).map_or(&[], Vec::as_slice)
    }

    /// Each name with its values.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &[String])> {
        self.0.iter().map(|(name, values)| (name.as_str(), values.as_slice()))
    }

    /// Whether there are no names.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// What follows the `?` in a link that carries these parameters. Names and values are percent-encoded.
    pub fn to_query_string(&self) -> String {
        form::encode(self.iter().flat_map(|(name, values)| values.iter().map(move |value| (name, value.as_str()))))
    }

    /// One name, which may have no values.
    pub(super) fn only(name: &str, values: Vec<String>) -> Self {
        Self(IndexMap::from([(name.to_owned(), values)]))
    }
}

impl<N: Into<String>, V: Into<String>> FromIterator<(N, V)> for Params {
    fn from_iter<I: IntoIterator<Item = (N, V)>>(pairs: I) -> Self {
        let mut params = Self::new();
        for (name, value) in pairs {
            params.0.entry(name.into()).or_default().push(value.into());
        }
        params
    }
}

/// Order counts.
impl PartialEq for Params {
    fn eq(&self, other: &Self) -> bool {
        self.iter().eq(other.iter())
    }
}

impl Eq for Params {}

impl Serialize for Params {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.iter())
    }
}
