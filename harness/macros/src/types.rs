//! What can be told of types and expressions from their spelling.

use proc_macro2::{Group, Ident, TokenStream, TokenTree};
use quote::ToTokens;
use syn::{Expr, GenericArgument, Generics, PathArguments, ReturnType, Type};

/// Types that no test can return as its verdict.
const VALUES: [&str; 20] = [
    "bool", "char", "i8", "i16", "i32", "i64", "i128", "isize", "u8", "u16", "u32", "u64", "u128", "usize", "f32",
    "f64", "String", "Vec", "Option", "Cow",
];

/// What a function seems to return.
pub enum Returns<'a> {
    Nothing,
    /// Surely a value that something must check.
    Value,
    /// A `Result` of this type.
    Result(&'a Type),
    /// A type that may be a value, or an alias of a verdict.
    Unknown,
}

impl<'a> Returns<'a> {
    pub fn of(output: &'a ReturnType) -> Self {
        match output {
            ReturnType::Default => Self::Nothing,
            ReturnType::Type(_, kind) => Self::of_type(kind),
        }
    }

    pub fn of_type(kind: &'a Type) -> Self {
        match (bare_type(kind), last_word(kind)) {
            (Type::Tuple(tuple), _) if tuple.elems.is_empty() => Self::Nothing,
            (Type::Tuple(_) | Type::Reference(_) | Type::Array(_), _) => Self::Value,
            (_, Some(word)) if VALUES.iter().any(|value| word == value) => Self::Value,
            (_, Some(word)) if word == "Result" => first_argument(kind).map_or(Self::Unknown, Self::Result),
            _ => Self::Unknown,
        }
    }
}

/// The expression without the invisible brackets that a `macro_rules!` puts around it.
pub fn bare(expression: &Expr) -> &Expr {
    match expression {
        Expr::Group(group) => bare(&group.expr),
        other => other,
    }
}

pub fn bare_type(kind: &Type) -> &Type {
    match kind {
        Type::Group(group) => bare_type(&group.elem),
        Type::Paren(inner) => bare_type(&inner.elem),
        other => other,
    }
}

/// `Path` of `std::path::Path`, and `Vec` of `Vec<u8>`.
pub fn last_word(kind: &Type) -> Option<&Ident> {
    let Type::Path(named) = bare_type(kind) else { return None };
    named.path.segments.last().map(|last| &last.ident)
}

/// `T` of `Option<T>`.
pub fn first_argument(kind: &Type) -> Option<&Type> {
    let Type::Path(named) = bare_type(kind) else { return None };
    let PathArguments::AngleBracketed(arguments) = &named.path.segments.last()?.arguments else { return None };
    arguments.args.iter().find_map(|argument| match argument {
        GenericArgument::Type(kind) => Some(kind),
        _ => None,
    })
}

pub fn mentions(tokens: TokenStream, is_wanted: &dyn Fn(&Ident) -> bool) -> bool {
    tokens.into_iter().any(|token| match token {
        TokenTree::Ident(word) => is_wanted(&word),
        TokenTree::Group(group) => mentions(group.stream(), is_wanted),
        _ => false,
    })
}

/// Whether the type can be named outside a function with these generics.
pub fn is_concrete(kind: &Type, generics: &Generics) -> bool {
    !mentions(kind.to_token_stream(), &|word| {
        word == "impl"
            || generics.type_params().any(|generic| generic.ident == *word)
            || generics.const_params().any(|generic| generic.ident == *word)
    })
}

/// The function's own lifetimes have no meaning where it is called.
pub fn elide_lifetimes(tokens: TokenStream) -> TokenStream {
    let mut follows_quote = false;
    let elide = |token: TokenTree| {
        let is_lifetime =
            std::mem::replace(&mut follows_quote, matches!(&token, TokenTree::Punct(mark) if mark.as_char() == '\''));
        match token {
            TokenTree::Ident(name) if is_lifetime && name != "static" => Ident::new("_", name.span()).into(),
            TokenTree::Group(group) => Group::new(group.delimiter(), elide_lifetimes(group.stream())).into(),
            other => other,
        }
    };
    tokens.into_iter().map(elide).collect()
}

/// The start of some code, for a report.
pub fn source(code: &dyn ToTokens) -> String {
    const LONGEST: usize = 200;
    let code = code.to_token_stream().to_string();
    let start: String = code.chars().take(LONGEST).collect();
    if start.len() == code.len() { code } else { start + "…" }
}

/// The type as a person would write it, not with a space after each token.
pub fn spell(written: &Type) -> String {
    let spaced = written.to_token_stream().to_string();
    [(" < ", "<"), (" >", ">"), (" :: ", "::"), ("& ", "&"), (" ,", ",")]
        .iter()
        .fold(spaced, |text, (from, to)| text.replace(from, to))
}
