//! From a value of a row, or a string literal of a case, to a parameter's own type.

use std::str::FromStr;

use playtable_table::value::bytes::FileBytes;
use playtable_table::value::de::Misfit;
use playtable_table::value::json;
use serde_core::Deserialize;

use super::call::{Call, Parameter, Unfit, fields_of};
use super::returned::Kind;

/// The argument of this type for the parameter at `$index`.
#[doc(hidden)]
#[macro_export]
macro_rules! __argument {
    ($kind:ty, $call:expr, $parameters:expr, $index:expr) => {{
        #[allow(unused_imports)]
        use $crate::__private::probes::*;
        let slot = $crate::__private::Slot { call: $call, parameters: $parameters, index: $index };
        (&&&&Kind::<$kind>(::core::marker::PhantomData)).playtable_read(slot, |error| $crate::__specimen!(error))
    }};
}

/// The names of this type's fields, if it is a struct that deserializes.
#[doc(hidden)]
#[macro_export]
macro_rules! __fields {
    ($kind:ty) => {{
        #[allow(unused_imports)]
        use $crate::__private::probes::*;
        (&Kind::<$kind>(::core::marker::PhantomData)).playtable_fields()
    }};
}

/// A string literal as this type: parsed if it has `FromStr`, and else as it is.
#[doc(hidden)]
#[macro_export]
macro_rules! __parsed {
    ($kind:ty, $text:expr) => {{
        #[allow(unused_imports)]
        use $crate::__private::probes::*;
        (&&&Kind::<$kind>(::core::marker::PhantomData)).playtable_parse($text)
    }};
}

/// One parameter of a call.
#[derive(Debug, Clone, Copy)]
pub struct Slot<'c, 'a> {
    /// The row.
    pub call: &'c Call<'a>,
    /// All that the row feeds.
    pub parameters: &'c [Parameter],
    /// This one's place among them.
    pub index: usize,
}

/// Shows the error of a `FromStr`, whose traits only the macro can tell.
type Examine<E> = for<'e> fn(&'e E) -> super::specimen::Specimen<'e>;

impl<'a> Slot<'_, 'a> {
    fn read<T: Deserialize<'a>>(self) -> Result<T, Unfit> {
        self.call.argument(self.parameters, self.index)
    }

    fn parse<T: FromStr>(self, text: &str, examine: Examine<T::Err>) -> Result<T, Unfit> {
        text.parse().map_err(|error| {
            let cause = Some(examine(&error).message()).filter(|cause| !["_", "()"].contains(&cause.as_str()));
            let cause = cause.map(|cause| format!(": {cause}")).unwrap_or_default();
            self.parameters[self.index].unfit(Misfit::new(format!("{} cannot be parsed{cause}", json::quoted(text))))
        })
    }
}

/// Names the fault when a parameter's type can be made from no row.
#[diagnostic::on_unimplemented(
    message = "playtable cannot make a `{Self}` from a row",
    label = "this is neither `Deserialize` nor `FromStr`",
    note = "implement one of them, or give the values in Rust, with `#[case(…)]` or `rows = …`"
)]
pub trait Readable {}

#[allow(missing_docs)]
pub mod probes {
    use super::*;

    macro_rules! readers {
        ($($name:ident {$([$($generics:tt)*] $probe:ty => $kind:ty, $error:ty, $read:expr;)*})*) => {$(
            pub trait $name<'a, T, E> {
                fn playtable_read(&self, slot: Slot<'_, 'a>, examine: Examine<E>) -> Result<T, Unfit>;
            }

            $(impl<'a, $($generics)*> $name<'a, $kind, $error> for $probe {
                fn playtable_read(&self, slot: Slot<'_, 'a>, examine: Examine<$error>) -> Result<$kind, Unfit> {
                    let read: fn(Slot<'_, 'a>, Examine<$error>) -> Result<$kind, Unfit> = $read;
                    read(slot, examine)
                }
            })*
        )*};
    }

    readers! {
        ReadsBytes {
            [] &&&Kind<Vec<u8>> => Vec<u8>, (), |slot, _| file(slot).or_else(|_| bytes(slot));
            [] &&&Kind<Option<Vec<u8>>> => Option<Vec<u8>>, (),
                |slot, _| file(slot).map(Some).or_else(|_| slot.read()).or_else(|_| bytes(slot).map(Some));
        }
        ReadsData {
            [T: Deserialize<'a>] &&Kind<T> => T, (), |slot, _| slot.read();
        }
        ReadsText {
            [T: FromStr] &Kind<T> => T, T::Err, |slot, examine| slot.parse(&slot.read::<String>()?, examine);
        }
        ReadsTexts {
            [T: FromStr] Kind<Option<T>> => Option<T>, T::Err,
                |slot, examine| slot.read::<Option<String>>()?.map(|text| slot.parse(&text, examine)).transpose();
            [T: FromStr] Kind<Vec<T>> => Vec<T>, T::Err,
                |slot, examine| slot.read::<Vec<String>>()?.iter().map(|text| slot.parse(text, examine)).collect();
        }
    }

    fn file(slot: Slot<'_, '_>) -> Result<Vec<u8>, Unfit> {
        slot.read().map(|FileBytes(bytes)| bytes)
    }

    /// A list of numbers, or else text. A list that holds anything else is a mistake, not text.
    fn bytes(slot: Slot<'_, '_>) -> Result<Vec<u8>, Unfit> {
        slot.read().or_else(|unfit| match (slot.read::<Vec<f64>>(), slot.read::<String>()) {
            // Else `[1, 2]` could be spread over `(bytes, expected)` as "1" and 2.
            (Err(_), Ok(text)) if !slot.call.has_number_at(slot.index) => Ok(text.into_bytes()),
            _ => Err(unfit),
        })
    }

    /// It is chosen only for a type that fails its bound, and so gives the compiler's error its words.
    pub trait ReadsNothing<T>: Sized {
        fn playtable_read(self, _: Slot<'_, '_>, _: Examine<()>) -> Result<T, Unfit>
        where
            T: Readable,
        {
            unreachable!("no type is `Readable`")
        }
    }

    impl<T> ReadsNothing<T> for Kind<T> {}

    pub trait HasFields {
        fn playtable_fields(&self) -> &'static [&'static str];
    }

    impl<'a, T: Deserialize<'a>> HasFields for Kind<T> {
        fn playtable_fields(&self) -> &'static [&'static str] {
            fields_of::<T>()
        }
    }

    pub trait LacksFields {
        fn playtable_fields(&self) -> &'static [&'static str] {
            &[]
        }
    }

    impl<T> LacksFields for &Kind<T> {}

    pub trait ParsesWithCause<T> {
        #[track_caller]
        fn playtable_parse(&self, text: &'static str) -> T;
    }

    impl<T: FromStr<Err: std::fmt::Debug>> ParsesWithCause<T> for &&Kind<T> {
        fn playtable_parse(&self, text: &'static str) -> T {
            match text.parse() {
                Ok(value) => value,
                Err(cause) => panic!("{text:?} is no `{}`: {cause:?}", std::any::type_name::<T>()),
            }
        }
    }

    pub trait Parses<T> {
        #[track_caller]
        fn playtable_parse(&self, text: &'static str) -> T;
    }

    impl<T: FromStr> Parses<T> for &Kind<T> {
        fn playtable_parse(&self, text: &'static str) -> T {
            let Ok(value) = text.parse() else { panic!("{text:?} is no `{}`", std::any::type_name::<T>()) };
            value
        }
    }

    pub trait StaysText {
        fn playtable_parse(&self, text: &'static str) -> &'static str {
            text
        }
    }

    impl<T> StaysText for Kind<T> {}
}
