//! Expanding `table!`.

use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::punctuated::Punctuated;
use syn::spanned::Spanned;
use syn::{Expr, Ident, Lit, LitStr, Result, Token, UnOp, token};

type Commas<T> = Punctuated<T, Token![,]>;

pub struct Table {
    /// The table keys, which are spelled as a row's.
    top: Row,
    rows: Commas<Row>,
}

struct Row {
    start: Span,
    keys: Vec<Entry>,
}

struct Entry {
    key: String,
    value: Value,
}

/// Lists, maps and numbers are read here, so that a list may mix types and a number has none to overflow.
enum Value {
    List(Vec<Value>),
    Map(Vec<Entry>),
    Expression(Box<Expr>),
}

impl Table {
    pub fn expand(&self) -> TokenStream {
        let (top, rows) = (&self.top, self.rows.iter());
        quote!(::playtable::__private::inline(::std::file!(), || #top, || ::std::vec![#(#rows),*]))
    }
}

impl ToTokens for Row {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let line = quote_spanned!(self.start=> ::std::line!());
        let keys = self.keys.iter().map(|Entry { key, value }| quote!((#key, #value)));
        tokens.extend(quote!((#line, ::std::vec![#(#keys),*])));
    }
}

impl Parse for Table {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let mut top = Row { start: input.span(), keys: Vec::new() };
        while input.peek(Token![#]) && input.peek2(Token![!]) {
            let _: (Token![#], Token![!]) = (input.parse()?, input.parse()?);
            top.keys.extend(attributes(input)?);
        }
        Ok(Self { top, rows: Commas::parse_terminated(input)? })
    }
}

impl Parse for Row {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let mut keys = Vec::new();
        while input.parse::<Option<Token![#]>>()?.is_some() {
            keys.extend(attributes(input)?);
        }
        let start = input.span();
        keys.push(Entry { key: "given".to_owned(), value: input.parse()? });
        if input.parse::<Option<Token![=>]>>()?.is_some() {
            let expected: Value = input.parse()?;
            keys.push(match (expected.inside("Ok"), expected.inside("Err")) {
                (_, Some(error)) => Entry {
                    key: "error".to_owned(),
                    value: Value::Map(vec![Entry { key: "equals".to_owned(), value: error }]),
                },
                (inner, None) => Entry { key: "expected".to_owned(), value: inner.unwrap_or(expected) },
            });
        }
        Ok(Self { start, keys })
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
        // A group is data only if it is the whole value, unlike that of `(1 + 2) * 3`.
        let value = match ahead.parse() {
            Ok(TokenTree::Group(group)) if ahead.is_empty() || ahead.peek(Token![,]) || ahead.peek(Token![=>]) => {
                Self::from_group(group.delimiter(), group.stream())
            }
            _ => None,
        };
        if let Some(value) = value {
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
            Self::List(items) => quote!(#private::Value::List(::std::vec![#(#items),*])),
            Self::Map(entries) => {
                let entries = entries.iter().map(|Entry { key, value }| quote!((#key.to_owned(), #value)));
                quote!(#private::Value::Map(::std::vec![#(#entries),*]))
            }
            Self::Expression(expression) => match (self.inside("Some"), digits(expression)) {
                (Some(inner), _) => inner.to_token_stream(),
                (_, Some(digits)) => quote!(#private::numeral(#digits)),
                _ if is_named(expression, "None") => quote!(#private::Value::Null),
                _ => quote_spanned!(expression.span()=> #private::expression(::playtable::__value!(&(#expression)))),
            },
        });
    }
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
