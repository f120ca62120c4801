//! `after`: what a row must leave in its folder.

use super::Check;
use super::read::{Reader, require_inside};
use crate::key::Target;
use crate::matcher::{self, Convention, Matcher, is_matcher_cell};
use crate::source::{Fault, Span};
use crate::value::Value;
use crate::value::node::{Entry, Node, NodeKind};

/// What the row's fresh folder must hold once it has run.
#[derive(Debug, Clone)]
pub enum After {
    /// These paths, whatever else.
    Files(Vec<FileCheck>),
    /// What a folder holds, which is named from the table's.
    Tree(String, Extent),
}

/// How like a folder the row's must be.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    /// It has the same files, and no others.
    Whole,
    /// It has those files, whose texts are patterns, and perhaps others.
    Listed(Convention),
}

/// What must be true of one path.
#[derive(Debug, Clone)]
pub struct FileCheck {
    /// From the row's folder.
    pub path: String,
    /// Where its value is written.
    pub span: Span,
    /// Whether there must be anything there.
    pub exists: bool,
    /// What the file's content is held to.
    pub matchers: Vec<Matcher>,
}

impl After {
    /// `false` takes back what the defaults say.
    pub(super) fn read(node: Node, reader: &Reader<'_>) -> Result<Option<Self>, Fault> {
        let node = node.opened();
        match node.kind {
            NodeKind::Map(entries) if entries.is_empty() => {
                Err(node.span.fault("`after` names no file, so it checks nothing; name one or remove it"))
            }
            NodeKind::Map(entries) => {
                let checks = entries.into_iter().map(|entry| FileCheck::read(entry, reader));
                Ok(Some(Self::Files(checks.collect::<Result<_, _>>()?)))
            }
            _ => {
                let folder = path(&node, "after", "the name of a folder, or a map from paths to matchers")?;
                Ok(folder.map(|folder| Self::Tree(folder, Extent::Whole)))
            }
        }
    }

    /// How many things it asks for.
    pub fn check_count(&self) -> usize {
        match self {
            Self::Files(files) => files.iter().map(|file| 1 + file.matchers.len()).sum(),
            Self::Tree(..) => 1,
        }
    }
}

/// Reads the name of a file or a folder, or `false` for none.
pub(super) fn path(node: &Node, key: &str, wanted: &str) -> Result<Option<String>, Fault> {
    let value = node.as_scalar();
    match (value.and_then(Value::as_bool), value.and_then(Value::as_text)) {
        (Some(false), _) => Ok(None),
        (None, Some(path)) if !path.is_empty() => Ok(Some(path.into_owned())),
        _ => Err(node.mistyped(key, wanted)),
    }
}

impl FileCheck {
    fn read(Entry { key: path, key_span, value: node }: Entry, reader: &Reader<'_>) -> Result<Self, Fault> {
        require_inside(&path, key_span)?;
        let (span, key) = (node.span, format!("after.{path}"));
        if let Some(exists) = node.as_scalar().and_then(Value::as_bool) {
            return Ok(Self { path, span, exists, matchers: Vec::new() });
        }
        let node = if is_matcher_cell(&node) { node.opened() } else { node };
        let wanted =
            "text, a map of matchers, or false for no such file (in TOML, put a path that holds a dot in quotes)";
        let is_sound = match &node.kind {
            NodeKind::Map(entries) => entries.iter().any(|entry| matcher::is_key(&entry.key)),
            _ => node.text(&key).is_ok(),
        };
        if !is_sound {
            return Err(node.mistyped(&key, wanted));
        }
        // A file is matched as a stream is.
        let matchers: Vec<_> =
            Check::read_all(Target::Stdout, node, reader)?.into_iter().map(|it| it.matcher).collect();
        if matchers.iter().any(|matcher| matches!(matcher, Matcher::Snapshot)) {
            return Err(span.fault("a file has no snapshot; name a folder in `after`, which blessing fills"));
        }
        Ok(Self { path, span, exists: true, matchers })
    }
}
