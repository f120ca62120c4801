//! One page that needs no other file. Failing rows come first, so nothing is printed until the run ends.
//!
//! Every row is in the markup, where a reader with no scripts finds it; the script only chooses which are shown.

mod preview;
mod row;

use playtable_table::remark::Level;
use playtable_table::words::Word;
use playtable_table::{Error, text};
use preview::Previews;

use super::markup::content;
use super::{Look, Report, notices};
use crate::verdict::{Row, Status, Summary};

/// The frames inherit this, so nothing in a result is fetched. Their sandbox is what stops its scripts.
const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline' data:; script-src 'unsafe-inline'; \
                      img-src data:; font-src data:; base-uri 'none'; form-action 'none'";

pub struct HtmlReport {
    look: Look,
    failing: Group,
    others: Group,
}

#[derive(Default)]
struct Group {
    markup: String,
    previews: Previews,
}

impl HtmlReport {
    pub fn new(look: Look) -> Self {
        Self { look, failing: Group::default(), others: Group::default() }
    }
}

impl Report for HtmlReport {
    fn row(&mut self, _: &mut String, row: &Row) {
        let group = if row.fails_run { &mut self.failing } else { &mut self.others };
        row::write(&mut group.markup, row, &self.look, &mut group.previews);
    }

    fn finish(&mut self, out: &mut String, summary: &Summary) {
        let (total, passed) = (summary.total(), summary.count(Status::Pass));
        let rows = text::count(total, "row");
        let (tone, verdict) = match summary.failures {
            1.. => ("fail", format!("{} of {rows} failed", summary.failures)),
            0 if !summary.is_success() => ("fail", format!("The run failed, though none of {rows} did")),
            0 if passed == 0 => ("skip", format!("None of {rows} passed or failed")),
            0 if passed == total => ("pass", format!("{rows} passed")),
            0 => ("pass", format!("{passed} of {rows} passed, and none failed")),
        };
        let left_out = Some(summary.filtered_out).filter(|&count| count > 0);
        let left_out = left_out.map(|count| format!(", {count} filtered out")).unwrap_or_default();
        let warnings = notices::counted(", ", summary);
        open_page(out, tone, &verdict, &format!("{:.2}s{left_out}{warnings}", summary.elapsed.as_secs_f64()));
        for notice in notices::shown(summary) {
            let tone = match notice.level {
                Level::Note => "skip",
                level if summary.is_failed_by(level) => "fail",
                _ => "todo",
            };
            say!(out, r#"<p class="notice {tone}">{}</p>"#, content(&notice.to_string()));
        }
        controls(out, summary);
        say!(out, "<main>\n{}{}</main>", self.failing.markup, self.others.markup);
        say!(out, r#"<footer><span id="shown" role="status"></span> <button id="more">Show more</button></footer>"#);
        say!(out, "<script>\n{}</script>\n</body>\n</html>", include_str!("page.js"));
    }

    fn abort(&mut self, out: &mut String, errors: &[Error]) {
        open_page(out, "fail", "The run failed before its end", "no verdicts");
        for error in errors {
            say!(out, r#"<pre class="aborted">{}</pre>"#, content(&format!("{error:#}")));
        }
        say!(out, "</body>\n</html>");
    }
}

fn open_page(out: &mut String, tone: &str, verdict: &str, note: &str) {
    say!(
        out,
        r#"<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{verdict} · playtable</title>
<style>
{}</style>
<script>document.documentElement.className = "scripted";</script>
</head>
<body>
<header class="{tone}"><p>playtable · {note}</p><h1>{verdict}</h1></header>"#,
        include_str!("page.css")
    );
}

/// The bar of shares, a button for each status, and the search box.
fn controls(out: &mut String, summary: &Summary) {
    let counts = || Status::ALL.iter().map(|&status| (status, summary.count(status)));
    let share = |(status, count)| format!(r#"<i class="{status}" style="flex-grow: {count}"></i>"#);
    say!(
        out,
        r#"<div class="shares">{}</div>"#,
        counts().filter(|(_, count)| *count > 0).map(share).collect::<String>()
    );
    say!(out, "<nav>\n<button value=\"\" aria-pressed=\"true\">all <b>{}</b></button>", summary.total());
    for (status, count) in counts() {
        let state = if count == 0 { "disabled" } else { r#"aria-pressed="false""# };
        say!(out, r#"<button value="{status}" class="{status}" {state}>{status} <b>{count}</b></button>"#);
    }
    say!(out, r#"<input type="search" aria-label="Search" placeholder="Search names, values and output">"#);
    say!(out, "</nav>");
}
