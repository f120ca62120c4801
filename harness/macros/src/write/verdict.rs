//! Judging a call whose values are Rust code.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote, quote_spanned};
use syn::Type;

use super::{at, local};
use crate::read::case::Arrow;
use crate::read::function::Function;
use crate::read::parameter::Parameter;
use crate::types::{self, Returns};

/// The call of the function, with a variable for each argument.
pub fn call(function: &Function) -> TokenStream {
    let arguments = function.parameters.iter().map(|parameter| {
        let variable = &parameter.variable;
        let borrow = parameter.is_lent.then(|| quote!(&));
        // Beside a table the function keeps its signature, so it cannot take a future.
        let wait = (parameter.future.is_some() && function.arguments.has_rows()).then(|| quote!(.await));
        quote!(#borrow #variable #wait)
    });
    let name = &function.item.sig.ident;
    // A parameter may have the function's name.
    let is_hidden = function.parameters.iter().any(|parameter| parameter.variable == *name);
    let module = (is_hidden && !function.is_single()).then(|| quote!(self::));
    let wait = function.item.sig.asyncness.map(|_| quote!(.await));
    quote!(#module #name(#(#arguments),*) #wait)
}

/// Statements that make the call and give its `Answer`.
pub fn answer(function: &Function, arrow: Option<&Arrow>) -> TokenStream {
    let (call, actual, shown) = (call(function), local("actual"), local("shown"));
    match arrow {
        None => unasked(function, &call),
        Some(Arrow::Equals(expected)) => compared(&call, &expected.to_token_stream()),
        Some(Arrow::Matches(pattern, guard)) => {
            let written = arrow.and_then(source);
            let guard = guard.iter();
            quote_spanned! {at(&pattern)=>
                let #actual = #call;
                let #shown = ::playtable::__debug_text!(&#actual);
                #[allow(unreachable_patterns, unused_variables)]
                let #actual = match #actual { #pattern #(if #guard)* => true, _ => false };
                ::playtable::__private::Answer::matched(#actual, #shown, #written)
            }
        }
        Some(Arrow::Panics(_)) => quote!(let _ = #call; ::playtable::__private::Answer::finished()),
        Some(Arrow::Passes(check)) => {
            quote_spanned!(at(&check)=> ::playtable::__private::Answer::passed_to(#call, #check))
        }
    }
}

/// What a report shows as expected. A panic is shown by its own key.
pub fn source(arrow: &Arrow) -> Option<String> {
    match arrow {
        Arrow::Equals(expected) => Some(types::source(expected)),
        Arrow::Matches(pattern, None) => Some(types::source(pattern)),
        Arrow::Matches(pattern, Some(guard)) => Some(types::source(&quote!(#pattern if #guard))),
        Arrow::Panics(_) | Arrow::Passes(_) => None,
    }
}

fn compared(actual: &TokenStream, expected: &TokenStream) -> TokenStream {
    let (left, right) = (local("actual"), local("expected"));
    quote_spanned! {at(&expected)=>
        match (&#actual, &(#expected)) {
            (#left, #right) => ::playtable::__private::Answer::compared(*#left == *#right, &#left, &#right),
        }
    }
}

/// With no arrow, a function is held to its parameter `expected`, or else passes by returning.
fn unasked(function: &Function, call: &TokenStream) -> TokenStream {
    let output = &function.item.sig.output;
    let returns = Returns::of(output);
    let (kept, actual) = (local("kept"), local("actual"));
    let expected = function.parameters.iter().find(|parameter| parameter.is_expected() && parameter.future.is_none());
    if let Some(Parameter { variable, kind: wanted, .. }) = expected {
        let is_wanted = |kind: &Type| types::spell(kind) == types::spell(wanted);
        let is_value = |kind: &Type| match Returns::of_type(kind) {
            Returns::Nothing => false,
            returns => matches!(returns, Returns::Value) || is_wanted(kind),
        };
        let keep = quote_spanned!(at(&wanted)=> let #kept = ::core::clone::Clone::clone(&#variable););
        let is_whole = matches!(output, syn::ReturnType::Type(_, kind) if is_value(kind));
        match returns {
            Returns::Result(inner) if matches!(Returns::of_type(inner), Returns::Nothing) => {}
            _ if is_whole => {
                let comparison = compared(call, &kept.to_token_stream());
                return quote!(#keep #comparison);
            }
            Returns::Result(inner) if is_value(inner) => {
                let comparison = compared(&actual.to_token_stream(), &kept.to_token_stream());
                return quote! {
                    #keep
                    match #call {
                        ::core::result::Result::Ok(#actual) => #comparison,
                        ::core::result::Result::Err(#actual) => ::playtable::__private::Answer::erred(&#actual),
                    }
                };
            }
            _ => {}
        }
    }
    match returns {
        Returns::Nothing => quote!(#call; ::playtable::__private::Answer::finished()),
        _ => quote_spanned!(at(&output)=> ::playtable::__ended!(#call)),
    }
}

/// `statements`, on the runtime if the function needs one.
pub fn run(function: &Function, statements: TokenStream) -> TokenStream {
    match (function.item.sig.asyncness, &function.arguments.runtime) {
        (None, _) => statements,
        (Some(_), None) => quote!(::playtable::__private::block_on(async { #statements })),
        (Some(_), Some(runtime)) => quote!(#runtime(async { #statements })),
    }
}
