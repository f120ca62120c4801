//! Where a template's text comes from.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::Template;

/// The template to compile: its text, or the name of its file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Source<'a> {
    /// The template itself.
    Inline(&'a str),
    /// A name for the [`Loader`](crate::Loader) to find.
    File(&'a str),
}

/// A template's text, with the name that messages give it. Cheap to clone.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct SourceFile {
    /// The path from the loader's root, for a file.
    pub name: Arc<str>,
    pub text: Arc<str>,
}

impl SourceFile {
    pub fn new(name: &str, text: impl Into<Arc<str>>) -> Self {
        Self { name: name.into(), text: text.into() }
    }

    pub fn inline(text: &str) -> Self {
        Self::new("<template>", text)
    }
}

impl Template {
    /// The files that went into it, by their paths from the loader's root. An inline one is `<template>`.
    pub fn files(&self) -> impl Iterator<Item = &str> {
        self.program.sources.iter().map(|source| &*source.file.name)
    }
}
