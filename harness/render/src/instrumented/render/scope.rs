//! What is in sight at a point of a render, and which of it governs an element.

use std::collections::HashMap;
use std::fmt::{self, Display};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use serde::{Deserialize, Serialize};

use crate::filling::{Selection, entries};
use crate::instrumented::control::Kind;
use crate::instrumented::form::Valued;
use crate::instrumented::warning::Warnings;
use crate::instrumented::{Change, Control, Form, Loop, read};
use crate::program::Variable;
use crate::run::Run;
use crate::value::Key;
use crate::{Error, ErrorKind, Map, Result, Value};

/// It stands in for the data while the page is rendered, and the controls themselves never change.
#[derive(Clone)]
pub struct Scope {
    /// Each value holds a [`Control`].
    pub controls: Map,
    /// Of the innermost loop.
    pub cursor: Option<Arc<Cursor>>,
    pub form: Option<Arc<Filling>>,
    /// The current values of the select around.
    pub selection: Option<Arc<Selection>>,
    pub warnings: Option<Warnings>,
}

/// How a control or a field can reach an element.
#[derive(Debug, Serialize, Deserialize)]
pub struct Target {
    pub key: Option<Key>,
    /// The `name` attribute, inside a form.
    pub name: Option<String>,
}

pub enum Governor<'s> {
    Nothing,
    Change(&'s Change),
    Loop(&'s Arc<Loop>),
    Field(Bound<'s>),
}

/// A field that has found an element.
#[derive(Clone, Copy)]
pub struct Bound<'s> {
    pub valued: Valued<'s>,
    /// The element's own control.
    pub own: Option<&'s Change>,
    /// How many elements a form's field has filled.
    pub filled: Option<&'s AtomicUsize>,
}

impl Scope {
    pub fn outermost(data: &Value) -> Result<Self> {
        let (data, mut warnings, mut controls) = (entries(data)?, None, Vec::new());
        for (key, value) in data.iter() {
            let sink = value.downcast_ref::<Warnings>();
            warnings = warnings.or_else(|| sink.cloned());
            controls.push(if sink.is_some() || value.downcast_ref::<Control>().is_some() {
                value.clone()
            } else {
                Value::opaque(read::keyed_control(key, value)?)
            });
        }
        let controls = Map::from_parts(data.shape().clone(), controls);
        Ok(Self { controls, cursor: None, form: None, selection: None, warnings })
    }

    pub fn of(data: &Value) -> Result<&Self> {
        data.downcast_ref()
            .ok_or_else(|| Error::new(ErrorKind::Saved, "the compiled page is damaged; compile it again"))
    }

    /// Runs `body` with this as the scope.
    pub fn enter<'a, T>(self, run: &mut Run<'a>, body: impl FnOnce(&mut Run<'a>) -> T) -> T {
        run.scope(|run| {
            run.set(Variable::DATA, std::borrow::Cow::Owned(Value::opaque(self)));
            body(run)
        })
    }

    pub fn control(&self, key: &Key) -> &Kind {
        self.cursor.as_ref().map_or_else(|| self.outer_control(key), |cursor| cursor.cell(key))
    }

    fn outer_control(&self, key: &Key) -> &Kind {
        kind_of(key.find(&self.controls).and_then(Value::downcast_ref))
    }

    pub fn form_control(&self, name: &Key) -> Option<&Arc<Form>> {
        match (self.control(name), self.outer_control(name)) {
            (Kind::Form(form), _) | (_, Kind::Form(form)) => Some(form),
            _ => None,
        }
    }

    pub fn governor(&self, target: &Target) -> Governor<'_> {
        let control = target.key.as_ref().map_or(kind_of(None), |key| self.control(key));
        let own = if let Kind::Change(change) = control { Some(change) } else { None };
        let (form, key) = (self.form.as_deref(), target.key.as_ref().map(Key::as_str));
        let by_name = |name: Option<&str>| form?.field(form?.form.position(name?)?);
        let named = by_name(own.and_then(|own| own.given_arg("name")).or(target.name.as_deref()));
        match (named.or_else(|| self.field_of_key(key?)), control) {
            (Some(bound), _) => Governor::Field(Bound { own, ..bound }),
            (None, Kind::Change(change)) => Governor::Change(change),
            (None, Kind::Loop(repeat)) => Governor::Loop(repeat),
            (None, Kind::Field(field)) => {
                Governor::Field(Bound { valued: Valued { field, form: None }, own: None, filled: None })
            }
            (None, Kind::Nothing | Kind::Form(_)) => by_name(key).map_or(Governor::Nothing, Governor::Field),
        }
    }

    /// Outside loops, the field named by the form's element that has this key.
    fn field_of_key(&self, key: &str) -> Option<Bound<'_>> {
        let form = self.form.as_deref().filter(|_| self.cursor.is_none())?;
        form.field(*form.positions_by_key.get(key)?)
    }

    /// The field that a label with this key in its `for` belongs to.
    pub fn labelled(&self, key: &str) -> Option<Valued<'_>> {
        match self.cursor.as_ref().map(|cursor| cursor.cell(&Key::new(key))) {
            Some(Kind::Field(field)) => Some(Valued { field, form: None }),
            _ => self.field_of_key(key).map(|bound| bound.valued),
        }
    }
}

fn kind_of(control: Option<&Control>) -> &Kind {
    static NOTHING: Kind = Kind::Nothing;
    control.map_or(&NOTHING, |control| &control.0)
}

/// How far a loop has come. It displays as the number that ids get, such as `2.1`.
pub struct Cursor {
    repeat: Arc<Loop>,
    /// The numbers of the loops around, each with its dot.
    outer: String,
    row: AtomicUsize,
}

impl Cursor {
    pub fn new(repeat: Arc<Loop>, outer: Option<&Self>) -> Self {
        Self { repeat, outer: outer.map(|outer| format!("{outer}.")).unwrap_or_default(), row: AtomicUsize::new(0) }
    }

    /// From 0.
    pub fn row(&self) -> usize {
        self.row.load(Ordering::Relaxed)
    }

    pub fn step(&self) {
        self.row.store(self.row() + 1, Ordering::Relaxed);
    }

    pub fn write_number(&self, out: &mut String) {
        out.push_str(&self.outer);
        out.push_str(itoa::Buffer::new().format(self.row() + 1));
    }

    fn cell(&self, key: &Key) -> &Kind {
        kind_of(match key.find(&self.repeat.headers) {
            Some(&Value::Int(column)) => self.repeat.cell(self.row(), column as usize),
            _ => None,
        })
    }
}

impl Display for Cursor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut number = String::new();
        self.write_number(&mut number);
        f.write_str(&number)
    }
}

/// A form that is being filled.
pub struct Filling {
    pub form: Arc<Form>,
    positions_by_key: HashMap<String, usize>,
    /// One for each field.
    filled: Vec<AtomicUsize>,
}

impl Filling {
    pub fn new(form: Arc<Form>, names_by_key: &[(String, String)]) -> Self {
        // Backwards, so that the first element with a key counts.
        let positions = names_by_key.iter().rev().filter_map(|(key, name)| Some((key.clone(), form.position(name)?)));
        let filled = form.fields.iter().map(|_| AtomicUsize::new(0)).collect();
        Self { positions_by_key: positions.collect(), filled, form }
    }

    pub fn field(&self, position: usize) -> Option<Bound<'_>> {
        let valued = Valued { field: self.form.fields.get(position)?, form: Some(&self.form) };
        Some(Bound { valued, own: None, filled: self.filled.get(position) })
    }
}
