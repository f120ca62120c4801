//! Making an argument from Rust code: a value, a fixture or a future.

use proc_macro2::TokenStream;
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::ext::IdentExt;
use syn::{Expr, ExprLit, FnArg, Generics, ItemFn, Lifetime, Lit, Path, Type, parse_quote};

use super::at;
use crate::read::parameter::{Future, Parameter, Source};
use crate::types;

/// The value for a parameter of this type. A string literal is parsed, if the type has `FromStr`.
pub fn converted(value: &Expr, kind: &Type, generics: &Generics) -> TokenStream {
    let is_text = matches!(types::bare(value), Expr::Lit(ExprLit { lit: Lit::Str(_), .. }));
    let is_str = || matches!(types::bare_type(kind), Type::Reference(to) if types::last_word(&to.elem).is_none_or(|word| word == "str"));
    if !is_text || is_str() || !types::is_concrete(kind, generics) {
        return value.to_token_stream();
    }
    let kind = types::elide_lifetimes(kind.to_token_stream());
    quote_spanned!(at(&value)=> ::playtable::__parsed!(#kind, #value))
}

/// Each fixture is a type with `default()`, and `partial_N` for N arguments. So are rstest's, and the two kinds mix.
pub fn fixture(path: &Path, arguments: &[Expr]) -> TokenStream {
    if arguments.is_empty() {
        return quote_spanned!(at(&path)=> #path::default());
    }
    let partial = format_ident!("partial_{}", arguments.len());
    quote_spanned!(at(&path)=> #path::#partial(#(#arguments),*))
}

/// A constant expression: whether one of the parameters is a `#[once]` fixture, or is made from one.
pub fn takes_once(parameters: &[Parameter]) -> TokenStream {
    let fixture = |parameter: &Parameter| {
        let Source::Fixture(path, _) = &parameter.source else { return None };
        let is_reference = matches!(types::bare_type(&parameter.kind), Type::Reference(_)) && !parameter.is_lent;
        Some(quote!((#path::PLAYTABLE_IS_ONCE, #is_reference)))
    };
    let fixtures: Vec<TokenStream> = parameters.iter().filter_map(fixture).collect();
    if fixtures.is_empty() {
        return quote!(false);
    }
    quote!({
        #[allow(unused_imports)]
        use ::playtable::__private::ForeignFixture as _;
        ::playtable::__private::any_is_once(&[#(#fixtures),*])
    })
}

/// Makes each `#[future]` parameter a future of its type, and gives the statements that await those which ask for it.
pub fn take_futures(function: &mut ItemFn, parameters: &[Parameter]) -> Vec<syn::Stmt> {
    let mut waits = Vec::new();
    for (input, parameter) in function.sig.inputs.iter_mut().zip(parameters) {
        let (FnArg::Typed(input), Some(future)) = (input, parameter.future) else { continue };
        let (variable, mut output) = (&parameter.variable, types::bare_type(&parameter.kind).clone());
        // `impl Trait` cannot hold a lifetime that has no name.
        if let Type::Reference(reference @ syn::TypeReference { lifetime: None, .. }) = &mut output {
            let lifetime = Lifetime::new(&format!("'_{}", variable.unraw()), variable.span());
            function.sig.generics.params.insert(0, parse_quote!(#lifetime));
            reference.lifetime = Some(lifetime);
        }
        *input.ty = parse_quote!(impl ::core::future::Future<Output = #output>);
        if future == Future::Awaited {
            let pattern = std::mem::replace(&mut *input.pat, parse_quote!(#variable));
            waits.push(parse_quote!(let #pattern = #variable.await;));
        }
    }
    waits
}
