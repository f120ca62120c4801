//! A generator that a table writes, as a strategy.

use playtable_table::document::generator::Generator;
use playtable_table::source::Fault;
use playtable_table::value::{Amount, Value};
use proptest::prelude::*;

use super::shape::{self, Values};

/// `examples` give the shape of the fields that the generator leaves out.
pub fn strategy(generator: &Generator, examples: &[&Value]) -> Result<Values, Fault> {
    Ok(match generator {
        Generator::Integers([low, high]) => (*low..=*high).prop_map(shape::integer).boxed(),
        Generator::Floats([low, high]) => {
            (*low..=*high).prop_map(|float| Value::Number(Amount::Float(float).into())).boxed()
        }
        Generator::Choice(choices) => prop::sample::select(choices.clone()).boxed(),
        Generator::Pattern(pattern, span) => {
            let texts = prop::string::string_regex(pattern);
            texts
                .map_err(|cause| span.fault(format!("text cannot be made from this pattern: {cause}")))?
                .prop_map(Value::Text)
                .boxed()
        }
        Generator::List(item, [shortest, longest]) => {
            prop::collection::vec(strategy(item, &[])?, *shortest..=*longest).prop_map(Value::List).boxed()
        }
        Generator::Items(items) => {
            items.iter().map(|item| strategy(item, &[])).collect::<Result<Vec<_>, _>>()?.prop_map(Value::List).boxed()
        }
        Generator::Fields(fields) => shape::maps(examples, fields)?,
    })
}
