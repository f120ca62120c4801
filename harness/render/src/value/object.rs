//! Things of the calling program's own, inside data and templates.

use std::any::Any;
use std::fmt;
use std::ops::Deref;
use std::sync::Arc;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::Value;
use crate::{Error, ErrorKind, Result};

/// Data that computes its fields. A path steps into an object as it does into a map.
///
/// ```
/// use playtable_render::{Object, Result, Value};
///
/// struct User(String);
///
/// impl Object for User {
///     fn call(&self, name: &str, arguments: &[Value]) -> Result<Value> {
///         Ok(match (name, arguments) {
///             ("name", []) => self.0.as_str().into(),
///             ("greet", [Value::Text(other)]) => format!("{} greets {other}", self.0).into(),
///             _ => Value::Null,
///         })
///     }
/// }
///
/// let data = Value::from_iter([("user", Value::object(User("Ada".into())))]);
/// ```
pub trait Object: Any + Send + Sync + Upcast {
    /// The field or method of this name. A field is called with no arguments.
    fn call(&self, name: &str, arguments: &[Value]) -> Result<Value>;
}

/// Every type has this. Before Rust 1.86, a `dyn Object` is no `dyn Any` by itself.
pub trait Upcast {
    fn upcast_object(&self) -> &dyn Any;
}

impl<T: Any> Upcast for T {
    fn upcast_object(&self) -> &dyn Any {
        self
    }
}

impl fmt::Debug for dyn Object {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("<object>")
    }
}

/// An object with no fields, which only carries something.
struct Opaque<T>(T);

impl<T: Any + Send + Sync> Object for Opaque<T> {
    fn call(&self, name: &str, _: &[Value]) -> Result<Value> {
        Err(Error::new(ErrorKind::Data, format!("this value has no fields, so no `{name}`")))
    }
}

impl Value {
    /// Wraps an object.
    pub fn object(object: impl Object) -> Self {
        Self::Object(Arc::new(object))
    }

    /// Carries anything, such as a closure, through a template to code that knows its type.
    pub fn opaque(content: impl Any + Send + Sync) -> Self {
        Self::object(Opaque(content))
    }

    /// What was given to [`object`](Self::object) or [`opaque`](Self::opaque), if it has this type.
    pub fn downcast_ref<T: Any>(&self) -> Option<&T> {
        let Self::Object(object) = self else { return None };
        let object = (**object).upcast_object();
        object.downcast_ref().or_else(|| object.downcast_ref::<Opaque<T>>().map(|opaque| &opaque.0))
    }
}

/// A closure or trait object held by options, rules or a program.
///
/// The memory cache tells one from another by identity. Saving refuses it, and says why.
pub struct Host<T: ?Sized>(Arc<Opaque<Box<T>>>);

impl<T: ?Sized> Host<T> {
    pub fn new(content: Box<T>) -> Self {
        Self(Arc::new(Opaque(content)))
    }
}

impl<T: ?Sized> Deref for Host<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0.0
    }
}

impl<T: ?Sized> Clone for Host<T> {
    fn clone(&self) -> Self {
        Self(self.0.clone())
    }
}

impl<T: ?Sized> fmt::Debug for Host<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("<closure>")
    }
}

impl<T: ?Sized + Send + Sync + 'static> Serialize for Host<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Value::Object(self.0.clone()).serialize(serializer)
    }
}

impl<'de, T: ?Sized> Deserialize<'de> for Host<T> {
    fn deserialize<D: Deserializer<'de>>(_: D) -> Result<Self, D::Error> {
        Err(serde::de::Error::custom("a closure cannot be loaded"))
    }
}
