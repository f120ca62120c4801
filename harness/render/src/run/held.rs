//! What a variable holds.

use std::borrow::Cow;
use std::mem;

use crate::Value;
use crate::value::{Arena, Key, NULL, Node, View};

/// Part of the data or the program, or something that was worked out.
#[derive(Clone)]
#[repr(usize)]
pub enum Held<'a> {
    Value(&'a Value),
    Node(&'a Node),
    Owned(Value),
}

impl<'a> Held<'a> {
    pub const NULL: Self = Self::Value(&NULL);

    #[inline(always)]
    pub fn view(&self) -> View<'_> {
        match self {
            Self::Value(value) => View::Value(value),
            Self::Node(node) => View::Node(node),
            Self::Owned(value) => View::Value(value),
        }
    }

    /// A view that outlasts this, unless this owns the value.
    #[inline(always)]
    pub fn borrowed(&self) -> Option<View<'a>> {
        match *self {
            Self::Value(value) => Some(View::Value(value)),
            Self::Node(node) => Some(View::Node(node)),
            Self::Owned(_) => None,
        }
    }

    /// As an assignment, with the rare need to drop something kept out of the way.
    #[inline(always)]
    pub fn borrow(&mut self, view: View<'a>) {
        if let Self::Owned(_) = self {
            self.release();
        }
        mem::forget(mem::replace(self, view.into()));
    }

    #[cold]
    fn release(&mut self) {
        *self = Self::NULL;
    }

    /// A key's value, which is null if it is missing. None if this is no map.
    #[inline]
    pub fn find(&self, key: &Key, arena: &'a Arena) -> Option<Self> {
        match self.borrowed() {
            Some(view) => view.find(key, arena).map(Self::from),
            None => self.view().find(key, arena).map(|found| Self::copy_of(found, arena)),
        }
    }

    pub fn item(&self, index: usize, arena: &'a Arena) -> Option<Self> {
        match self.borrowed() {
            Some(view) => view.as_list(arena)?.get(index).map(Self::from),
            None => self.view().as_list(arena)?.get(index).map(|found| Self::copy_of(found, arena)),
        }
    }

    pub fn copy_of(view: View, arena: &Arena) -> Self {
        Self::Owned(view.as_value(arena).clone())
    }

    #[inline]
    pub fn into_value(self, arena: &'a Arena) -> Cow<'a, Value> {
        match self {
            Self::Value(value) => Cow::Borrowed(value),
            Self::Node(node) => View::Node(node).to_value(arena),
            Self::Owned(value) => Cow::Owned(value),
        }
    }
}

impl<'a> From<View<'a>> for Held<'a> {
    #[inline(always)]
    fn from(view: View<'a>) -> Self {
        match view {
            View::Value(value) => Self::Value(value),
            View::Node(node) => Self::Node(node),
        }
    }
}

impl<'a> From<Cow<'a, Value>> for Held<'a> {
    #[inline]
    fn from(value: Cow<'a, Value>) -> Self {
        match value {
            Cow::Borrowed(value) => Self::Value(value),
            Cow::Owned(value) => Self::Owned(value),
        }
    }
}
