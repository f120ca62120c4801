//! A compiled template.

use std::io::Write;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use serde::Serialize;

use crate::program::{Program, Snippet, explain};
use crate::run::Run;
use crate::value::{Arena, Converter, Node, Purpose};
use crate::{Error, ErrorKind, Limits, Result};

/// A compiled template of any dialect. It is cheap to clone, and many threads can render it at once.
#[derive(Clone, Debug)]
pub struct Template {
    pub(crate) program: Arc<Program>,
    limits: Limits,
    /// The length of the latest page, which sizes the next one's buffer.
    latest_size: Arc<AtomicUsize>,
}

impl Template {
    pub(crate) fn new(program: Program, limits: Limits) -> Self {
        Self { program: Arc::new(program), limits, latest_size: Arc::default() }
    }

    /// Renders the page. The data is a map, a struct, or `()` for none.
    ///
    /// A [`Value`](crate::Value) is used as it is. Other data is first copied to a buffer that the thread reuses.
    /// A field of a struct is not serialized if the template can be seen to have no use for its name.
    pub fn render<T: Serialize + ?Sized>(&self, data: &T) -> Result<String> {
        let purpose = self.program.wanted().map_or(Purpose::Value, Purpose::Fields);
        Converter::with_copy(data, &self.limits, purpose, |root, arena| self.render_copy(root, arena))
    }

    /// Renders the page to a writer. Nothing is written unless the whole page renders.
    pub fn render_to<T: Serialize + ?Sized>(&self, mut writer: impl Write, data: &T) -> Result<()> {
        let page = self.render(data)?;
        writer
            .write_all(page.as_bytes())
            .map_err(|error| Error::new(ErrorKind::Io, format!("cannot write the page: {error}")))
    }

    /// The same template, rendered under other limits than those of its loader.
    pub fn limits(self, limits: Limits) -> Self {
        Self { limits, ..self }
    }

    /// Lists the compiled program with its source lines, for a person to read. The layout may change.
    pub fn explain(&self) -> String {
        explain(&self.program)
    }

    fn render_copy(&self, root: &Node, arena: &Arena) -> Result<String> {
        let expected = self.latest_size.load(Ordering::Relaxed);
        let mut page = String::with_capacity(expected + expected / 8 + Snippet::SLACK);
        Run::in_arena(&self.program, &self.limits, root, arena)?.main(&mut page)?;
        if page.len() != expected {
            self.latest_size.store(page.len(), Ordering::Relaxed);
        }
        if page.len() < expected / 2 {
            page.shrink_to_fit();
        }
        Ok(page)
    }
}
