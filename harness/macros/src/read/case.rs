//! One `#[case(…)]`: its values, and what stands after its arrow.

use proc_macro2::{Span, TokenStream, TokenTree};
use syn::parse::discouraged::Speculative;
use syn::parse::{Parse, ParseStream};
use syn::{Error, Expr, Ident, LitStr, Pat, Result, Token, parse_quote};

use super::marks::Marks;

pub struct Case {
    /// The test's name within the function's module.
    pub name: String,
    /// What stands after `case::`.
    pub description: Option<String>,
    pub span: Span,
    pub values: Vec<Expr>,
    pub arrow: Option<Arrow>,
    pub marks: Marks,
}

/// What must come of a case.
pub enum Arrow {
    Equals(Expr),
    /// A pattern and its guard.
    Matches(Pat, Option<Expr>),
    /// A part of the message, which may be empty.
    Panics(Expr),
    /// A function that takes the result and asserts.
    Passes(Expr),
}

/// What stands in the parentheses.
pub struct Content {
    pub values: Vec<Expr>,
    pub arrow: Option<Arrow>,
}

impl Parse for Content {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let values = values(input)?;
        let arrow = input.parse::<Option<Token![=>]>>()?.map(|_| input.parse()).transpose()?;
        input.parse::<Option<Token![,]>>()?;
        if input.peek(Token![;]) {
            return Err(input.error("a case is named before its values, as in `#[case::name(…)]`"));
        }
        Ok(Self { values, arrow })
    }
}

/// The expressions before an arrow, a semicolon or the end.
pub fn values(input: ParseStream<'_>) -> Result<Vec<Expr>> {
    let is_over = || input.is_empty() || input.peek(Token![=>]) || input.peek(Token![;]);
    let mut values = Vec::new();
    while !is_over() {
        values.push(input.parse()?);
        if !is_over() {
            input.parse::<Token![,]>()?;
        }
    }
    Ok(values)
}

impl Parse for Arrow {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let ahead = input.fork();
        let word = ahead.parse::<Ident>().map(|word| word.to_string()).unwrap_or_default();
        let is_last = ahead.is_empty() || ahead.peek(Token![;]) || ahead.peek(Token![,]);
        // `matches!(…)`, `with::x` and a lone `using` are expressions.
        let is_keyword = !is_last && !ahead.peek(Token![!]) && !ahead.peek(Token![::]) && !ahead.peek(Token![.]);
        let arrow = match word.as_str() {
            "panics" if is_last => Self::Panics(parse_quote!("")),
            "panics" if is_keyword => Self::Panics(ahead.parse()?),
            "matches" if is_keyword || ahead.peek(Token![..]) => {
                let pattern = Pat::parse_multi_with_leading_vert(&ahead)?;
                Self::Matches(pattern, ahead.parse::<Option<Token![if]>>()?.map(|_| ahead.parse()).transpose()?)
            }
            "with" | "using" if is_keyword => Self::Passes(ahead.parse()?),
            "is" | "it" if ahead.peek(Ident) || ahead.peek(LitStr) => {
                let message = format!("`{word}` is not supported; write a guard, as in `=> matches n if n < 3`");
                return Err(Error::new(input.span(), message));
            }
            _ => return input.parse().map(Self::Equals),
        };
        input.advance_to(&ahead);
        Ok(arrow)
    }
}

/// The tokens before a semicolon or the end.
pub fn until_semicolon(input: ParseStream<'_>) -> Result<TokenStream> {
    let mut tokens = TokenStream::new();
    while !input.is_empty() && !input.peek(Token![;]) {
        tokens.extend([input.parse::<TokenTree>()?]);
    }
    Ok(tokens)
}
