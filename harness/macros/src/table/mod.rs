//! Expanding `table!`.

mod sketch;

use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::{Expr, Ident, Lit, LitStr, MetaList, Result, Token, UnOp, token};

use crate::read::Commas;
use crate::write::{self, at};

pub struct Table {
    /// The table keys, which are spelled as a row's.
    top: Row,
    rows: Commas<Row>,
}

struct Row {
    start: Span,
    /// What stands in each `#[cfg(…)]`.
    conditions: Vec<TokenStream>,
    keys: Vec<Entry>,
    /// The value after the arrow, less its `Ok` or `Err`, and which of the two it is.
    expected: Option<(Side, Value)>,
}

#[derive(Clone, Copy)]
enum Side {
    Result,
    Error,
}

#[derive(Clone)]
struct Entry {
    key: String,
    value: Value,
}

/// Lists, maps and numbers are read here, so that a list may mix types and a number has none to overflow.
#[derive(Clone)]
enum Value {
    List(Vec<Value>),
    Map(Vec<Entry>),
    Expression(Box<Expr>),
    /// An expression that stands for an error's message.
    Message(Box<Expr>),
}

impl Table {
    pub fn expand(&self) -> TokenStream {
        let conditions = |row: &Row| row.conditions.iter().map(|condition| quote!(#[cfg(#condition)])).collect();
        let conditions: Vec<TokenStream> = self.rows.iter().map(conditions).collect();
        let (top, rows, comparers) = (&self.top, self.rows.iter(), self.rows.iter().map(sketch::comparer));
        quote! {
            ::playtable::__private::inline(
                ::core::file!(),
                || #top,
                || ::playtable::__private::vec![#(#conditions #rows),*],
                const { &[#(#conditions #comparers),*] },
            )
        }
    }
}

impl ToTokens for Row {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        // The number has the place of the row's first token, and clippy would read a `0` there as its spelling.
        let (name, line) = (write::local("line"), write::line(self.start));
        let line = quote!({ #[allow(clippy::zero_prefixed_literal)] let #name = #line; #name });
        let keys = self.keys.iter().map(|Entry { key, value }| quote!((#key, #value)));
        tokens.extend(quote!((#line, ::playtable::__private::vec![#(#keys),*])));
    }
}

impl Parse for Table {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let mut top = Row { start: input.span(), conditions: Vec::new(), keys: Vec::new(), expected: None };
        while input.peek(Token![#]) && input.peek2(Token![!]) {
            let _: (Token![#], Token![!]) = (input.parse()?, input.parse()?);
            top.keys.extend(attributes(input)?);
        }
        Ok(Self { top, rows: Commas::parse_terminated(input)? })
    }
}

impl Parse for Row {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let (mut keys, mut conditions) = (Vec::new(), Vec::new());
        while input.parse::<Option<Token![#]>>()?.is_some() {
            match condition(&input.fork()) {
                Ok(_) => conditions.push(condition(input)?),
                Err(_) => keys.extend(attributes(input)?),
            }
        }
        keys.iter_mut().filter(|entry| entry.key == "ignore").for_each(|entry| entry.key = "skip".to_owned());
        let start = input.span();
        keys.push(Entry { key: "given".to_owned(), value: input.parse()? });
        let written = input.parse::<Option<Token![=>]>>()?.map(|_| input.parse::<Value>()).transpose()?;
        let expected = written.map(|written| match (written.inside("Ok"), written.inside("Err")) {
            (_, Some(error)) => (Side::Error, error),
            (inner, None) => (Side::Result, inner.unwrap_or(written)),
        });
        // First, as the first check of its kind is the one that a comparison of Rust values stands for.
        keys.splice(
            ..0,
            expected.clone().map(|(side, value)| match side {
                Side::Result => Entry { key: "expected".to_owned(), value },
                Side::Error => {
                    let equals = Entry { key: "equals".to_owned(), value: value.into_message() };
                    Entry { key: "error".to_owned(), value: Value::Map(vec![equals]) }
                }
            }),
        );
        Ok(Self { start, conditions, keys, expected })
    }
}

/// What stands in the parentheses of `[cfg(…)]`.
fn condition(input: ParseStream<'_>) -> Result<TokenStream> {
    let content;
    syn::bracketed!(content in input);
    match content.parse::<MetaList>()? {
        list if list.path.is_ident("cfg") && content.is_empty() => Ok(list.tokens),
        _ => Err(content.error("expected `cfg`")),
    }
}

/// What stands in the brackets after `#` or `#!`.
fn attributes(input: ParseStream<'_>) -> Result<Commas<Entry>> {
    let content;
    syn::bracketed!(content in input);
    Commas::parse_terminated_with(&content, attribute)
}

/// `key`, `key = value` or `key(attributes)`.
fn attribute(input: ParseStream<'_>) -> Result<Entry> {
    let key = key(input)?;
    let value = if input.peek(token::Paren) {
        let content;
        syn::parenthesized!(content in input);
        Value::Map(Commas::parse_terminated_with(&content, attribute)?.into_iter().collect())
    } else if input.parse::<Option<Token![=]>>()?.is_some() {
        input.parse()?
    } else {
        syn::parse_quote!(true)
    };
    Ok(Entry { key, value })
}

fn key(input: ParseStream<'_>) -> Result<String> {
    if input.peek(LitStr) {
        Ok(input.parse::<LitStr>()?.value())
    } else {
        Ok(Ident::parse_any(input)?.unraw().to_string())
    }
}

impl Parse for Entry {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let key = key(input)?;
        input.parse::<Token![:]>()?;
        Ok(Self { key, value: input.parse()? })
    }
}

impl Parse for Value {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let ahead = input.fork();
        let is_over = || ahead.is_empty() || ahead.peek(Token![,]) || ahead.peek(Token![=>]);
        // A group is data only if it is the whole value, unlike that of `(1 + 2) * 3`.
        let data = match ahead.parse() {
            Ok(TokenTree::Group(group)) if is_over() => Self::from_group(group.delimiter(), group.stream()),
            _ => None,
        };
        if let Some(value) = data {
            input.parse::<TokenTree>()?;
            return Ok(value);
        }
        Ok(Self::Expression(input.parse()?))
    }
}

impl Value {
    fn from_group(delimiter: Delimiter, content: TokenStream) -> Option<Self> {
        use syn::parse::Parser;
        if delimiter == Delimiter::Brace {
            return Some(Self::Map(Commas::parse_terminated.parse2(content).ok()?.into_iter().collect()));
        }
        let items = Commas::<Self>::parse_terminated.parse2(content).ok()?;
        let is_list = delimiter == Delimiter::Bracket || items.len() > 1 || items.trailing_punct();
        is_list.then(|| Self::List(items.into_iter().collect()))
    }

    fn into_message(self) -> Self {
        match self {
            Self::Expression(ref expression) if !is_data(expression) && self.variant().is_none() => {
                Self::Message(expression.clone())
            }
            other => other,
        }
    }

    /// `Some`, `Ok` or `Err` and its argument, if this is a call of one.
    fn variant(&self) -> Option<(Ident, Self)> {
        let inside = |name| Some((Ident::new(name, Span::call_site()), self.inside(name)?));
        ["Some", "Ok", "Err"].into_iter().find_map(inside)
    }

    /// The argument, if this is a call of `variant`.
    fn inside(&self, variant: &str) -> Option<Self> {
        let Self::Expression(expression) = self else { return None };
        match &**expression {
            Expr::Call(call) if is_named(&call.func, variant) => syn::parse2(call.args.to_token_stream()).ok(),
            _ => None,
        }
    }
}

impl ToTokens for Value {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let private = quote!(::playtable::__private);
        tokens.extend(match self {
            Self::List(items) => quote!(#private::Value::List(::playtable::__private::vec![#(#items),*])),
            Self::Map(entries) => {
                let entries = entries.iter().map(|Entry { key, value }| quote!((#key.into(), #value)));
                quote!(#private::Value::Map(::playtable::__private::vec![#(#entries),*]))
            }
            Self::Message(expression) => quote_spanned!(at(&expression)=> ::playtable::__private::Value::Text(::playtable::__message!(&(#expression)))),
            Self::Expression(expression) => match (self.variant(), digits(expression)) {
                (Some((variant, inner)), _) if variant == "Some" => inner.to_token_stream(),
                (Some((variant, value)), _) => Self::Map(vec![Entry { key: variant.to_string(), value }]).to_token_stream(),
                (_, Some(digits)) => quote!(#private::numeral(#digits)),
                _ if is_named(expression, "None") => quote!(#private::Value::Null),
                _ => quote_spanned!(at(&expression)=> ::playtable::__private::expression(::playtable::__converted!(&(#expression)))),
            },
        });
    }
}

/// Whether it is a literal or `None`, which has no type of its own here.
fn is_data(expression: &Expr) -> bool {
    matches!(expression, Expr::Lit(_)) || digits(expression).is_some() || is_named(expression, "None")
}

fn is_named(expression: &Expr, name: &str) -> bool {
    matches!(expression, Expr::Path(named) if named.path.is_ident(name))
}

/// A number literal in base ten.
fn digits(expression: &Expr) -> Option<String> {
    match expression {
        Expr::Lit(literal) => match &literal.lit {
            Lit::Int(integer) => Some(integer.base10_digits().to_owned()),
            Lit::Float(float) => Some(float.base10_digits().to_owned()),
            _ => None,
        },
        Expr::Unary(unary) if matches!((&unary.op, &*unary.expr), (UnOp::Neg(_), Expr::Lit(_))) => {
            Some(format!("-{}", digits(&unary.expr)?))
        }
        _ => None,
    }
}
