//! `#[test_case(…)]`, in the test-case crate's spelling and with its names.

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote};
use syn::parse::{ParseStream, Parser};
use syn::spanned::Spanned;
use syn::{Attribute, Error, Ident, ItemFn, LitStr, Result, Token, parse_quote, token};

use super::arguments::Arguments;
use super::case::{self, Arrow, Case};
use super::function::Function;
use super::marks::Marks;
use super::{ends, names};

/// `first` is the content of the attribute that was expanded; the others are still on the function.
pub fn read(first: TokenStream, mut item: ItemFn) -> Result<Function> {
    let mut written = vec![(Span::call_site(), first)];
    let mut shared = Vec::new();
    for attribute in std::mem::take(&mut item.attrs) {
        match ends(&attribute).1.as_str() {
            "test_case" => written.push((attribute.span(), attribute.meta.require_list()?.tokens.clone())),
            "test_matrix" => {
                let message = "`test_matrix` is not supported; use `#[playtable::test]` with `#[values(…)]`";
                return Err(Error::new_spanned(attribute, message));
            }
            _ => shared.push(attribute),
        }
    }
    let marks = Marks::default().with(&shared)?;
    let read = |(index, (span, tokens))| (|input: ParseStream<'_>| one(input, index, span, &marks)).parse2(tokens);
    let cases = written.into_iter().enumerate().map(read).collect::<Result<_>>()?;
    item.attrs = shared;
    Function::new(item, Arguments::default(), cases, marks)
}

fn one(input: ParseStream<'_>, index: usize, span: Span, marks: &Marks) -> Result<Case> {
    let values = case::values(input)?;
    let mut words = format!("{} expects", quote!(#(#values)*));
    let (mut arrow, mut ignore) = (None, None);
    if input.parse::<Option<Token![=>]>>()?.is_some() {
        ignore = ignore_mark(input)?;
        words += if ignore.is_some() { " inconclusive" } else { " " };
        let rest = case::until_semicolon(input)?;
        if !rest.is_empty() {
            words += &spell(arrow.insert(syn::parse2(rest.clone())?), &rest);
        }
    }
    let description = input.parse::<Option<Token![;]>>()?.map(|_| input.parse::<LitStr>()).transpose()?;
    let description = description.map(|description| description.value());
    let name = names::slug(&format!("test_case_{}_{}", index + 1, description.as_ref().unwrap_or(&words)));
    Ok(Case { name, description, span, values, arrow, marks: marks.clone().with(ignore.as_slice())? })
}

/// `ignore`, or `ignore["reason"]`.
fn ignore_mark(input: ParseStream<'_>) -> Result<Option<Attribute>> {
    if !input.fork().parse::<Ident>().is_ok_and(|word| word == "ignore" || word == "inconclusive") {
        return Ok(None);
    }
    input.parse::<Ident>()?;
    if !input.peek(token::Bracket) {
        return Ok(Some(parse_quote!(#[ignore])));
    }
    let content;
    syn::bracketed!(content in input);
    let reason: LitStr = content.parse()?;
    Ok(Some(parse_quote!(#[ignore = #reason])))
}

/// The arrow's part of a name. `written` is all that follows it.
fn spell(arrow: &Arrow, written: &TokenStream) -> String {
    match arrow {
        Arrow::Equals(_) => written.to_string(),
        Arrow::Matches(pattern, guard) => format!("matching {}", quote!(#pattern #guard)),
        Arrow::Panics(_) if written.to_string() == "panics" => "panicking none".to_owned(),
        Arrow::Panics(message) => format!("panicking some {:?}", message.to_token_stream().to_string()),
        Arrow::Passes(check) if written.to_string().starts_with("using") => format!("use {}", check.to_token_stream()),
        Arrow::Passes(_) => written.to_string(),
    }
}
