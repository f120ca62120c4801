//! From a function and its attributes to what they ask for.

pub mod arguments;
pub mod case;
mod compact;
pub mod dependencies;
mod files;
pub mod function;
pub mod marks;
mod names;
pub mod parameter;
pub mod snapshots;
pub mod test_case;

use syn::punctuated::Punctuated;
use syn::{Attribute, Token};

pub type Commas<T> = Punctuated<T, Token![,]>;

/// Takes the attributes of this name off the list.
pub fn take(attributes: &mut Vec<Attribute>, name: &str) -> Vec<Attribute> {
    let (taken, kept) = std::mem::take(attributes).into_iter().partition(|attribute| attribute.path().is_ident(name));
    *attributes = kept;
    taken
}

/// As `take`, for an attribute that makes sense only once.
pub fn take_one(attributes: &mut Vec<Attribute>, name: &str) -> syn::Result<Option<Attribute>> {
    let mut taken = take(attributes, name).into_iter();
    match (taken.next(), taken.next()) {
        (_, Some(second)) => Err(syn::Error::new_spanned(second, format!("`#[{name}]` is given twice; remove one"))),
        (first, None) => Ok(first),
    }
}

/// The first and last words of an attribute's path.
pub fn ends(attribute: &Attribute) -> (String, String) {
    let mut words = attribute.path().segments.iter().map(|segment| segment.ident.to_string());
    let first = words.next().unwrap_or_default();
    let last = words.next_back().unwrap_or_else(|| first.clone());
    (first, last)
}
