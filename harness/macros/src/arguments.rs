//! What stands in the attribute's parentheses.

use proc_macro2::TokenStream;
use quote::quote_spanned;
use syn::parse::{Parse, ParseStream};
use syn::spanned::Spanned;
use syn::{Error, Expr, ExprLit, Ident, Lit, Result, Token};

const USAGE: &str = "name the table, as in `#[playtable::test(\"cases/add.csv\")]`";

pub struct Arguments {
    /// Expressions of the type `Tables`.
    pub tables: Vec<TokenStream>,
    /// The function that runs a future.
    pub runtime: Option<Expr>,
    /// The function that this one is held to.
    pub against: Option<Expr>,
}

impl Parse for Arguments {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let mut arguments = Self { tables: Vec::new(), runtime: None, against: None };
        let mut has_inline = false;
        while !input.is_empty() {
            if input.peek(Ident) && input.peek2(Token![=]) {
                let (option, _): (Ident, Token![=]) = (input.parse()?, input.parse()?);
                match option.to_string().as_str() {
                    "against" => arguments.against = Some(input.parse()?),
                    "runtime" => arguments.runtime = Some(input.parse()?),
                    _ => {
                        return Err(Error::new(
                            option.span(),
                            format!("unknown option `{option}`; there are `against` and `runtime`. To {USAGE}"),
                        ));
                    }
                }
            } else {
                let table: Expr = input.parse()?;
                arguments.tables.push(match &table {
                    Expr::Lit(ExprLit { lit: Lit::Str(path), .. }) if !path.value().is_empty() => {
                        quote_spanned!(path.span()=> ::playtable::__private::Tables::Path(#path.into()))
                    }
                    Expr::Path(_) | Expr::Macro(_) if std::mem::replace(&mut has_inline, true) => {
                        return Err(Error::new_spanned(table, "a function takes one `table!`; put all the rows in it"));
                    }
                    Expr::Path(_) | Expr::Macro(_) => {
                        quote_spanned!(table.span()=> ::playtable::__private::Tables::Inline(#table))
                    }
                    _ => {
                        return Err(Error::new_spanned(
                            table,
                            format!("expected a path in quotes or a `table!`; {USAGE}"),
                        ));
                    }
                });
            }
            if !input.is_empty() {
                input.parse::<Token![,]>()?;
            }
        }
        if arguments.tables.is_empty() { Err(input.error(USAGE)) } else { Ok(arguments) }
    }
}
