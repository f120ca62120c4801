//! Turns documents into a program.
//!
//! Each file, macro and fill that can be reached is a *unit*, lowered once to a block of its own, and called.

mod blocks;
mod element;
mod text;
mod units;

use std::collections::{HashMap, VecDeque};
use std::rc::Rc;

use blocks::Open;
use units::{Named, Part, Unit};

use super::expression::{Grammar, LoopNames, Parser};
use super::library::Library;
use super::read::Document;
use super::read::references::{decode_comment, decode_declaration};
use super::translation::{Service, TranslatePage};
use super::{Format, Options};
use crate::loader::Files;
use crate::markup::TokenKind;
use crate::markup::reference::Entities;
use crate::program::{BlockId, Builder, SourceId};
use crate::source::SourceFile;
use crate::value::Host;
use crate::{Result, Source};

pub fn lower(options: &Options, source: Source, files: &Files, builder: &mut Builder) -> Result<()> {
    let service = options.translation.as_ref().map(|provider| Service::new(provider, files)).transpose()?;
    let grammar = Host::new(Box::new(Grammar::new(options, service)));
    let is_html = [options.input, options.output].contains(&Format::Html);
    // Only lowering shows whether the loops must store their names, and few templates need that.
    for loop_names in [LoopNames::Computed, LoopNames::Stored] {
        *builder = Builder::new(files.limits());
        builder.max_includes(options.max_includes);
        let mut lowering = Lowering {
            options,
            entities: if is_html { Entities::Html4 } else { Entities::Xml },
            library: Library::new(options, files)?,
            parser: Parser::new(builder, &grammar, loop_names),
            open: Vec::new(),
            macros: HashMap::new(),
            units: HashMap::new(),
            unlowered: VecDeque::new(),
        };
        lowering.page(source, &grammar)?;
        if lowering.parser.loop_names != LoopNames::Wanted {
            break;
        }
    }
    Ok(())
}

struct Lowering<'a> {
    options: &'a Options,
    entities: Entities,
    library: Library<'a>,
    parser: Parser<'a>,
    /// The blocks that are being built, outermost first.
    open: Vec<Open>,
    macros: HashMap<SourceId, Named>,
    units: HashMap<(SourceId, Part), BlockId>,
    unlowered: VecDeque<(BlockId, Unit)>,
}

impl Lowering<'_> {
    fn builder(&mut self) -> &mut Builder {
        self.parser.builder
    }

    fn page(&mut self, source: Source, grammar: &Grammar) -> Result<()> {
        let unit = match source {
            Source::File(path) => self.resolve(path, None)?,
            Source::Inline(text) => {
                let document =
                    Document::read(SourceFile::inline(text), String::new(), self.options, self.parser.builder)?;
                Unit { document: Rc::new(document), part: Part::Whole }
            }
        };
        let start = unit.document.place(0);
        if grammar.service.is_some() {
            self.builder().open(start)?;
        }
        self.prolog(&unit.document);
        self.unit(&unit)?;
        if let Some(service) = grammar.service.clone() {
            let body = self.builder().close();
            self.builder().push(start, TranslatePage { body, service });
        }
        while let Some((block, unit)) = self.unlowered.pop_front() {
            self.called_unit(block, &unit)?;
        }
        Ok(())
    }

    fn prolog(&mut self, document: &Document) {
        for token in &document.prolog {
            let text = match &token.kind {
                TokenKind::Comment(it) => format!("<!--{}-->", decode_comment(document.slice(it), self.entities)),
                _ => decode_declaration(document.slice(&token.span), self.entities),
            };
            self.builder().text(&text);
        }
    }
}
