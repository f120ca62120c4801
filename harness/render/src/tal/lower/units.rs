//! Includes, macros and fills.

use std::collections::BTreeMap;
use std::rc::Rc;

use super::Lowering;
use crate::fields::suggestion;
use crate::markup::Span;
use crate::program::{BlockId, Call, Fill, Op, Place};
use crate::tal::read::{Directive, Document, Node};
use crate::{Error, ErrorKind, Result, WarningKind};

pub struct Unit {
    pub document: Rc<Document>,
    pub part: Part,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Part {
    Whole,
    Macro(String),
    /// The elements that fill one slot. They share their variables, as those of a macro do.
    Fill(Vec<Span>),
}

/// The nodes of each element that has a name, by that name.
pub type Named = BTreeMap<String, Vec<Span>>;

impl Lowering<'_> {
    /// What `file`, `file#macro` or `#macro` means, where it is written.
    pub(super) fn resolve(&mut self, path: &str, from: Option<&Rc<Document>>) -> Result<Unit> {
        let (file, name) = path.split_once('#').unwrap_or((path, ""));
        let document = match from {
            Some(from) if file.is_empty() => from.clone(),
            _ => self.library.open(file, from.map_or("", |from| &from.folder), self.parser.builder)?,
        };
        if name.is_empty() {
            return Ok(Unit { document, part: Part::Whole });
        }
        let macros = self.macros(&document);
        if !macros.contains_key(name) {
            let (file, hint) = (&document.file.name, suggestion(name, macros.keys().map(String::as_str)));
            return Err(Error::new(ErrorKind::NotFound, format!("`{file}` has no macro `{name}`{hint}")));
        }
        Ok(Unit { document, part: Part::Macro(name.to_owned()) })
    }

    fn macros(&mut self, document: &Document) -> &Named {
        if !self.macros.contains_key(&document.source) {
            let macros = self.named(document, 0..document.nodes.len(), Directive::DefineMacro);
            self.macros.insert(document.source, macros);
        }
        &self.macros[&document.source]
    }

    /// The macros or fills among these nodes, less any that is inside another of its name.
    fn named(&self, document: &Document, mut nodes: Span, directive: Directive) -> Named {
        let mut named = Named::new();
        while let Some(index) = nodes.next() {
            let Node::Element(element) = &document.nodes[index] else { continue };
            let spans = self.name_in(document, element, directive).map(|name| named.entry(name).or_default());
            if let Some(spans) = spans.filter(|spans| spans.last().is_none_or(|earlier| earlier.end <= index)) {
                spans.push(index..element.end);
            }
            // The fills inside another use of a macro are that one's.
            if directive == Directive::FillSlot && element.directive(Directive::UseMacro).is_some() {
                nodes.start = element.end;
            }
        }
        named
    }

    /// Renders a file or macro here. One that cannot be had is an error only if this place is reached.
    pub(super) fn include(&mut self, document: &Rc<Document>, path: &str, fills: Vec<Fill>, at: Place) -> Result<()> {
        let unit = self.resolve(path, Some(document));
        if let (Err(error), true) = (&unit, self.options.error_on_include_error) {
            let report = Error::new(error.kind(), format!("this fails if it is reached: {}", error.message()));
            self.builder().warn(WarningKind::BrokenInclude, report, at);
        }
        let op = match unit {
            Ok(unit) => Op::Call(Call { body: self.block_of(unit), fills }),
            Err(error) if error.kind() == ErrorKind::Limit => return Err(error),
            // `error_on_include_error` does not hide this.
            Err(error) if error.kind() == ErrorKind::Forbidden => {
                self.builder().push(at, Op::fail(error));
                return Ok(());
            }
            // It is called, so that an error in the other file comes to have this place in its chain.
            Err(error) if error.location().is_some() => {
                Op::Call(Call { body: self.block_with(Op::fail(error), at)?, fills })
            }
            Err(error) => Op::fail(error),
        };
        let op = if self.options.error_on_include_error {
            op
        } else {
            Op::Try { body: self.block_with(op, at)?, handler: None }
        };
        self.builder().push(at, op);
        Ok(())
    }

    fn block_with(&mut self, op: Op, at: Place) -> Result<BlockId> {
        self.builder().open(at)?;
        self.builder().push(at, op);
        Ok(self.builder().close())
    }

    /// The fills among the nodes inside an element that uses a macro.
    pub(super) fn fills(&mut self, document: &Rc<Document>, nodes: Span) -> Vec<Fill> {
        let mut fills = Vec::new();
        for (name, spans) in self.named(document, nodes, Directive::FillSlot) {
            let body = self.block_of(Unit { document: document.clone(), part: Part::Fill(spans) });
            fills.push(Fill { name: name.as_str().into(), body });
        }
        fills
    }

    fn block_of(&mut self, unit: Unit) -> BlockId {
        *self.units.entry((unit.document.source, unit.part.clone())).or_insert_with(|| {
            let block = self.parser.builder.reserve();
            self.unlowered.push_back((block, unit));
            block
        })
    }

    /// A unit that is ill-formed becomes a block that fails.
    pub(super) fn called_unit(&mut self, block: BlockId, unit: &Unit) -> Result<()> {
        let start = unit.document.place(0);
        self.builder().open(start)?;
        match self.unit(unit) {
            Err(error) if error.kind() != ErrorKind::Limit => {
                self.open.clear();
                self.builder().abandon(0);
                self.builder().open(start)?;
                self.builder().push(start, Op::fail(error));
            }
            lowered => lowered?,
        }
        if matches!(unit.part, Part::Fill(_)) && !self.options.error_on_include_error {
            let body = self.builder().close();
            self.builder().open(start)?;
            self.builder().push(start, Op::Try { body, handler: None });
        }
        self.builder().close_as(block);
        Ok(())
    }

    pub(super) fn unit(&mut self, Unit { document, part }: &Unit) -> Result<()> {
        match part {
            Part::Whole => self.nodes(document, 0..document.nodes.len())?,
            Part::Macro(name) => {
                let elements = self.macros(document).get(name).cloned().unwrap_or_default();
                elements.into_iter().try_for_each(|nodes| self.nodes(document, nodes))?;
            }
            Part::Fill(elements) => elements.iter().try_for_each(|nodes| self.nodes(document, nodes.clone()))?,
        }
        self.refuse_open_instruction()
    }
}
