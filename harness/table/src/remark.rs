//! What is worth saying about a table, though it does not stop it from running.

use std::borrow::Cow;

use crate::source::Span;
use crate::words;

words! {
    /// How much a remark weighs.
    pub enum Level {
        /// Something was left out, most likely on purpose.
        Note = "note",
        /// A pass is in doubt.
        Warning = "warning",
        /// The run fails, though no one row is to blame.
        Failure = "error",
    }
}

/// A note or a warning at a place in some source.
#[derive(Debug, Clone)]
pub struct Remark {
    /// How much it weighs.
    pub level: Level,
    /// Where it is.
    pub span: Span,
    /// Remarks on one file that share this are reported as one. It is never shown.
    pub topic: Cow<'static, str>,
    /// What was noticed; for a warning, also how to write what is meant.
    pub message: String,
}

impl Span {
    /// A warning here.
    pub fn warning(self, topic: impl Into<Cow<'static, str>>, message: impl Into<String>) -> Remark {
        Remark { level: Level::Warning, span: self, topic: topic.into(), message: message.into() }
    }

    /// A note here.
    pub fn note(self, topic: &'static str, message: impl Into<String>) -> Remark {
        Remark { level: Level::Note, ..self.warning(topic, message) }
    }
}
