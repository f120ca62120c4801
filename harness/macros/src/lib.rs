//! The macros of [playtable](https://docs.rs/playtable). Depend on that crate, not on this one.

mod read;
mod table;
mod types;
mod write;

use proc_macro::TokenStream;
use proc_macro2::Span;
use quote::{ToTokens, quote};
use syn::{Error, ItemFn};

use read::function::Function;

/// Runs a function against the rows of tables, or the cases that stand beside it.
///
/// ```ignore
/// #[playtable::test("cases/add.csv")]
/// #[case(2, 2 => 4)]
/// fn add(a: i64, b: i64) -> i64 {
///     a + b
/// }
/// ```
///
/// # Tables
///
/// Each argument is a file, a folder or a glob, from the package's root or else from this file's folder; or a
/// [`table!`]. Files are read when the test runs, so editing or adding one compiles nothing. `rows = cases()` takes the
/// rows from any iterator of tuples.
///
/// The function stays as it is. Beside it stands one `#[test]`, here `add_playtable`, that runs every row; with
/// `playtable::main!()` each row is a test.
///
/// - A parameter is any `Deserialize` or `FromStr` type, or a reference to one. A list or a map in `given` spreads over
///   the parameters by position or by name. A lone parameter takes the whole `given`, or its only field of that name.
/// - A parameter called `expected` takes the row's `expected`.
/// - A parameter marked `#[fixture]` comes from the [`macro@fixture`] of its name. `#[from(name)]` names another,
///   `#[with(…)]` passes it arguments, and `#[future]` awaits it.
/// - The result is any `Serialize` type, or else is compared by its `Debug` or `Display` text. An `Err` is the row's
///   `error`. A function that returns `()` or `Result<(), E>` passes by returning.
/// - An `async fn` runs on a tokio runtime. `runtime = smol::block_on`, or any function that runs a future, picks another.
/// - `against = other` runs each row on a function with the same parameters too, and fails where the two differ.
///
/// # Files
///
/// `each = "inputs/*.txt"`, or a list of globs, makes a row for each file. A parameter is the file's text, its bytes, its
/// `&Path` or the data that it spells, by its type. The function asserts; or `expected = "{stem}.out"` names the file
/// that holds its result; or `snapshot` stores that result.
///
/// # Cases
///
/// With `use playtable::test as rstest;` it reads what rstest reads: `#[case(…)]`, `#[values(…)]`, `#[files(…)]`,
/// fixtures by name, and the rest. Each case is a test of its own, with the name that rstest gives it, and runs in a
/// worker process. A case may end in an arrow: `=> value`, `=> matches pattern if guard`, or `=> panics "text"`.
#[proc_macro_attribute]
pub fn test(arguments: TokenStream, function: TokenStream) -> TokenStream {
    expand("test", function, |function| Function::read(arguments.into(), function).map(write::registration::write))
}

/// One case of a function, spelled and named as in the test-case crate, and run as a case of [`macro@test`] is.
///
/// ```ignore
/// #[test_case(2, 2 => 4; "small numbers")]
/// #[test_case(i64::MAX, 1 => panics "overflow")]
/// fn add(a: i64, b: i64) -> i64 {
///     a + b
/// }
/// ```
#[proc_macro_attribute]
pub fn test_case(arguments: TokenStream, function: TokenStream) -> TokenStream {
    let read = |function| read::test_case::read(arguments.into(), function);
    expand("test_case", function, |function| read(function).map(write::registration::write))
}

/// Makes a function the source of each parameter of its name, in tests and in other fixtures.
///
/// ```ignore
/// #[playtable::fixture]
/// fn user(#[default("Ann")] name: &str) -> User {
///     User::new(name)
/// }
///
/// #[playtable::test]
/// fn greets(user: User, #[from(user)] #[with("Bo")] other: User) {
///     assert_eq!(user.greet(&other), "Hello, Bo");
/// }
/// ```
///
/// It is called anew for each row or case. With `#[once]` below this attribute it is called once in each worker, and
/// gives a `&'static` reference. rstest's fixtures and these can be used in place of each other.
#[proc_macro_attribute]
pub fn fixture(arguments: TokenStream, function: TokenStream) -> TokenStream {
    expand("fixture", function, |function| write::fixture::write(arguments.into(), function))
}

/// Runs tables and transcripts against their own commands, from a test target.
///
/// ```ignore
/// playtable::commands!("tests/cmd", "README.md");
/// ```
///
/// Each argument is a file, a folder or a glob, as for [`macro@test`]. One that ends in `.md` has its console blocks run.
/// It is one `#[test]`, named after the paths; with `playtable::main!()` each row is a test.
///
/// A command that names one of the package's binaries gets the one that cargo just built.
#[proc_macro]
pub fn commands(paths: TokenStream) -> TokenStream {
    write::commands::write(paths.into()).unwrap_or_else(Error::into_compile_error).into()
}

/// Takes off the `#[test]` that an attribute such as `#[tokio::test]` has added, so that a worker can call the function.
#[doc(hidden)]
#[proc_macro_attribute]
pub fn not_a_test(_: TokenStream, function: TokenStream) -> TokenStream {
    expand("test", function, |mut function| {
        function.attrs.retain(|attribute| !read::marks::is_plain_test(attribute));
        Ok(function.into_token_stream())
    })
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
/// A row is `given => expected`, or only `given` to see what happens. A value is any `Serialize`, `Debug` or `Display` expression, a tuple or
/// list of values, or a map such as `{ a: 1, "b c": 2 }`. Other row keys go in attributes: `#[key]` is `true`,
/// `#[key = value]` is that value, and `#[key(a = 1)]` is a map. Table keys go first, as in `#![defaults(timeout = "1s")]`.
/// A row also takes `#[cfg(…)]` and `#[ignore]`.
///
/// An expected value of the result's own type is compared by its `PartialEq`, or else by its `Debug` text.
#[proc_macro]
pub fn table(rows: TokenStream) -> TokenStream {
    syn::parse_macro_input!(rows as table::Table).expand().into()
}

fn expand(
    name: &str,
    item: TokenStream,
    write: impl FnOnce(ItemFn) -> syn::Result<proc_macro2::TokenStream>,
) -> TokenStream {
    let item = proc_macro2::TokenStream::from(item);
    let (error, kept) = match syn::parse2(item.clone()).map(write) {
        Ok(Ok(written)) => return written.into(),
        Ok(Err(error)) => (error, syn::parse2(item).map(write::registration::bare).ok().into_token_stream()),
        Err(_) => (Error::new(Span::call_site(), format!("`#[playtable::{name}]` goes on a function")), item),
    };
    let error = error.into_compile_error();
    quote!(#error #kept).into()
}
