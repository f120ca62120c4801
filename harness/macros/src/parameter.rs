//! Where each of a function's arguments comes from.

use proc_macro2::{Group, Ident, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::ext::IdentExt;
use syn::punctuated::Punctuated;
use syn::spanned::Spanned;
use syn::{Attribute, Error, Expr, FnArg, Pat, Path, Result, Token, Type};

const FIXTURE_ATTRIBUTES: [&str; 4] = ["fixture", "from", "with", "future"];

pub enum Parameter {
    Given(Given),
    /// The expression that makes it.
    Fixture(TokenStream),
}

/// A parameter that is fed from the row.
pub struct Given {
    /// Empty for a pattern.
    pub name: String,
    pub type_name: String,
    /// The type to deserialize, which owns what a reference points to.
    pub owner: TokenStream,
    /// What stands before the variable in the call: nothing, `&` or `&mut`.
    pub borrow: TokenStream,
}

impl Parameter {
    pub fn read(input: &FnArg) -> Result<Self> {
        let FnArg::Typed(input) = input else {
            return Err(Error::new_spanned(input, "a table cannot feed `self`; call the method from a plain function"));
        };
        let name = match &*input.pat {
            Pat::Ident(pattern) => Some(pattern.ident.unraw().to_string().trim_start_matches('_').to_owned()),
            _ => None,
        };
        if let Some(case) = input
            .attrs
            .iter()
            .find(|attribute| attribute.path().is_ident("case") || attribute.path().is_ident("values"))
        {
            return Err(Error::new_spanned(case, "the table feeds this parameter; remove the attribute"));
        }
        if input.attrs.iter().any(is_fixture_attribute) {
            return fixture(&input.attrs, name.map(|name| Ident::new(&name, input.pat.span())), input)
                .map(Self::Fixture);
        }
        let (owner, borrow) = match &*input.ty {
            Type::ImplTrait(_) => {
                return Err(Error::new_spanned(&input.ty, "a row is read as one type; name it in place of `impl`"));
            }
            Type::Reference(reference) => {
                let mutability = reference.mutability;
                (owner_of(&reference.elem), quote!(& #mutability))
            }
            other => (other.to_token_stream(), TokenStream::new()),
        };
        Ok(Self::Given(Given {
            name: name.unwrap_or_default(),
            type_name: spell(&input.ty),
            owner: elide_lifetimes(owner),
            borrow,
        }))
    }
}

/// They mean nothing to the compiler, so they are taken off the function.
pub fn is_fixture_attribute(attribute: &Attribute) -> bool {
    FIXTURE_ATTRIBUTES.iter().any(|name| attribute.path().is_ident(name))
}

/// rstest makes of each fixture a type with `default()`, and `partial_N` for N arguments.
fn fixture(attributes: &[Attribute], name: Option<Ident>, input: &impl ToTokens) -> Result<TokenStream> {
    let find = |name: &str| attributes.iter().find(|attribute| attribute.path().is_ident(name));
    let fixture: Path = match find("from") {
        Some(from) => from.parse_args()?,
        None => {
            name.ok_or_else(|| Error::new_spanned(input, "a pattern names no fixture; add `#[from(name)]`"))?.into()
        }
    };
    let wait = find("future").map(|_| quote!(.await));
    let Some(with) = find("with") else { return Ok(quote_spanned!(fixture.span()=> #fixture::default() #wait)) };
    let arguments = with.parse_args_with(Punctuated::<Expr, Token![,]>::parse_terminated)?;
    let partial = format_ident!("partial_{}", arguments.len());
    Ok(quote_spanned!(fixture.span()=> #fixture::#partial(#arguments) #wait))
}

fn owner_of(referent: &Type) -> TokenStream {
    match referent {
        Type::Slice(slice) => {
            let item = &slice.elem;
            quote!(::std::vec::Vec<#item>)
        }
        Type::Path(named) if named.path.is_ident("str") => quote!(::std::string::String),
        Type::Path(named) if named.path.segments.last().is_some_and(|last| last.ident == "Path") => {
            quote!(<#named as ::std::borrow::ToOwned>::Owned)
        }
        other => other.to_token_stream(),
    }
}

/// The function's own lifetimes have no meaning where it is called.
fn elide_lifetimes(tokens: TokenStream) -> TokenStream {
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

/// The type as a person would write it, not with a space after each token.
fn spell(written: &Type) -> String {
    let spaced = written.to_token_stream().to_string();
    [(" < ", "<"), (" >", ">"), (" :: ", "::"), ("& ", "&"), (" ,", ",")]
        .iter()
        .fold(spaced, |text, (from, to)| text.replace(from, to))
}
