//! `regex`, and `matches`, which counts how often.

use regex_syntax::ParserBuilder;
use regex_syntax::hir::{Dot, Hir, HirKind, Look};

use super::{Doubt, Loose, Matcher, MatcherKey, Mismatch, Pattern, QUOTES, Written, count, joined, loose, on_text};
use crate::source::Fault;
use crate::text;
use crate::value::Value;

pub const KEYS: &[MatcherKey] =
    &[MatcherKey { word: "regex", read }, MatcherKey { word: "matches", read: |written| written.qualifies("regex") }];

/// What holds at the start of every text, and at its end.
const EDGES: [[Look; 3]; 2] = [[Look::Start, Look::StartLF, Look::StartCRLF], [Look::End, Look::EndLF, Look::EndCRLF]];

#[derive(Debug)]
struct Regex {
    patterns: Vec<Pattern>,
    matches: Option<usize>,
    doubt: Option<Doubt>,
}

fn read(written: &Written<'_>) -> Result<Option<Matcher>, Fault> {
    let compile = |pattern: &String| written.patterns.compile(pattern, written.node.span);
    loose(Regex {
        patterns: written.texts()?.iter().map(compile).collect::<Result<_, _>>()?,
        matches: written.sibling("matches").map(|node| count(node, "matches")).transpose()?,
        // As a pattern, it is a class that holds most letters.
        doubt: written.almost_list(|inside| {
            inside.len() > 4 && inside.starts_with(QUOTES) && inside.trim_end_matches(',').ends_with(QUOTES)
        }),
    })
}

impl Loose for Regex {
    fn mismatch(&self, actual: &Value) -> Option<Mismatch> {
        on_text(actual, |bytes| {
            // `matches = 0` asks for the opposite: that none matches.
            let unmatched = self.patterns.iter().filter(|pattern| self.matches != Some(0) && !pattern.is_match(bytes));
            if let Some(unmatched) = joined(unmatched.map(|pattern| format!("`{pattern}`"))) {
                return Some(format!("does not match {unmatched}").into());
            }
            let expected = self.matches?;
            let found: usize = self.patterns.iter().map(|pattern| pattern.find_iter(bytes).count()).sum();
            (found != expected).then(|| format!("matches {}, not {expected}", text::count(found, "time")).into())
        })
    }

    fn describe(&self) -> String {
        format!("regex {}", text::listing(self.patterns.iter().map(|pattern| pattern.as_str())))
    }

    fn can_fail(&self) -> bool {
        self.matches.is_some() || !self.patterns.iter().all(matches_anything)
    }

    fn doubt(&self, _: &Value) -> Option<Doubt> {
        self.doubt.clone()
    }
}

/// Whether it matches nothing at the start of every text, or at the end, as `.*` and `^` do.
fn matches_anything(pattern: &Pattern) -> bool {
    let parse = || ParserBuilder::new().utf8(false).build().parse(pattern.as_str()).ok();
    pattern.is_match(b"")
        && parse().is_some_and(|hir| EDGES.iter().any(|edge| matches_nothing_at(edge, &hir)) || takes_all(&hir))
}

/// Whether it is `(?s)^.*$`, in any spelling.
fn takes_all(hir: &Hir) -> bool {
    let is_any = |hir: &Hir| [Dot::AnyChar, Dot::AnyByte].into_iter().any(|dot| *hir == Hir::dot(dot));
    match hir.kind() {
        HirKind::Repetition(repeated) => repeated.min == 0 && repeated.max.is_none() && is_any(&repeated.sub),
        HirKind::Capture(group) => takes_all(&group.sub),
        HirKind::Concat(parts) => match &parts[..] {
            [start, all, end] => {
                matches_nothing_at(&EDGES[0], start) && takes_all(all) && matches_nothing_at(&EDGES[1], end)
            }
            _ => false,
        },
        _ => false,
    }
}

fn matches_nothing_at(edge: &[Look], hir: &Hir) -> bool {
    match hir.kind() {
        HirKind::Empty => true,
        HirKind::Literal(_) | HirKind::Class(_) => false,
        HirKind::Look(look) => edge.contains(look),
        HirKind::Repetition(repeated) => repeated.min == 0 || matches_nothing_at(edge, &repeated.sub),
        HirKind::Capture(group) => matches_nothing_at(edge, &group.sub),
        HirKind::Concat(parts) => parts.iter().all(|part| matches_nothing_at(edge, part)),
        HirKind::Alternation(parts) => parts.iter().any(|part| matches_nothing_at(edge, part)),
    }
}
