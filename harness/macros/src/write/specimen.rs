//! Reaching the parts of a returned value, as far as its type is spelled out.

use proc_macro2::TokenStream;
use quote::quote;
use syn::{Index, ReturnType, Type};

use super::local;
use crate::types::{self, Returns};

/// How deep to look into a result whose type may be an alias, as of `Result<Option<T>, E>`.
const DEPTH_OF_ALIAS: usize = 2;

/// An expression of the type `Specimen`, for the value that `reference` points to.
pub fn of_result(output: &ReturnType, reference: &TokenStream) -> TokenStream {
    match output {
        ReturnType::Default => unspelled(reference, 0),
        ReturnType::Type(_, kind) => spelled(kind, reference, DEPTH_OF_ALIAS),
    }
}

fn spelled(kind: &Type, reference: &TokenStream, depth_of_alias: usize) -> TokenStream {
    let (whole, item) = (local("whole"), local("item"));
    let is_holder = types::last_word(kind)
        .is_some_and(|word| ["Option", "Result", "Vec", "VecDeque"].iter().any(|name| word == name));
    let inner = match types::bare_type(kind) {
        Type::Tuple(tuple) if !tuple.elems.is_empty() => {
            let field = |(index, kind)| {
                let index = Index::from(index);
                spelled(kind, &quote!(&#whole.#index), 1)
            };
            let fields = tuple.elems.iter().enumerate().map(field);
            return quote!({ let #whole = #reference; ::playtable::__specimen!(#whole => #(#fields),*) });
        }
        Type::Array(array) => Some(&*array.elem),
        Type::Reference(to) => match types::bare_type(&to.elem) {
            Type::Slice(slice) if to.mutability.is_none() => Some(&*slice.elem),
            _ => None,
        },
        _ => types::first_argument(kind).filter(|_| is_holder),
    };
    match (inner, Returns::of_type(kind)) {
        (Some(inner), _) => {
            let inner = spelled(inner, &quote!(#item), 1);
            quote!(::playtable::__specimen!(#reference, |#item| #inner))
        }
        (None, Returns::Unknown) if types::last_word(kind).is_some() => unspelled(reference, depth_of_alias),
        (None, _) => unspelled(reference, 0),
    }
}

fn unspelled(reference: &TokenStream, depth: usize) -> TokenStream {
    let Some(depth) = depth.checked_sub(1) else { return quote!(::playtable::__specimen!(#reference)) };
    let item = local("item");
    let inner = unspelled(&quote!(#item), depth);
    quote!(::playtable::__specimen!(#reference, |#item| #inner))
}
