//! Spreading a row's `given` over a function's parameters.

use std::path::Path;
use std::sync::{Mutex, OnceLock, PoisonError};

use playtable_table::case::Briefing;
use playtable_table::key::Key;
use playtable_table::subject::Signature;
use playtable_table::text;
use playtable_table::value::Value;
use playtable_table::value::de::Misfit;
use playtable_table::value::probe::positions_of;
use serde_core::de::{self, Deserialize, Visitor};
use serde_core::forward_to_deserialize_any;

use super::sketch::Comparer;
use crate::outcome::{Ending, Findings};

/// The name of the parameter that takes a row's `expected`.
pub(super) const EXPECTED: &str = "expected";

/// One row, as a function sees it.
#[derive(Debug, Clone, Copy)]
pub struct Call<'a> {
    pub(crate) given: Option<&'a Value>,
    /// The folder of the row's table.
    pub folder: &'a Path,
    pub(crate) briefing: Option<&'a Briefing>,
    /// What the parameter `expected` takes, if that is not in `given`.
    pub(crate) expected: Option<&'a Value>,
    pub(crate) comparer: Option<Comparer>,
    /// Where to leave what the ending cannot tell.
    pub(crate) findings: Option<&'a OnceLock<Box<Findings>>>,
}

/// A parameter of a function, as its source spells it.
#[derive(Debug, Clone, Copy)]
pub struct Parameter {
    /// Empty for a pattern.
    pub name: &'static str,
    /// For messages.
    pub type_name: &'static str,
}

/// Why a function was not called. It never satisfies `error`.
#[derive(Debug)]
pub struct Unfit(String);

/// What comes of trying to call a function.
pub type Reply = Result<Ending, Unfit>;

impl Unfit {
    /// `cause` completes "`given` does not fit: …".
    pub fn new(cause: impl std::fmt::Display) -> Self {
        Self(format!("`given` does not fit: {cause}"))
    }
}

impl Parameter {
    pub(super) fn unfit(self, Misfit { path, message }: Misfit) -> Unfit {
        let name = if self.name.is_empty() { "given" } else { self.name };
        let inside = if path.is_empty() { String::new() } else { format!(" at `{name}{path}`") };
        let key = if name == EXPECTED { EXPECTED } else { "given" };
        Unfit(format!("`{key}` does not fit: `{name}: {}`{inside}: {message}", self.type_name))
    }
}

impl From<Unfit> for Ending {
    fn from(Unfit(message): Unfit) -> Self {
        Self::Refused(message)
    }
}

impl<'a> Call<'a> {
    pub(crate) fn new(given: Option<&'a Value>, folder: &'a Path) -> Self {
        Self { given, folder, briefing: None, expected: None, comparer: None, findings: None }
    }

    /// The same row with values that are never dropped, for a parameter that borrows them as `'static`.
    pub fn leaked(&self) -> Call<'static> {
        let leaked = |value: Option<&Value>| value.map(|value| &*leak(value.clone()));
        Call { expected: leaked(self.expected), ..Call::new(leaked(self.given), Path::new("")) }
    }

    pub(crate) fn note(&self, findings: Findings) {
        if let Some(place) = self.findings.filter(|_| findings.comparison.is_some() || findings.pretty.is_some()) {
            place.get_or_init(|| Box::new(findings));
        }
    }

    /// The call and the parameters without `expected`, and that one's place, if it is fed apart from `given`.
    fn apart_from_expected(&self, parameters: &[Parameter]) -> Option<(Self, Vec<Parameter>, usize)> {
        self.expected?;
        let place = parameters.iter().position(|parameter| parameter.name == EXPECTED)?;
        Some((Self { expected: None, ..*self }, [&parameters[..place], &parameters[place + 1..]].concat(), place))
    }

    /// Whether `given` is a map with this key.
    pub fn has_field(&self, name: &str) -> bool {
        self.given.is_some_and(|given| given.get(name).is_some())
    }

    /// Refuses a `given` that holds something for which there is no parameter.
    pub fn check_spread(&self, parameters: &[Parameter]) -> Result<(), Unfit> {
        if let Some((rest, others, _)) = self.apart_from_expected(parameters) {
            return rest.check_spread(&others);
        }
        let names = || parameters.iter().map(|parameter| parameter.name);
        let takes = || format!("the function takes {}", text::count(parameters.len(), "parameter"));
        match (self.given.map(Value::structure), parameters.len()) {
            (None, _) | (_, 1) => Ok(()),
            (Some(Value::Map(entries)), 2..) => {
                for (index, (key, _)) in entries.iter().enumerate() {
                    let is_in_order = index < parameters.len() && parameters[index].name == key;
                    if !is_in_order && !names().any(|name| name == key) {
                        return Err(Unfit::new(format!(
                            "no parameter is called `{key}`; there are {}",
                            text::listing(names())
                        )));
                    }
                }
                Ok(())
            }
            (Some(Value::List(items)), count) if items.len() <= count => Ok(()),
            (Some(Value::List(items)), _) => {
                Err(Unfit::new(format!("it has {}, and {}", text::count(items.len(), "item"), takes())))
            }
            (Some(given), 0) if given.is_null() => Ok(()),
            (Some(given), 0) => Err(Unfit::new(format!("it is {}, and {}", given.kind(), takes()))),
            (Some(given), _) => {
                Err(Unfit::new(format!("it is {}, and {}; give a list or a map", given.kind(), takes())))
            }
        }
    }

    /// The argument for the parameter at `index`.
    pub fn argument<T: Deserialize<'a>>(&self, parameters: &[Parameter], index: usize) -> Result<T, Unfit> {
        let parameter = parameters[index];
        match self.apart_from_expected(parameters) {
            Some((.., place)) if place == index => {
                return read(self.expected).map_err(|misfit| parameter.unfit(misfit));
            }
            Some((rest, others, place)) => return rest.argument(&others, index - usize::from(index > place)),
            None => {}
        }
        let fit = match self.given.map(Value::structure) {
            _ if parameters.len() == 1 => self.only_argument(parameter.name),
            Some(Value::List(items)) => read(items.get(index)),
            Some(Value::Map(entries)) if index < entries.len() && entries[index].0 == parameter.name => {
                T::deserialize(&entries[index].1)
            }
            given => read(given.and_then(|given| given.get(parameter.name))),
        };
        fit.map_err(|misfit| parameter.unfit(misfit))
    }

    /// Whether `given` is a list whose item at `index` is a number.
    pub(super) fn has_number_at(&self, index: usize) -> bool {
        matches!(self.given.map(Value::structure), Some(Value::List(items)) if matches!(items.get(index), Some(Value::Number(_))))
    }

    /// The argument of a closure. Its parameter has no name, so a map's values also fit by position.
    pub(crate) fn closure_argument<T: de::DeserializeOwned>(&self) -> Result<T, Unfit> {
        let parameter = Parameter { name: "", type_name: std::any::type_name::<T>() };
        self.argument(&[parameter], 0).or_else(|unfit| match self.given {
            Some(Value::Map(entries)) if fields_of::<T>().is_empty() => {
                let in_order = Value::List(entries.iter().map(|(_, value)| value.clone()).collect());
                match entries.as_slice() {
                    [(key, only)] => T::deserialize(only).map_err(|misfit| misfit.in_field(key)),
                    _ => T::deserialize(&in_order),
                }
                .map_err(|misfit| Unfit::new(format!("`{}` {misfit}", parameter.type_name)))
            }
            _ => Err(unfit),
        })
    }

    fn only_argument<T: Deserialize<'a>>(&self, name: &str) -> Result<T, Misfit> {
        let Some(given) = self.given else { return read(None) };
        match given {
            Value::Map(entries) if entries.len() == 1 && entries[0].0 == name => {
                T::deserialize(&entries[0].1).or_else(|misfit| T::deserialize(given).map_err(|_| misfit))
            }
            _ => T::deserialize(given),
        }
    }
}

/// Keeps the value for the rest of the process, where a leak checker can still reach it.
pub fn leak<T>(value: T) -> &'static mut T {
    static KEPT: Mutex<Vec<usize>> = Mutex::new(Vec::new());
    let leaked = Box::leak(Box::new(value));
    KEPT.lock().unwrap_or_else(PoisonError::into_inner).push(std::ptr::from_mut(leaked).addr());
    leaked
}

/// Where nothing is given, only a type that can be nothing fits.
fn read<'a, T: Deserialize<'a>>(value: Option<&'a Value>) -> Result<T, Misfit> {
    static NOTHING: Value = Value::Null;
    match value {
        Some(value) => T::deserialize(value),
        None => T::deserialize(&NOTHING).map_err(|_| Misfit::new("the row gives nothing for it")),
    }
}

/// The names of a struct's fields; for any other type, none.
pub fn fields_of<'a, T: Deserialize<'a>>() -> &'static [&'static str] {
    let mut fields: &[&str] = &[];
    let _ = T::deserialize(FieldProbe(&mut fields));
    fields
}

struct FieldProbe<'a>(&'a mut &'static [&'static str]);

impl<'de> de::Deserializer<'de> for FieldProbe<'_> {
    type Error = Misfit;

    fn deserialize_any<V: Visitor<'de>>(self, _: V) -> Result<V::Value, Misfit> {
        Err(Misfit::new(""))
    }

    fn deserialize_struct<V>(
        self,
        _: &'static str,
        fields: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, Misfit>
    where
        V: Visitor<'de>,
    {
        *self.0 = fields;
        self.deserialize_any(visitor)
    }

    forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf option unit unit_struct newtype_struct
        seq tuple tuple_struct map enum identifier ignored_any
    }
}

/// The signature of a closure which takes a `G`.
pub(crate) fn signature_of<G: de::DeserializeOwned>() -> Signature {
    let fields = match fields_of::<G>() {
        [] => positions_of::<G>().map_or_else(|| vec![Key::Given.to_string()], |count| vec![String::new(); count]),
        fields => fields.iter().map(|&field| field.to_owned()).collect(),
    };
    Signature { name: String::new(), fields }
}
