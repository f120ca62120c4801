//! An expected value as Rust values, which say more than their data can.

use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};

use super::{Row, Side, Value, is_data, is_named};
use crate::write::{at, local};

/// An `Option` of the function that the worker gives the row's result to. Plain data needs none.
pub fn comparer(row: &Row) -> TokenStream {
    let Some((side, expected)) = row.expected.as_ref().filter(|(_, expected)| has_rust(expected)) else {
        return quote!(::core::option::Option::None);
    };
    let (actual, found) = (local("actual"), local("side"));
    let side = match side {
        Side::Result => quote!(Result),
        Side::Error => quote!(Error),
    };
    let mut expressions = Vec::new();
    let sketch = sketch(expected, &mut expressions);
    let variables = (0..expressions.len()).map(|index| local(&index.to_string()));
    // A `match` keeps each expression's temporary values alive.
    quote! {
        ::playtable::__private::comparer(|#actual, #found| match (#(&(#expressions),)*) {
            (#(#variables,)*) => #sketch.compare(::playtable::__private::Side::#side, #actual, #found),
        })
    }
}

fn has_rust(value: &Value) -> bool {
    match value {
        Value::List(items) => items.iter().any(has_rust),
        Value::Expression(expression) => !is_data(expression) || is_named(expression, "None"),
        Value::Map(_) | Value::Message(_) => false,
    }
}

/// An expression of the type `Sketch`, in which a variable stands for each of the `expressions` that it adds.
fn sketch(value: &Value, expressions: &mut Vec<syn::Expr>) -> TokenStream {
    let (shape, parts) = match (value, value.variant()) {
        (_, Some((variant, inner))) => (quote!(#variant), vec![sketch(&inner, expressions)]),
        (Value::List(items), None) if has_rust(value) => {
            (quote!(List), items.iter().map(|item| sketch(item, expressions)).collect())
        }
        (Value::Expression(expression), None) if is_named(expression, "None") => (quote!(None), Vec::new()),
        (Value::Expression(expression), None) if !is_data(expression) => {
            let variable = local(&expressions.len().to_string());
            expressions.push((**expression).clone());
            return quote_spanned!(at(expression)=> ::playtable::__private::Sketch::Typed(::playtable::__specimen!(#variable)));
        }
        _ => return quote!(::playtable::__private::Sketch::Data(#value)),
    };
    quote!(::playtable::__private::Sketch::Parts(::playtable::__private::Shape::#shape, ::playtable::__private::vec![#(#parts),*]))
}
