//! rstest's older spelling, with everything in the parentheses. It is rewritten as attributes.

use proc_macro2::TokenStream;
use syn::parse::{ParseStream, Parser};
use syn::{Attribute, Error, FnArg, Ident, ItemFn, Pat, Path, Result, Token, parse_quote, token};

use super::Commas;

enum Entry {
    /// `case(…)`, after the attributes that are its own.
    Case(Vec<Attribute>),
    /// What a parameter is to be marked with.
    Parameter(Ident, Vec<Attribute>),
    Trace,
}

/// Moves `arguments` onto the function if they are in this spelling, and gives what is left.
pub fn rewrite(arguments: TokenStream, function: &mut ItemFn) -> Result<TokenStream> {
    let Ok(entries) = entries.parse2(arguments.clone()) else { return Ok(arguments) };
    // A lone name is that of a `table!`.
    let is_compact = |entry: &Entry| match entry {
        Entry::Parameter(name, marks) => !marks[0].path().is_ident("case") && marks_of(function, name).is_some(),
        Entry::Case(_) | Entry::Trace => true,
    };
    if !entries.iter().any(is_compact) {
        return Ok(arguments);
    }
    let mut cases = Vec::new();
    for entry in entries {
        match entry {
            Entry::Case(attributes) => cases.extend(attributes),
            Entry::Trace => function.attrs.push(parse_quote!(#[trace])),
            Entry::Parameter(name, marks) => marks_of(function, &name)
                .ok_or_else(|| Error::new(name.span(), format!("the function has no parameter `{name}`")))?
                .extend(marks),
        }
    }
    function.attrs.splice(..0, cases);
    Ok(TokenStream::new())
}

fn marks_of<'a>(function: &'a mut ItemFn, name: &Ident) -> Option<&'a mut Vec<Attribute>> {
    function.sig.inputs.iter_mut().find_map(|input| match input {
        FnArg::Typed(input) if matches!(&*input.pat, Pat::Ident(own) if own.ident == *name) => Some(&mut input.attrs),
        _ => None,
    })
}

fn entries(input: ParseStream<'_>) -> Result<Vec<Entry>> {
    let mut entries = Vec::new();
    while !input.is_empty() && !input.peek(Token![::]) {
        entries.push(entry(input)?);
        if !input.is_empty() && !input.peek(Token![::]) {
            input.parse::<Token![,]>()?;
        }
    }
    while input.parse::<Option<Token![::]>>()?.is_some() {
        match input.parse::<Ident>()?.to_string().as_str() {
            "trace" => entries.push(Entry::Trace),
            "notrace" => {
                let names = Commas::<Ident>::parse_terminated.parse2(parenthesized(input)?)?;
                entries.extend(names.into_iter().map(|name| Entry::Parameter(name, vec![parse_quote!(#[notrace])])));
            }
            _ => return Err(input.error("expected `trace` or `notrace`")),
        }
    }
    Ok(entries)
}

fn entry(input: ParseStream<'_>) -> Result<Entry> {
    let mut marks = input.call(Attribute::parse_outer)?;
    let path = input.call(Path::parse_mod_style)?;
    let values = input.peek(token::Paren).then(|| parenthesized(input)).transpose()?;
    if let Some(values) = values.as_ref().filter(|_| path.segments[0].ident == "case") {
        marks.push(parse_quote!(#[#path(#values)]));
        return Ok(Entry::Case(marks));
    }
    let alias = input.parse::<Option<Token![as]>>()?.map(|_| input.parse::<Ident>()).transpose()?;
    if input.parse::<Option<Token![=>]>>()?.is_some() {
        let content;
        syn::bracketed!(content in input);
        let values: TokenStream = content.parse()?;
        marks.push(parse_quote!(#[values(#values)]));
    } else if values.is_some() || alias.is_some() {
        marks.push(parse_quote!(#[from(#path)]));
        marks.extend(values.map(|values| parse_quote!(#[with(#values)])));
    } else {
        marks.push(parse_quote!(#[case]));
    }
    Ok(Entry::Parameter(alias.unwrap_or_else(|| path.segments[path.segments.len() - 1].ident.clone()), marks))
}

fn parenthesized(input: ParseStream<'_>) -> Result<TokenStream> {
    let content;
    syn::parenthesized!(content in input);
    content.parse()
}
