//! What a script's worker is sent, and what it answers: JSON, one message a line. `docs/workers.md` is the reference.

use std::hash::{BuildHasher, RandomState};
use std::path::Path;
use std::time::Duration;

use playtable_table::value::{Amount, Content, Number, Value, json};
use playtable_table::words::Word;
use playtable_table::{text, words};

use crate::outcome::Ending;

/// The most that a double holds exactly, and so the most that every JSON reader does.
const LARGEST_SAFE_INTEGER: f64 = 9_007_199_254_740_991.0;

words! {
    /// How much a worker wants to be told about the values in `given`.
    #[derive(PartialOrd, Ord)]
    pub enum Detail {
        /// Only JSON.
        Plain = "plain",
        /// A number that JSON readers lose or lack is tagged.
        Exact = "exact",
        /// So is each value that can be read as more than one type.
        Cells = "cells",
    }
}

/// What starts a worker's every message, and tags values. No row can print it by chance.
pub struct Mark(pub String);

/// A worker's first message, once it has loaded its function.
pub struct Greeting {
    pub fields: Vec<String>,
    pub detail: Detail,
}

/// What a worker says of one row.
pub struct Reply {
    pub ending: Ending,
    pub traceback: String,
    pub duration: Option<Duration>,
    /// The error is of a kind that code seldom means to raise, such as that of a misspelt name.
    pub is_slip: bool,
    /// What another thread died of while the row ran.
    pub stray_error: Option<String>,
    /// A thread, a timer or a child still runs, and could print during a later row.
    pub has_leftovers: bool,
    /// The worker is unfit for another row.
    pub is_spoiled: bool,
}

impl Mark {
    pub fn new() -> Self {
        Self(format!("@playtable-{:016x}", RandomState::new().hash_one(())))
    }

    /// The line that asks for a row, or why its `given` cannot be sent.
    pub fn request(
        &self,
        id: usize,
        given: Option<&Value>,
        stdin: Option<&Path>,
        detail: Detail,
    ) -> Result<String, String> {
        let mut line = format!("{{\"id\":{id}");
        if let Some(given) = given {
            line.push_str(",\"given\":");
            self.push(&mut line, given, detail)?;
        }
        if let Some(path) = stdin {
            line.push_str(",\"stdin\":");
            json::push_quoted(&mut line, &path.to_string_lossy());
        }
        line.push_str("}\n");
        Ok(line)
    }

    fn push(&self, out: &mut String, value: &Value, detail: Detail) -> Result<(), String> {
        match value {
            Value::List(items) => {
                out.push('[');
                for (index, item) in items.iter().enumerate() {
                    out.push_str(if index == 0 { "" } else { "," });
                    self.push(out, item, detail)?;
                }
                out.push(']');
            }
            Value::Map(entries) => {
                out.push('{');
                for (index, (key, item)) in entries.iter().enumerate() {
                    out.push_str(if index == 0 { "" } else { "," });
                    json::push_quoted(out, key);
                    out.push(':');
                    self.push(out, item, detail)?;
                }
                out.push('}');
            }
            // The text of such a number says more than its value: `1.10`, `0xFF`, or a decimal of thirty digits.
            Value::Number(number) if detail == Detail::Cells && number.written() != number.amount.to_string() => {
                self.push_cell(out, value, value)?
            }
            Value::Number(number) => self.push_number(out, number, detail)?,
            Value::Untyped(untyped) => {
                let resolved = match untyped.content() {
                    Some(Content::BadData(cause)) if detail < Detail::Cells => return Err(cause.clone()),
                    Some(Content::Binary(bytes)) => Some(Value::List(
                        bytes.iter().map(|&byte| Value::Number(Amount::Int(byte.into()).into())).collect(),
                    )),
                    _ => untyped.resolved().or_else(|| untyped.as_structure().cloned()),
                };
                let any = resolved.unwrap_or_else(|| Value::Text(untyped.text.clone()));
                if detail == Detail::Cells { self.push_cell(out, value, &any)? } else { self.push(out, &any, detail)? }
            }
            _ => out.push_str(&json::compact(value)),
        }
        Ok(())
    }

    /// The value's text, what it is to a parameter of any type, and each type that it can be read as.
    fn push_cell(&self, out: &mut String, value: &Value, any: &Value) -> Result<(), String> {
        out.extend(["{\"", &self.0, "\":"]);
        json::push_quoted(out, &value.to_plain());
        out.push_str(",\"any\":");
        self.push(out, any, Detail::Exact)?;
        match if let Value::Untyped(untyped) = value { untyped.content() } else { None } {
            Some(Content::Binary(_)) => out.push_str(",\"bytes\":true"),
            Some(Content::BadData(cause)) => out.extend([",\"flaw\":", &json::quoted(cause)]),
            _ => {}
        }
        if let Some(amount) = value.as_amount() {
            out.push_str(",\"number\":");
            self.push_number(out, &amount.into(), Detail::Exact)?;
        }
        if let Some(flag) = value.as_bool() {
            out.push_str(if flag { ",\"flag\":true" } else { ",\"flag\":false" });
        }
        out.push_str(if value.is_null() { ",\"null\":true}" } else { "}" });
        Ok(())
    }

    fn push_number(&self, out: &mut String, number: &Number, detail: Detail) -> Result<(), String> {
        let numeral = json::numeral(number);
        let (is_lacked, is_lost) = match number.amount {
            Amount::Float(float) => (!float.is_finite(), false),
            _ => (false, number.amount.to_f64().abs() > LARGEST_SAFE_INTEGER),
        };
        match detail {
            Detail::Plain if is_lacked => {
                return Err(format!("JSON has no {numeral}, and the worker asks for no more"));
            }
            Detail::Exact | Detail::Cells if is_lacked || is_lost => {
                out.extend(["{\"", &self.0, "\":\"", &numeral, "\"}"])
            }
            _ => out.push_str(&numeral),
        }
        Ok(())
    }

    /// A worker's first message, or why it will run no row.
    pub fn greeting(&self, line: &[u8]) -> Result<Greeting, String> {
        let mut greeting = Greeting { fields: Vec::new(), detail: Detail::Plain };
        for (key, value) in entries(line)? {
            match (key.as_str(), value) {
                ("refused", Value::Text(cause)) => return Err(cause),
                ("values", Value::Text(word)) => greeting.detail = Detail::parse("kind of `values`", &word)?,
                ("fields", Value::List(fields)) => {
                    greeting.fields = fields.iter().map(|field| field.to_plain().into_owned()).collect()
                }
                _ => return Err(misspoken(&format!("its first message cannot have this `{key}`"), line)),
            }
        }
        Ok(greeting)
    }

    /// The reply to request `id`, or why the message is not that.
    pub fn reply(&self, id: usize, line: &[u8]) -> Result<Reply, String> {
        let entries = entries(line)?;
        if !entries.iter().any(|(key, value)| key == "id" && value.to_plain() == id.to_string()) {
            return Err(misspoken(&format!("a request has one reply, which repeats its `id`, here {id}"), line));
        }
        let (mut reply, mut endings) = (Reply::of(Ending::TimedOut), Vec::with_capacity(1));
        for (key, value) in entries {
            match (key.as_str(), value) {
                ("id", _) => {}
                ("result", mut result) => {
                    self.untag(&mut result)?;
                    endings.push(Ending::Returned(result));
                }
                ("error", Value::Text(message)) => endings.push(Ending::Failed(message)),
                ("refused", Value::Text(cause)) => endings.push(Ending::Refused(cause.trim_end().to_owned())),
                ("traceback", Value::Text(traceback)) => reply.traceback = traceback,
                ("seconds", Value::Number(seconds)) => {
                    reply.duration = Duration::try_from_secs_f64(seconds.amount.to_f64()).ok()
                }
                ("stray", Value::Text(error)) => reply.stray_error = Some(error),
                ("slip", Value::Bool(flag)) => reply.is_slip = flag,
                ("leftovers", Value::Bool(flag)) => reply.has_leftovers = flag,
                ("spoiled", Value::Bool(flag)) => reply.is_spoiled = flag,
                _ => return Err(misspoken(&format!("a reply cannot have this `{key}`"), line)),
            }
        }
        match <[Ending; 1]>::try_from(endings) {
            Ok([ending]) => Ok(Reply { ending, ..reply }),
            Err(_) => Err(misspoken("a reply has one of `result`, `error` and `refused`", line)),
        }
    }

    /// Reads the tagged numbers, and forgets how the worker's language spells the others.
    fn untag(&self, value: &mut Value) -> Result<(), String> {
        match value {
            Value::Map(entries) if entries.len() == 1 && entries[0].0 == self.0 => {
                let numeral = entries[0].1.to_plain();
                let amount = Amount::parse(&numeral);
                let amount = amount.ok_or_else(|| format!("the result cannot be sent: `{numeral}` is no number"))?;
                *value = Value::Number(amount.into());
            }
            Value::Map(entries) => entries.iter_mut().try_for_each(|(_, item)| self.untag(item))?,
            Value::List(items) => items.iter_mut().try_for_each(|item| self.untag(item))?,
            Value::Number(number) => number.spelling = None,
            _ => {}
        }
        Ok(())
    }
}

impl Reply {
    fn of(ending: Ending) -> Self {
        Self {
            ending,
            traceback: String::new(),
            duration: None,
            is_slip: false,
            stray_error: None,
            has_leftovers: false,
            is_spoiled: false,
        }
    }
}

fn entries(line: &[u8]) -> Result<Vec<(String, Value)>, String> {
    let json = std::str::from_utf8(line).map_err(|_| misspoken("it is not UTF-8", line))?;
    match json::parse(json) {
        Ok(Value::Map(entries)) => Ok(entries),
        Ok(_) => Err(misspoken("it is not a JSON object", line)),
        Err(fault) => Err(misspoken(&fault.message, line)),
    }
}

/// Why the first of two replies is refused.
pub fn one_of_two(line: &[u8]) -> String {
    misspoken("a request has only one reply", line)
}

fn misspoken(cause: &str, line: &[u8]) -> String {
    format!(
        "the worker's message cannot be read: {cause}; it sent {}",
        text::shorten(text::from_bytes(line).trim(), 200)
    )
}
