//! A pretty_assertions diff in which white space can be seen.
//!
//! Its work grows with the product of the two sizes, so it is given only the part around the first difference.

use playtable_table::matcher::Difference;
use playtable_table::text;
use pretty_assertions::StrComparison;

/// Unchanged lines shown on each side of a change.
const CONTEXT: usize = 3;
const MOST_LINES: usize = 120;
const LONGEST_LINE: usize = 240;
/// Characters shown before the first difference in a long line.
const LEAD_IN: usize = 60;

/// The lines of the diff: `<` for expected, `>` for actual.
pub fn lines(difference: &Difference, has_colour: bool) -> Vec<String> {
    let [expected, actual] =
        [&difference.expected, &difference.actual].map(|side| side.split_inclusive('\n').collect::<Vec<_>>());
    let same_start = expected.iter().zip(&actual).take_while(|(a, b)| a == b).count();
    let same_end =
        expected[same_start..].iter().rev().zip(actual[same_start..].iter().rev()).take_while(|(a, b)| a == b).count();
    let (skipped_before, skipped_after) = (same_start.saturating_sub(CONTEXT), same_end.saturating_sub(CONTEXT));
    let cut = match (expected.get(same_start), actual.get(same_start)) {
        (Some(a), Some(b)) if a.len().max(b.len()) > LONGEST_LINE => {
            a.chars().zip(b.chars()).take_while(|(a, b)| a == b).count().saturating_sub(LEAD_IN)
        }
        _ => 0,
    };
    let marks = Marks::for_difference(difference);
    let windows = [&expected, &actual].map(|side| &side[skipped_before..side.len() - skipped_after]);
    let [left, right] = windows.map(|window| {
        let show =
            |(at, line): (usize, &&str)| marks.show(line, if skipped_before + at == same_start { cut } else { 0 });
        window.iter().take(MOST_LINES).enumerate().map(show).collect::<Vec<_>>().join("\n")
    });

    let painted = StrComparison::new(&left, &right).to_string();
    // Its heading speaks of left and right, so it is left out.
    let body: Vec<String> =
        painted.lines().skip(1).map(|line| if has_colour { line.to_owned() } else { unpaint(line) }).collect();
    let mut lines = Vec::new();
    lines.extend((skipped_before > 0).then(|| unchanged(skipped_before)));
    for run in body.chunk_by(|a, b| a.starts_with(' ') && b.starts_with(' ')) {
        match run.len().checked_sub(2 * CONTEXT) {
            Some(hidden @ 2..) => {
                lines.extend([&run[..CONTEXT], &[unchanged(hidden)], &run[run.len() - CONTEXT..]].concat());
            }
            _ => lines.extend_from_slice(run),
        }
    }
    if windows.iter().any(|window| window.len() > MOST_LINES) {
        lines.push(format!(
            "… cut here; expected has {} and actual {}",
            text::count(expected.len(), "line"),
            actual.len()
        ));
    } else if skipped_after > 0 {
        lines.push(unchanged(skipped_after));
    }
    lines
}

fn unchanged(count: usize) -> String {
    format!("… {}", text::count(count, "unchanged line"))
}

/// Which white space is drawn. Tabs, carriage returns and spaces that end a line always are.
struct Marks {
    every_space: bool,
    line_ends: bool,
}

impl Marks {
    fn for_difference(Difference { expected, actual }: &Difference) -> Self {
        let ink = |text: &str| text.split_whitespace().collect::<String>();
        let only_space_differs = ink(expected) == ink(actual);
        let final_newlines = |text: &str| text.len() - text.trim_end_matches('\n').len();
        Self {
            every_space: only_space_differs,
            line_ends: only_space_differs || final_newlines(expected) != final_newlines(actual),
        }
    }

    /// The line, less its first `cut` characters.
    fn show(&self, line: &str, cut: usize) -> String {
        let rest = &line[text::head(line, cut).len()..];
        let ink_end = rest.trim_end().len();
        let kept = text::head(rest, LONGEST_LINE);
        let mut shown = String::from(if cut > 0 { "…" } else { "" });
        for (at, c) in kept.char_indices() {
            match c {
                ' ' if self.every_space || at >= ink_end => shown.push('·'),
                ' ' => shown.push(' '),
                '\t' => shown.push('→'),
                '\r' => shown.push('␍'),
                '\n' if self.line_ends || line == "\n" => shown.push('↵'),
                '\n' => {}
                _ if c.is_whitespace() || text::is_unprintable(c) => text::push_escape(&mut shown, c),
                _ => shown.push(c),
            }
        }
        shown + if kept.len() < rest.len() { "…" } else { "" }
    }
}

/// Removes the colours, which are the only escape codes left in a line.
fn unpaint(line: &str) -> String {
    let mut pieces = line.split('\x1B');
    let first = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(first, |plain, piece| plain + piece.split_once('m').map_or(piece, |(_, text)| text))
}
