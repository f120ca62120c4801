//! What one marker does when the page is rendered.

use std::borrow::Cow;
use std::slice;

use serde::{Deserialize, Serialize};

use crate::escape::Escape;
use crate::fields::nearest;
use crate::program::{Operation, Variable};
use crate::run::{Run, write_scalar};
use crate::value::{Key, Truth};
use crate::{Error, ErrorKind, Map, Result, Value};

#[derive(Debug, Serialize, Deserialize)]
pub struct Marker {
    pub(super) name: Key,
    pub(super) role: Role,
    /// The comment, which is copied if the data lacks the name.
    pub(super) written: Box<str>,
    pub(super) required: bool,
    /// Counts the open regions, from the outermost dropped one in.
    pub(super) dropped: Variable,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub enum Role {
    Slot(Escape),
    Opens,
    Closes,
}

impl Operation for Marker {
    fn run<'a>(&'a self, run: &mut Run<'a>, out: &mut String) -> Result<()> {
        let dropped = if let Value::Int(count) = run.variable(self.dropped) { *count } else { 0 };
        let data = run.variable(Variable::DATA).as_map();
        let change = match (data.and_then(|data| self.name.find(data)), self.role) {
            (None, _) if self.required => return Err(self.missing_from(data)),
            (None, _) if dropped == 0 => {
                out.push_str(&self.written);
                0
            }
            (Some(value), Role::Slot(escape)) if dropped == 0 => return self.insert(value, escape, run, out),
            (Some(value), Role::Opens) if dropped > 0 || !Truth::Filled.holds(value) => 1,
            (Some(_), Role::Closes) if dropped > 0 => -1,
            _ => 0,
        };
        run.overwrite(self.dropped, Cow::Owned(Value::Int(dropped.saturating_add(change))));
        Ok(())
    }
}

impl Marker {
    fn insert(&self, value: &Value, escape: Escape, run: &Run, out: &mut String) -> Result<()> {
        for (index, item) in value.as_list().unwrap_or(slice::from_ref(value)).iter().enumerate() {
            if index > 0 {
                out.push('\n');
            }
            if !write_scalar(item, escape, out) && !item.is_null() {
                let (name, found) = (self.name.as_str(), item.describe());
                let message =
                    format!("the slot `{name}` takes a string, a number or a list of them, but holds {found}");
                return Err(Error::new(ErrorKind::Data, message));
            }
            run.check_size(out)?;
        }
        Ok(())
    }

    fn missing_from(&self, data: Option<&Map>) -> Error {
        let name = self.name.as_str();
        let hint = match data.and_then(|data| nearest(name, data.keys())) {
            Some(key) => format!("is its `{key}` meant?"),
            None => "add it, or turn `strict` off".to_owned(),
        };
        Error::new(ErrorKind::Data, format!("the data has no `{name}` for this marker; {hint}"))
    }
}
