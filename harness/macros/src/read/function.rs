//! A function under the attribute, and the tests that it stands for.

use proc_macro2::TokenStream;
use quote::ToTokens;
use syn::ext::IdentExt;
use syn::spanned::Spanned;
use syn::{Attribute, Error, Expr, FnArg, GenericParam, ItemFn, Result, Safety, Type};

use super::arguments::{Arguments, USAGE};
use super::case::{Case, Content};
use super::marks::{self, Marks};
use super::parameter::{Choice, Future, Omission, Parameter, Source, Unmarked};
use super::{compact, ends, names, take};
use crate::types::{self, Returns};

pub struct Function {
    /// With only the attributes that stay on it.
    pub item: ItemFn,
    pub arguments: Arguments,
    pub parameters: Vec<Parameter>,
    pub cases: Vec<Case>,
    /// What holds for every case.
    pub marks: Marks,
}

/// A parameter that takes each of its choices in turn.
pub struct Axis<'a> {
    /// Its place among the parameters.
    pub parameter: usize,
    /// Each with its part of a test's name.
    pub choices: Vec<(String, &'a Choice)>,
}

impl Function {
    pub fn read(arguments: TokenStream, mut item: ItemFn) -> Result<Self> {
        let arguments: Arguments = syn::parse2(compact::rewrite(arguments, &mut item)?)?;
        let awaits_all = !take(&mut item.attrs, "awt").is_empty();
        if !arguments.has_rows() {
            // rstest lets its attribute be repeated.
            item.attrs.retain(|attribute| !(is_own(attribute) && attribute.meta.require_path_only().is_ok()));
        }
        if let Some(second) = item.attrs.iter().find(|attribute| is_own(attribute)) {
            return Err(Error::new_spanned(second, "name all the tables in one attribute, with commas between them"));
        }
        // What stands before a case is its own, and what follows the last is shared.
        let is_case = |attribute: &Attribute| ends(attribute).0 == "case";
        let shared = item.attrs.split_off(item.attrs.iter().rposition(is_case).map_or(0, |last| last + 1));
        let leading = std::mem::replace(&mut item.attrs, shared);
        let mut marks = Marks::default().with(&item.attrs)?;
        if arguments.has_rows() {
            // They stay on the function, which rows call too.
            marks.wrappers.clear();
        }
        let groups: Vec<&[Attribute]> = leading.split_inclusive(is_case).collect();
        let read = |(index, group)| case(group, &names::numbered(index, groups.len()), &marks);
        let cases = groups.iter().copied().enumerate().map(read).collect::<Result<_>>()?;
        item.attrs.splice(..0, leading.into_iter().filter(marks::is_inert));

        let mut function = Self::new(item, arguments, cases, marks)?;
        let futures = function.parameters.iter_mut().filter_map(|parameter| parameter.future.as_mut());
        futures.filter(|_| awaits_all).for_each(|future| *future = Future::Awaited);
        Ok(function)
    }

    pub fn new(mut item: ItemFn, arguments: Arguments, cases: Vec<Case>, marks: Marks) -> Result<Self> {
        let is_marked = |input: &FnArg| matches!(input, FnArg::Typed(input) if input.attrs.iter().any(|mark| mark.path().is_ident("case")));
        let is_fed = arguments.has_rows() || cases.iter().any(|case| !case.values.is_empty());
        let unmarked = if is_fed && !item.sig.inputs.iter().any(is_marked) { Unmarked::Row } else { Unmarked::Fixture };
        let parameters = Parameter::read_all(&mut item.sig.inputs, unmarked)?;
        let mut function = Self { item, arguments, parameters, cases, marks };
        function.check()?;
        if function.arguments.has_rows() {
            function.check_for_rows()?;
            function.item.attrs.retain(|attribute| !attribute.path().is_ident("ignore"));
        } else {
            function.item.attrs.retain(marks::is_inert);
        }
        Ok(function)
    }

    pub fn name(&self) -> String {
        self.item.sig.ident.unraw().to_string()
    }

    pub fn row_parameters(&self) -> impl Iterator<Item = &Parameter> {
        self.parameters.iter().filter(|parameter| parameter.is_from_row())
    }

    /// From the outermost module inwards.
    pub fn axes(&self) -> Vec<Axis<'_>> {
        let (mut values, mut files) = (Vec::new(), Vec::new());
        for (index, parameter) in self.parameters.iter().enumerate() {
            let (axes, choices) = match &parameter.source {
                Source::Values(choices) => (&mut values, choices),
                Source::Files(choices) => (&mut files, choices),
                _ => continue,
            };
            let name =
                |at, label| format!("{}_{}_{label}", parameter.variable.unraw(), names::numbered(at, choices.len()));
            let choices = choices.iter().enumerate().map(|(at, choice)| (name(at, &choice.label), choice)).collect();
            axes.push(Axis { parameter: index, choices });
        }
        values.into_iter().chain(files).collect()
    }

    /// Whether it is itself the one test, as it has nothing to vary.
    pub fn is_single(&self) -> bool {
        self.cases.is_empty() && !self.arguments.has_rows() && self.axes().is_empty()
    }

    fn check(&self) -> Result<()> {
        let signature = &self.item.sig;
        let refuse = |tokens: &dyn ToTokens, message: &str| Err(Error::new_spanned(tokens, message));
        if let Safety::Unsafe(keyword) = &signature.safety {
            return refuse(keyword, "a table cannot vouch for an `unsafe fn`; call it from a safe one");
        }
        if types::mentions(signature.to_token_stream(), &|word| word == "Self") {
            return refuse(&signature.ident, "a test cannot stand in an `impl`; call this from a plain function");
        }
        if let Some(runtime) = self.arguments.runtime.as_ref().filter(|_| signature.asyncness.is_none()) {
            return refuse(runtime, "`runtime` runs an `async fn`, and this function is not one");
        }
        if self.is_single() && matches!(Returns::of(&signature.output), Returns::Value) {
            return refuse(
                &signature.output,
                &format!("nothing checks this result; add `#[case(… => …)]`, or {USAGE}"),
            );
        }
        for Parameter { variable, source, .. } in &self.parameters {
            match source {
                Source::Default(_) => {
                    return refuse(variable, "`#[default]` is for fixtures; write `#[case(default(…))]`");
                }
                Source::Row(_) if self.cases.is_empty() && !self.arguments.has_rows() => {
                    return refuse(variable, "no case gives this parameter a value; add `#[case(…)]` to the function");
                }
                _ => {}
            }
        }
        self.cases.iter().try_for_each(|case| self.check_case(case))
    }

    fn check_case(&self, case: &Case) -> Result<()> {
        let count = self.row_parameters().count();
        if let Some(extra) = case.values.get(count) {
            let message = format!("this case has {} values, and the function takes {count}", case.values.len());
            return Err(Error::new_spanned(extra, message));
        }
        for (index, parameter) in self.row_parameters().enumerate() {
            let is_omitted = case.values.get(index).is_none_or(|value| matches!(types::bare(value), Expr::Infer(_)));
            if is_omitted && matches!(parameter.source, Source::Row(Omission::Refused)) {
                return Err(Error::new(case.span, format!("this case has no value for `{}`", parameter.variable)));
            }
        }
        Ok(())
    }

    fn check_for_files(&self) -> Result<()> {
        let Arguments { each: Some(each), expected, .. } = &self.arguments else { return Ok(()) };
        if self.row_parameters().all(Parameter::is_expected) {
            return Err(Error::new_spanned(each, "no parameter takes the file; add a `&str`, a `&[u8]` or a `&Path`"));
        }
        let returned = match Returns::of(&self.item.sig.output) {
            Returns::Result(kind) => Returns::of_type(kind),
            returned => returned,
        };
        match expected {
            Some(expected)
                if matches!(returned, Returns::Nothing) && !self.row_parameters().any(Parameter::is_expected) =>
            {
                let message =
                    "there is no result to hold to this file; return one, or take a parameter called `expected`";
                Err(Error::new_spanned(expected, message))
            }
            _ => Ok(()),
        }
    }

    /// Refuses what only cases can have.
    fn check_for_rows(&self) -> Result<()> {
        if let Some((attribute, message)) = self.item.attrs.iter().find_map(|mark| Some((mark, clash(mark)?))) {
            return Err(Error::new_spanned(attribute, message));
        }
        self.check_for_files()?;
        let has_tables = self.arguments.has_tables();
        let mut generics = self.item.sig.generics.params.iter();
        if let Some(generic) = generics.find(|generic| has_tables && !matches!(generic, GenericParam::Lifetime(_))) {
            let message = "a row is read as one type; call the generic function from a plain one";
            return Err(Error::new_spanned(generic, message));
        }
        for Parameter { variable, kind, source, .. } in &self.parameters {
            match source {
                Source::Row(_) if has_tables && matches!(kind, Type::ImplTrait(_)) => {
                    return Err(Error::new_spanned(kind, "a row is read as one type; name it in place of `impl`"));
                }
                Source::Row(_) | Source::Fixture(..) => {}
                _ => {
                    let message = "beside a table or `rows`, a parameter comes from the row or from a fixture; \
                        remove its attribute, or move the cases to a function of their own";
                    return Err(Error::new_spanned(variable, message));
                }
            }
        }
        Ok(())
    }
}

/// `group` is a `#[case]`, after the attributes that are its own.
fn case(group: &[Attribute], number: &str, shared: &Marks) -> Result<Case> {
    let (attribute, own) = group.split_last().expect("a group ends in its case");
    let Content { values, arrow } = attribute.parse_args()?;
    let description = attribute.path().segments.iter().nth(1).map(|segment| segment.ident.unraw().to_string());
    let name = format!("case_{number}{}", description.iter().flat_map(|words| ["_", words]).collect::<String>());
    Ok(Case { name, description, span: attribute.path().span(), values, arrow, marks: shared.clone().with(own)? })
}

/// Whether it is this attribute again.
pub fn is_own(attribute: &Attribute) -> bool {
    let (first, last) = ends(attribute);
    last == "rstest" || (first == "playtable" && last == "test")
}

/// Why an attribute cannot stand on a function that has a table.
pub fn clash(attribute: &Attribute) -> Option<&'static str> {
    match ends(attribute).1.as_str() {
        "test" | "test_attr" => {
            Some("`#[playtable::test]` makes the test, also for an `async fn`; remove this attribute")
        }
        "should_panic" => Some("set `panic = true` on the rows that must panic, and remove this attribute"),
        "timeout" if attribute.path().is_ident("timeout") => {
            Some("set `timeout` in the table; for one case, put this attribute before it")
        }
        "trace" if attribute.path().is_ident("trace") => {
            Some("a report shows each row's values; remove this attribute")
        }
        _ => None,
    }
}
