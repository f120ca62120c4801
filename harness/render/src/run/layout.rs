//! Where a record's fields are in maps of one shape.

use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::Arc;

use super::bad_data;
use super::held::Held;
use crate::error::shorten;
use crate::fields::nearest;
use crate::program::{Expect, Field, Record, Variable};
use crate::value::{Keys, NULL, Node, View, fold_case};
use crate::{Result, Value};

/// Those of the few shapes that a record met last, the latest first.
#[derive(Default)]
pub struct Layouts(Vec<Layout>);

pub struct Layout {
    keys: Arc<Keys>,
    /// One for each field.
    pub slots: Vec<Slot>,
}

pub struct Slot {
    pub position: usize,
    variable: Variable,
    inherit: Option<Variable>,
    expect: Expect,
}

/// The position of a field that the map lacks.
const ABSENT: usize = usize::MAX;
const MOST_LAYOUTS: usize = 8;

impl Slot {
    /// False also for null, and for a node that does not say what it stands for.
    #[inline(always)]
    pub fn expects(&self, view: View) -> bool {
        match view {
            View::Value(Value::Bool(_) | Value::Int(_) | Value::BigInt(_) | Value::Float(_) | Value::Text(_))
            | View::Node(Node::Bool(_) | Node::Int(_) | Node::Float(_) | Node::Text { .. }) => {
                self.expect != Expect::List
            }
            View::Value(Value::List(_)) | View::Node(Node::List { .. }) => self.expect != Expect::Scalar,
            View::Value(Value::Map(_) | Value::Object(_)) | View::Node(Node::Map { .. }) => {
                self.expect == Expect::Anything
            }
            View::Value(Value::Null) | View::Node(Node::Null | Node::Shared(_)) => false,
        }
    }
}

impl Layouts {
    #[inline(always)]
    pub fn latest(&self, keys: &Arc<Keys>) -> Option<&Layout> {
        self.0.first().filter(|layout| Arc::ptr_eq(&layout.keys, keys))
    }

    pub fn bring_forward(&mut self, record: &Record, keys: &Arc<Keys>) -> Result<&Layout> {
        match self.0.iter().position(|layout| Arc::ptr_eq(&layout.keys, keys) || layout.keys == *keys) {
            Some(index) => self.0.swap(0, index),
            None => {
                self.0.truncate(MOST_LAYOUTS - 1);
                self.0.insert(0, Layout::new(record, keys)?);
            }
        }
        Ok(&self.0[0])
    }
}

impl Layout {
    fn new(record: &Record, keys: &Arc<Keys>) -> Result<Self> {
        // Beyond this many fields, an index is quicker than a search for each key.
        const MOST_SEARCHED: usize = 32;
        let names = || record.fields.iter().map(|field| &*field.name);
        let index: Option<HashMap<&str, usize>> = (names().len() > MOST_SEARCHED).then(|| names().zip(0..).collect());
        let slot = |&Field { variable, inherit, expect, .. }| Slot { position: ABSENT, variable, inherit, expect };
        let mut slots: Vec<Slot> = record.fields.iter().map(slot).collect();
        for (position, key) in keys.iter().enumerate() {
            let name = if record.fold_case { fold_case(key) } else { Cow::Borrowed(key) };
            let field = match &index {
                Some(index) => index.get(&*name).copied(),
                None => names().position(|known| known == name),
            };
            match (field, &record.refuse_unknown) {
                (Some(field), _) => slots[field].position = position,
                (None, Some(way_out)) if !record.ignored.iter().any(|ignored| **ignored == *name) => {
                    let hint = nearest(key, names()).map_or(way_out.to_string(), |it| format!("did you mean `{it}`?"));
                    return Err(bad_data(format!("the template has no use for `{}` here; {hint}", shorten(key, 80))));
                }
                (None, _) => {}
            }
        }
        Ok(Self { keys: keys.clone(), slots })
    }

    /// Sets each field's variable to the value at its position. It stops, and gives none, at one that needs a closer look.
    #[inline(always)]
    pub fn bind<'a, T>(&self, values: &'a [T], view: fn(&'a T) -> View<'a>, variables: &mut [Held<'a>]) -> Option<()> {
        for slot in &self.slots {
            let value = match (values.get(slot.position).map(view), slot.inherit) {
                (Some(value), _) if slot.expects(value) => value,
                (Some(value), _) if !value.is_null() => return None,
                (_, Some(outer)) => variables.get(outer.0)?.borrowed()?,
                (_, None) => View::Value(&NULL),
            };
            variables.get_mut(slot.variable.0)?.borrow(value);
        }
        Some(())
    }
}
