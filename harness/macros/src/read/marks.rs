//! The attributes that say how a case is run.

use syn::{Attribute, Error, Expr, Meta, MetaNameValue, Result, parse_quote};

use super::ends;

#[derive(Clone, Default)]
pub struct Marks {
    pub lints: Vec<Attribute>,
    pub ignore: Option<Attribute>,
    /// A part of the message of the panic that must come. It may be empty.
    pub panic: Option<Expr>,
    pub timeout: Option<Expr>,
    pub traces: bool,
    /// Those of serial_test. They take locks within a process, so they go on the test and not into its worker.
    pub turns: Vec<Attribute>,
    /// Other crates' macros, such as `#[tokio::test]`, which wrap the call.
    pub wrappers: Vec<Attribute>,
}

impl Marks {
    /// Adds attributes, which win over earlier ones.
    pub fn with(mut self, attributes: &[Attribute]) -> Result<Self> {
        for attribute in attributes {
            let (first, last) = ends(attribute);
            match (first.as_str(), last.as_str()) {
                ("allow" | "warn" | "deny" | "forbid", _) => self.lints.push(attribute.clone()),
                ("ignore", _) => self.ignore = Some(attribute.clone()),
                ("should_panic", _) => self.panic = Some(panic_message(attribute)?),
                ("timeout", _) => self.timeout = Some(attribute.parse_args()?),
                ("trace", "trace") => self.traces = true,
                ("test_attr", _) => {
                    let wrapper = &attribute.meta.require_list()?.tokens;
                    self.wrappers.push(parse_quote!(#[#wrapper]));
                }
                (_, "serial" | "parallel") => self.turns.push(attribute.clone()),
                _ if is_inert(attribute) || is_plain_test(attribute) => {}
                _ => self.wrappers.push(attribute.clone()),
            }
        }
        Ok(self)
    }
}

/// Whether the attribute is one of the compiler's that belongs on the function itself.
pub fn is_inert(attribute: &Attribute) -> bool {
    let lints = ["allow", "warn", "deny", "forbid", "expect"];
    let others = ["cfg", "doc", "inline", "cold", "must_use", "track_caller", "coverage", "rustfmt", "clippy"];
    let first = ends(attribute).0;
    lints.iter().chain(&others).any(|name| *name == first)
}

/// Whether it is the compiler's own `#[test]`.
pub fn is_plain_test(attribute: &Attribute) -> bool {
    let (first, last) = ends(attribute);
    last == "test" && ["test", "core", "std"].contains(&first.as_str())
}

/// The reason of an `#[ignore]`, which may be empty.
pub fn reason(ignore: &Attribute) -> Expr {
    match &ignore.meta {
        Meta::NameValue(ignore) => ignore.value.clone(),
        _ => parse_quote!(""),
    }
}

fn panic_message(attribute: &Attribute) -> Result<Expr> {
    match &attribute.meta {
        Meta::Path(_) => Ok(parse_quote!("")),
        Meta::NameValue(message) => Ok(message.value.clone()),
        Meta::List(list) => match list.parse_args::<MetaNameValue>() {
            Ok(message) if message.path.is_ident("expected") => Ok(message.value),
            _ => Err(Error::new_spanned(attribute, "write `#[should_panic(expected = \"a part of the message\")]`")),
        },
    }
}
