//! `load`: row keys whose values are in files.

use super::after;
use super::read::Reader;
use crate::format::spot::target_of;
use crate::key::{Key, Setting, Target};
use crate::matcher::{Convention, ExactKey, is_matcher_cell};
use crate::source::{Fault, Span};
use crate::text;
use crate::value::node::{Entry, Node, NodeKind};
use crate::words::Word;

/// One file that a row reads.
#[derive(Debug, Clone)]
pub struct Load {
    /// What it is read for.
    pub purpose: Purpose,
    /// From the table's folder.
    pub path: String,
    /// Where it is named.
    pub span: Span,
}

/// What a file is read for.
#[derive(Debug, Clone, PartialEq)]
pub enum Purpose {
    /// `given`, or the field of it that the steps lead to. Where that has a map already, the file's merges with it.
    Given(Vec<String>, Precedence),
    /// Standard input.
    Stdin,
    /// What this must equal.
    Equals(Target),
    /// What this must be like.
    Like(Target, Convention),
}

/// Whether a file's data or a written value wins, where both have a key.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Precedence {
    /// The row names the file, and the value is from the defaults.
    File,
    /// Any other case.
    Written,
}

impl Load {
    /// Takes `load` out of a row's settings, which have the defaults under them. Where a file and a written value are
    /// for the same thing, the row's own wins, and the other is taken out.
    pub(super) fn take_all(settings: &mut Vec<Setting>, reader: &Reader<'_>) -> Result<Vec<Self>, Fault> {
        let mut place = 0;
        while place < settings.len() && !matches!(settings[place].key, Key::Load) {
            place += 1;
        }
        if place == settings.len() {
            return Ok(Vec::new());
        }
        let node = settings.remove(place).node;
        let mut loads = Vec::new();
        if node.as_scalar().and_then(|value| value.as_bool()) != Some(false) {
            for entry in node.entries("load")? {
                Self::read(entry, &mut loads)?;
            }
        }
        let mut kept = Vec::with_capacity(loads.len());
        for mut load in loads {
            if settings.is_empty() || load.holds_against(settings, reader)? {
                kept.push(load);
            }
        }
        Ok(kept)
    }

    fn read(Entry { key: word, key_span, value }: Entry, loads: &mut Vec<Self>) -> Result<(), Fault> {
        let refused = || {
            let known = text::listing(Key::LOADED.iter().map(|key| key.word()));
            key_span.fault(format!("`load` cannot take `{}` from a file, only {known}", text::shorten(&word, 60)))
        };
        let target = match Key::from_word(&word).ok_or_else(refused)? {
            Key::Given => return Self::read_given(Vec::new(), value, loads),
            Key::Stdin => return Self::add(Purpose::Stdin, &word, &value, loads),
            Key::Expected => return Self::add(Purpose::Equals(Target::Result), &word, &value, loads),
            Key::Result => Target::Result,
            Key::Stdout => Target::Stdout,
            Key::Stderr => Target::Stderr,
            _ => return Err(refused()),
        };
        let NodeKind::Map(matchers) = value.kind else {
            return Self::add(Purpose::Equals(target), &word, &value, loads);
        };
        matchers.iter().try_for_each(|Entry { key, key_span, value }| match ExactKey::from_word(key) {
            Some(ExactKey::Equals) => Self::add(Purpose::Equals(target), &word, value, loads),
            Some(ExactKey::Like) => Self::add(Purpose::Like(target, Convention::Table), &word, value, loads),
            _ => Err(key_span.fault(format!("`load.{word}` takes a file's path, or one under `equals` or `like`"))),
        })
    }

    fn read_given(steps: Vec<String>, node: Node, loads: &mut Vec<Self>) -> Result<(), Fault> {
        let NodeKind::Map(entries) = node.kind else {
            return Self::add(Purpose::Given(steps, Precedence::Written), "given", &node, loads);
        };
        entries
            .into_iter()
            .try_for_each(|entry| Self::read_given([&steps[..], &[entry.key]].concat(), entry.value, loads))
    }

    fn add(purpose: Purpose, word: &str, node: &Node, loads: &mut Vec<Self>) -> Result<(), Fault> {
        let path = after::path(node, word, "").map_err(|_| node.mistyped(&format!("load.{word}"), "a file's path"))?;
        loads.extend(path.map(|path| Self { purpose, path, span: node.span }));
        Ok(())
    }

    /// Whether the file is still to be read, given the row's other keys.
    fn holds_against(&mut self, settings: &mut Vec<Setting>, reader: &Reader<'_>) -> Result<bool, Fault> {
        let is_inherited = reader.is_inherited(self.span);
        let mut place = 0;
        while let Some(setting) = settings.get_mut(place) {
            let (key, has_result) = (setting.key, self.purpose.target() == Some(Target::Result));
            let is_set = setting.node.as_scalar().and_then(|value| value.as_bool()) != Some(false);
            if is_inherited && has_result && matches!(key, Key::Error | Key::Panic) && is_set {
                return Ok(false);
            }
            place += 1;
            let Some(rival) = self.purpose.rival(setting) else { continue };
            let is_map = key == Key::Given && matches!(rival.clone().opened().kind, NodeKind::Map(_));
            let is_blank = rival.span.start == rival.span.end && rival.as_scalar().is_some_and(|it| it.is_null());
            let (span, is_rival_inherited) = (rival.span, reader.is_inherited(rival.span));
            match &mut self.purpose {
                Purpose::Given(_, precedence) if is_blank || (is_rival_inherited && !is_inherited) => {
                    *precedence = Precedence::File;
                }
                _ if is_map => {}
                _ if is_blank || (is_rival_inherited && !is_inherited) => match &mut setting.node.kind {
                    NodeKind::Map(entries) if key != Key::Expected && entries.len() > 1 => {
                        entries.retain(|entry| entry.value.span != span);
                    }
                    _ => {
                        place -= 1;
                        settings.remove(place);
                    }
                },
                _ if is_inherited && !is_rival_inherited => return Ok(false),
                _ => {
                    return Err(
                        span.fault(format!("`{key}` is both written and loaded from `{}`; remove one", self.path))
                    );
                }
            }
        }
        Ok(true)
    }
}

impl Purpose {
    /// What the file is a check of, if it is one.
    pub fn target(&self) -> Option<Target> {
        match self {
            Self::Equals(target) | Self::Like(target, _) => Some(*target),
            Self::Given(..) | Self::Stdin => None,
        }
    }

    /// The part of a setting that says what the file would.
    fn rival<'a>(&self, Setting { key, node }: &'a Setting) -> Option<&'a Node> {
        let field = |node: &'a Node, name: &str| match &node.kind {
            NodeKind::Map(entries) => entries.iter().find(|entry| entry.key == name).map(|entry| &entry.value),
            _ => None,
        };
        match (self, key) {
            (Self::Given(steps, _), Key::Given) => steps.iter().try_fold(node, |node, step| field(node, step)),
            (Self::Stdin, Key::Stdin) => Some(node),
            _ if self.target().is_none() || self.target() != target_of(*key) => None,
            _ if *key == Key::Expected || !matches!(node.kind, NodeKind::Map(_)) => {
                Some(node).filter(|node| *key == Key::Expected || !is_matcher_cell(node))
            }
            (Self::Like(..), _) => field(node, ExactKey::Like.word()),
            _ => ExactKey::LITERAL.iter().find_map(|matcher| field(node, matcher.word())),
        }
    }
}
