//! trycmd's other spelling: one command in a TOML file.

use std::sync::Arc;

use super::step::Step;
use crate::document::transcript::{Start, Transcript};
use crate::document::{Body, Document, Settings};
use crate::format::nested::Slot;
use crate::key::Key;
use crate::matcher::Convention;
use crate::source::Fault;
use crate::text;
use crate::value::Value;
use crate::value::node::Node;

const KEYS: &[&str] =
    &["bin", "args", "env", "stdin", "stdout", "stderr", "stderr-to-stdout", "status", "binary", "timeout", "fs"];

/// Whether the file names its program as trycmd's do. A Cargo manifest's `bin` is a list.
pub fn is_meant(root: &Node) -> bool {
    let has_program = ["name", "path"].iter().any(|key| at(root, &["bin", key]).is_some());
    let known = Slot::all(root).iter().filter(|slot| slot.key.is_some_and(|(key, _)| KEYS.contains(&key))).count();
    has_program && 2 * known >= Slot::all(root).len() && at(root, &["package"]).is_none()
}

pub fn read(root: &Node) -> Result<Document, Fault> {
    let parts: [(&[&str], &[&str]); 5] = [
        (&[], KEYS),
        (&["bin"], &["name", "path"]),
        (&["env"], &["inherit", "add", "remove"]),
        (&["status"], &["code"]),
        (&["fs"], &["base", "cwd", "sandbox"]),
    ];
    for (path, known) in parts {
        let keys = at(root, path).map(Slot::all).unwrap_or_default().into_iter().filter_map(|slot| slot.key);
        if let Some((key, span)) = keys.into_iter().find(|(key, _)| !known.contains(key)) {
            return Err(span.fault(text::unknown("key", key, known.iter().copied())));
        }
    }
    let flag = |path: &[&str]| at(root, path).map(|node| node.flag(&path.join("."))).transpose();
    let step = step(root, flag(&["binary"])? == Some(true))?;
    let (folder, subfolder) = folders(root)?;
    let transcript = Transcript {
        convention: if flag(&["binary"])? == Some(true) { Convention::Table } else { Convention::Trycmd },
        merges_streams: flag(&["stderr-to-stdout"])? == Some(true),
        clears_environment: flag(&["env", "inherit"])? == Some(false),
        has_stream_files: true,
        start: if flag(&["fs", "sandbox"])? == Some(true) { Start::Empty } else { Start::InPlace },
        folder,
        subfolder,
        last_step: 0,
    };
    let settings = Settings { transcript: Some(Arc::new(transcript)), ..Settings::default() };
    Ok(Document { title: None, settings, body: Body::Records(vec![step.into_record()]) })
}

fn at<'a>(root: &'a Node, path: &[&str]) -> Option<&'a Node> {
    path.iter().try_fold(root, |node, key| Some(Slot::named(node, key)?.node))
}

fn step(root: &Node, is_binary: bool) -> Result<Step, Fault> {
    let named = at(root, &["bin", "name"]).or(at(root, &["bin", "path"])).unwrap_or(root);
    let program = named.text("bin")?;
    let arguments = match at(root, &["args"]) {
        None => Vec::new(),
        Some(node) if node.as_scalar().is_none() => node.clone().arguments("args")?,
        Some(node) => shlex::split(&node.text("args")?).ok_or_else(|| node.span.fault("a quote here is not closed"))?,
    };
    let shown: Vec<_> = [&program].into_iter().chain(&arguments).map(|word| text::shell_word(word)).collect();
    let mut step = Step::new(named.span, &text::one_line(&shown.join(" ")), &program, arguments.clone());

    let mut variables = Vec::new();
    for name in
        at(root, &["env", "remove"]).map(|names| names.clone().texts("env.remove")).transpose()?.unwrap_or_default()
    {
        variables.push((name, Value::Bool(false)));
    }
    for entry in at(root, &["env", "add"]).map(|map| map.clone().entries("env.add")).transpose()?.unwrap_or_default() {
        variables.push((entry.key, Value::Text(entry.value.text("env.add")?)));
    }
    step.set_variables(variables);
    match at(root, &["status", "code"]).or(at(root, &["status"])) {
        Some(status) => step.set_status(&status.text("status")?, status.span)?,
        None => step.set_status("success", named.span)?,
    }
    for key in [Key::Stdin, Key::Timeout, Key::Stdout, Key::Stderr] {
        let word = key.to_string();
        let Some(node) = at(root, &[&word]) else { continue };
        match key {
            Key::Stdout | Key::Stderr if !is_binary => step.show(key, node.text(&word)?, node.span),
            _ => step.set(key, Value::Text(node.text(&word)?), node.span),
        }
    }
    Ok(step)
}

/// The folder to copy, and where in it the command runs.
fn folders(root: &Node) -> Result<(Option<String>, String), Fault> {
    let path = |key| at(root, &["fs", key]).map(|node| Ok((node.text(key)?, node.span))).transpose();
    match (path("base")?, path("cwd")?) {
        (Some((base, _)), Some((cwd, span))) => match std::path::Path::new(&cwd).strip_prefix(&base) {
            Ok(below) if !below.starts_with("..") => Ok((Some(base), below.to_string_lossy().into_owned())),
            _ => Err(span.fault("`fs.cwd` must lie within `fs.base`")),
        },
        (None, Some((cwd, _))) => Ok(match cwd.split_once(".in/") {
            Some((stem, below)) if !below.contains("..") => (Some(format!("{stem}.in")), below.to_owned()),
            _ => (Some(cwd), String::new()),
        }),
        (base, None) => Ok((base.map(|(base, _)| base), String::new())),
    }
}
