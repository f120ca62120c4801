//! The macros of [playtable](https://docs.rs/playtable). Depend on that crate, not on this one.

mod arguments;
mod attribute;
mod parameter;
mod table;

use proc_macro::TokenStream;

/// Runs a function against the rows of tables.
///
/// ```ignore
/// #[playtable::test("cases/add.csv")]
/// fn add(a: i64, b: i64) -> i64 {
///     a + b
/// }
/// ```
///
/// Each argument is a file, a folder or a glob, from the package's root or else from this file's folder; or a
/// [`table!`]. Files are read when the test runs, so editing or adding one compiles nothing.
///
/// The function stays as it is. Beside it stands one `#[test]`, here `add_playtable`, that runs every row; with
/// `playtable::main!()` each row is a test.
///
/// - A parameter is any `Deserialize` type, or a reference to one. A list or a map in `given` spreads over the
///   parameters by position or by name. A lone parameter takes the whole `given`, or its only field of that name.
/// - A parameter marked `#[fixture]` comes from the rstest fixture of its name. As in rstest, `#[from(name)]` names
///   another, `#[with(…)]` passes it arguments, and `#[future]` awaits it.
/// - The result is any `Serialize` type, or else is compared by its `Debug` text. An `Err` is the row's `error`.
/// - An `async fn` runs on a tokio runtime. `runtime = smol::block_on`, or any function that runs a future, picks another.
/// - `against = other` runs each row on a function with the same parameters too, and fails where the two differ.
#[proc_macro_attribute]
pub fn test(arguments: TokenStream, function: TokenStream) -> TokenStream {
    attribute::expand(arguments.into(), function.into()).into()
}

/// A table written in Rust, for [`macro@test`].
///
/// ```ignore
/// const HALVES: playtable::Inline = playtable::table![
///     4 => 2,
///     3 => Err("3 is odd"),
///     #[todo = "decide what it should be"] -1 => 0,
///     #[name = "quiet", stdout(lines = 0)] 0 => 0,
///     100,
/// ];
///
/// #[playtable::test(HALVES)]
/// fn half(n: i64) -> Result<i64, String> {
///     if n % 2 == 0 { Ok(n / 2) } else { Err(format!("{n} is odd")) }
/// }
/// ```
///
/// A row is `given => expected`, or only `given` to see what happens. A value is any `Serialize` expression, a tuple or
/// list of values, or a map such as `{ a: 1, "b c": 2 }`. Other row keys go in attributes: `#[key]` is `true`,
/// `#[key = value]` is that value, and `#[key(a = 1)]` is a map. Table keys go first, as in `#![defaults(timeout = "1s")]`.
#[proc_macro]
pub fn table(rows: TokenStream) -> TokenStream {
    syn::parse_macro_input!(rows as table::Table).expand().into()
}
