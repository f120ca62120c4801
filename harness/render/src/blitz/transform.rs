//! Closures that change text and attributes.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use super::syntax::write_quoted_attribute;
use crate::escape::Escape;
use crate::program::{Expr, Operation};
use crate::run::Run;
use crate::{Error, ErrorKind, Result, Value};

struct Closure(Box<Change>);

type Change = dyn Fn(Option<&str>) -> Result<Option<String>> + Send + Sync;

/// A closure to put in the data, for [`Rule::transform_inner_var`](super::Rule::transform_inner_var) and its kin.
///
/// It can be a field of any `Serialize` struct that is rendered, or be turned into a [`Value`].
///
/// ```
/// use playtable_render::Value;
/// use playtable_render::blitz::{self, Rule, Transform};
///
/// let template = blitz::compile("<h1>Hello</h1>", [Rule::new("h1").transform_inner_var("translate")])?;
/// let translate = Transform::text(|text| Ok(text.replace("Hello", "Salut")));
/// assert_eq!(template.render(&Value::from_iter([("translate", translate)]))?, "<h1>Salut</h1>");
/// # Ok::<(), playtable_render::Error>(())
/// ```
#[derive(Clone, Debug, Serialize)]
#[serde(transparent)]
pub struct Transform(Value);

impl Transform {
    /// Changes text. An attribute that is absent stays so.
    pub fn text(change: impl Fn(&str) -> Result<String> + Send + Sync + 'static) -> Self {
        Self::attribute(move |text| text.map(&change).transpose())
    }

    /// Changes an attribute. `None` is no attribute, both before and after.
    pub fn attribute(change: impl Fn(Option<&str>) -> Result<Option<String>> + Send + Sync + 'static) -> Self {
        Self(Value::opaque(Closure(Box::new(change))))
    }

    pub(super) fn apply(&self, text: Option<&str>) -> Result<Option<String>> {
        call(&self.0, "the closure", text)
    }
}

impl From<Transform> for Value {
    fn from(transform: Transform) -> Self {
        transform.0
    }
}

fn call(function: &Value, name: &str, text: Option<&str>) -> Result<Option<String>> {
    let Some(Closure(change)) = function.downcast_ref() else {
        let message = format!("`{name}` must be a `blitz::Transform`, not {}", function.describe());
        return Err(Error::new(ErrorKind::Data, message));
    };
    change(text)
}

/// Writes fixed text as closures change it at each render.
#[derive(Debug, Serialize, Deserialize)]
pub struct Transformed {
    pub(super) text: Option<String>,
    /// In the order of calling, each with its name.
    pub(super) functions: Vec<(String, Expr)>,
    pub(super) written_as: Written,
}

#[derive(Debug, Serialize, Deserialize)]
pub enum Written {
    Text(Escape),
    Attribute(String),
}

impl Operation for Transformed {
    fn run<'a>(&'a self, run: &mut Run<'a>, out: &mut String) -> Result<()> {
        let mut text = self.text.as_deref().map(Cow::Borrowed);
        for (name, function) in &self.functions {
            text = call(&*run.evaluate(function)?, name, text.as_deref())?.map(Cow::Owned);
        }
        match (text, &self.written_as) {
            (Some(text), Written::Text(escape)) => escape.write(&text, out),
            (Some(text), Written::Attribute(name)) => write_quoted_attribute(name, &text, out),
            (None, _) => {}
        }
        Ok(())
    }
}
