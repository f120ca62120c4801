//! An element that a control, a field or a loop around it may change.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::field::{self, write_choices};
use super::scope::{Bound, Cursor, Governor, Scope};
use super::{Edits, Tag, Target};
use crate::Result;
use crate::escape::Escape;
use crate::filling::{Selection, option_value};
use crate::instrumented::field::Kind;
use crate::instrumented::id::key_of;
use crate::instrumented::{Change, Choice, Loop};
use crate::markup::reference::{Entities, decode};
use crate::markup::{Syntax, TokenKind, Tokenizer};
use crate::program::{BlockId, Operation, Variable};
use crate::run::Run;

#[derive(Debug, Serialize, Deserialize)]
pub struct Controlled {
    pub tag: Tag,
    pub target: Option<Target>,
    /// What the id's flags say, over what a loop says.
    pub inclusive: Option<bool>,
    /// For an option: its value if it has no `value`.
    pub option_text: Option<String>,
    pub content: Vec<Part>,
}

/// A run of child elements, or of what lies between them, which a select drops.
#[derive(Debug, Serialize, Deserialize)]
pub struct Part {
    pub block: BlockId,
    pub is_elements: bool,
}

/// How the element comes out this time.
#[derive(Default)]
pub struct Plan<'p> {
    pub edits: Edits<'p>,
    pub content: Content<'p>,
    pub without_tags: bool,
}

#[derive(Clone, Copy, Default)]
pub enum Content<'p> {
    #[default]
    Template,
    Dropped,
    Text(&'p str, Escape),
    /// The template's child elements, and a select's current values.
    Options(Option<&'p [String]>),
    Choices(&'p [Choice], Option<&'p [String]>),
}

impl<'p> Plan<'p> {
    /// None if the element is removed.
    fn changed(mut self, change: &'p Change) -> Option<Self> {
        self.edits.set_args(change);
        let content = change.content.as_ref().map_or(self.content, |(text, escape)| Content::Text(text, *escape));
        (!change.remove).then_some(Self { content, without_tags: change.remove_tag, ..self })
    }
}

impl Operation for Controlled {
    fn run<'a>(&'a self, run: &mut Run<'a>, out: &mut String) -> Result<()> {
        let data = run.detached(Variable::DATA);
        let scope = Scope::of(&data)?;
        match self.target.as_ref().map_or(Governor::Nothing, |target| scope.governor(target)) {
            Governor::Nothing => self.write(Some(Plan::default()), scope, run, out),
            Governor::Change(change) => self.write(Plan::default().changed(change), scope, run, out),
            Governor::Loop(repeat) => self.repeat(repeat, scope, run, out),
            Governor::Field(bound) => self.fill(bound, scope, run, out),
        }
    }
}

impl Controlled {
    fn fill(&self, bound: Bound, scope: &Scope, run: &mut Run, out: &mut String) -> Result<()> {
        let custom = match &bound.valued.field.kind {
            Kind::Custom(fill) => Some(fill(&self.tag.name, bound.valued.current().unwrap_or_default())?),
            _ => None,
        };
        let mut plan = field::plan(bound, &self.tag, scope.cursor.as_deref())?;
        if let Some(change) = &custom {
            plan = plan.and_then(|plan| plan.changed(change));
        }
        if let (Some(plan), Some(own), None) = (&mut plan, bound.own, &scope.cursor) {
            plan.edits.set_args(own);
        }
        self.write(plan, scope, run, out)
    }

    fn write(&self, plan: Option<Plan>, scope: &Scope, run: &mut Run, out: &mut String) -> Result<()> {
        let Some(mut plan) = plan else { return Ok(()) };
        self.mark_label(&mut plan.edits, scope);
        self.mark_option(&mut plan, scope, run, out)?;
        let has_content = match plan.content {
            Content::Template => !self.content.is_empty(),
            Content::Dropped => false,
            Content::Text(..) => true,
            Content::Options(_) => self.content.iter().any(|part| part.is_elements),
            Content::Choices(choices, _) => !choices.is_empty(),
        };
        if !plan.without_tags {
            self.tag.start(&plan.edits, scope.cursor.as_deref(), has_content, out)?;
        }
        match plan.content {
            Content::Template => self.template_content(run, out)?,
            Content::Dropped => {}
            Content::Text(text, escape) => escape.write(text, out),
            Content::Options(current) => self.options(current, scope, run, out)?,
            Content::Choices(choices, current) => write_choices(choices, current, scope.cursor.as_deref(), out)?,
        }
        if !plan.without_tags {
            self.tag.end(has_content, out);
        }
        Ok(())
    }

    fn template_content(&self, run: &mut Run, out: &mut String) -> Result<()> {
        for part in &self.content {
            run.block(part.block, out)?;
        }
        Ok(())
    }

    fn options(&self, current: Option<&[String]>, scope: &Scope, run: &mut Run, out: &mut String) -> Result<()> {
        let selection = current.map(|values| Arc::new(Selection::of(values)));
        Scope { selection, ..scope.clone() }.enter(run, |run| {
            self.content.iter().filter(|part| part.is_elements).try_for_each(|part| run.block(part.block, out))
        })
    }

    fn repeat(&self, repeat: &Arc<Loop>, scope: &Scope, run: &mut Run, out: &mut String) -> Result<()> {
        if repeat.rows.is_empty() {
            return Ok(());
        }
        let (inclusive, has_content) = (self.inclusive.unwrap_or(repeat.inclusive), !self.content.is_empty());
        let outer = scope.cursor.as_deref();
        let cursor = Arc::new(Cursor::new(repeat.clone(), outer));
        run.spend(repeat.rows.len())?;
        Scope { cursor: Some(cursor.clone()), ..scope.clone() }.enter(run, |run| {
            while cursor.row() < repeat.rows.len() {
                if inclusive || cursor.row() == 0 {
                    let mut plan = Plan::default();
                    self.mark_option(&mut plan, scope, run, out)?;
                    self.tag.start(&plan.edits, if inclusive { Some(&cursor) } else { outer }, has_content, out)?;
                }
                self.template_content(run, out)?;
                cursor.step();
                if inclusive || cursor.row() >= repeat.rows.len() {
                    self.tag.end(has_content, out);
                }
                run.check_size(out)?;
            }
            Ok(())
        })
    }

    /// Makes the label of a required field red.
    fn mark_label(&self, edits: &mut Edits, scope: &Scope) {
        if self.tag.name != "label" {
            return;
        }
        if self.tag.edited("for", edits).and_then(|id| scope.labelled(key_of(id))).is_some_and(field::is_marked) {
            let style = self.tag.edited("style", edits).unwrap_or_default();
            let is_ended = style.trim_end().is_empty() || style.trim_end().ends_with(';');
            edits.set("style", format!("{style}{}color: red;", if is_ended { "" } else { ";" }));
        }
    }

    fn mark_option(&self, plan: &mut Plan, scope: &Scope, run: &mut Run, page: &str) -> Result<()> {
        let (Some(own_text), Some(selection)) = (&self.option_text, &scope.selection) else { return Ok(()) };
        let is_selected = match (self.tag.edited("value", &plan.edits), plan.content, &self.content[..]) {
            (Some(value), ..) => selection.has(value),
            (None, Content::Text(text, _), _) => selection.has(&option_value(text)),
            // Markers must be filled first. With no elements in it, the content can be run twice.
            (None, _, &[Part { block, is_elements: false }]) if own_text.contains("@@") => {
                selection.has(&option_value(&text_of(&run.capture(block, page)?)))
            }
            (None, ..) => selection.has(own_text),
        };
        plan.edits.switch("selected", is_selected);
        Ok(())
    }
}

/// The text of content that has been written, decoded.
fn text_of(written: &str) -> String {
    let pieces = Tokenizer::new(written, Syntax::Xml).filter_map(|token| match token.kind {
        TokenKind::Text => Some(decode(&written[token.span], Entities::Html5)),
        TokenKind::Cdata(content) => Some(written[content].into()),
        _ => None,
    });
    pieces.collect()
}
