//! Lists a program beside its source lines.
//!
//! An op is shown by way of its serialized form, so a dialect's own ops need no code to be explained.

use std::collections::{HashSet, VecDeque};
use std::fmt::Write;

use super::{BlockId, Op, Place, Program, RecordId, SourceId, Variable};
use crate::error::{printable, shorten};
use crate::{Map, Value};

/// Blocks nested deeper than this are listed after the rest, as called ones are.
const MOST_INDENTED: usize = 24;
const MOST_TEXT: usize = 100;

pub fn explain(program: &Program) -> String {
    let mut out = String::new();
    list(program, 0, &mut out);
    out
}

fn list(program: &Program, depth: usize, out: &mut String) {
    let line_starts = |text: &str| [0].into_iter().chain(text.match_indices('\n').map(|(end, _)| end + 1)).collect();
    let mut listing = Listing {
        program,
        line_starts: program.sources.iter().map(|source| line_starts(&source.file.text)).collect(),
        latest_line: None,
        seen: HashSet::from([BlockId::MAIN]),
        postponed: VecDeque::new(),
        out,
    };
    listing.block(BlockId::MAIN, depth);
    while let Some(id) = listing.postponed.pop_front() {
        listing.line(depth, &format!("block {}:", id.0));
        listing.block(id, depth + 1);
    }
}

struct Listing<'a> {
    program: &'a Program,
    line_starts: Vec<Vec<usize>>,
    latest_line: Option<(SourceId, usize)>,
    seen: HashSet<BlockId>,
    postponed: VecDeque<BlockId>,
    out: &'a mut String,
}

impl Listing<'_> {
    fn line(&mut self, depth: usize, text: &str) {
        _ = writeln!(self.out, "{}{}", "  ".repeat(depth + 2), printable(text));
    }

    fn text(&mut self, depth: usize, text: &str) {
        if !text.is_empty() {
            self.line(depth, &format!("Text {:?}", shorten(text, MOST_TEXT)));
        }
    }

    fn source_line(&mut self, at: Place) {
        let (Some(file), Some(starts)) = (self.program.file(at.source), self.line_starts.get(at.source.0)) else {
            return;
        };
        let number = starts.partition_point(|&start| start <= at.offset);
        if self.latest_line.replace((at.source, number)) != Some((at.source, number)) {
            let line = shorten(&file.text[starts[number - 1]..], MOST_TEXT);
            let line = line.lines().next().unwrap_or_default().trim();
            _ = writeln!(self.out, "{}", printable(&format!("{}:{number}: {line}", file.name)));
        }
    }

    fn block(&mut self, id: BlockId, depth: usize) {
        let Some(block) = self.program.blocks.get(id.0) else { return };
        for step in &block.steps {
            self.text(depth, &step.text);
            self.source_line(step.at);
            self.op(&step.op, depth);
        }
        self.text(depth, &block.tail);
    }

    fn op(&mut self, op: &Op, depth: usize) {
        let mut spelling = Spelling { program: self.program, blocks: Vec::new() };
        let text = match op {
            Op::Fail(details) => format!("Fail({:?})", crate::Error(details.clone()).message()),
            Op::Embed { data, .. } => format!("Embed(data: {})", spelling.of(&outline(data))),
            _ => spelling.of(&outline(op)),
        };
        self.line(depth, &text);
        if let Op::Embed { program, .. } = op {
            list(program, depth + 1, self.out);
            self.latest_line = None;
        }
        for id in spelling.blocks {
            if !self.seen.insert(id) {
                continue;
            }
            if matches!(op, Op::Call(_)) || depth >= MOST_INDENTED {
                self.postponed.push_back(id);
            } else {
                self.line(depth, &format!("block {}:", id.0));
                self.block(id, depth + 1);
            }
        }
    }
}

/// The serialized form, with the program's numbers still known for what they are.
fn outline(part: &impl serde::Serialize) -> Value {
    let marked = Value::from_serialize_marking(part, |newtype, value| match (newtype, &value) {
        ("BlockId", &Value::Int(id)) => Value::opaque(BlockId(id as usize)),
        ("Variable", &Value::Int(id)) => Value::opaque(Variable(id as usize)),
        ("RecordId", &Value::Int(id)) => Value::opaque(RecordId(id as usize)),
        (_, Value::Text(variant)) if newtype == &**variant => Value::opaque(Word(newtype)),
        _ => value,
    });
    marked.unwrap_or_else(|_| Value::opaque(Word("...")))
}

/// Shown with no quotes.
struct Word(&'static str);

struct Spelling<'a> {
    program: &'a Program,
    /// The blocks named so far.
    blocks: Vec<BlockId>,
}

impl Spelling<'_> {
    fn of(&mut self, value: &Value) -> String {
        match value {
            Value::Null => "null".to_owned(),
            Value::Bool(flag) => flag.to_string(),
            Value::Text(text) => format!("{:?}", shorten(text, MOST_TEXT)),
            Value::List(items) => format!("[{}]", items.iter().map(|it| self.of(it)).collect::<Vec<_>>().join(", ")),
            Value::Map(map) => self.variant(map).unwrap_or_else(|| format!("({})", self.fields(map))),
            Value::Object(_) => self.marked(value),
            number => number.to_text().unwrap_or_default().into_owned(),
        }
    }

    fn variant(&mut self, map: &Map) -> Option<String> {
        let (name, content) =
            map.iter().next().filter(|(name, _)| map.len() == 1 && name.starts_with(char::is_uppercase))?;
        let is_fields = content.as_map().is_some_and(|map| !map.keys().any(|key| key.starts_with(char::is_uppercase)));
        let content = self.of(content);
        Some(match name {
            "Dialect" | "Variable" | "Constant" => content,
            _ if is_fields => format!("{name}{content}"),
            _ => format!("{name}({content})"),
        })
    }

    /// Leaves out places, and whatever is off or empty.
    fn fields(&mut self, map: &Map) -> String {
        let says_nothing = |value: &Value| match value {
            Value::Null | Value::Bool(false) => true,
            Value::List(items) => items.is_empty(),
            Value::Map(map) => map.keys().eq(["source", "offset"]),
            _ => false,
        };
        let shown = map.iter().filter(|(_, value)| !says_nothing(value));
        shown.map(|(name, value)| format!("{name}: {}", self.of(value))).collect::<Vec<_>>().join(", ")
    }

    fn marked(&mut self, value: &Value) -> String {
        if let Some(Word(word)) = value.downcast_ref() {
            (*word).to_owned()
        } else if let Some(&variable) = value.downcast_ref() {
            match self.program.name_of(variable) {
                _ if variable == Variable::DATA => "data".to_owned(),
                "" => format!("${}", variable.0),
                name => format!("${name}"),
            }
        } else if let Some(record) = value.downcast_ref().and_then(|RecordId(id)| self.program.records.get(*id)) {
            format!("{{{}}}", record.fields.iter().map(|field| &*field.name).collect::<Vec<_>>().join(", "))
        } else if let Some(&id) = value.downcast_ref::<BlockId>() {
            self.blocks.push(id);
            format!("block {}", id.0)
        } else {
            "<closure>".to_owned()
        }
    }
}
