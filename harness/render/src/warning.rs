//! What is allowed, but likely a mistake.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::error::Details;
use crate::{Error, Location, Template};

/// A likely mistake that does not stop a page. It displays as an [`Error`] does.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Warning {
    kind: WarningKind,
    #[serde(with = "Report")]
    report: Error,
}

/// Saves an error as its details.
#[derive(Serialize, Deserialize)]
#[serde(remote = "Error")]
struct Report(Box<Details>);

/// What a [`Warning`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum WarningKind {
    /// In `instrumented`, two elements have the very same `id`.
    RepeatedId,
    /// In `instrumented`, a form has a name, but no form control.
    UncontrolledForm,
    /// In `instrumented`, a hidden field has no value, and is not optional.
    EmptyHiddenField,
    /// In `html-template` or `tal`, a tag is read although it is mistyped.
    MistypedTag,
    /// In `tal`, an include or macro cannot be had, so a render that reaches it fails.
    BrokenInclude,
}

impl Warning {
    pub(crate) fn new(kind: WarningKind, report: Error) -> Self {
        Self { kind, report }
    }

    /// What it is about.
    pub fn kind(&self) -> WarningKind {
        self.kind
    }

    /// The message alone, with no place or excerpt.
    pub fn message(&self) -> &str {
        self.report.message()
    }

    /// Where in the template it is.
    pub fn location(&self) -> Option<&Location> {
        self.report.location()
    }
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.report.fmt(f)
    }
}

impl Template {
    /// The likely mistakes that compiling found, up to a thousand. They are cached and saved with the template.
    pub fn warnings(&self) -> &[Warning] {
        &self.program.warnings
    }
}
