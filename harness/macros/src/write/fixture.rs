//! Expanding `#[fixture]`: the function, and a type of its name that calls it with the arguments that are left to it.

use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::{Error, FnArg, GenericParam, Generics, ItemFn, Result, ReturnType, Type, WherePredicate, parse_quote};

use super::argument;
use crate::read::parameter::{Future, Parameter, Source, Unmarked};
use crate::read::{take, take_one};
use crate::types;

pub fn write(arguments: TokenStream, mut function: ItemFn) -> Result<TokenStream> {
    if !arguments.is_empty() {
        let message = "`#[fixture]` takes nothing; put `#[default(…)]` or `#[with(…)]` on its parameters";
        return Err(Error::new_spanned(arguments, message));
    }
    let mut parameters = Parameter::read_all(&mut function.sig.inputs, Unmarked::Fixture)?;
    if !take(&mut function.attrs, "awt").is_empty() {
        parameters.iter_mut().filter_map(|own| own.future.as_mut()).for_each(|future| *future = Future::Awaited);
    }
    let waits = argument::take_futures(&mut function, &parameters);
    function.block.stmts.splice(..0, waits);
    let once = take_one(&mut function.attrs, "once")?;
    let signature = function.sig.clone();
    let is_generic = signature.generics.type_params().next().is_some()
        || types::mentions(signature.to_token_stream(), &|word| word == "impl");
    if let Some(once) = once.as_ref().filter(|_| is_generic || signature.asyncness.is_some()) {
        return Err(Error::new_spanned(
            once,
            "a `#[once]` fixture is kept in a static, so it cannot be generic or `async`",
        ));
    }

    let (name, visibility, asyncness) = (&signature.ident, function.vis.clone(), signature.asyncness);
    let wait = asyncness.map(|_| quote!(.await));
    let variables: Vec<&Ident> = parameters.iter().map(|parameter| &parameter.variable).collect();
    let made: Type = match &signature.output {
        ReturnType::Default => parse_quote!(()),
        ReturnType::Type(_, kind) => (**kind).clone(),
    };
    let is_once = if once.is_some() { quote!(true) } else { argument::takes_once(&parameters) };
    let (output, getting) = match once {
        None => (made, quote!(self::#name(#(#variables),*) #wait)),
        Some(_) => (
            parse_quote!(&'static #made),
            quote! {
                static ONCE: ::playtable::__private::OnceLock<#made> = ::playtable::__private::OnceLock::new();
                ONCE.get_or_init(|| self::#name(#(#variables),*))
            },
        ),
    };
    let inputs: Vec<TokenStream> = signature.inputs.iter().zip(&variables).map(input).collect();
    let makings = parameters.iter().map(|own| making(own, &signature.generics)).collect::<Result<Vec<_>>>()?;

    let (generics, bounds) = (&signature.generics, &signature.generics.where_clause);
    let mut methods = quote!(pub #asyncness fn get #generics(#(#inputs),*) -> #output #bounds { #getting });
    for count in 0..=parameters.len() {
        let method = if count == 0 { format_ident!("default") } else { format_ident!("partial_{count}") };
        let written = take_one(&mut function.attrs, &method.to_string())?;
        let output = written.map_or(Ok(output.clone()), |written| written.parse_args())?;
        let (inputs, makings) = (&inputs[..count], &makings[count..]);
        let generics = needed(generics, quote!(#(#inputs)* #output));
        let bounds = &generics.where_clause;
        methods.extend(quote! {
            pub #asyncness fn #method #generics(#(#inputs),*) -> #output #bounds {
                #(#makings)*
                Self::get(#(#variables),*) #wait
            }
        });
    }
    Ok(quote! {
        #[allow(dead_code)]
        #function

        #[doc(hidden)]
        #[allow(non_camel_case_types, dead_code, missing_debug_implementations, missing_copy_implementations, clippy::all)]
        #visibility struct #name {}

        #[doc(hidden)]
        #[allow(dead_code, unreachable_pub, clippy::all, clippy::pedantic, clippy::nursery)]
        impl #name {
            pub const PLAYTABLE_IS_ONCE: ::core::option::Option<bool> = ::core::option::Option::Some(#is_once);
            #methods
        }
    })
}

fn input((input, variable): (&FnArg, &&Ident)) -> TokenStream {
    let FnArg::Typed(input) = input else { unreachable!("`self` is refused when the parameters are read") };
    let kind = &input.ty;
    quote!(#variable: #kind)
}

fn making(Parameter { variable, kind, source, .. }: &Parameter, generics: &Generics) -> Result<TokenStream> {
    let making = match source {
        Source::Fixture(path, with) => argument::fixture(path, with),
        Source::Default(value) => argument::converted(value, kind, generics),
        _ => {
            return Err(Error::new_spanned(
                variable,
                "a fixture's parameter is another fixture, or has `#[default(…)]`",
            ));
        }
    };
    Ok(quote!(let #variable = #making;))
}

/// The generics that `signature` names, and those that their bounds do. A caller could infer no other.
fn needed(generics: &Generics, mut signature: TokenStream) -> Generics {
    let name_of = |generic: &GenericParam| match generic {
        GenericParam::Lifetime(generic) => generic.lifetime.ident.clone(),
        GenericParam::Type(generic) => generic.ident.clone(),
        GenericParam::Const(generic) => generic.ident.clone(),
    };
    let predicates: Vec<&WherePredicate> = generics.where_clause.iter().flat_map(|clause| &clause.predicates).collect();
    let mut unused: Vec<Ident> = generics.params.iter().map(name_of).collect();
    let is_in = |tokens: TokenStream, names: &[Ident]| types::mentions(tokens, &|word| names.contains(word));
    while let Some(at) = unused.iter().position(|name| types::mentions(signature.clone(), &|word| word == name)) {
        let name = unused.remove(at);
        signature
            .extend(generics.params.iter().filter(|generic| name_of(generic) == name).map(ToTokens::to_token_stream));
        let is_its_bound = |predicate: &&&WherePredicate| matches!(predicate, WherePredicate::Type(bound) if types::last_word(&bound.bounded_ty) == Some(&name));
        signature.extend(predicates.iter().filter(is_its_bound).map(ToTokens::to_token_stream));
    }
    let params = generics.params.iter().filter(|generic| !unused.contains(&name_of(generic)));
    let predicates = predicates.iter().filter(|predicate| !is_in(predicate.to_token_stream(), &unused));
    Generics { where_clause: Some(parse_quote!(where #(#predicates),*)), ..parse_quote!(<#(#params),*>) }
}
