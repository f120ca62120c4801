//! Controls: what the calling program attaches to a page's ids.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::sync::Arc;

use serde::{Serialize, Serializer};

use super::{Field, Form};
use crate::escape::Escape;
use crate::{Map, Value};

/// The controls of one render, by key: the part of an id before any dot, or a form's name.
#[derive(Clone, Debug, Default, Serialize)]
#[serde(transparent)]
pub struct Controls(pub(super) Map);

impl Controls {
    /// No controls.
    pub fn new() -> Self {
        Self::default()
    }

    /// The same controls, with this one set.
    pub fn with(mut self, key: &str, control: impl Into<Control>) -> Self {
        self.set(key, control);
        self
    }

    /// Sets the control of a key.
    pub fn set(&mut self, key: &str, control: impl Into<Control>) {
        self.0.insert(key, Value::opaque(control.into()));
    }
}

impl<K: AsRef<str>, C: Into<Control>> FromIterator<(K, C)> for Controls {
    fn from_iter<I: IntoIterator<Item = (K, C)>>(controls: I) -> Self {
        controls.into_iter().fold(Self::new(), |all, (key, control)| all.with(key.as_ref(), control))
    }
}

/// Any one control. Make it with `From`: of text, a number, a [`Change`], a [`Loop`], a [`Form`] or a [`Field`].
///
/// `None`, like the default, is no control. A control can be a field of the data that a template renders.
#[derive(Clone, Debug, Default)]
pub struct Control(pub(super) Kind);

#[derive(Clone, Debug, Default)]
pub enum Kind {
    #[default]
    Nothing,
    Change(Change),
    Loop(Arc<Loop>),
    Form(Arc<Form>),
    Field(Arc<Field>),
}

impl Serialize for Control {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Value::opaque(self.clone()).serialize(serializer)
    }
}

macro_rules! controls {
    ($($kind:ident),*; $($text:ty),*) => {
        $(impl From<$kind> for Control {
            fn from(control: $kind) -> Self {
                Self(Kind::$kind(control.into()))
            }
        })*

        $(impl From<$text> for Control {
            fn from(text: $text) -> Self {
                Change::new().text(Value::from(text).to_text().unwrap_or_default()).into()
            }
        })*
    };
}

controls!(Change, Loop, Form, Field; &str, String, bool, i32, i64, u32, u64, usize, f64);

impl<C: Into<Control>> From<Option<C>> for Control {
    fn from(control: Option<C>) -> Self {
        control.map(Into::into).unwrap_or_default()
    }
}

/// Changes one element: the original's `replace` and `args`.
#[derive(Clone, Debug, Default)]
pub struct Change {
    pub(super) content: Option<(String, Escape)>,
    /// None removes the attribute.
    pub(super) args: BTreeMap<String, Option<String>>,
    pub(super) remove: bool,
    pub(super) remove_tag: bool,
}

impl Change {
    /// Changes nothing yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Replaces the content with text, which is escaped.
    pub fn text(self, text: impl Display) -> Self {
        Self { content: Some((text.to_string(), Escape::Text)), ..self }
    }

    /// Replaces the content with trusted markup, which is not escaped.
    pub fn raw(self, markup: impl Display) -> Self {
        Self { content: Some((markup.to_string(), Escape::None)), ..self }
    }

    /// Sets an attribute.
    pub fn arg(mut self, name: impl Into<String>, value: impl Display) -> Self {
        self.args.insert(name.into(), Some(value.to_string()));
        self
    }

    /// Removes an attribute.
    pub fn remove_arg(mut self, name: impl Into<String>) -> Self {
        self.args.insert(name.into(), None);
        self
    }

    /// Writes nothing at all in place of the element.
    pub fn remove(self, remove: bool) -> Self {
        Self { remove, ..self }
    }

    /// Writes the content without the tags.
    pub fn remove_tag(self, remove_tag: bool) -> Self {
        Self { remove_tag, ..self }
    }

    pub(super) fn given_text(&self) -> Option<&str> {
        self.content.as_ref().map(|(text, _)| text.as_str())
    }

    pub(super) fn given_arg(&self, name: &str) -> Option<&str> {
        self.args.get(name)?.as_deref()
    }
}

/// Whether a text counts as true, as it does in Perl.
pub fn is_true(text: &str) -> bool {
    !matches!(text, "" | "0")
}

/// Repeats an element's content for each row. Inside it, keys are looked up only in the row.
#[derive(Clone, Debug)]
pub struct Loop {
    /// The column of each key.
    pub(super) headers: Map,
    pub(super) rows: Vec<Vec<Control>>,
    pub(super) inclusive: bool,
    /// The cells past the last row, by column.
    fillers: Vec<Control>,
    /// For any column that has no filler of its own.
    filler: Control,
}

impl Loop {
    /// A loop with these keys, and no rows yet.
    pub fn new(headers: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let headers = headers.into_iter().zip(0_usize..).collect();
        Self { headers, rows: Vec::new(), inclusive: false, fillers: Vec::new(), filler: "N/A".into() }
    }

    /// Adds a row: a control for each header, in order.
    pub fn row(self, cells: impl IntoIterator<Item = impl Into<Control>>) -> Self {
        self.rows([cells])
    }

    /// Adds many rows.
    pub fn rows(mut self, rows: impl IntoIterator<Item = impl IntoIterator<Item = impl Into<Control>>>) -> Self {
        self.rows.extend(rows.into_iter().map(|cells| cells.into_iter().map(Into::into).collect()));
        self
    }

    /// Repeats the element's tags too, unless its id has the flag `ex`.
    pub fn inclusive(self, inclusive: bool) -> Self {
        Self { inclusive, ..self }
    }

    /// What each header gives when `:data` has stepped past the last row. Default: `N/A`.
    pub fn default(self, cell: impl Into<Control>) -> Self {
        Self { filler: cell.into(), ..self }
    }

    /// As [`default`](Self::default), with one for each header, in order.
    pub fn defaults(self, cells: impl IntoIterator<Item = impl Into<Control>>) -> Self {
        Self { fillers: cells.into_iter().map(Into::into).collect(), ..self }
    }

    pub(super) fn cell(&self, row: usize, column: usize) -> Option<&Control> {
        match self.rows.get(row) {
            Some(cells) => cells.get(column),
            None => self.fillers.get(column).filter(|it| !matches!(it.0, Kind::Nothing)).or(Some(&self.filler)),
        }
    }
}
