//! Finds the markers and lowers the page.
//!
//! Which markers count depends on the data, and those that do not may overlap the rest in any way. So regions are not
//! nested blocks: a variable counts the open regions from the outermost dropped one in, and text is written while it
//! is zero.

use std::collections::{BTreeSet, HashMap};
use std::ops::Range;

use memchr::memmem;

use super::Options;
use super::marker::{Marker, Role};
use super::pairing::{Edge, Pairing};
use crate::Result;
use crate::escape::Escape;
use crate::program::{Builder, Expect, Expr, Field, Op, Record, Variable};
use crate::source::SourceFile;
use crate::value::{Key, Truth};

struct Found<'s> {
    name: &'s str,
    closing: bool,
    span: Range<usize>,
}

pub fn lower(options: &Options, file: &SourceFile, builder: &mut Builder) -> Result<()> {
    let (source, page) = (builder.source(file, None)?, &*file.text);
    let markers: Vec<Found> = comments(page).filter_map(|span| marker(page, span)).collect();
    // For each name that has a closing marker: how many of its regions are open.
    let mut regions: HashMap<&str, usize> = markers.iter().filter(|it| it.closing).map(|it| (it.name, 0)).collect();

    let edges = markers.iter().filter(|found| regions.contains_key(found.name));
    let edge = |it: &Found| Edge { name: Key::new(it.name), closing: it.closing, at: source.at(it.span.start) };
    if let Some(pairing) = Pairing::unless_sound(edges.map(edge).collect()) {
        builder.push(source.at(0), pairing);
    }

    let dropped = builder.local("dropped");
    let mut open = 0;
    builder.text(&page[..markers.first().map_or(page.len(), |first| first.span.start)]);
    for (index, Found { name, closing, span }) in markers.iter().enumerate() {
        let role = match regions.get_mut(name) {
            None if options.raw.iter().any(|raw| raw == name) => Role::Slot(Escape::None),
            None => Role::Slot(Escape::Html),
            Some(depth) if *closing => {
                open -= usize::from(*depth > 0);
                *depth = depth.saturating_sub(1);
                Role::Closes
            }
            Some(depth) => {
                open += 1;
                *depth += 1;
                Role::Opens
            }
        };
        let (at, written) = (source.at(span.start), page[span.clone()].into());
        builder.push(at, Marker { name: Key::new(name), role, written, required: options.strict, dropped });

        let text = &page[span.end..markers.get(index + 1).map_or(page.len(), |next| next.span.start)];
        if open == 0 || text.is_empty() {
            builder.text(text);
        } else {
            builder.open(at)?;
            builder.text(text);
            let otherwise = Some(builder.close());
            builder.push(at, Op::If { test: Expr::Variable(dropped), truth: Truth::Perl, then: None, otherwise });
        }
    }

    if options.strict {
        let record = only_these_keys(markers.iter().map(|found| found.name).collect(), builder);
        let record = builder.record(record);
        builder.push(source.at(0), Op::Unpack { map: Expr::Variable(Variable::DATA), record });
    }
    Ok(())
}

fn only_these_keys(names: BTreeSet<&str>, builder: &mut Builder) -> Record {
    let field = |name: &str| Field {
        name: name.into(),
        variable: builder.local(name),
        expect: Expect::Anything,
        inherit: None,
    };
    Record {
        fields: names.into_iter().map(field).collect(),
        refuse_unknown: Some("add a marker for it, or turn `strict` off".into()),
        ..Record::default()
    }
}

/// Each runs from `<!--` to the next `-->`, whatever is around it.
fn comments(page: &str) -> impl Iterator<Item = Range<usize>> {
    let after =
        |from: usize, mark: &str| Some(from + memmem::find(&page.as_bytes()[from..], mark.as_bytes())? + mark.len());
    let comment_from = move |from| {
        let content = after(from, "<!--")?;
        Some(content - "<!--".len()..after(content, "-->")?)
    };
    std::iter::successors(comment_from(0), move |previous| comment_from(previous.end))
}

fn marker(page: &str, span: Range<usize>) -> Option<Found<'_>> {
    let content = page[span.start + "<!--".len()..span.end - "-->".len()].trim();
    let name = content.strip_prefix('/').unwrap_or(content);
    let is_name = name.starts_with(|first: char| first.is_ascii_uppercase())
        && name.bytes().all(|byte| matches!(byte, b'A'..=b'Z' | b'0'..=b'9' | b'_'));
    is_name.then_some(Found { name, closing: name.len() < content.len(), span })
}
