//! Which of insta's macros a function's body calls.

use proc_macro2::{TokenStream, TokenTree};
use syn::parse::{ParseStream, Parser};
use syn::{Expr, Token, token};

/// How a call of such a macro names its snapshot.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Naming {
    /// After the function, or by a literal: the same for every row.
    Fixed,
    /// By an expression.
    Computed,
    /// It is written in the call.
    Inline,
}

/// One for each call.
pub fn namings(body: TokenStream) -> Vec<Naming> {
    let tokens: Vec<TokenTree> = body.into_iter().collect();
    let mut found = Vec::new();
    for (place, token) in tokens.iter().enumerate() {
        let TokenTree::Group(group) = token else { continue };
        match &tokens[..place] {
            [.., TokenTree::Ident(name), TokenTree::Punct(mark)]
                if mark.as_char() == '!' && name.to_string().ends_with("_snapshot") =>
            {
                found.push(naming.parse2(group.stream()).unwrap_or(Naming::Fixed));
            }
            _ => found.extend(namings(group.stream())),
        }
    }
    found
}

fn naming(input: ParseStream<'_>) -> syn::Result<Naming> {
    let first: Expr = input.parse()?;
    input.parse::<Option<Token![,]>>()?;
    // Braces hold redactions, which follow the value.
    let is_name = !input.is_empty() && !input.peek(token::Brace);
    let rest: TokenStream = input.parse()?;
    Ok(if rest.into_iter().any(|token| matches!(token, TokenTree::Punct(mark) if mark.as_char() == '@')) {
        Naming::Inline
    } else if is_name && !matches!(crate::types::bare(&first), Expr::Lit(_)) {
        Naming::Computed
    } else {
        Naming::Fixed
    })
}
