//! Strategies for inputs that are shaped like a table's rows.

use playtable_table::document::generator::Generator;
use playtable_table::key::Key;
use playtable_table::source::Fault;
use playtable_table::text;
use playtable_table::value::{Amount, Value};
use playtable_table::words::Word;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::strategy::Union;

use super::written;

/// Mixed into every text, since rows seldom hold them.
const AWKWARD: [&str; 10] = [" ", "0", "-", ".", "A", "\"", "<", "\n", "é", "日"];

pub type Values = BoxedStrategy<Value>;
type Fields = [(String, Generator)];

/// Maps of row keys. Each is one of `rows` with a new `given` and `stdin`, and whatever else has a generator.
pub fn inputs(rows: &[Value], written: Option<&Generator>) -> Result<Values, Fault> {
    let written: &Fields = if let Some(Generator::Fields(fields)) = written { fields } else { &[] };
    let varied = |row: &Value| {
        let keys =
            [Key::Given, Key::Stdin].map(Key::word).into_iter().chain(written.iter().map(|(key, _)| key.as_str()));
        let keys: Vec<&str> = keys.collect();
        Value::Map(entries(row).iter().filter(|(key, _)| keys.contains(&key.as_str())).cloned().collect())
    };
    let examples: Vec<Value> = rows.iter().map(varied).collect();
    let combine = |(row, new): (Value, Value)| {
        let kept = entries(&row).iter().filter(|(key, _)| new.get(key).is_none());
        Value::Map(entries(&new).iter().chain(kept).cloned().collect())
    };
    Ok((select(rows.to_vec()), maps(&examples.iter().collect::<Vec<_>>(), written)?).prop_map(combine).boxed())
}

pub fn integer(number: i128) -> Value {
    Value::Number(Amount::Int(number).into())
}

/// Maps with the keys of one example, and those that are `written`.
pub fn maps(examples: &[&Value], written: &Fields) -> Result<Values, Fault> {
    let examples: Vec<Value> = examples.iter().map(|example| typed(example)).collect();
    let mut key_sets: Vec<Vec<&str>> = Vec::new();
    for example in examples
        .iter()
        .filter(|example| matches!(example, Value::Map(_)))
        .chain(examples.is_empty().then_some(&Value::Null))
    {
        let mut keys: Vec<&str> = entries(example).iter().map(|(key, _)| key.as_str()).collect();
        keys.extend(written.iter().map(|(key, _)| key.as_str()).filter(|key| example.get(key).is_none()));
        if !key_sets.contains(&keys) {
            key_sets.push(keys);
        }
    }
    if key_sets.is_empty() {
        return maps(&[], written);
    }
    let field = |key: &str| {
        let values: Vec<&Value> = examples.iter().filter_map(|example| example.get(key)).collect();
        let values = match written.iter().find(|(name, _)| name == key) {
            Some((_, generator)) => written::strategy(generator, &values)?,
            None => like(&values)?,
        };
        Ok((Just(key.to_owned()), values))
    };
    let map = |keys: &Vec<&str>| {
        Ok(keys.iter().map(|key| field(key)).collect::<Result<Vec<_>, Fault>>()?.prop_map(Value::Map).boxed())
    };
    Ok(Union::new(key_sets.iter().map(map).collect::<Result<Vec<_>, Fault>>()?).boxed())
}

/// Values of the kinds that the examples have, of which there is at least one.
fn like(examples: &[&Value]) -> Result<Values, Fault> {
    let (mut integers, mut floats, mut texts, mut lists, mut structures, mut others) = Default::default();
    for example in examples {
        match typed(example) {
            Value::Number(number) => match number.amount {
                Amount::Int(number) => Vec::push(&mut integers, number),
                amount => Vec::push(&mut floats, amount.to_f64()),
            },
            Value::Text(text) => Vec::push(&mut texts, text),
            Value::List(items) => Vec::push(&mut lists, items),
            map @ Value::Map(_) => Vec::push(&mut structures, map),
            Value::Bool(_) => Vec::extend(&mut others, [Value::Bool(false), Value::Bool(true)]),
            other => others.push(other),
        }
    }
    let kinds = [
        (!integers.is_empty()).then(|| Ok(integers_like(&integers))),
        (!floats.is_empty()).then(|| Ok(floats_like(&floats))),
        (!texts.is_empty()).then(|| Ok(texts_like(texts))),
        (!lists.is_empty()).then(|| lists_like(&lists)),
        (!structures.is_empty()).then(|| maps(&structures.iter().collect::<Vec<_>>(), &[])),
        (!others.is_empty()).then(|| Ok(select(others).boxed())),
    ];
    Ok(Union::new(kinds.into_iter().flatten().collect::<Result<Vec<_>, _>>()?).boxed())
}

/// Small ones, ones among the examples, their neighbours, and ones well beyond them.
fn integers_like(examples: &[i128]) -> Values {
    let (low, high) = examples.iter().fold((0, 0), |(low, high), &number| (number.min(low), number.max(high)));
    let reach = high.max(low.saturating_neg()).saturating_mul(10).clamp(10_000, i128::MAX / 2);
    let neighbours = (select(examples.to_vec()), -1..=1_i128).prop_map(|(number, step)| number.saturating_add(step));
    prop_oneof![2 => -3..=12_i128, 3 => low..=high.saturating_mul(2), 1 => neighbours, 2 => 0..=reach, 1 => -reach..=reach].prop_map(integer).boxed()
}

fn floats_like(examples: &[f64]) -> Values {
    let reach =
        examples.iter().filter(|float| float.is_finite()).fold(1.0, |reach, float| float.abs().clamp(reach, 1e300));
    let halves = (-8..=8).prop_map(|halves: i32| f64::from(halves) / 2.0);
    let floats =
        prop_oneof![halves, select(examples.to_vec()), -2.0 * reach..2.0 * reach, -1000.0 * reach..1000.0 * reach];
    floats.prop_map(|float| Value::Number(Amount::Float(float).into())).boxed()
}

/// An example with a few edits, or new text from the examples' letters and words.
fn texts_like(examples: Vec<String>) -> Values {
    let words = examples.iter().flat_map(|text| text.split_whitespace()).map(str::to_owned);
    let letters = examples.iter().flat_map(|text| text.chars()).map(String::from);
    let mut pieces: Vec<String> = letters.chain(words).collect();
    pieces.sort();
    pieces.dedup();
    pieces.push(String::new());
    let piece = prop_oneof![4 => select(pieces), 1 => select(&AWKWARD[..]).prop_map(str::to_owned)].boxed();
    let edit = |(mut text, edits): (String, Vec<(Index, usize, String)>)| {
        for (place, cut, piece) in edits {
            let start = text::boundary(&text, place.index(text.len() + 1));
            text.replace_range(start..text::boundary(&text, start + cut), &piece);
        }
        text
    };
    let edited =
        (select(examples), prop::collection::vec((any::<Index>(), 0..3_usize, piece.clone()), 0..4)).prop_map(edit);
    prop_oneof![prop::collection::vec(piece, 0..12).prop_map(|pieces| pieces.concat()), edited]
        .prop_map(Value::Text)
        .boxed()
}

/// Lists of any length. Where all examples have one length they may be parameters, so each place also keeps its shape.
fn lists_like(examples: &[Vec<Value>]) -> Result<Values, Fault> {
    let items: Vec<&Value> = examples.iter().flatten().collect();
    let Some(longest) = examples.iter().map(Vec::len).max().filter(|&longest| longest > 0) else {
        return Ok(Just(Value::List(Vec::new())).boxed());
    };
    let any_length = prop::collection::vec(like(&items)?, 0..=longest + 4).prop_map(Value::List);
    if examples.iter().any(|example| example.len() != longest) {
        return Ok(any_length.boxed());
    }
    let places = (0..longest).map(|place| like(&examples.iter().map(|example| &example[place]).collect::<Vec<_>>()));
    Ok(prop_oneof![any_length, places.collect::<Result<Vec<_>, _>>()?.prop_map(Value::List)].boxed())
}

/// A cell as what it looks like. `007` looks like text, and an empty one stays as it is.
fn typed(example: &Value) -> Value {
    match example.structure() {
        Value::Untyped(cell) if !cell.is_null() => match (cell.as_bool(), cell.as_amount()) {
            (Some(flag), _) => Value::Bool(flag),
            (_, Some(amount)) if matches!(amount, Amount::Float(_)) || amount.to_string() == cell.text.trim() => {
                Value::Number(amount.into())
            }
            _ => Value::Text(cell.text.clone()),
        },
        other => other.clone(),
    }
}

fn entries(map: &Value) -> &[(String, Value)] {
    if let Value::Map(entries) = map { entries } else { &[] }
}
