//! From row keys to a case.

use std::path::{Component, Path};
use std::time::Duration;

use super::system::System;
use super::{After, Case, Check, ExpectedExit, Load, after, doubt};
use crate::key::{Key, Setting, Target};
use crate::matcher::{Matcher, Patterns, is_matcher_cell};
use crate::source::{Fault, Span};
use crate::subject::{Script, Subject};
use crate::value::Value;
use crate::value::node::{Entry, Node, NodeKind};
use crate::words::Word;

/// What reading a row needs from its table.
pub struct Reader<'a> {
    pub defaults: &'a [Setting],
    pub patterns: &'a Patterns,
}

impl Case {
    /// Reads the row that stands at `span` and sets the keys `own`.
    pub fn read(span: Span, own: Vec<Setting>, defaults: &[Setting], patterns: &Patterns) -> Result<Self, Fault> {
        let reader = Reader { defaults, patterns };
        let mut case = Self::empty(span);
        let mut empty_expected = None;
        let mut settings = if defaults.is_empty() { own } else { Setting::over_defaults(own, defaults) };
        case.loads = Load::take_all(&mut settings, &reader)?;
        let mut inherits_success = false;
        for setting in settings {
            match (setting.key, &setting.node.kind) {
                (Key::Exit, NodeKind::Scalar(code)) => {
                    inherits_success = code.to_plain() == "0" && reader.is_inherited(setting.node.span);
                    reader.apply(&mut case, setting)?;
                }
                (Key::Expected, NodeKind::Scalar(Value::Untyped(cell))) if cell.is_empty_cell() => {
                    empty_expected = Some(setting.node);
                }
                _ => reader.apply(&mut case, setting)?,
            }
        }
        match empty_expected {
            Some(node) if !case.expects_other_ending() => case.checks.push(Check::equals(Target::Result, node)),
            Some(node) if inherits_success => case.doubts.push(doubt::of_unchecked_cell(node.span)),
            _ => {}
        }
        if case.after.is_some() || !case.redact.is_empty() || case.reads_crlf_as_lf {
            case.doubt_checks();
        }
        if case.inputs.folder.is_some() || case.after.is_some() {
            case.inputs.files.get_or_insert_default();
        }
        if case.parses_json {
            for check in case.checks.iter_mut().filter(|check| check.target == Target::Result) {
                if let Matcher::Equals(expected) = &mut check.matcher {
                    expected.settle_as_json();
                }
            }
        }
        Ok(case)
    }
}

impl Reader<'_> {
    /// Whether the value at `span` comes from the table's defaults.
    pub fn is_inherited(&self, span: Span) -> bool {
        self.defaults.iter().any(|default| default.node.holds(span))
    }

    fn apply(&self, case: &mut Case, Setting { key, node }: Setting) -> Result<(), Fault> {
        let word = key.word();
        match key {
            Key::Given => case.inputs.given = Some(node.into_value()),
            Key::Expected => case.checks.push(Check::equals(Target::Result, node)),
            Key::Name => {
                case.name_span = node.span;
                case.name = Some(node.text(word)?).filter(|name| !name.trim().is_empty());
            }
            Key::About => case.about = Some(node.text(word)?),
            _ if key.names_subject() && case.subject.is_some() => {
                return Err(node.span.fault("a row has a `subject`, a `command` or a `function`, not two"));
            }
            Key::Subject => case.subject = Some(Subject::Named(node.text(word)?)),
            Key::Command => case.subject = Some(Subject::read_command(node)?),
            Key::Function => case.subject = Some(Subject::Script(Box::new(Script::read(&node)?))),
            Key::Argv => case.inputs.argv = Some(node.arguments(word)?),
            Key::Env => case.inputs.env = node.entries(word)?.into_iter().map(variable).collect::<Result<_, _>>()?,
            Key::Stdin => case.inputs.stdin = Some(node.text(word)?.into_bytes()),
            Key::Load => unreachable!("it is taken out before the others are read"),
            Key::Folder => case.inputs.folder = after::path(&node, word, "the name of a folder")?,
            Key::After => case.after = After::read(node, self)?,
            Key::Files => {
                case.inputs.files = Some(node.entries(word)?.into_iter().map(file).collect::<Result<_, _>>()?)
            }
            Key::Result => self.add_checks(Target::Result, node, case)?,
            Key::Stdout => self.add_checks(Target::Stdout, node, case)?,
            Key::Stderr => self.add_checks(Target::Stderr, node, case)?,
            Key::Error => case.error = self.failure(Target::Error, node, case)?,
            Key::Panic => case.panic = self.failure(Target::Panic, node, case)?,
            Key::Exit => case.exit = Some(ExpectedExit::read(&node)?),
            Key::Timeout => case.timeout = duration(&node)?,
            Key::Skip => case.skip = reason_here(node, word)?,
            Key::Todo => case.todo = reason_here(node, word)?,
            Key::Requires => case.requires = programs(node)?,
            Key::Lock => case.locks = locks(node)?,
            Key::Tags => case.tags = words(node, word)?,
            Key::Isolate => case.isolate = node.flag(word)?,
            Key::Parse => case.parses_json = parses_json(&node)?,
            Key::Crlf => case.reads_crlf_as_lf = node.flag(word)?,
            Key::Dump => case.dump = node.flag(word)?,
            Key::Redact => {
                for Entry { key: placeholder, value, .. } in node.entries(word)? {
                    case.redact.push((placeholder, self.patterns.compile(&value.text(word)?, value.span)?));
                }
            }
        }
        Ok(())
    }

    fn add_checks(&self, target: Target, node: Node, case: &mut Case) -> Result<(), Fault> {
        for check in Check::read_all(target, node, self)? {
            case.has_snapshot |= matches!(check.matcher, Matcher::Snapshot);
            case.checks.push(check);
        }
        Ok(())
    }

    /// Reads `error` or `panic`, and says whether the row expects one.
    fn failure(&self, target: Target, node: Node, case: &mut Case) -> Result<bool, Fault> {
        if let Some(flag) = node.as_scalar().and_then(Value::as_bool) {
            return Ok(flag);
        }
        if matches!(node.kind, NodeKind::Map(_)) || is_matcher_cell(&node) {
            self.add_checks(target, node, case)?;
        } else {
            let wanted = "true, a part of the message, or a map of matchers";
            let part = node.text(target.word()).map_err(|_| node.mistyped(target.word(), wanted))?;
            case.checks.push(Check { target, matcher: Matcher::containing(part), span: node.span });
        }
        Ok(true)
    }
}

fn variable(Entry { key, key_span, value }: Entry) -> Result<(String, Option<String>), Fault> {
    if key.is_empty() || key.contains(['=', '\0']) {
        return Err(key_span.fault(format!("`{key}` cannot name a variable: it is empty, or holds `=` or NUL")));
    }
    if value.as_scalar().and_then(Value::as_bool) == Some(false) {
        return Ok((key, None));
    }
    let text = value.text("env").map_err(|_| value.mistyped(&format!("env.{key}"), "text, or false to unset it"))?;
    Ok((key, Some(text)))
}

/// Refuses a path that could lead out of the row's folder.
pub(super) fn require_inside(key: &str, key_span: Span) -> Result<(), Fault> {
    let path = Path::new(key);
    let stays_inside = path.components().all(|step| matches!(step, Component::Normal(_) | Component::CurDir));
    if !stays_inside || path.file_name().is_none() {
        return Err(
            key_span.fault(format!("`{key}` is not a file inside the row's folder; use a relative path with no `..`"))
        );
    }
    Ok(())
}

fn file(Entry { key, key_span, value }: Entry) -> Result<(String, String), Fault> {
    require_inside(&key, key_span)?;
    let wanted = "text (in TOML, put a file name that holds a dot in quotes)";
    let text = value.text("files").map_err(|_| value.mistyped(&format!("files.{key}"), wanted))?;
    Ok((key, text))
}

fn duration(node: &Node) -> Result<Duration, Fault> {
    let duration = node
        .as_scalar()
        .and_then(Value::as_text)
        .and_then(|text| crate::text::duration(&text))
        .filter(|time| !time.is_zero());
    duration.ok_or_else(|| node.mistyped("timeout", "a time with its unit, such as \"250ms\", \"2s\" or \"5m\""))
}

fn parses_json(node: &Node) -> Result<bool, Fault> {
    match node.text("parse").unwrap_or_default().trim().to_ascii_lowercase().as_str() {
        "json" => Ok(true),
        "false" => Ok(false),
        _ => Err(node.mistyped("parse", "\"json\", or false")),
    }
}

/// What people write in a column to say that it does not apply. Taken as a reason, it would switch the row off.
fn is_denial(reason: &str) -> bool {
    const DENIALS: &[&str] = &[
        "no",
        "n",
        "nope",
        "0",
        "00",
        "off",
        "false",
        "f",
        "null",
        "nil",
        "none",
        "nan",
        "na",
        "notapplicable",
        "never",
        "undefined",
        "empty",
        "blank",
    ];
    let bare: String = reason.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect();
    DENIALS.contains(&&*bare) || (!reason.is_empty() && reason.chars().all(|c| "-‐‑‒–—−_~./\\\"'[](){} ".contains(c)))
}

/// Reads `skip` or `todo`, which may be a map from systems. The narrowest that this is one of decides.
fn reason_here(node: Node, key: &str) -> Result<Option<String>, Fault> {
    let is_map =
        matches!(node.kind, NodeKind::Map(_)) || matches!(node.as_scalar().map(Value::structure), Some(Value::Map(_)));
    if !is_map {
        return reason(&node, key);
    }
    let mut reasons = Vec::new();
    for entry in node.entries(key)? {
        let system =
            System::parse("system", &entry.key.to_lowercase()).map_err(|unknown| entry.key_span.fault(unknown))?;
        let reason = reason(&entry.value, &format!("{key}.{system}"))?;
        if system.is_this() {
            reasons
                .push((system, reason.map(|reason| if reason.is_empty() { format!("on {system}") } else { reason })));
        }
    }
    Ok(reasons.into_iter().min_by_key(|(system, _)| *system == System::Unix).and_then(|(_, reason)| reason))
}

fn reason(node: &Node, key: &str) -> Result<Option<String>, Fault> {
    if let Some(flag) = node.as_scalar().and_then(Value::as_bool) {
        return Ok(flag.then(String::new));
    }
    let reason = node.as_scalar().and_then(Value::as_text).ok_or_else(|| node.mistyped(key, "true or a reason"))?;
    let reason = reason.trim();
    if is_denial(reason) {
        return Err(node
            .span
            .fault(format!("`{key}` is `{reason}`, which would be read as a reason; write false, or leave it out")));
    }
    Ok((!reason.is_empty()).then(|| reason.to_owned()))
}

fn programs(node: Node) -> Result<Vec<String>, Fault> {
    let (span, programs) = (node.span, words(node, "requires")?);
    // `false` and `n` are programs.
    match programs.iter().find(|word| is_denial(word) && !matches!(word.as_str(), "false" | "n" | "f")) {
        Some(word) => {
            Err(span.fault(format!("`requires` is `{word}`, which would be read as a program; leave it out")))
        }
        None => Ok(programs),
    }
}

fn locks(node: Node) -> Result<Vec<String>, Fault> {
    match node.as_scalar() {
        Some(value) if value.as_bool() == Some(false) => Ok(Vec::new()),
        Some(Value::Text(name)) => Ok(Vec::from_iter((!name.is_empty()).then(|| name.clone()))),
        _ => words(node, "lock"),
    }
}

/// Reads `tags` or `requires`, which a cell may list with commas or spaces.
fn words(node: Node, key: &str) -> Result<Vec<String>, Fault> {
    match node.as_scalar().map(Value::structure) {
        Some(Value::Untyped(cell)) if !cell.text.trim_start().starts_with('[') => {
            Ok(cell.text.split([',', ' ']).filter(|word| !word.is_empty()).map(str::to_owned).collect())
        }
        _ => node.arguments(key),
    }
}
