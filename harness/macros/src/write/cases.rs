//! The tests of a function's cases and values.
//!
//! Each has a function that the worker calls, a `#[test]` that asks for that, and an entry in the registration. There may
//! be thousands, so all three are small and none is generic.

use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, format_ident, quote, quote_spanned};
use syn::{Attribute, Expr, FnArg};

use super::{argument, at, line, option, verdict};
use crate::read::case::{Arrow, Case};
use crate::read::function::{Axis, Function};
use crate::read::marks::{self, Marks};
use crate::read::parameter::{Choice, Omission, Parameter, Source};
use crate::types;

pub struct Cases {
    /// What stands beside the function.
    pub items: TokenStream,
    /// Expressions of the type `CodeCase`.
    pub entries: Vec<TokenStream>,
}

/// One test.
#[derive(Clone, Default)]
struct Leaf<'a> {
    /// Its modules and its name, below the function's module.
    path: Vec<Ident>,
    /// With its place among the cases.
    case: Option<(usize, &'a Case)>,
    /// Each with the place of its parameter.
    choices: Vec<(usize, &'a Choice)>,
}

struct Writer<'a> {
    function: &'a Function,
    registration: &'a Ident,
    entries: Vec<TokenStream>,
}

pub fn write(function: &Function, registration: &Ident) -> Cases {
    let mut writer = Writer { function, registration, entries: Vec::new() };
    let (name, axes) = (&function.item.sig.ident, function.axes());
    let items = if function.is_single() {
        writer.test(&Leaf::default(), name)
    } else if !function.cases.is_empty() {
        let branch = |(index, case): (usize, &Case)| {
            let path = vec![Ident::new(&case.name, Span::call_site())];
            writer.branch(&Leaf { path, case: Some((index, case)), choices: Vec::new() }, &axes)
        };
        module(name, function.cases.iter().enumerate().map(branch).collect())
    } else if !axes.is_empty() {
        module(name, writer.branches(&Leaf::default(), &axes))
    } else {
        TokenStream::new()
    };
    Cases { items, entries: writer.entries }
}

fn module(name: &Ident, items: TokenStream) -> TokenStream {
    quote! {
        #[allow(non_snake_case, unreachable_code, clippy::all, clippy::pedantic, clippy::nursery)]
        pub(crate) mod #name {
            #[allow(unused_imports)]
            use super::*;
            #items
        }
    }
}

impl Writer<'_> {
    /// The test at `leaf`, or the module of tests if there are axes left.
    fn branch(&mut self, leaf: &Leaf<'_>, axes: &[Axis<'_>]) -> TokenStream {
        let name = leaf.path.last().expect("a branch has a name");
        if axes.is_empty() { self.test(leaf, name) } else { module(name, self.branches(leaf, axes)) }
    }

    fn branches(&mut self, stem: &Leaf<'_>, axes: &[Axis<'_>]) -> TokenStream {
        let branch = |(name, choice): &(String, &Choice)| {
            let mut leaf = stem.clone();
            leaf.path.push(Ident::new(name, Span::call_site()));
            leaf.choices.push((axes[0].parameter, choice));
            self.branch(&leaf, &axes[1..])
        };
        axes[0].choices.iter().map(branch).collect()
    }

    fn test(&mut self, leaf: &Leaf<'_>, name: &Ident) -> TokenStream {
        let Self { function, registration, .. } = *self;
        let marks = leaf.case.map_or(&function.marks, |(_, case)| &case.marks);
        let Marks { lints, ignore, turns, .. } = marks;
        let conditions: Vec<&Attribute> = leaf.choices.iter().flat_map(|(_, choice)| &choice.conditions).collect();
        let row = leaf.path.iter().map(Ident::to_string).collect::<Vec<_>>().join("::");

        let module = &function.item.sig.ident;
        let (callee, path) = match leaf.path.split_last() {
            Some((_, modules)) => {
                let callee = format_ident!("__playtable_{}", self.entries.len());
                (callee.clone(), quote!(#module #(:: #modules)* :: #callee))
            }
            None => {
                let callee = format_ident!("{registration}_test");
                (callee.clone(), callee.into_token_stream())
            }
        };
        let entry = self.entry(leaf, marks, &row, &path);
        self.entries.push(quote!(#(#conditions)* #entry));
        let body = self.body(leaf, marks, name);
        let unnamed = (!marks.wrappers.is_empty()).then(|| quote!(#[allow(unnameable_test_items)]));
        quote! {
            #(#conditions)* #(#lints)* #unnamed
            pub(crate) fn #callee() -> ::playtable::__private::Answer { #body }

            #(#conditions)* #[::core::prelude::v1::test] #ignore #(#turns)*
            fn #name() { ::playtable::__private::run_stock_case(&#registration, #row) }
        }
    }

    fn entry(&self, leaf: &Leaf<'_>, marks: &Marks, row: &str, callee: &TokenStream) -> TokenStream {
        let case = leaf.case.map(|(_, case)| case);
        let values = case.iter().flat_map(|case| &case.values).map(|value| types::source(value));
        let given =
            values.chain(leaf.choices.iter().map(|(_, choice)| choice.shown.clone())).collect::<Vec<_>>().join(", ");
        let line = line(case.map_or(self.function.item.sig.ident.span(), |case| case.span));
        let mut entry = quote!(::playtable::__private::CodeCase::new(#row, #line, #given, #callee));
        let arrow = case.and_then(|case| case.arrow.as_ref());
        let panic = if let Some(Arrow::Panics(message)) = arrow { Some(message) } else { marks.panic.as_ref() };
        // A case that must panic has no result to check.
        let expected = arrow.and_then(verdict::source).filter(|_| panic.is_none());
        entry.extend(expected.map(|expected| quote!(.expects(#expected))));
        entry.extend(panic.map(|message| quote!(.panics(#message))));
        entry.extend(marks.ignore.as_ref().map(marks::reason).map(|reason| quote!(.ignored(#reason))));
        entry.extend(marks.timeout.as_ref().map(|timeout| quote!(.timeout(|| #timeout))));
        entry.extend((!marks.turns.is_empty()).then(|| quote!(.takes_turns())));
        entry
    }

    fn body(&self, leaf: &Leaf<'_>, marks: &Marks, name: &Ident) -> TokenStream {
        let function = self.function;
        let mut body = if function.is_single() { function.item.to_token_stream() } else { TokenStream::new() };
        let mut values = leaf.case.iter().flat_map(|(_, case)| &case.values);
        for (index, parameter) in function.parameters.iter().enumerate() {
            let value = if parameter.is_from_row() { values.next() } else { None };
            let Some(making) = self.making(leaf, index, value) else { continue };
            let variable = &parameter.variable;
            body.extend(quote!(let #variable = #making;));
        }
        for Parameter { variable, .. } in function.parameters.iter().filter(|own| marks.traces && own.is_traced) {
            let name = variable.to_string();
            body.extend(quote_spanned!(at(&variable)=> ::playtable::__private::trace(#name, &#variable);));
        }
        let answer = verdict::answer(function, leaf.case.and_then(|(_, case)| case.arrow.as_ref()));
        if marks.wrappers.is_empty() {
            return verdict::run(function, quote!(#body #answer));
        }
        self.wrapped(quote!(#body ::playtable::__private::Answer::hand_over({ #answer })), marks, name)
    }

    /// Other crates' attributes take a whole test function, so they get one that stands inside the worker's.
    fn wrapped(&self, body: TokenStream, marks: &Marks, name: &Ident) -> TokenStream {
        let (function, wrappers) = (self.function, &marks.wrappers);
        let has_runtime = wrappers.iter().any(|wrapper| {
            types::mentions(wrapper.meta.to_token_stream(), &|word| word.to_string().ends_with("test"))
                && !types::mentions(wrapper.path().to_token_stream(), &|word| word == "traced_test")
        });
        let (asyncness, body) =
            if has_runtime { (function.item.sig.asyncness, body) } else { (None, verdict::run(function, body)) };
        let supplied = function.item.sig.inputs.iter().zip(&function.parameters).filter_map(|pair| match pair {
            (FnArg::Typed(input), Parameter { variable, source: Source::Wrapper, .. }) => {
                let kind = &input.ty;
                Some(quote!(#variable: #kind))
            }
            _ => None,
        });
        quote! {
            #(#wrappers)*
            #[::playtable::__private::not_a_test]
            #asyncness fn #name(#(#supplied),*) { #body }
            ::playtable::__private::Answer::handed_over(#name)
        }
    }

    /// The expression for the parameter at `index`, to which the case gives `value`.
    fn making(&self, leaf: &Leaf<'_>, index: usize, value: Option<&Expr>) -> Option<TokenStream> {
        let Parameter { kind, source, .. } = &self.function.parameters[index];
        let converted = |value, kind| argument::converted(value, kind, &self.function.item.sig.generics);
        let value = value.filter(|value| !matches!(types::bare(value), Expr::Infer(_)));
        Some(match source {
            Source::Row(Omission::Optional) => {
                option(value.map(|value| converted(value, types::first_argument(kind).unwrap_or(kind))))
            }
            Source::Row(Omission::Value(default)) => converted(value.unwrap_or(default), kind),
            Source::Row(Omission::Refused) => converted(value?, kind),
            Source::Values(_) | Source::Files(_) => {
                converted(&leaf.choices.iter().find(|(parameter, _)| *parameter == index)?.1.value, kind)
            }
            Source::Fixture(path, arguments) => argument::fixture(path, arguments),
            Source::Context => {
                let name = self.function.name();
                let description =
                    option(leaf.case.and_then(|(_, case)| case.description.as_ref()).map(|text| quote!(#text)));
                let number = option(leaf.case.map(|(number, _)| quote!(#number)));
                quote_spanned!(at(&kind)=> <#kind>::new(::core::module_path!(), #name, #description, #number))
            }
            Source::Default(_) | Source::Wrapper => return None,
        })
    }
}
