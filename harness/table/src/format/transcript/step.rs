//! One step of a transcript, as the keys of a row.

use crate::key::Key;
use crate::matcher::ExactKey;
use crate::source::{Fault, Span};
use crate::text;
use crate::value::node::{Entry, Node, NodeKind};
use crate::value::{Amount, Value};
use crate::words::Word;

const LONGEST_NAME: usize = 60;

pub struct Step {
    pub span: Span,
    /// The command line, on one line.
    pub name: String,
    pub is_skipped: bool,
    entries: Vec<Entry>,
}

impl Step {
    /// The program is not searched for placeholders, and nor are arguments under `argv`.
    pub fn new(span: Span, shown: &str, program: &str, arguments: Vec<String>) -> Self {
        let name = text::shorten(shown, LONGEST_NAME).into_owned();
        let mut step = Self { span, name, is_skipped: false, entries: Vec::new() };
        let program = program.replace("{dir}", "{{dir}}").replace("{given}", "{{given}}");
        step.set(Key::Command, Value::List(vec![Value::Text(program)]), span);
        step.set(Key::Argv, Value::List(arguments.into_iter().map(Value::Text).collect()), span);
        step
    }

    pub fn set(&mut self, key: Key, value: Value, span: Span) {
        self.entries.push(Entry { key: key.word().to_owned(), key_span: span, value: Node::from_value(value, span) });
    }

    /// What the stream must be like.
    pub fn show(&mut self, stream: Key, output: String, span: Span) {
        self.set(stream, Value::Map(vec![(ExactKey::Like.to_string(), Value::Text(output))]), span);
    }

    /// A later one replaces an earlier one of its name.
    pub fn set_variables(&mut self, variables: Vec<(String, Value)>) {
        let mut last: Vec<(String, Value)> = Vec::new();
        for (name, value) in variables {
            last.retain(|(earlier, _)| *earlier != name);
            last.push((name, value));
        }
        if !last.is_empty() {
            self.set(Key::Env, Value::Map(last), self.span);
        }
    }

    /// Reads a status as trycmd spells it.
    pub fn set_status(&mut self, status: &str, span: Span) -> Result<(), Fault> {
        let exit = match (status, status.parse::<i32>()) {
            ("success", _) => Value::Number(Amount::Int(0).into()),
            (_, Ok(code)) => Value::Number(Amount::Int(code.into()).into()),
            ("failed", _) => Value::Text("failure".to_owned()),
            ("interrupted", _) => Value::Text("signal".to_owned()),
            ("skipped", _) => {
                self.is_skipped = true;
                self.set(Key::Skip, Value::Bool(true), span);
                return Ok(());
            }
            _ => {
                return Err(span.fault(format!(
                    "unknown status `{}`; write an exit code, `success`, `failed`, `interrupted` or `skipped`",
                    text::shorten(status, 40)
                )));
            }
        };
        self.set(Key::Exit, exit, span);
        Ok(())
    }

    pub fn into_record(mut self) -> Node {
        let name = std::mem::take(&mut self.name);
        self.set(Key::Name, Value::Text(name), self.span);
        Node { span: self.span, kind: NodeKind::Map(self.entries) }
    }
}
