//! What stands in the attribute's parentheses.

use proc_macro2::TokenStream;
use quote::quote_spanned;
use syn::parse::{Parse, ParseStream};
use syn::spanned::Spanned;
use syn::{Error, Expr, ExprLit, Ident, Lit, Result, Token};

pub const USAGE: &str = "name the table, as in `#[playtable::test(\"cases/add.csv\")]`";

#[derive(Default)]
pub struct Arguments {
    /// Expressions of the type `Tables`.
    pub tables: Vec<TokenStream>,
    /// What iterates over the rows that code makes.
    pub rows: Option<Expr>,
    /// The function that runs a future.
    pub runtime: Option<Expr>,
    /// The function that this one is held to.
    pub against: Option<Expr>,
}

impl Arguments {
    /// Whether the function has rows that are not known when it is compiled.
    pub fn has_rows(&self) -> bool {
        !self.tables.is_empty() || self.rows.is_some()
    }

    fn read_option(&mut self, input: ParseStream<'_>) -> Result<()> {
        let (option, _): (Ident, Token![=]) = (input.parse()?, input.parse()?);
        let place = match option.to_string().as_str() {
            "against" => &mut self.against,
            "rows" => &mut self.rows,
            "runtime" => &mut self.runtime,
            _ => {
                let message =
                    format!("unknown option `{option}`; there are `against`, `rows` and `runtime`. To {USAGE}");
                return Err(Error::new(option.span(), message));
            }
        };
        match place.replace(input.parse()?) {
            Some(_) => Err(Error::new(option.span(), format!("`{option}` is given twice; remove one"))),
            None => Ok(()),
        }
    }
}

impl Parse for Arguments {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let mut arguments = Self::default();
        while !input.is_empty() {
            if input.peek(Ident) && input.peek2(Token![=]) {
                arguments.read_option(input)?;
            } else {
                let table: Expr = input.parse()?;
                arguments.tables.push(match crate::types::bare(&table) {
                    Expr::Lit(ExprLit { lit: Lit::Str(path), .. }) if !path.value().is_empty() => {
                        quote_spanned!(path.span()=> ::playtable::__private::Tables::Path(#path.into()))
                    }
                    Expr::Path(_) | Expr::Macro(_) => {
                        quote_spanned!(table.span()=> ::playtable::__private::Tables::Inline(#table))
                    }
                    _ => {
                        let message = format!("expected a path in quotes, a `table!` or `rows = …`; {USAGE}");
                        return Err(Error::new_spanned(table, message));
                    }
                });
            }
            if !input.is_empty() {
                input.parse::<Token![,]>()?;
            }
        }
        match &arguments.against {
            Some(against) if arguments.tables.is_empty() => {
                Err(Error::new_spanned(against, format!("`against` runs the rows of a table; {USAGE}")))
            }
            _ => Ok(arguments),
        }
    }
}
