//! A Rust value with whichever of the usual traits its type has.

use std::any::TypeId;
use std::collections::VecDeque;
use std::fmt::{self, Debug, Display};
use std::process::ExitCode;

use playtable_platform::{self as platform, Comparable};
use playtable_table::value::compare::{self, Likeness};
use playtable_table::value::{Value, json, ser};
use serde_core::Serialize;

use super::returned::{Converted, Probe};

/// The `Specimen` of `*$value`. `$item` makes that of each thing which it holds, or `$parts` those of a tuple's fields.
#[doc(hidden)]
#[macro_export]
macro_rules! __specimen {
    ($value:expr) => {{
        #[allow(unused_imports)]
        use $crate::__private::probes::*;
        let value = $value;
        $crate::__private::Specimen::new(value, [
            (&Probe(value)).playtable_comparable(),
            (&Probe(value)).playtable_debug(),
            (&Probe(value)).playtable_display(),
            (&Probe(value)).playtable_data(),
            (&Probe(value)).playtable_exit_code(),
        ])
    }};
    ($value:expr, |$name:ident| $item:expr) => {{
        #[allow(unused_imports)]
        use $crate::__private::probes::*;
        let whole = $value;
        $crate::__specimen!(whole).made_of(move || {
            let (shape, items, error) = (&Probe(whole)).playtable_parts();
            let mut parts = $crate::__private::Vec::new();
            for $name in items {
                parts.push($item);
            }
            if let ::core::option::Option::Some(error) = error {
                parts.push($crate::__specimen!(error));
            }
            (shape, parts)
        })
    }};
    ($name:ident => $($parts:expr),*) => {
        $crate::__specimen!($name).made_of(move || ($crate::__private::Shape::List, $crate::__private::vec![$($parts),*]))
    };
}

/// A value whose type is forgotten.
pub struct Specimen<'a> {
    kind: TypeId,
    kind_name: &'static str,
    comparable: Option<Comparable<'a>>,
    debug: Option<Box<dyn Debug + 'a>>,
    display: Option<Box<dyn Display + 'a>>,
    data: Option<Box<dyn Fn() -> Converted + 'a>>,
    pub(super) exit_code: Option<u8>,
    parts: Option<Box<dyn Fn() -> Parts<'a> + 'a>>,
}

type Parts<'a> = (Shape, Vec<Specimen<'a>>);

/// What a value's type lets be done with it.
pub enum Ability<'a> {
    /// `PartialEq`.
    Compare(Comparable<'a>),
    /// `Debug`.
    Debug(Box<dyn Debug + 'a>),
    /// `Display`.
    Display(Box<dyn Display + 'a>),
    /// `Serialize`.
    Serialize(Box<dyn Fn() -> Converted + 'a>),
    /// It is this `ExitCode`.
    Exit(u8),
}

/// How a value holds its parts.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    /// It shows none.
    Opaque,
    /// A vector, an array or a tuple.
    List,
    /// An `Option` with no part.
    None,
    /// An `Option` with one.
    Some,
    /// A `Result` with its value.
    Ok,
    /// A `Result` with its error.
    Err,
}

impl<'a> Specimen<'a> {
    /// What `__specimen!` expands to.
    pub fn new<T: ?Sized>(_: &T, abilities: [Option<Ability<'a>>; 5]) -> Self {
        Self::of_type(platform::type_id::<T>(), std::any::type_name::<T>(), abilities)
    }

    fn of_type(kind: TypeId, kind_name: &'static str, abilities: [Option<Ability<'a>>; 5]) -> Self {
        let mut specimen = Self {
            kind,
            kind_name,
            comparable: None,
            debug: None,
            display: None,
            data: None,
            exit_code: None,
            parts: None,
        };
        for ability in abilities.into_iter().flatten() {
            match ability {
                Ability::Compare(comparable) => specimen.comparable = Some(comparable),
                Ability::Debug(debug) => specimen.debug = Some(debug),
                Ability::Display(display) => specimen.display = Some(display),
                Ability::Serialize(data) => specimen.data = Some(data),
                Ability::Exit(code) => specimen.exit_code = Some(code),
            }
        }
        specimen
    }

    /// The same, with a way to its parts.
    pub fn made_of(mut self, parts: impl Fn() -> Parts<'a> + 'a) -> Self {
        self.parts = Some(Box::new(parts));
        self
    }

    pub(super) fn parts(&self) -> Parts<'a> {
        self.parts.as_ref().map_or((Shape::Opaque, Vec::new()), |parts| parts())
    }

    /// The one part of a value of this shape.
    pub(super) fn inside(&self, wanted: Shape) -> Option<Self> {
        let (shape, mut parts) = self.parts();
        parts.pop().filter(|_| shape == wanted)
    }

    pub(super) fn data(&self) -> Option<Value> {
        self.data.as_ref()?().ok()
    }

    /// As a table sees it.
    pub(super) fn value(&self) -> Value {
        self.data().unwrap_or_else(|| Value::Printed(format!("{self:?}").into_bytes()))
    }

    /// As an error is told.
    pub(super) fn message(&self) -> String {
        self.display.as_ref().map_or_else(|| format!("{self:?}"), |display| format!("{display:#}"))
    }

    /// Its `Debug` text over several lines, if a table sees that text.
    pub(super) fn pretty(&self) -> Option<String> {
        self.debug.as_ref().filter(|_| self.data.is_none()).map(|debug| format!("{debug:#?}"))
    }

    /// Whether the two are equal. `None` if they differ in type by more than pointers.
    pub(super) fn equals(&self, other: &Specimen<'_>) -> Option<bool> {
        let is_same_kind = self.kind == other.kind;
        if !is_same_kind && pointee(self.kind_name) != pointee(other.kind_name) {
            return None;
        }
        if let (Some(own), Some(other), true) = (&self.comparable, &other.comparable, is_same_kind) {
            // What holds a NaN does not equal itself.
            if own.equals(own)? || other.equals(other)? {
                return own.equals(other);
            }
        }
        // A `Debug` text may hide what the data shows.
        let data = self.data().zip(other.data());
        let is_same_data = data.is_none_or(|(own, other)| compare::holds(&own, &other, Likeness::Exact));
        Some(is_same_data && self.comparable_text() == other.comparable_text())
    }

    fn comparable_text(&self) -> String {
        let text = format!("{self:#?}");
        // anyhow adds where the error was made.
        with_maps_in_order(&text.lines().take_while(|line| *line != "Stack backtrace:").collect::<Vec<_>>())
    }

    /// Whether a table could mean this value by `written`. What does not serialize may be written as any of its texts,
    /// and an `Option`, a list or a `Result` of such values as one of data would be.
    pub(super) fn is_meant_by(&self, written: &Value) -> bool {
        if let Some(data) = self.data() {
            return compare::holds(written, &data, Likeness::Exact);
        }
        let texts = [Some(format!("{self:?}")), self.pretty(), self.display.as_ref().map(ToString::to_string)];
        let is_written = |text: String| compare::holds(written, &Value::Printed(text.into_bytes()), Likeness::Exact);
        if texts.into_iter().flatten().any(is_written) {
            return true;
        }
        let (shape, parts) = self.parts();
        match (shape, parts.as_slice(), written.structure()) {
            (Shape::None, ..) => written.is_null(),
            // Else `None` would stand for `Some(None)` too.
            (Shape::Some, [inner], _) => {
                !written.is_null()
                    && !matches!(inner.parts().0, Shape::None | Shape::Some)
                    && inner.is_meant_by(written)
            }
            (Shape::Ok | Shape::Err, [inner], Value::Map(entries)) => {
                matches!(entries.as_slice(), [(name, item)] if *name == format!("{shape:?}") && inner.is_meant_by(item))
            }
            (Shape::List, _, Value::List(items)) => {
                items.len() == parts.len() && parts.iter().zip(items).all(|(part, item)| part.is_meant_by(item))
            }
            _ => false,
        }
    }
}

/// A type's name less the references and smart pointers around it, which print as what they point to.
fn pointee(name: &str) -> &str {
    const POINTERS: [&str; 4] = ["alloc::boxed::Box<", "alloc::rc::Rc<", "alloc::sync::Arc<", "alloc::borrow::Cow<"];
    let borrowed = ["&mut ", "&", "'_, "].iter().find_map(|mark| name.strip_prefix(mark));
    borrowed.or_else(|| POINTERS.iter().find_map(|it| name.strip_prefix(it)?.strip_suffix('>'))).map_or(name, pointee)
}

/// The lines of a pretty `Debug` text, with the entries of each map and set sorted. A struct has a name before its brace.
fn with_maps_in_order(mut lines: &[&str]) -> String {
    let indent = |line: &str| line.len() - line.trim_start_matches(' ').len();
    let mut text = String::new();
    while let [line, rest @ ..] = lines {
        text.extend([line, "\n"]);
        let opens_map = line.trim_start() == "{" || line.ends_with(": {");
        let inside = rest.iter().take_while(|inner| opens_map && indent(inner) > indent(line)).count();
        let ends_entry = |inner: &&str| indent(inner) == indent(line) + 4 && inner.ends_with(',');
        let mut entries: Vec<String> = rest[..inside].split_inclusive(ends_entry).map(with_maps_in_order).collect();
        entries.sort();
        text.extend(entries);
        lines = &rest[inside..];
    }
    text
}

impl Debug for Specimen<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.debug, &self.display) {
            (Some(debug), _) => debug.fmt(f),
            (None, Some(display)) if self.data.is_none() => write!(f, "{display}"),
            (None, _) => f.write_str(&self.data().map_or_else(|| "_".to_owned(), |data| json::compact(&data))),
        }
    }
}

macro_rules! abilities {
    ($($has:ident, $lacks:ident, $method:ident: [$($generics:tt)*] $kind:ty, $ability:expr;)*) => {$(
        pub trait $has<'a> {
            fn $method(&self) -> Option<Ability<'a>>;
        }

        impl<'a, $($generics)*> $has<'a> for Probe<'a, $kind> {
            fn $method(&self) -> Option<Ability<'a>> {
                let ability: fn(&'a $kind) -> Ability<'a> = $ability;
                Some(ability(self.0))
            }
        }

        pub trait $lacks<'a> {
            fn $method(&self) -> Option<Ability<'a>> {
                None
            }
        }

        impl<'a, T: ?Sized> $lacks<'a> for &Probe<'a, T> {}
    )*};
}

/// A value's shape, its items and its error.
type Split<'a, T, E = ()> = (Shape, Vec<&'a T>, Option<&'a E>);

#[allow(missing_docs)]
pub mod probes {
    use super::*;

    abilities! {
        HasEq, LacksEq, playtable_comparable: [T: PartialEq + ?Sized] T, |it| Ability::Compare(Comparable::new(it));
        HasDebug, LacksDebug, playtable_debug: [T: Debug + ?Sized] T, |it| Ability::Debug(Box::new(it));
        HasDisplay, LacksDisplay, playtable_display: [T: Display + ?Sized] T, |it| Ability::Display(Box::new(it));
        HasData, LacksData, playtable_data: [T: Serialize + ?Sized] T,
            |it| Ability::Serialize(Box::new(move || ser::to_value(it).map_err(|cause| cause.0)));
        IsExitCode, IsNoExitCode, playtable_exit_code: [] ExitCode, |it| Ability::Exit(number_of(*it));
    }

    pub trait HasParts<'a, T, E> {
        fn playtable_parts(&self) -> Split<'a, T, E>;
    }

    impl<'a, T> HasParts<'a, T, ()> for Probe<'a, Option<T>> {
        fn playtable_parts(&self) -> Split<'a, T> {
            (if self.0.is_some() { Shape::Some } else { Shape::None }, self.0.iter().collect(), None)
        }
    }

    impl<'a, T, E> HasParts<'a, T, E> for Probe<'a, Result<T, E>> {
        fn playtable_parts(&self) -> Split<'a, T, E> {
            (if self.0.is_ok() { Shape::Ok } else { Shape::Err }, self.0.iter().collect(), self.0.as_ref().err())
        }
    }

    macro_rules! lists {
        ($([$($generics:tt)*] $list:ty),*) => {$(
            impl<'a, T, $($generics)*> HasParts<'a, T, ()> for Probe<'a, $list> {
                fn playtable_parts(&self) -> Split<'a, T> {
                    (Shape::List, self.0.iter().collect(), None)
                }
            }
        )*};
    }

    lists!([] Vec<T>, [] VecDeque<T>, [] Box<[T]>, [] &[T], [const N: usize] [T; N]);

    pub trait LacksParts<'a> {
        fn playtable_parts(&self) -> Split<'a, ()> {
            (Shape::Opaque, Vec::new(), None)
        }
    }

    impl<'a, T: ?Sized> LacksParts<'a> for &Probe<'a, T> {}
}

/// An `ExitCode` does not tell its number, but can be compared.
pub(super) fn number_of(code: ExitCode) -> u8 {
    (0..=u8::MAX).find(|&number| ExitCode::from(number) == code).unwrap_or(1)
}
