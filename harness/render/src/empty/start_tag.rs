//! Rewrites a start tag, keeping every byte that need not change.

use std::collections::{BTreeMap, BTreeSet};
use std::mem;

use super::changes::{NewAttribute, Setting};
use super::outline::{Attribute, Element, Outline, Spelling};
use crate::escape::Escape;

/// What the tag ends in so far, which decides what can follow it with no change of meaning.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Ending {
    Name,
    Quote,
    BareValue,
    /// `name=`, which would take the next attribute as its value.
    Equals,
}

pub fn write(outline: &Outline, element: &Element, changes: &BTreeMap<String, NewAttribute>, out: &mut String) {
    out.push_str(outline.source(element.span.start..element.name_end));
    let (mut copied, mut ending, mut seen) = (element.name_end, Ending::Name, BTreeSet::new());
    // Since the last attribute that was written.
    let mut has_removed = false;
    for attribute in &element.attributes {
        let gap = outline.source(copied..attribute.span.start);
        copied = attribute.span.end;
        let change = changes.get(&attribute.name).map(|new| &new.setting);
        let is_first = change.is_some() && seen.insert(&attribute.name);
        // Repeats go too, or the next would count in its place.
        if let Some(Setting::Off) = change {
            has_removed = true;
            continue;
        }
        if mem::take(&mut has_removed) && runs_on(ending, gap) {
            out.push(' ');
        }
        out.push_str(gap);
        ending = match change {
            Some(Setting::Text(text)) if is_first => set(outline, attribute, text, out),
            _ => keep(outline, attribute, out),
        };
    }
    for (_, NewAttribute { name, setting, .. }) in changes.iter().filter(|(name, _)| !seen.contains(name)) {
        let text = match setting {
            Setting::Text(text) => text,
            Setting::On => name,
            Setting::Off => continue,
        };
        out.extend([if ending == Ending::Equals { "\"\" " } else { " " }, name]);
        ending = quoted(text, out);
    }
    let rest = outline.source(copied..element.span.end);
    if has_removed && runs_on(ending, rest) {
        out.push(' ');
    }
    out.push_str(rest);
}

/// Whether what comes next needs a space before it. An empty gap has an attribute right after it.
fn runs_on(ending: Ending, next: &str) -> bool {
    next.is_empty() || (ending == Ending::BareValue && next.starts_with('/'))
}

fn keep(outline: &Outline, attribute: &Attribute, out: &mut String) -> Ending {
    out.push_str(outline.source(attribute.span.clone()));
    match attribute.spelling {
        Spelling::NameOnly => Ending::Name,
        Spelling::Bare if attribute.value.is_empty() => Ending::Equals,
        Spelling::Bare => Ending::BareValue,
        Spelling::Quoted(..) => Ending::Quote,
    }
}

fn set(outline: &Outline, attribute: &Attribute, text: &str, out: &mut String) -> Ending {
    let Spelling::Quoted(value_start, escape) = attribute.spelling else {
        out.push_str(outline.source(attribute.span.start..attribute.name_end));
        return quoted(text, out);
    };
    out.push_str(outline.source(attribute.span.start..value_start));
    escape.write(text, out);
    out.push(if escape == Escape::SingleQuoted { '\'' } else { '"' });
    Ending::Quote
}

fn quoted(text: &str, out: &mut String) -> Ending {
    out.push_str("=\"");
    Escape::DoubleQuoted.write(text, out);
    out.push('"');
    Ending::Quote
}
