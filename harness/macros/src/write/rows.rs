//! Calling a function with a row of a table.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote, quote_spanned};
use syn::spanned::Spanned;
use syn::{Expr, ReturnType, Type};

use super::{argument, at, line, local, option, specimen, verdict};
use crate::read::function::Function;
use crate::read::parameter::{Parameter, Source};
use crate::types;

/// How a parameter is read from a row.
struct Reading {
    /// The type to read, which owns what a reference points to.
    owner: TokenStream,
    /// What stands before the variable in the call: nothing, `&` or `&mut`.
    borrow: TokenStream,
    /// Whether it is a `&'static`, whose owner must never be dropped.
    is_leaked: bool,
}

/// The parameters' names and, for a lone struct, those of its fields.
pub fn fields(function: &Function) -> TokenStream {
    let names = function.row_parameters().map(|parameter| &parameter.name);
    let inner = match givens(function).as_slice() {
        [lone] => {
            let owner = Reading::of(&lone.kind).owner;
            quote_spanned!(at(&owner)=> ::playtable::__fields!(#owner))
        }
        _ => quote!(&[]),
    };
    quote!(|| <[&[&str]]>::concat(&[&[#(#names),*], #inner]))
}

/// The table of the attribute's `each`, if it has one.
pub fn files(function: &Function) -> Option<TokenStream> {
    let arguments = &function.arguments;
    let each = arguments.each.as_ref()?;
    let globs = match types::bare(each) {
        Expr::Array(globs) => quote!(&#globs),
        glob => quote!(&[#glob]),
    };
    let (line, expected) = (line(each.span()), option(arguments.expected.as_ref().map(ToTokens::to_token_stream)));
    let has_snapshot = arguments.snapshot.as_ref().map_or_else(|| quote!(false), ToTokens::to_token_stream);
    let parameters = function.row_parameters().map(|Parameter { name, kind, .. }| {
        let owner = Reading::of(kind).owner;
        quote!((#name, ::core::any::type_name::<#owner>))
    });
    Some(quote!({
        static FILES: ::playtable::__private::Files = ::playtable::__private::Files {
            line: #line,
            globs: #globs,
            expected: #expected,
            has_snapshot: #has_snapshot,
            parameters: &[#(#parameters),*],
        };
        ::playtable::__private::Tables::Inline(FILES.table(::core::file!()))
    }))
}

/// A closure that says what kind of type the function returns.
pub fn returns(function: &Function) -> TokenStream {
    let signature = &function.item.sig;
    match &signature.output {
        ReturnType::Default => quote!(|| ::playtable::__private::Returns::Verdict),
        ReturnType::Type(_, kind)
            if matches!(**kind, Type::Never(_)) || !types::is_concrete(kind, &signature.generics) =>
        {
            quote!(|| ::playtable::__private::Returns::Text)
        }
        ReturnType::Type(_, kind) => {
            let kind = types::elide_lifetimes(kind.to_token_stream());
            quote!(|| ::playtable::__returns!(#kind))
        }
    }
}

/// The parameters that `given` spreads over.
fn givens(function: &Function) -> Vec<&Parameter> {
    function.row_parameters().filter(|parameter| !parameter.is_expected()).collect()
}

/// A closure that reads the arguments, calls `callee` and converts what it returns.
pub fn call(function: &Function, callee: &TokenStream) -> TokenStream {
    let (row, fed, described, returned) = (local("row"), local("fed"), local("parameters"), local("returned"));
    let descriptions = function.row_parameters().map(|Parameter { name, kind, .. }| {
        let type_name = types::spell(kind);
        quote!(::playtable::__private::Parameter { name: #name, type_name: #type_name })
    });
    let is_leaked = function.row_parameters().any(|parameter| Reading::of(&parameter.kind).borrows_for_ever());
    let feeding = if is_leaked { quote!(&#row.leaked()) } else { quote!(#row) };

    let (mut readings, mut arguments) = (Vec::new(), Vec::new());
    for parameter in &function.parameters {
        if let Source::Fixture(path, with) = &parameter.source {
            let (making, wait) = (argument::fixture(path, with), parameter.future.map(|_| quote!(.await)));
            let borrow = parameter.is_lent.then(|| quote!(&));
            arguments.push(quote!(#borrow #making #wait));
            continue;
        }
        let Reading { owner, borrow, is_leaked } = Reading::of(&parameter.kind);
        let (index, variable) = (readings.len(), local(&readings.len().to_string()));
        let reading = quote_spanned!(at(&owner)=> ::playtable::__argument!(#owner, #fed, #described, #index)?);
        readings.push(quote!(let mut #variable = #reading;));
        arguments.push(if is_leaked {
            quote!(::playtable::__private::leak(#variable))
        } else {
            quote!(#borrow #variable)
        });
    }
    let (output, wait) = (&function.item.sig.output, function.item.sig.asyncness.map(|_| quote!(.await)));
    let calling = verdict::run(function, quote!(#callee(#(#arguments),*) #wait));
    let ending = quote_spanned!(at(&output)=> ::playtable::__ending!(&#returned));
    let specimen = specimen::of_result(output, &quote!(&#returned));
    quote! {
        |#row| {
            let (#fed, #described) = (#feeding, &[#(#descriptions),*]);
            #fed.check_spread(#described)?;
            #(#readings)*
            let #returned = #calling;
            ::core::result::Result::Ok(#row.conclude(#ending, &|| #specimen))
        }
    }
}

impl Reading {
    fn of(kind: &Type) -> Self {
        let (owner, borrow, is_leaked) = match types::bare_type(kind) {
            Type::Reference(reference) => {
                let mutability = reference.mutability;
                let is_static = reference.lifetime.as_ref().is_some_and(|lifetime| lifetime.ident == "static");
                (owner_of(&reference.elem), quote!(& #mutability), is_static)
            }
            other => (other.to_token_stream(), TokenStream::new(), false),
        };
        Self { owner: types::elide_lifetimes(owner), borrow, is_leaked }
    }

    /// Whether it may point into the row for longer than the call, as a `Vec<&'static str>` does.
    fn borrows_for_ever(&self) -> bool {
        types::mentions(self.owner.clone(), &|word| word == "static")
    }
}

fn owner_of(referent: &Type) -> TokenStream {
    match (types::bare_type(referent), types::last_word(referent)) {
        (Type::Slice(slice), _) => {
            let item = &slice.elem;
            quote!(::playtable::__private::Vec<#item>)
        }
        (_, Some(word)) if word == "str" || word == "Path" => {
            quote!(<#referent as ::playtable::__private::ToOwned>::Owned)
        }
        (other, _) => other.to_token_stream(),
    }
}
