//! All that the attribute expands to: the function, its registration, and its tests for the stock harness.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::{FnArg, ItemFn};

use super::{argument, cases, made, option, rows};
use crate::read::function::{self, Function};
use crate::read::parameter::{self, Parameter};
use crate::read::snapshots::{self, Naming};
use crate::read::{dependencies, ends, marks};

pub fn write(mut function: Function) -> TokenStream {
    if !function.arguments.has_rows() {
        let waits = argument::take_futures(&mut function.item, &function.parameters);
        function.item.block.stmts.splice(..0, waits);
    }
    let name = function.name();
    let registration = format_ident!("__playtable_{name}");
    let cases::Cases { items: cases, entries } = cases::write(&function, &registration);
    let item = (!function.is_single()).then_some(&function.item);
    let (feed, test) = function.arguments.has_rows().then(|| (feed(&function), test(&function, &registration))).unzip();
    let shares_state = shares_state(&function);
    // A macro cannot see that it is in an `impl`. But there the compiler will not find this, and its error names the way out.
    let beside = format_ident!("a_test_cannot_stand_in_an_impl__call_{name}_from_a_plain_function");
    let fields = quote!(name: #name, line: #beside, cases: &[#(#entries),*], shares_state: #shares_state, #feed);
    let register = register(&registration, &fields);
    quote! {
        #item

        #[allow(non_upper_case_globals)]
        const #beside: u32 = ::core::line!();

        #register
        #cases
        #test
    }
}

/// The static of this name, which the linker gathers with the others. Each of the fields ends in a comma.
pub(super) fn register(name: &Ident, fields: &TokenStream) -> TokenStream {
    quote! {
        #[allow(non_upper_case_globals, unreachable_code, unused_mut, unused_parens, clippy::all, clippy::pedantic)]
        #[cfg_attr(
            not(target_family = "wasm"),
            ::playtable::__private::linkme::distributed_slice(::playtable::__private::REGISTRATIONS),
            linkme(crate = ::playtable::__private::linkme),
        )]
        #[cfg_attr(target_family = "wasm", used)]
        static #name: ::playtable::__private::Registration = ::playtable::__private::Registration {
            module: ::core::module_path!(),
            file: ::core::file!(),
            package: ::core::env!("CARGO_PKG_NAME"),
            root: ::core::env!("CARGO_MANIFEST_DIR"),
            #fields
            ..::playtable::__private::Registration::BLANK
        };
    }
}

/// The fields of a registration that are about tables and `rows`.
fn feed(function: &Function) -> TokenStream {
    let arguments = &function.arguments;
    let ignored = option(function.marks.ignore.as_ref().map(|ignore| marks::reason(ignore).into_token_stream()));
    let made = option(arguments.rows.as_ref().map(|rows| made::maker(function, rows)));
    let insta = insta(function);
    let mut fields = quote!(ignored: #ignored, made: #made, #insta);
    if arguments.has_tables() {
        let files = rows::files(function);
        let (tables, names, returns) =
            (arguments.tables.iter().chain(&files), rows::fields(function), rows::returns(function));
        let takes_expected = function.row_parameters().any(Parameter::is_expected);
        let count = function.row_parameters().count();
        let call = rows::call(function, &function.item.sig.ident.to_token_stream());
        let against = option(arguments.against.as_ref().map(|against| rows::call(function, &quote!((#against)))));
        fields.extend(quote! {
            tables: || ::playtable::__private::vec![#(#tables),*],
            fields: #names,
            returns: #returns,
            parameters: #count,
            takes_expected: #takes_expected,
            call: #call,
            against: #against,
        });
    }
    fields
}

/// The one `#[test]` that runs all the rows of the tables.
fn test(function: &Function, registration: &Ident) -> TokenStream {
    let name = format!("{}_playtable", function.name());
    let (test, ignore) = (format_ident!("{name}"), &function.marks.ignore);
    quote! {
        #[::core::prelude::v1::test]
        #ignore
        fn #test() {
            ::playtable::__private::run_stock_test(&#registration, #name);
        }
    }
}

/// The fields that keep one row's snapshots apart from another's. They use the user's insta, so that others build none.
fn insta(function: &Function) -> TokenStream {
    let (namings, need) =
        (snapshots::namings(function.item.block.to_token_stream()), quote!(::playtable::__private::Insta));
    if !dependencies::has_crate("insta").unwrap_or(!namings.is_empty()) {
        return quote!();
    }
    let need = match namings.as_slice() {
        _ if namings.contains(&Naming::Inline) => quote!(|_| #need::Process),
        _ if namings.contains(&Naming::Fixed) => quote!(|_| #need::Suffix),
        [_, ..] => quote!(|_| #need::Nothing),
        // A function that asserts may leave that to a helper.
        [] => {
            quote!(|returns| if returns == ::playtable::__private::Returns::Verdict { #need::Suffix } else { #need::Nothing })
        }
    };
    quote! {
        insta: #need,
        with_snapshot_suffix: |suffix, row| {
            let mut settings = ::insta::Settings::clone_current();
            settings.set_snapshot_suffix(suffix);
            settings.bind(row)
        },
    }
}

/// Whether the cases count on being in one process: for a `#[once]` fixture, or as insta numbers a function's snapshots
/// as they come.
fn shares_state(function: &Function) -> TokenStream {
    if !function.is_single() && snapshots::namings(function.item.block.to_token_stream()).contains(&Naming::Fixed) {
        return quote!(true);
    }
    argument::takes_once(&function.parameters)
}

/// The function with none of the attributes that only the macro knows. It is kept after an error, so that its callers
/// add no errors of their own.
pub fn bare(mut function: ItemFn) -> ItemFn {
    function.attrs.retain(|attribute| {
        let is_known = ["case", "ignore", "awt", "once", "default"].contains(&ends(attribute).0.as_str());
        let is_test_case = ends(attribute).1.starts_with("test_");
        !is_known && !is_test_case && !function::is_own(attribute) && function::clash(attribute).is_none()
    });
    for input in &mut function.sig.inputs {
        if let FnArg::Typed(input) = input {
            input.attrs.retain(|attribute| !parameter::ATTRIBUTES.iter().any(|name| attribute.path().is_ident(name)));
        }
    }
    function
}
