//! A foreign file as jaq's values, and the way back from those to places in the file.
//!
//! jaq's values have no room for a place. But it shares a string, a list or a map in place of copying it, and a part of
//! a string is a view into the whole. So a value's address says where in the file it came from.

use std::collections::BTreeMap;

use jaq_json::{Map, Num, Rc, Val};

use crate::limits::Limit;
use crate::source::Span;
use crate::text;
use crate::value::node::{Entry, Node, NodeKind, Repeats};
use crate::value::{Amount, Number, Spelling, Untyped, Value, json};

/// A row is traced to no more places than this.
const MOST_TRACED: usize = 8;

#[derive(Default)]
pub struct Atlas {
    /// The program's input. It keeps every address in `parts` from being used again.
    pub input: Val,
    /// What `fromjson` makes of the input, if that is text which holds JSON.
    pub parsed: Option<Val>,
    parts: BTreeMap<usize, Part>,
}

/// What lies at an address.
struct Part {
    length: usize,
    home: Home,
    /// How it is read, if it is text that has no type yet. It stays so if it reaches a row whole.
    spelling: Option<Spelling>,
}

#[derive(Clone, Copy)]
enum Home {
    /// The offset of the nearest item of a list that holds it, since that is most likely one test.
    Item(usize),
    /// It is the file's text.
    Text,
}

impl Atlas {
    pub fn of_data(data: Node) -> Self {
        let mut atlas = Self::default();
        atlas.input = atlas.chart(data, None);
        atlas
    }

    pub fn of_text(text: &str, may_be_parsed: bool) -> Self {
        let mut atlas = Self::default();
        atlas.input = atlas.chart_text(text, Home::Text, None);
        let data = may_be_parsed.then(|| json::parse_data(text, Span::from(0..text.len()), Repeats::LastWins).ok());
        atlas.parsed = data.flatten().map(|data| atlas.chart(data, None));
        atlas
    }

    fn chart(&mut self, Node { span, kind }: Node, item: Option<usize>) -> Val {
        let home = Home::Item(item.unwrap_or(span.start));
        let value = match kind {
            NodeKind::List(items) => items
                .into_iter()
                .map(|item| {
                    let start = item.span.start;
                    self.chart(item, Some(start))
                })
                .collect(),
            NodeKind::Map(entries) => {
                let entry = |entry: Entry| (Val::utf8_str(entry.key), self.chart(entry.value, item));
                Val::obj(entries.into_iter().map(entry).collect::<Map>())
            }
            NodeKind::Scalar(Value::Null) => Val::Null,
            NodeKind::Scalar(Value::Bool(flag)) => Val::Bool(flag),
            NodeKind::Scalar(Value::Number(number)) => Val::Num(to_num(&number)),
            NodeKind::Scalar(Value::Untyped(untyped)) => {
                return match typed(&untyped) {
                    Some(value) => self.chart(Node::from_value(value, span), item),
                    None if untyped.spelling == Spelling::Yaml && untyped.as_amount().is_none() => {
                        self.chart_text(&untyped.text, home, None)
                    }
                    None => self.chart_text(&untyped.text, home, Some(untyped.spelling)),
                };
            }
            NodeKind::Scalar(other) => return self.chart_text(&other.to_plain(), home, None),
        };
        self.parts.extend(address(&value).map(|address| (address, Part { length: 0, home, spelling: None })));
        value
    }

    fn chart_text(&mut self, text: &str, home: Home, spelling: Option<Spelling>) -> Val {
        // The spare byte gives even an empty text an address of its own.
        let mut own = String::with_capacity(text.len() + 1);
        own.push_str(text);
        let value = Val::utf8_str(own);
        self.parts.extend(address(&value).map(|address| (address, Part { length: text.len(), home, spelling })));
        value
    }

    /// The part that the value is or lies in, and how far into it.
    fn part(&self, value: &Val) -> Option<(&Part, usize)> {
        let address = address(value)?;
        let (start, part) = self.parts.range(..=address).next_back()?;
        (address - start <= part.length).then_some((part, address - start))
    }

    /// The offset in the file that the value comes from, if that can be told.
    pub fn offset(&self, value: &Val) -> Option<usize> {
        self.part(value).map(|(part, depth)| if let Home::Item(offset) = part.home { offset } else { depth })
    }

    /// The value as a tree that stands at `span`. Its offsets are added to `trace`, and its size to `bytes`.
    pub fn node(&self, value: &Val, span: Span, trace: &mut Vec<usize>, bytes: &mut usize) -> Result<Node, String> {
        Return { atlas: self, span, trace, bytes }.node(value, 0, true)
    }
}

/// The way back of one row.
struct Return<'a> {
    atlas: &'a Atlas,
    span: Span,
    trace: &'a mut Vec<usize>,
    bytes: &'a mut usize,
}

impl Return<'_> {
    /// What lies inside a traced value is not traced, as it says no more.
    fn node(&mut self, value: &Val, depth: usize, is_traced: bool) -> Result<Node, String> {
        if depth > Limit::Nesting.get() {
            return Err(Limit::Nesting.exceeded("a row nests deeper than"));
        }
        let offset = is_traced.then(|| self.atlas.offset(value)).flatten();
        self.trace.extend(offset.filter(|offset| self.trace.len() < MOST_TRACED && !self.trace.contains(offset)));
        let is_traced = is_traced && offset.is_none();
        let kind = match value {
            Val::Arr(items) => NodeKind::List(
                items.iter().map(|item| self.node(item, depth + 1, is_traced)).collect::<Result<_, _>>()?,
            ),
            Val::Obj(map) => {
                let mut entries = Vec::with_capacity(map.len());
                for (key, item) in map.iter() {
                    let Val::TStr(key) = key else { return Err(format!("the key {} is not text", shown(key))) };
                    let key = self.text(key)?;
                    entries.push(Entry { key, key_span: self.span, value: self.node(item, depth + 1, is_traced)? });
                }
                NodeKind::Map(entries)
            }
            Val::Null => NodeKind::Scalar(Value::Null),
            Val::Bool(flag) => NodeKind::Scalar(Value::Bool(*flag)),
            Val::Num(number) => NodeKind::Scalar(Value::Number(from_num(number)?)),
            Val::TStr(bytes) | Val::BStr(bytes) => {
                let whole = self.atlas.part(value).filter(|(part, depth)| *depth == 0 && part.length == bytes.len());
                NodeKind::Scalar(match (self.text(bytes)?, whole.and_then(|(part, _)| part.spelling)) {
                    (text, Some(spelling)) => Value::Untyped(Untyped::new(text, spelling)),
                    (text, None) => Value::Text(text),
                })
            }
        };
        self.charge(size_of::<Entry>())?;
        Ok(Node { span: self.span, kind })
    }

    fn text(&mut self, bytes: &[u8]) -> Result<String, String> {
        self.charge(bytes.len())?;
        let shown = || format!("the text `{}` is not UTF-8", text::shorten(&text::from_bytes(bytes), 60));
        std::str::from_utf8(bytes).map(str::to_owned).map_err(|_| shown())
    }

    fn charge(&mut self, bytes: usize) -> Result<(), String> {
        *self.bytes = self.bytes.saturating_add(bytes);
        if *self.bytes > Limit::TableSize.get() {
            return Err(Limit::TableSize.exceeded("it may never end, as its rows take more than"));
        }
        Ok(())
    }
}

pub fn shown(value: &Val) -> String {
    text::shorten(&value.to_string(), 60).into_owned()
}

fn address(value: &Val) -> Option<usize> {
    match value {
        Val::TStr(bytes) | Val::BStr(bytes) => Some(bytes.as_ptr().addr()),
        Val::Arr(items) => Some(Rc::as_ptr(items).addr()),
        Val::Obj(map) => Some(Rc::as_ptr(map).addr()),
        _ => None,
    }
}

/// What a bare YAML scalar is to any reader of YAML. `007` and the like, on which readers differ, stay open.
fn typed(untyped: &Untyped) -> Option<Value> {
    untyped.resolved().or_else(|| {
        let amount = untyped.as_amount().filter(|_| untyped.spelling == Spelling::Yaml)?;
        let unsigned = untyped.text.trim_start_matches(['+', '-']).as_bytes();
        let is_number = !matches!(unsigned, [b'0', b'0'..=b'9', ..] | [b'a'..=b'z' | b'A'..=b'Z', ..]);
        is_number.then(|| Value::Number(Number::spelled(amount, &untyped.text)))
    })
}

/// jaq keeps a decimal's digits until it does sums with it.
fn to_num(number: &Number) -> Num {
    let numeral = json::numeral(number);
    match number.amount {
        Amount::Float(float) if !float.is_finite() => Num::Float(float),
        _ => Num::from_str_radix(&numeral, 10).unwrap_or_else(|| Num::Dec(Rc::new(numeral.into_owned()))),
    }
}

fn from_num(number: &Num) -> Result<Number, String> {
    let numeral = number.to_string();
    match (number, Amount::parse(&numeral)) {
        (Num::Float(float), _) => Ok(Amount::Float(*float).into()),
        (_, Some(amount)) => Ok(Number::spelled(amount, &numeral)),
        (_, None) => Err(format!("the number {} is too large; make it text", text::shorten(&numeral, 60))),
    }
}
