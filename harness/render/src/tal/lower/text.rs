//! Text, comments and attribute values, with the expressions and instructions in them.

use std::rc::Rc;

use super::Lowering;
use super::blocks::{Owner, Pending};
use crate::Result;
use crate::escape::Escape;
use crate::markup::Span;
use crate::program::{Expr, Op, Place};
use crate::tal::expression::Whole;
use crate::tal::expression::words::{Piece, interpolation};
use crate::tal::read::references::{Setting, decode, decode_comment, decode_declaration, reveal, shield};
use crate::tal::read::{Document, Instruction, Keyword};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Site {
    Text,
    Attribute,
    Comment,
}

impl Lowering<'_> {
    pub(super) fn text(&mut self, document: &Rc<Document>, span: &Span, site: Site) -> Result<()> {
        let mut start = span.start;
        for instruction in document.instructions_in(span) {
            self.interpolate(document, start..instruction.start, site);
            let (written, at) = (document.slice(instruction), document.place(instruction.start));
            match Instruction::parse(&written["<?".len()..written.len() - "?>".len()]) {
                Some(it) => self.instruction(document, &it, site, at).map_err(|it| self.builder().locate(it, at))?,
                None => self.parser.builder.text(&decode_declaration(written, self.entities)),
            }
            start = instruction.end;
        }
        self.interpolate(document, start..span.end, site);
        Ok(())
    }

    fn interpolate(&mut self, document: &Document, span: Span, site: Site) {
        let (text, entities) = (document.slice(&span), self.entities);
        let setting = if site == Site::Comment { Setting::Aside } else { Setting::Content };
        for piece in interpolation(text) {
            match (piece, site) {
                (Piece::Expression(inner), _) => {
                    let at = document.place(span.start + inner.start);
                    self.print(&shield(&text[inner], entities, setting), site, at);
                }
                (Piece::Literal(inner), Site::Comment) => self.builder().text(&decode_comment(&text[inner], entities)),
                (Piece::Literal(inner), _) => {
                    let escape = if site == Site::Text { Escape::Text } else { Escape::DoubleQuoted };
                    self.builder().escaped(&decode(&text[inner], entities, setting), escape);
                }
            }
        }
    }

    fn instruction(&mut self, document: &Rc<Document>, instruction: &Instruction, site: Site, at: Place) -> Result<()> {
        let entities = self.entities;
        let argument = |name| instruction.argument(name).map(|raw| shield(raw, entities, Setting::Aside));
        match instruction.keyword {
            Keyword::Var => argument("name").map(|expression| self.print(&expression, site, at)),
            Keyword::Attr => {
                let name = reveal(&argument("name")?);
                argument("value").map(|expression| self.attribute(&name, &expression, at))
            }
            Keyword::Include => self.include(document, &reveal(&argument("file")?), Vec::new(), at),
            Keyword::If => self.begin_if(&argument("name")?, Owner::Instruction, at),
            Keyword::For => self.begin_loop(&argument("name")?, Owner::Instruction, at),
            Keyword::Eval => self.begin(Pending::Try { message: None }, Owner::Instruction, at),
            Keyword::Else => self.otherwise(at),
            Keyword::End => self.end_instruction(None),
            Keyword::EndEval => self.end_instruction(Some(reveal(&argument("errormsg")?))),
        }
    }

    pub(super) fn print(&mut self, expression: &str, site: Site, at: Place) {
        let (value, escape) = self.printed(expression, site);
        self.write(value, escape, at);
    }

    pub(super) fn attribute(&mut self, name: &str, expression: &str, at: Place) {
        match self.printed(expression, Site::Attribute) {
            // A `string:` is never null, so the attribute is always there.
            (value @ (Expr::Join(_) | Expr::Constant(_)), escape) => {
                self.builder().text(&format!("{name}=\""));
                self.write(value, escape, at);
                self.builder().text("\"");
            }
            (value, escape) => self.builder().push(at, Op::Attribute { name: name.into(), value, escape }),
        }
    }

    fn printed(&mut self, expression: &str, site: Site) -> (Expr, Escape) {
        match self.parser.whole(expression) {
            Whole { value, is_structure: true } => (value, Escape::None),
            Whole { value, .. } if site == Site::Comment => (value, Escape::Comment),
            Whole { value, .. } => (value, Escape::Attribute),
        }
    }

    /// The parts of a `string:` go straight to the page, and its literal ones become static text.
    fn write(&mut self, value: Expr, escape: Escape, at: Place) {
        match value {
            Expr::Join(parts) => parts.into_iter().for_each(|part| self.write(part, escape, at)),
            // How a comment's text is escaped depends on what is before it.
            Expr::Constant(text) if escape != Escape::Comment => {
                self.builder().escaped(&text.to_text().unwrap_or_default(), escape);
            }
            value => self.builder().push(at, Op::print(value, escape)),
        }
    }
}
