//! Putting placeholders in place of what changes from run to run.

use std::cell::Cell;

use playtable_table::case::Case;
use playtable_table::text;
use playtable_table::value::{Value, json};
use regex::bytes::Regex;

use crate::outcome::{Ending, Left, Outcome};
use crate::tree::Item;

const FOLDER_PLACEHOLDER: &[u8] = b"[CWD]";

/// Applies the row's `crlf`, its `parse`, and then its `redact`, after making its fresh folder read `[CWD]`.
pub fn redact(case: &Case, outcome: &mut Outcome) {
    if let Some(reference) = &mut outcome.reference {
        redact(case, reference);
    }
    if case.reads_crlf_as_lf {
        read_crlf_as_lf(outcome);
    }
    if let (true, Ending::Returned(result) | Ending::Finished(_, result)) = (case.parses_json, &mut outcome.ending) {
        parse(result);
        outcome.forget_values();
    }
    if case.redact.is_empty() && outcome.folder.is_empty() {
        return;
    }
    let spellings = std::mem::take(&mut outcome.folder);
    let apply = |bytes: &mut Vec<u8>| {
        for folder in &spellings {
            *bytes = replace(bytes, folder.as_os_str().as_encoded_bytes(), FOLDER_PLACEHOLDER);
        }
        for (placeholder, pattern) in &case.redact {
            *bytes = pattern.replace_all(bytes, with_groups(placeholder, pattern).as_bytes()).into_owned();
        }
    };
    apply(&mut outcome.stdout);
    apply(&mut outcome.stderr);
    for item in outcome.left.iter_mut().flat_map(|left| left.found.0.values_mut()) {
        if let Item::File { bytes, .. } = item {
            apply(bytes);
        }
    }
    in_ending(outcome, &apply);
}

fn read_crlf_as_lf(outcome: &mut Outcome) {
    let apply = |bytes: &mut Vec<u8>| *bytes = text::with_line_feeds(bytes).into_owned();
    // A command's result has lost the LF of its last line end.
    if let Ending::Finished(_, Value::Printed(result)) = &mut outcome.ending {
        if result.ends_with(b"\r") && outcome.stdout.ends_with(b"\r\n") {
            result.pop();
        }
    }
    apply(&mut outcome.stdout);
    apply(&mut outcome.stderr);
    in_ending(outcome, &apply);
    let Some(Left { found, stored }) = outcome.left.as_deref_mut() else { return };
    for (path, item) in &mut found.0 {
        let Item::File { bytes, .. } = item else { continue };
        // Git changes only the line ends of text, and may have changed those of the stored file.
        if !bytes.contains(&0) {
            apply(bytes);
            match stored.as_ref().and_then(|stored| stored.0.get(path)) {
                Some(Item::File { bytes: stored, .. }) if *text::with_line_feeds(stored) == **bytes => {
                    bytes.clone_from(stored)
                }
                _ => {}
            }
        }
    }
}

fn in_ending(outcome: &mut Outcome, apply: &dyn Fn(&mut Vec<u8>)) {
    let is_changed = Cell::new(false);
    let apply: &dyn Fn(&mut Vec<u8>) = &|bytes| {
        let before = bytes.clone();
        apply(bytes);
        is_changed.set(is_changed.get() || *bytes != before);
    };
    match &mut outcome.ending {
        Ending::Returned(result) | Ending::Finished(_, result) => in_value(result, apply),
        Ending::Failed(message) => in_text(message, apply),
        Ending::Panicked(panic) => in_text(&mut panic.message, apply),
        Ending::Exited(_) | Ending::TimedOut | Ending::Flooded(_) | Ending::Refused(_) => {}
    }
    if is_changed.get() {
        outcome.forget_values();
    }
}

/// Text that is not JSON is left as printed text, for the verdict to refuse.
fn parse(result: &mut Value) {
    let bytes = match result {
        Value::Text(text) => text.as_bytes(),
        Value::Printed(bytes) => bytes,
        _ => return,
    };
    let parsed = std::str::from_utf8(bytes).ok().and_then(|text| json::parse(text).ok());
    *result = parsed.unwrap_or_else(|| Value::Printed(bytes.to_vec()));
}

/// The placeholder as the `regex` crate reads one, in which only `$1`, `${1}` and `${name}` of a real group are special.
fn with_groups(placeholder: &str, pattern: &Regex) -> String {
    let is_group = |name: &str| match name.parse::<usize>() {
        Ok(number) => (1..pattern.captures_len()).contains(&number),
        Err(_) => pattern.capture_names().any(|known| known == Some(name)),
    };
    let mut parts = placeholder.split('$');
    let mut spelled = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let digits = part.split_at(part.find(|c: char| !c.is_ascii_digit()).unwrap_or(part.len()));
        match part.strip_prefix('{').and_then(|rest| rest.split_once('}')).unwrap_or(digits) {
            (name, rest) if is_group(name) => spelled.extend(["${", name, "}", rest]),
            _ => spelled.extend(["$$", part]),
        }
    }
    spelled
}

fn in_value(value: &mut Value, apply: &dyn Fn(&mut Vec<u8>)) {
    match value {
        Value::Text(text) => in_text(text, apply),
        Value::Printed(bytes) => apply(bytes),
        Value::List(items) => items.iter_mut().for_each(|item| in_value(item, apply)),
        Value::Map(entries) => {
            for (key, item) in entries {
                in_text(key, apply);
                in_value(item, apply);
            }
        }
        // A time stamp or an id is often a number. One that a pattern changes becomes text.
        Value::Number(number) => {
            let mut text = number.written().into_owned();
            in_text(&mut text, apply);
            if text != number.written() {
                *value = Value::Text(text);
            }
        }
        Value::Some(inner) => in_value(inner, apply),
        Value::Null | Value::Bool(_) | Value::Untyped(_) => {}
    }
}

fn in_text(text: &mut String, apply: &dyn Fn(&mut Vec<u8>)) {
    let mut bytes = std::mem::take(text).into_bytes();
    apply(&mut bytes);
    *text = text::from_bytes(&bytes).into_owned();
}

fn replace(mut bytes: &[u8], old: &[u8], new: &[u8]) -> Vec<u8> {
    let mut replaced = Vec::with_capacity(bytes.len());
    while let Some(at) = bytes.windows(old.len()).position(|window| window == old) {
        replaced.extend_from_slice(&bytes[..at]);
        replaced.extend_from_slice(new);
        bytes = &bytes[at + old.len()..];
    }
    replaced.extend_from_slice(bytes);
    replaced
}
