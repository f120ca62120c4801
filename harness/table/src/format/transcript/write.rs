//! Putting new output under a step's command.

use crate::format::edit::{Edit, Lines};
use crate::format::nested::Slot;
use crate::format::spot::Spot;
use crate::format::{Editable, Refusal, Writer};
use crate::value::Value;
use crate::value::node::Node;

struct Transcript<'a> {
    text: Lines<'a>,
    steps: &'a [Node],
}

/// `None` if the table is flat.
pub fn writer<'a>(table: Editable<'a>) -> Option<Box<dyn Writer + 'a>> {
    Some(Box::new(Transcript { text: table.text, steps: table.body.records()? }))
}

impl Writer for Transcript<'_> {
    fn set(&self, row: usize, spot: Spot, value: &Value) -> Result<Vec<Edit>, Refusal> {
        let step = &self.steps[row];
        let span = Slot::at(step, spot).ok_or("a transcript shows nothing but output")?.node.span;
        let (margin, output) = (self.text.before(step.span.start), value.to_plain());
        let mut lines = String::from(if self.text.before(span.start).is_empty() { "" } else { "\n" });
        for (place, line) in output.split('\n').enumerate().filter(|_| !output.is_empty()) {
            // A wildcard that matches nothing keeps the line from being read as the transcript's own.
            let is_mistakable = line.starts_with("$ ")
                || ["```", "~~~"].iter().any(|marks| line.trim_start_matches(' ').starts_with(marks))
                || (place == 0 && (line.starts_with("> ") || line.starts_with("? ")));
            let margin = if line.is_empty() { margin.trim_end() } else { margin };
            lines.extend([margin, if is_mistakable { "[..]" } else { "" }, line, "\n"]);
        }
        Ok(vec![Edit::replace(span, lines)])
    }

    fn append(&self, _: &[(Spot, Value)]) -> Result<Vec<Edit>, Refusal> {
        Err("no step is ever added to a transcript".to_owned())
    }
}
