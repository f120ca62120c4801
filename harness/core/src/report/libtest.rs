//! The reports of Rust's own test harness, which editors and other tools read.

use playtable_table::text;
use playtable_table::value::json::quoted;

use super::detail::{self, Extent};
use super::style::{GREEN, RED, YELLOW};
use super::{Look, Report, failing, notices};
use crate::ambient;
use crate::verdict::{Row, Status, Summary};

/// libtest breaks its line of dots here.
const DOTS_IN_A_LINE: usize = 87;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Layout {
    #[default]
    Pretty,
    Terse,
    /// The events of `-Z unstable-options --format json`.
    Json,
    /// The lines of `--logfile`.
    Log,
}

#[derive(Debug, Clone, Copy, Default)]
pub struct Style {
    pub layout: Layout,
    /// Show what rows printed, even those that pass.
    pub shows_output: bool,
    pub shows_time: bool,
}

pub struct LibtestReport {
    look: Look,
    style: Style,
    total: usize,
    done: usize,
    successes: Section,
    failures: Section,
}

#[derive(Default)]
struct Section {
    details: String,
    names: String,
    count: usize,
}

/// libtest's three verdicts. Whatever neither passes nor fails the run is ignored.
#[derive(Clone, Copy)]
enum Verdict {
    Ok,
    Failed,
    Ignored,
}

impl Verdict {
    fn of(row: &Row) -> Self {
        match row.status {
            Status::Pass => Self::Ok,
            _ if row.fails_run => Self::Failed,
            _ => Self::Ignored,
        }
    }

    fn word(self) -> &'static str {
        match self {
            Self::Ok => "ok",
            Self::Failed => "failed",
            Self::Ignored => "ignored",
        }
    }
}

impl LibtestReport {
    pub fn new(look: Look, style: Style) -> Self {
        Self { look, style, total: 0, done: 0, successes: Section::default(), failures: Section::default() }
    }

    fn dot(&self, out: &mut String, verdict: Verdict) {
        let (style, mark) = match verdict {
            Verdict::Ok => (GREEN, '.'),
            Verdict::Failed => (RED, 'F'),
            Verdict::Ignored => (YELLOW, 'i'),
        };
        if self.look.has_colour {
            out.push_str(&self.look.paint(style, mark.to_string()))
        } else {
            out.push(mark)
        }
        if self.done % DOTS_IN_A_LINE == 0 {
            say!(out, " {}/{}", self.done, self.total);
        }
    }

    fn line(&self, out: &mut String, row: &Row, verdict: Verdict) {
        let verdict = match (verdict, reason(row)) {
            (Verdict::Ok, _) => self.look.paint(GREEN, "ok".to_owned()),
            (Verdict::Failed, _) => self.look.paint(RED, "FAILED".to_owned()),
            (Verdict::Ignored, reason) if reason.is_empty() => self.look.paint(YELLOW, "ignored".to_owned()),
            (Verdict::Ignored, reason) => self.look.paint(YELLOW, format!("ignored, {reason}")),
        };
        let time =
            if self.style.shows_time { format!(" <{:.3}s>", row.duration().as_secs_f64()) } else { String::new() };
        say!(out, "test {} ... {verdict}{time}", text::one_line(&row.name()));
    }

    fn events(&self, out: &mut String, row: &Row, verdict: Verdict) {
        let name = quoted(&text::one_line(&row.name()));
        let extra = match verdict {
            Verdict::Ok if !self.style.shows_output => String::new(),
            Verdict::Ignored => format!(", \"message\": {}", quoted(&reason(row))),
            Verdict::Ok | Verdict::Failed => format!(", \"stdout\": {}", quoted(&self.detail(row))),
        };
        say!(out, "{{ \"type\": \"test\", \"event\": \"started\", \"name\": {name} }}");
        say!(out, "{{ \"type\": \"test\", \"name\": {name}, \"event\": \"{}\"{extra} }}", verdict.word());
    }

    fn detail(&self, row: &Row) -> String {
        let mut detail = String::new();
        detail::heading(&mut detail, row, &self.look);
        detail::body(
            &mut detail,
            row,
            &self.look,
            if row.status == Status::Open { Extent::Everything } else { Extent::Failure },
        );
        detail
    }

    fn is_worth_showing(&self, row: &Row) -> bool {
        row.fails_run
            || row.case.dump
            || (self.style.shows_output
                && (row.status == Status::Open || !(row.stdout().is_empty() && row.stderr().is_empty())))
    }
}

fn reason(row: &Row) -> String {
    match (row.status, text::one_line(row.reason())) {
        (Status::Todo, reason) if reason.is_empty() => "todo".to_owned(),
        (Status::Todo, reason) => format!("todo: {reason}"),
        (_, reason) => reason.into_owned(),
    }
}

impl Report for LibtestReport {
    fn start(&mut self, out: &mut String, rows: usize) {
        self.total = rows;
        match self.style.layout {
            Layout::Pretty | Layout::Terse => say!(out, "\nrunning {}", text::count(rows, "test")),
            Layout::Json => say!(out, "{{ \"type\": \"suite\", \"event\": \"started\", \"test_count\": {rows} }}"),
            Layout::Log => {}
        }
    }

    fn row(&mut self, out: &mut String, row: &Row) {
        self.done += 1;
        let verdict = Verdict::of(row);
        match self.style.layout {
            Layout::Terse => self.dot(out, verdict),
            Layout::Pretty => self.line(out, row, verdict),
            Layout::Json => return self.events(out, row, verdict),
            Layout::Log => return say!(out, "{} {}", verdict.word(), text::one_line(&row.name())),
        }
        if self.is_worth_showing(row) {
            let name = text::one_line(&row.name()).into_owned();
            let is_in_full = self.style.shows_output || row.case.dump || self.failures.count < failing::MOST_IN_FULL;
            let detail = is_in_full.then(|| self.detail(row));
            let section = if row.fails_run { &mut self.failures } else { &mut self.successes };
            detail.iter().for_each(|detail| say!(section.details, "---- {name} stdout ----\n{detail}"));
            section.count += 1;
            say!(section.names, "    {name}");
        }
    }

    fn finish(&mut self, out: &mut String, summary: &Summary) {
        let (passed, failed, filtered) = (summary.count(Status::Pass), summary.failures, summary.filtered_out);
        let (ignored, seconds) = (summary.total() - passed - failed, summary.elapsed.as_secs_f64());
        // Its events have no place for them.
        if self.style.layout == Layout::Json {
            notices::tell(notices::shown(summary).iter().filter(|notice| !notice.is_aside));
        }
        match self.style.layout {
            Layout::Log => notices::lines(out, &self.look, summary),
            Layout::Json => say!(
                out,
                "{{ \"type\": \"suite\", \"event\": \"{}\", \"passed\": {passed}, \"failed\": {failed}, \"ignored\": {ignored}, \
                 \"measured\": 0, \"filtered_out\": {filtered}, \"exec_time\": {seconds} }}",
                if summary.is_success() { "ok" } else { "failed" },
            ),
            Layout::Pretty | Layout::Terse => {
                for (title, Section { details, names, .. }) in
                    [("successes", &self.successes), ("failures", &self.failures)]
                {
                    if !names.is_empty() {
                        out.push_str(&format!("\n{title}:\n\n{details}\n{title}:\n{names}"));
                    }
                }
                if failed > 0 && !ambient::is_under_nextest() {
                    say!(out);
                    if failed > failing::MOST_IN_FULL && !self.style.shows_output {
                        say!(out, "The first {} are shown above; --show-output shows all.", failing::MOST_IN_FULL);
                    }
                    failing::rerun(out, &self.look, summary);
                }
                if summary.notices.iter().next().is_some() {
                    say!(out);
                    notices::lines(out, &self.look, summary);
                }
                let verdict =
                    if summary.is_success() { self.look.paint(GREEN, "ok") } else { self.look.paint(RED, "FAILED") };
                say!(
                    out,
                    "\ntest result: {verdict}. {passed} passed; {failed} failed; {ignored} ignored; 0 measured; \
                     {filtered} filtered out; finished in {seconds:.2}s{}\n",
                    notices::counted("; ", summary)
                );
            }
        }
    }
}
