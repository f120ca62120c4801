//! Expanding `#[playtable::test]`: the function, its registration for `main!`, and a test for the stock harness.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::{Attribute, Error, FnArg, GenericParam, ItemFn, Meta, Result, Safety, Signature};

use crate::arguments::Arguments;
use crate::parameter::{Given, Parameter, is_fixture_attribute};

pub fn expand(arguments: TokenStream, item: TokenStream) -> TokenStream {
    let Ok(mut function) = syn::parse2::<ItemFn>(item.clone()) else {
        let error = Error::new(Span::call_site(), "`#[playtable::test]` goes on a function, which each row calls")
            .into_compile_error();
        return quote!(#error #item);
    };
    // The function is kept even after an error, so that its callers add no errors of their own.
    let tests = tests(arguments, &function).unwrap_or_else(Error::into_compile_error);
    function.attrs.retain(|attribute| !attribute.path().is_ident("ignore") && clash(attribute).is_none());
    for input in &mut function.sig.inputs {
        if let FnArg::Typed(input) = input {
            input.attrs.retain(|attribute| !is_fixture_attribute(attribute));
        }
    }
    quote!(#function #tests)
}

fn tests(arguments: TokenStream, function: &ItemFn) -> Result<TokenStream> {
    let Arguments { tables, runtime, against } = syn::parse2(arguments)?;
    check(function)?;
    if let Some(runtime) = runtime.as_ref().filter(|_| function.sig.asyncness.is_none()) {
        return Err(Error::new_spanned(runtime, "`runtime` runs an `async fn`, and this function is not one"));
    }
    let parameters = function.sig.inputs.iter().map(Parameter::read).collect::<Result<Vec<_>>>()?;
    let givens: Vec<&Given> = parameters
        .iter()
        .filter_map(|parameter| match parameter {
            Parameter::Given(given) => Some(given),
            Parameter::Fixture(_) => None,
        })
        .collect();

    let name = function.sig.ident.unraw().to_string();
    let (test, registration) = (format_ident!("{name}_playtable"), format_ident!("__playtable_{name}"));
    let test_name = test.to_string();
    let ignore = function.attrs.iter().find(|attribute| attribute.path().is_ident("ignore"));
    let ignored = match ignore.map(|ignore| &ignore.meta) {
        Some(Meta::NameValue(ignore)) => {
            let reason = &ignore.value;
            quote!(::std::option::Option::Some(#reason))
        }
        Some(_) => quote!(::std::option::Option::Some("")),
        None => quote!(::std::option::Option::None),
    };
    let fields = fields(&givens);
    let runtime = runtime.map_or_else(|| quote!(::playtable::__private::block_on), |runtime| runtime.to_token_stream());
    let call = |callee: TokenStream| call(callee, &function.sig, &parameters, &givens, &runtime);
    let against = match against.map(|against| call(quote!((#against)))) {
        Some(call) => quote!(::std::option::Option::Some(#call)),
        None => quote!(::std::option::Option::None),
    };
    let call = call(function.sig.ident.to_token_stream());
    Ok(quote! {
        #[allow(non_upper_case_globals, unreachable_code, unused_mut, unused_parens, clippy::all, clippy::pedantic)]
        #[::playtable::__private::linkme::distributed_slice(::playtable::__private::REGISTRATIONS)]
        #[linkme(crate = ::playtable::__private::linkme)]
        static #registration: ::playtable::__private::Registration = ::playtable::__private::Registration {
            name: #name,
            module: ::std::module_path!(),
            file: ::std::file!(),
            line: ::std::line!(),
            package: ::std::env!("CARGO_PKG_NAME"),
            root: ::std::env!("CARGO_MANIFEST_DIR"),
            ignored: #ignored,
            tables: || ::std::vec![#(#tables),*],
            fields: || #fields,
            call: #call,
            against: #against,
        };

        #[::core::prelude::v1::test]
        #ignore
        fn #test() {
            ::playtable::__private::run_stock_test(&#registration, #test_name);
        }
    })
}

fn check(function: &ItemFn) -> Result<()> {
    if let Some((attribute, message)) = function.attrs.iter().find_map(|attribute| Some((attribute, clash(attribute)?)))
    {
        return Err(Error::new_spanned(attribute, message));
    }
    let signature = &function.sig;
    if let Some(generic) =
        signature.generics.params.iter().find(|generic| !matches!(generic, GenericParam::Lifetime(_)))
    {
        return Err(Error::new_spanned(
            generic,
            "a row is read as one type; call the generic function from a plain one",
        ));
    }
    if let Safety::Unsafe(keyword) = &signature.safety {
        return Err(Error::new_spanned(keyword, "a table cannot vouch for an `unsafe fn`; call it from a safe one"));
    }
    Ok(())
}

/// Why another attribute cannot stand beside this one.
fn clash(attribute: &Attribute) -> Option<&'static str> {
    let path = &attribute.path().segments;
    match (path.first()?.ident.to_string().as_str(), path.last()?.ident.to_string().as_str()) {
        ("playtable", "test") => Some("name all the tables in one attribute, with commas between them"),
        (_, "test" | "rstest") => {
            Some("`#[playtable::test]` makes the test, also for an `async fn`; remove this attribute")
        }
        (_, "should_panic") => Some("set `panic = true` on the rows that must panic, and remove this attribute"),
        _ => None,
    }
}

/// The parameters' names and, for a lone struct, those of its fields.
fn fields(givens: &[&Given]) -> TokenStream {
    let names = givens.iter().map(|given| &given.name);
    match givens {
        [Given { owner, name, .. }] => {
            quote_spanned!(owner.span()=> [&[#name], ::playtable::__private::fields_of::<#owner>()].concat())
        }
        _ => quote!(::std::vec![#(#names),*]),
    }
}

/// A closure that reads the arguments, calls the function and converts what it returns.
fn call(
    callee: TokenStream,
    signature: &Signature,
    parameters: &[Parameter],
    givens: &[&Given],
    runtime: &TokenStream,
) -> TokenStream {
    let local = |name: &str| Ident::new(&format!("__playtable_{name}"), Span::mixed_site());
    let (row, described, returned) = (local("row"), local("parameters"), local("returned"));
    let descriptions = givens.iter().map(|Given { name, type_name, .. }| {
        quote!(::playtable::__private::Parameter { name: #name, type_name: #type_name })
    });
    let (mut readings, mut arguments) = (Vec::new(), Vec::new());
    for parameter in parameters {
        arguments.push(match parameter {
            Parameter::Fixture(making) => making.clone(),
            Parameter::Given(Given { owner, borrow, .. }) => {
                let (index, variable) = (readings.len(), local(&readings.len().to_string()));
                let reading = quote_spanned!(owner.span()=> #row.argument::<#owner>(#described, #index)?);
                readings.push(quote!(let mut #variable = #reading;));
                quote!(#borrow #variable)
            }
        });
    }
    let calling = match signature.asyncness {
        Some(_) => quote!(#runtime(async { #callee(#(#arguments),*).await })),
        None => quote!(#callee(#(#arguments),*)),
    };
    let ending = quote_spanned!(signature.output.span()=> ::playtable::__ending!(&#returned));
    quote! {
        |#row| {
            let #described = &[#(#descriptions),*];
            #row.check_spread(#described)?;
            #(#readings)*
            let #returned = #calling;
            ::std::result::Result::Ok(#ending)
        }
    }
}
