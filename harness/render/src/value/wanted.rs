//! The fields of structs that are worth copying.

use super::keys::fold_case;

/// Names in lower case, in order. A field of any other name is copied as null.
#[derive(Debug)]
pub struct Wanted(Vec<Box<str>>);

impl Wanted {
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|name| &**name)
    }

    pub(super) fn contains(&self, field: &str) -> bool {
        // Crates pass a number or a date through serde as a struct with one such field.
        let (is_private, field) = (field.starts_with('$'), fold_case(field));
        is_private || self.0.binary_search_by(|name| (**name).cmp(&field)).is_ok()
    }
}

impl<'a> FromIterator<&'a str> for Wanted {
    fn from_iter<I: IntoIterator<Item = &'a str>>(names: I) -> Self {
        let mut names: Vec<Box<str>> = names.into_iter().map(|name| fold_case(name).into()).collect();
        names.sort_unstable();
        names.dedup();
        Self(names)
    }
}
