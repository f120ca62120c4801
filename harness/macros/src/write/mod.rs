//! The code that the macros expand to. It names only `core` and `playtable`, so that it suits any edition and `no_std`.

mod argument;
mod cases;
pub mod commands;
pub mod fixture;
mod made;
pub mod registration;
mod rows;
mod specimen;
mod verdict;

use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;
use syn::spanned::Spanned;

/// A variable that the user's code cannot see.
pub fn local(name: &str) -> Ident {
    Ident::new(&format!("__playtable_{name}"), Span::mixed_site())
}

/// The place of the user's tokens, for code that is the macro's own. Errors point there, and the user's lints pass it by.
pub fn at(tokens: &impl Spanned) -> Span {
    Span::call_site().located_at(tokens.span())
}

fn option(value: Option<TokenStream>) -> TokenStream {
    value.map_or_else(|| quote!(::core::option::Option::None), |value| quote!(::core::option::Option::Some(#value)))
}

/// The number of the line on which `span` starts.
pub fn line(span: Span) -> TokenStream {
    quote::quote_spanned!(span=> ::core::line!())
}
