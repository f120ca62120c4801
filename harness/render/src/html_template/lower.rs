//! Turns tags into a program. An include is spliced in, so a block may open in one file and close in another.

use std::collections::HashSet;
use std::sync::Arc;

use super::Options;
use super::reading::{self, Reading};
use super::scopes::{Scopes, Usage};
use super::search::Search;
use super::tag::{Keyword, Tag};
use super::vanguard::Rewritten;
use crate::limits::Limit;
use crate::loader::Files;
use crate::program::{Binding, BlockId, Builder, Expr, Loop, Op, Place, Print, Unset, Variable};
use crate::run::too_many_includes;
use crate::value::Truth;
use crate::{Error, ErrorKind, Result, Source, WarningKind};

pub fn lower(options: &Options, source: Source, files: &Files, builder: &mut Builder) -> Result<()> {
    let search = Search::new(options, files)?;
    let file = search.main(source)?;
    let name = matches!(source, Source::File(_)).then(|| file.name.clone());
    let scopes = Scopes::new(options, builder);
    let id = builder.source(&file, None)?;
    builder.push(id.at(0), Op::Unpack { map: Expr::Variable(Variable::DATA), record: scopes.record() });
    let mut lowering =
        Lowering { options, search, builder, scopes, blocks: Vec::new(), reading: vec![name], doubted: HashSet::new() };
    lowering.text(&file.text, id.at(0))?;
    let Lowering { builder, scopes, mut blocks, .. } = lowering;
    scopes.finish(builder);
    match blocks.pop() {
        Some(OpenBlock { keyword, at, .. }) => {
            Err(builder.locate(syntax(format!("this {keyword} is never closed; add `</{keyword}>`")), at))
        }
        None => Ok(()),
    }
}

struct Lowering<'a> {
    options: &'a Options,
    search: Search<'a>,
    builder: &'a mut Builder,
    scopes: Scopes<'a>,
    blocks: Vec<OpenBlock>,
    /// The files being read, outermost first. An inline template has no name.
    reading: Vec<Option<Arc<str>>>,
    /// The file and offset of each tag that has a warning.
    doubted: HashSet<(Option<Arc<str>>, usize)>,
}

struct OpenBlock {
    keyword: Keyword,
    at: Place,
    value: Expr,
    before_else: Option<BlockId>,
}

impl Lowering<'_> {
    fn text(&mut self, written: &str, start: Place) -> Result<()> {
        let vanguard = self.options.vanguard_compatibility_mode;
        let rewritten = if vanguard { Rewritten::with_tags(written) } else { Rewritten::unchanged(written) };
        let text = &*rewritten.text;
        let mut copied = 0;
        for offset in memchr::memchr_iter(b'<', text.as_bytes()) {
            if offset < copied {
                continue;
            }
            let at = start.source.at(rewritten.written_offset(offset));
            let Some(tag) = self.read(&text[offset..], at).map_err(|error| self.builder.locate(error, at))? else {
                continue;
            };
            self.builder.text(&text[copied..offset]);
            self.tag(&tag, at).map_err(|error| self.builder.locate(error, at))?;
            copied = offset + tag.length;
        }
        self.builder.text(&text[copied..]);
        Ok(())
    }

    /// The tag here, if there is one.
    fn read<'s>(&mut self, text: &'s str, at: Place) -> Result<Option<Tag<'s>>> {
        let Reading { tag, doubt } = reading::read(text, self.options).map_err(syntax)?;
        if let Some(doubt) = doubt {
            // A file may be included many times.
            if self.doubted.insert((self.reading.last().cloned().flatten(), at.offset)) {
                self.builder.warn(WarningKind::MistypedTag, syntax(doubt), at);
            }
        }
        Ok(tag)
    }

    fn tag(&mut self, tag: &Tag, at: Place) -> Result<()> {
        let (keyword, name) = (tag.keyword, tag.used_name().unwrap_or_default());
        match keyword {
            _ if tag.closing => self.close(keyword),
            Keyword::If | Keyword::Unless | Keyword::Loop => self.open(keyword, name, at),
            Keyword::Else => self.otherwise(at),
            Keyword::Include => self.include(name, at),
            Keyword::Var => {
                let value = self.scopes.refer(name, Usage::Printed, at, self.builder)?;
                let escape = tag.escape.unwrap_or(self.options.default_escape).escaper();
                let unset = tag.default.map_or(Unset::Nothing, |text| Unset::Text(text.into()));
                self.builder.push(at, Op::Print(Print { value, escape, unset }));
                Ok(())
            }
        }
    }

    fn open(&mut self, keyword: Keyword, name: &str, at: Place) -> Result<()> {
        let usage = if keyword == Keyword::Loop { Usage::Looped } else { Usage::Tested };
        let value = self.scopes.refer(name, usage, at, self.builder)?;
        if keyword == Keyword::Loop {
            self.scopes.enter(name, self.builder);
        }
        self.blocks.push(OpenBlock { keyword, at, value, before_else: None });
        self.builder.open(at)
    }

    fn otherwise(&mut self, at: Place) -> Result<()> {
        const MISPLACED: &str = "TMPL_ELSE must stand directly in a TMPL_IF or TMPL_UNLESS";
        let Some(block) = self.blocks.last_mut() else { return Err(syntax(MISPLACED)) };
        let message = match block {
            OpenBlock { keyword: Keyword::Loop, .. } => MISPLACED,
            OpenBlock { before_else: Some(_), .. } => "this block has a TMPL_ELSE already",
            _ => {
                block.before_else = Some(self.builder.close());
                return self.builder.open(at);
            }
        };
        Err(self.builder.relate(syntax(message), "the block opens here", block.at))
    }

    fn close(&mut self, keyword: Keyword) -> Result<()> {
        let block = self.blocks.pop().ok_or_else(|| syntax(format!("there is no open {keyword} to close")))?;
        if block.keyword != keyword {
            let error = syntax(format!("expected `</{}>`, not `</{keyword}>`", block.keyword));
            return Err(self.builder.relate(error, "the block opens here", block.at));
        }
        let body = self.builder.close();
        let op = if keyword == Keyword::Loop {
            let binding = Binding::Fields(self.scopes.record());
            self.scopes.leave();
            Op::Loop(Loop { list: block.value, null_is_empty: true, binding, body })
        } else {
            let (first, second) = (block.before_else.or(Some(body)), block.before_else.and(Some(body)));
            let (then, otherwise) = if keyword == Keyword::If { (first, second) } else { (second, first) };
            Op::If { test: block.value, truth: Truth::FilledList, then, otherwise }
        };
        self.builder.push(block.at, op);
        Ok(())
    }

    fn include(&mut self, name: &str, at: Place) -> Result<()> {
        let includer = self.reading.last().and_then(Option::as_deref);
        let Some(file) = self.search.include(name, includer)? else { return Ok(()) };
        let name = Some(file.name.clone());
        if self.reading.contains(&name) {
            return Err(Error::new(ErrorKind::Include, format!("`{}` ends up including itself", file.name)));
        }
        if (1..=self.reading.len()).contains(&self.options.max_includes) {
            return Err(too_many_includes(self.options.max_includes));
        }
        self.builder.limits().check(Limit::IncludeDepth, self.reading.len())?;
        let id = self.builder.source(&file, Some(at))?;
        self.reading.push(name);
        self.text(&file.text, id.at(0))?;
        self.reading.pop();
        Ok(())
    }
}

fn syntax(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Syntax, message)
}
