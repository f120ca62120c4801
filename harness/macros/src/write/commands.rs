//! All that `commands!` expands to: a registration with no function, and its test for the stock harness.

use proc_macro2::{Span, TokenStream};
use quote::{format_ident, quote};
use syn::parse::Parser;
use syn::{Error, LitStr, Result};

use super::registration::register;
use crate::read::Commas;

pub fn write(paths: TokenStream) -> Result<TokenStream> {
    let paths = Commas::<LitStr>::parse_terminated.parse2(paths)?;
    let texts: Vec<String> = paths.iter().map(LitStr::value).collect();
    if texts.is_empty() || texts.iter().any(String::is_empty) {
        return Err(Error::new(Span::call_site(), "name the tables, as in `playtable::commands!(\"tests/cmd\");`"));
    }
    // After its paths, so that a module may have several.
    let words =
        texts.iter().flat_map(|path| path.split(|c: char| !c.is_ascii_alphanumeric())).filter(|it| !it.is_empty());
    let name = words.fold("commands".to_owned(), |name, word| name + "_" + &word.to_ascii_lowercase());
    let (test, registration) = (format_ident!("{name}"), format_ident!("__playtable_{name}"));
    let fields = quote! {
        name: #name,
        line: ::core::line!(),
        tables: || ::playtable::__private::vec![#(::playtable::__private::Tables::Path(#texts.into())),*],
        has_function: false,
    };
    let register = register(&registration, &fields);
    Ok(quote! {
        #register

        #[::core::prelude::v1::test]
        fn #test() {
            ::playtable::__private::run_stock_test(&#registration, #name);
        }
    })
}
