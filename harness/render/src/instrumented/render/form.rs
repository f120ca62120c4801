//! A form that has a name.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use serde::{Deserialize, Serialize};

use super::scope::{Bound, Filling, Scope};
use super::{Edits, Tag};
use crate::Result;
use crate::filling::bad_rule;
use crate::instrumented::control::is_true;
use crate::instrumented::field::Kind;
use crate::instrumented::{Form, WarningKind};
use crate::program::{BlockId, Operation, Place, Variable};
use crate::run::Run;
use crate::value::Key;

#[derive(Debug, Serialize, Deserialize)]
pub struct NamedForm {
    pub tag: Tag,
    pub name: Key,
    /// The key and the name of each element inside that has both.
    pub names_by_key: Vec<(String, String)>,
    pub content: Option<BlockId>,
    pub at: Place,
}

impl Operation for NamedForm {
    fn run<'a>(&'a self, run: &mut Run<'a>, out: &mut String) -> Result<()> {
        let data = run.detached(Variable::DATA);
        let scope = Scope::of(&data)?;
        let form = scope.form_control(&self.name);
        form.map_or(Ok(()), |form| form.check())?;
        let filling = form.map(|form| Arc::new(Filling::new(form.clone(), &self.names_by_key)));
        // The content goes first, as it shows which hidden fields have elements of their own.
        let inside = Scope { form: filling.clone(), ..scope.clone() };
        let content = inside.enter(run, |run| self.content.map(|block| run.capture(block, out)).transpose())?;
        let mut hidden = String::new();
        match &filling {
            Some(filling) => (0..filling.form.fields.len())
                .rev()
                .filter_map(|position| filling.field(position))
                .try_for_each(|bound| self.add_hidden(bound, scope, run, &mut hidden))?,
            None => self.warn(WarningKind::UncontrolledForm, scope, run, || "has no form control".to_owned()),
        }
        let has_content = content.is_some() || !hidden.is_empty();
        let edits = form.map(|form| self.edits(form)).unwrap_or_default();
        self.tag.start(&edits, scope.cursor.as_deref(), has_content, out)?;
        out.extend([hidden, content.unwrap_or_default()]);
        self.tag.end(has_content, out);
        Ok(())
    }
}

impl NamedForm {
    fn edits<'f>(&self, form: &'f Form) -> Edits<'f> {
        let mut edits = Edits::default();
        if self.tag.attribute("method").is_none_or(str::is_empty) {
            edits.set("method", "post");
        }
        for (name, value) in [("action", &form.action), ("method", &form.method), ("name", &form.name)] {
            if is_true(value) {
                edits.set(name, value);
            }
        }
        edits
    }

    /// Writes an input for each value of a hidden field that no element has taken, from the last to the first.
    fn add_hidden(&self, bound: Bound, scope: &Scope, run: &Run, out: &mut String) -> Result<()> {
        let (field, values) = (bound.valued.field, bound.valued.current().unwrap_or_default());
        if !matches!(field.kind, Kind::Hidden) || field.remove {
            return Ok(());
        }
        if values.iter().all(String::is_empty) {
            if field.required {
                return Err(bad_rule(format!("the hidden field `{}` is required; give it a value", field.name)));
            }
            if !field.optional {
                let problem = || format!("has no value for the hidden field `{}`, which is not optional", field.name);
                self.warn(WarningKind::EmptyHiddenField, scope, run, problem);
            }
        }
        let (input, taken) = (Tag::named("input"), bound.filled.map_or(0, |filled| filled.load(Ordering::Relaxed)));
        for value in values.iter().skip(taken).rev().filter(|value| !value.is_empty()) {
            let mut edits = Edits::default();
            edits.set("name", &field.name);
            edits.set("type", "hidden");
            edits.set("value", value);
            input.start(&edits, None, false, out)?;
        }
        Ok(())
    }

    fn warn(&self, kind: WarningKind, scope: &Scope, run: &Run, problem: impl FnOnce() -> String) {
        if let Some(warnings) = &scope.warnings {
            let message = format!("the form `{}` {}", self.name.as_str(), problem());
            warnings.add(kind, message, |report| run.locate(report, self.at));
        }
    }
}
