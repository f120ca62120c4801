//! What stands in the attribute's parentheses.

use proc_macro2::TokenStream;
use quote::quote_spanned;
use syn::parse::{Parse, ParseStream};
use syn::spanned::Spanned;
use syn::{Error, Expr, ExprLit, Ident, Lit, Result, Token, parse_quote_spanned};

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
    /// The glob, or the list of them, whose files are rows.
    pub each: Option<Expr>,
    /// The file that holds the result for each of those.
    pub expected: Option<Expr>,
    /// Whether that result is a snapshot.
    pub snapshot: Option<Expr>,
}

impl Arguments {
    /// Whether the function has rows that are not known when it is compiled.
    pub fn has_rows(&self) -> bool {
        self.has_tables() || self.rows.is_some()
    }

    /// Whether some of those rows are data.
    pub fn has_tables(&self) -> bool {
        !self.tables.is_empty() || self.each.is_some()
    }

    fn read_option(&mut self, input: ParseStream<'_>) -> Result<()> {
        let option: Ident = input.parse()?;
        let value = if input.parse::<Option<Token![=]>>()?.is_some() {
            input.parse()?
        } else {
            parse_quote_spanned!(option.span()=> true)
        };
        let place = match option.to_string().as_str() {
            "against" => &mut self.against,
            "each" => &mut self.each,
            "expected" => &mut self.expected,
            "snapshot" => &mut self.snapshot,
            "rows" => &mut self.rows,
            "runtime" => &mut self.runtime,
            _ => {
                let message = format!(
                    "unknown option `{option}`; there are `each`, `expected`, `snapshot`, `rows`, `against` and `runtime`. \
                    To {USAGE}"
                );
                return Err(Error::new(option.span(), message));
            }
        };
        match place.replace(value) {
            Some(_) => Err(Error::new(option.span(), format!("`{option}` is given twice; remove one"))),
            None => Ok(()),
        }
    }
}

impl Parse for Arguments {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let mut arguments = Self::default();
        // With no `each`, the bare word may be the name of a `table!`.
        let has_each = input.fork().parse::<TokenStream>()?.into_iter().any(|token| token.to_string() == "each");
        while !input.is_empty() {
            let is_flag = has_each && input.cursor().ident().is_some_and(|(word, _)| word == "snapshot");
            if is_flag || (input.peek(Ident) && input.peek2(Token![=])) {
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
        if let (None, Some(option)) = (&arguments.each, arguments.expected.as_ref().or(arguments.snapshot.as_ref())) {
            let message =
                "this is for the files of `each`; add `each = \"inputs/*.txt\"`, or put the check in the table";
            return Err(Error::new_spanned(option, message));
        }
        match &arguments.against {
            Some(against) if !arguments.has_tables() => {
                Err(Error::new_spanned(against, format!("`against` runs the rows of a table; {USAGE}")))
            }
            _ => Ok(arguments),
        }
    }
}
