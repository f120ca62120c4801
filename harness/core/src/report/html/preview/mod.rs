//! A result that is a web page, drawn beside the expected one.

mod inline;
mod roots;

use inline::Inliner;
use playtable_table::key::Target;
use playtable_table::matcher::Matcher;
use roots::Roots;

use crate::report::markup::content;
use crate::verdict::Row;

/// Bytes of one page, and of all those of a group of rows.
const LARGEST_PAGE: usize = 1 << 20;
const ROOM: usize = 16 << 20;

/// The same for their stylesheets, images and fonts.
const ROOM_FOR_FILES_OF_PAGE: usize = 4 << 20;
const ROOM_FOR_FILES: usize = 32 << 20;

/// A link leads nowhere, as the sandbox opens no window.
const PREFIX: &str = r#"<meta http-equiv="x-dns-prefetch-control" content="off"><base target="_blank">"#;

/// A browser may connect to the address in these whatever the policy says, so each becomes a tag that does nothing.
const DISARMED: [(&str, &str); 4] = [("link", "meta"), ("iframe", "span"), ("/iframe", "/span"), ("frame", "meta")];

#[derive(Default)]
pub struct Previews {
    spent: usize,
    spent_on_files: usize,
}

impl Previews {
    /// The frames stand in a template, which costs nothing until the script opens it.
    pub fn write(&mut self, out: &mut String, row: &Row) {
        let Some(actual) = row.outcome.as_ref().and_then(|outcome| outcome.result()?.as_text()) else { return };
        let expected = expected_page(row).filter(|expected| row.fails_run || *expected != actual);
        if !is_page(&actual) && !expected.as_deref().is_some_and(is_page) {
            return;
        }
        let pages = [("expected", expected.as_deref()), ("actual", Some(&*actual))];
        let sizes = pages.map(|(_, page)| page.map_or(0, str::len));
        if sizes.iter().any(|&size| size > LARGEST_PAGE) || self.spent > ROOM {
            return say!(out, r#"<p class="note">The page is not drawn, to keep this report small.</p>"#);
        }
        self.spent += sizes.iter().sum::<usize>();
        let mut is_short = false;
        out.push_str(r#"<template><div class="pages">"#);
        for (label, page) in pages.into_iter().filter_map(|(label, page)| Some((label, page?))) {
            let room = ROOM_FOR_FILES_OF_PAGE.min(ROOM_FOR_FILES - self.spent_on_files);
            let mut inliner = Inliner::new(Roots::of(row), room);
            let page = inliner.page(page);
            self.spent_on_files += room - inliner.room;
            is_short |= inliner.is_short;
            let frame =
                format!(r#"<iframe sandbox="" title="{label}" srcdoc="{}"></iframe>"#, content(&disarmed(&page)));
            out.extend(["<figure><figcaption>", label, "</figcaption>", &frame, "</figure>"]);
        }
        say!(out, "</div></template>");
        if is_short {
            say!(out, r#"<p class="note">Some of the page's files are left out, to keep this report small.</p>"#);
        }
    }
}

fn expected_page(row: &Row) -> Option<String> {
    let mut checks = row.case.checks.iter().enumerate().filter(|(_, check)| check.target == Target::Result);
    let from_check = checks.find_map(|(index, check)| match &check.matcher {
        Matcher::Loose(matcher) => matcher.page().map(str::to_owned),
        // What is not written in the row, such as a snapshot, is known from how it differs.
        _ => Some(row.problems.iter().find(|problem| problem.check == Some(index))?.difference.clone()?.expected),
    });
    from_check.or_else(|| Some(row.case.expected()?.as_text()?.into_owned()))
}

fn is_page(text: &str) -> bool {
    let is_tag = |rest: &str| match rest.strip_prefix('/') {
        Some(name) => name.starts_with(|c: char| c.is_ascii_alphabetic()),
        None => {
            ["!doctype html", "br>", "br/", "br ", "hr>", "img ", "input ", "p>"].iter().any(|tag| starts(rest, tag))
        }
    };
    text.split('<').skip(1).any(is_tag)
}

fn starts(text: &str, start: &str) -> bool {
    text.get(..start.len()).is_some_and(|head| head.eq_ignore_ascii_case(start))
}

fn disarmed(page: &str) -> String {
    let page = page.replace("\r\n", "\n");
    let mut pieces = page.split('<');
    let mut out = [PREFIX, pieces.next().unwrap_or_default()].concat();
    for piece in pieces {
        let (armed, harmless) = DISARMED.into_iter().find(|(tag, _)| starts(piece, tag)).unwrap_or_default();
        out.extend(["<", harmless, &piece[armed.len()..]]);
    }
    out
}
