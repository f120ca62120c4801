//! The table key `generate`: where `explore` is to draw inputs from.

use crate::key::Key;
use crate::source::{Fault, Span};
use crate::value::node::{Entry, Node, NodeKind};
use crate::value::{Amount, Value};
use crate::words::Word;
use crate::{text, words};

const USUAL_LENGTH: [usize; 2] = [0, 8];
const LONGEST_LIST: i128 = 100_000;
const INPUTS: [Key; 5] = [Key::Given, Key::Stdin, Key::Argv, Key::Env, Key::Files];

words! {
    enum Kind {
        Range = "range",
        Pattern = "pattern",
        Choice = "choice",
        List = "list",
    }
}

#[derive(Debug, Clone)]

/// How to make up one value.
pub enum Generator {
    /// Both ends included.
    Integers([i128; 2]),
    /// Between these two.
    Floats([f64; 2]),
    /// Text that matches this pattern, which is written at the span.
    Pattern(String, Span),
    /// One of these.
    Choice(Vec<Value>),
    /// With its least and greatest length.
    List(Box<Generator>, [usize; 2]),
    /// A list with a generator for each place.
    Items(Vec<Generator>),
    /// Some fields of a map. The others are shaped like the rows'.
    Fields(Vec<(String, Generator)>),
}

impl Generator {
    /// Reads a map of a row's inputs.
    pub fn read_inputs(node: Node) -> Result<Self, Fault> {
        let entries = node.entries("generate")?;
        let inputs = INPUTS.map(Key::word);
        match entries.iter().find(|entry| !inputs.contains(&entry.key.as_str())) {
            Some(Entry { key, key_span, .. }) => {
                Err(key_span.fault(format!("`generate` takes {}; did you mean `given.{key}`?", text::listing(inputs))))
            }
            None => Self::fields(entries),
        }
    }

    fn fields(entries: Vec<Entry>) -> Result<Self, Fault> {
        entries
            .into_iter()
            .map(|entry| Ok((entry.key, Self::read(entry.value)?)))
            .collect::<Result<_, _>>()
            .map(Self::Fields)
    }

    fn read(node: Node) -> Result<Self, Fault> {
        let Node { span, kind } = node.opened();
        let mut entries = match kind {
            NodeKind::List(items) => {
                return items.into_iter().map(Self::read).collect::<Result<_, _>>().map(Self::Items);
            }
            NodeKind::Map(entries) => entries,
            NodeKind::Scalar(_) => {
                return Err(span.fault(format!("a generator is a map with one of {}", text::listing(Kind::SPELLINGS))));
            }
        };
        // A field may be called `range`, and then holds a generator.
        let kind_of = |entry: &Entry| {
            Kind::from_word(&entry.key)
                .filter(|&kind| kind == Kind::List || !matches!(entry.value.kind, NodeKind::Map(_)))
        };
        let Some((at, kind)) = entries.iter().enumerate().find_map(|(at, entry)| Some((at, kind_of(entry)?))) else {
            return Self::fields(entries);
        };
        let value = entries.remove(at).value;
        let has_length = kind == Kind::List && entries.last().is_some_and(|entry| entry.key == "length");
        let length = if has_length { entries.pop() } else { None };
        if let Some(extra) = entries.first() {
            return Err(extra.key_span.fault(format!("`{}` has no meaning beside `{kind}`", extra.key)));
        }
        Ok(match kind {
            Kind::Range => match ends(&value, "range")? {
                [Amount::Int(low), Amount::Int(high)] => Self::Integers([low, high]),
                ends => Self::Floats(ends.map(Amount::to_f64)),
            },
            Kind::Pattern => Self::Pattern(value.text("pattern")?, value.span),
            Kind::Choice => match value.clone().opened().into_value() {
                Value::List(choices) if !choices.is_empty() => Self::Choice(choices),
                _ => return Err(value.mistyped("choice", "a list of one value or more")),
            },
            Kind::List => Self::List(
                Box::new(Self::read(value)?),
                length.map_or(Ok(USUAL_LENGTH), |length| lengths(&length.value))?,
            ),
        })
    }
}

fn ends(node: &Node, key: &str) -> Result<[Amount; 2], Fault> {
    let ends = match node.clone().opened().into_value() {
        Value::List(ends) if ends.len() == 2 => ends[0].as_amount().zip(ends[1].as_amount()),
        _ => None,
    };
    let is_in_order = |ends: &(Amount, Amount)| match *ends {
        (Amount::Int(low), Amount::Int(high)) => low <= high,
        (low, high) => low.to_f64() < high.to_f64() && (high.to_f64() - low.to_f64()).is_finite(),
    };
    ends.filter(is_in_order)
        .map(Into::into)
        .ok_or_else(|| node.mistyped(key, "the least and the greatest, such as [0, 99]"))
}

fn lengths(node: &Node) -> Result<[usize; 2], Fault> {
    match ends(node, "length")? {
        [Amount::Int(low @ 0..), Amount::Int(high @ ..=LONGEST_LIST)] => Ok([low as usize, high as usize]),
        _ => Err(node.mistyped("length", &format!("two whole numbers from 0 to {LONGEST_LIST}"))),
    }
}
