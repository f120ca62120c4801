//! Rows that code makes: `rows = …`.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};
use syn::{Expr, Type};

use super::{argument, at, local, verdict};
use crate::read::function::Function;
use crate::read::parameter::{Parameter, Source};
use crate::types;

/// A closure that adds each row to a list: what it looks like, and how to run it.
pub fn maker(function: &Function, rows: &Expr) -> TokenStream {
    let (list, row) = (local("list"), local("row"));
    let fed: Vec<&Parameter> = function.row_parameters().collect();
    let variables: Vec<_> = fed.iter().map(|parameter| &parameter.variable).collect();
    let names = fed.iter().map(|parameter| &parameter.name);
    let spread = match fed.as_slice() {
        [Parameter { variable, .. }] => quote_spanned!(at(&rows)=> let #variable = ::playtable::__lone!(#row);),
        _ => quote_spanned!(at(&rows)=> let (#(#variables),*) = ::playtable::__private::Tuple::owned(#row);),
    };
    let makings = function.parameters.iter().filter_map(|parameter| {
        let variable = &parameter.variable;
        let making = match (&parameter.source, types::bare_type(&parameter.kind)) {
            (Source::Fixture(path, with), _) => argument::fixture(path, with),
            // So that a row may hold a `String` or a `Vec` where the function borrows one.
            (_, Type::Reference(to)) if parameter.is_lent || to.mutability.is_some() => return None,
            (_, Type::Reference(to)) if matches!(*to.elem, Type::Slice(_)) && to.lifetime.is_none() => {
                quote!(&#variable[..])
            }
            (_, Type::Reference(to)) if matches!(*to.elem, Type::Path(_)) => quote!(&#variable),
            _ => return None,
        };
        Some(quote!(let #variable = #making;))
    });
    let answer = verdict::answer(function, None);
    let body = verdict::run(function, quote!(#(#makings)* #answer));
    quote! {
        |#list| for #row in #rows {
            #spread
            #list.push(::playtable::__private::MadeRow::new(
                &[#((#names, ::playtable::__debug_text!(&#variables))),*],
                ::playtable::__private::Box::new(move || { #body }),
            ));
        }
    }
}
