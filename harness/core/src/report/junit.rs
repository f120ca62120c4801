//! JUnit XML, as Jenkins and GitLab read it. Counts come first, so nothing is printed until the run ends.

use std::collections::HashSet;
use std::sync::Arc;
use std::time::Duration;

use playtable_table::rows::Rows;
use playtable_table::{Error, text};

use super::detail::{self, Extent};
use super::markup::{attribute, content};
use super::repository::RepositoryPaths;
use super::{Look, Report, notices};
use crate::verdict::{Row, Status, Summary};

const DECLARATION: &str = r#"<?xml version="1.0" encoding="UTF-8"?>"#;

/// Characters of one stream. GitLab refuses a report of more than 30 MB.
const LONGEST_OUTPUT: usize = 2000;
const LONGEST_FAILING_OUTPUT: usize = 32_000;
const LONGEST_MESSAGE: usize = 1000;

pub struct JunitReport {
    look: Look,
    paths: RepositoryPaths,
    suites: Vec<Suite>,
    /// The names so far. Readers keep one case of each, and that may be the one that passed.
    names: HashSet<String>,
}

/// One table.
struct Suite {
    rows: Arc<Rows>,
    cases: String,
    counts: Counts,
}

#[derive(Default)]
struct Counts {
    tests: usize,
    failures: usize,
    errors: usize,
    skipped: usize,
    time: Duration,
}

impl Counts {
    fn attributes(&self) -> String {
        let Self { tests, failures, errors, skipped, time } = self;
        let time = time.as_secs_f64();
        format!(r#"tests="{tests}" failures="{failures}" errors="{errors}" skipped="{skipped}" time="{time:.3}""#)
    }
}

impl JunitReport {
    pub fn new(look: Look) -> Self {
        Self {
            look: Look { has_colour: false, ..look },
            paths: RepositoryPaths::default(),
            suites: Vec::new(),
            names: HashSet::new(),
        }
    }

    /// The elements inside a `testcase`.
    fn children(&self, row: &Row) -> String {
        let mut out = String::new();
        if row.fails_run {
            let mut details = String::new();
            detail::heading(&mut details, row, &self.look);
            detail::body(&mut details, row, &self.look, Extent::Failure);
            let problems = row.problems().collect::<Vec<_>>().join("; ");
            let message = attribute(&text::shorten(&problems, LONGEST_MESSAGE));
            say!(out, r#"      <failure message="{message}">{}</failure>"#, content(&details));
        } else if row.status != Status::Pass {
            // JUnit has no word for `open` or `todo`, and neither is a pass.
            let reason = match (row.status, row.reason()) {
                (Status::Todo, "") => "todo".to_owned(),
                (Status::Todo, reason) => format!("todo: {reason}"),
                (_, reason) => reason.to_owned(),
            };
            say!(out, r#"      <skipped message="{}"/>"#, attribute(&reason));
        }
        let longest = if row.fails_run || row.case.dump { LONGEST_FAILING_OUTPUT } else { LONGEST_OUTPUT };
        for (element, output) in [("system-out", row.stdout()), ("system-err", row.stderr())] {
            if !output.is_empty() {
                say!(out, "      <{element}>{}</{element}>", content(&text::shorten(&output, longest)));
            }
        }
        out
    }
}

impl Report for JunitReport {
    fn row(&mut self, _: &mut String, row: &Row) {
        let children = self.children(row);
        // Jenkins cuts a class name at its last dot, so dots stand for folders and for nothing else.
        let class = attribute(&row.rows.sheet.name.replace('.', "_").replace('/', "."));
        let (plain, file) = (attribute(&row.name()), attribute(self.paths.of(row)));
        let mut names = std::iter::once(plain.clone()).chain((2..).map(|number| format!("{plain} ({number})")));
        let name = names.find(|name| self.names.insert(name.clone())).unwrap_or_default();
        let (line, time) = (row.line(), row.duration().as_secs_f64());
        let tag = format!(r#"testcase classname="{class}" name="{name}" file="{file}" line="{line}" time="{time:.3}""#);

        let is_ongoing = self.suites.last().is_some_and(|suite| Arc::ptr_eq(&suite.rows, &row.rows));
        let ongoing = if is_ongoing { self.suites.pop() } else { None };
        let new = || Suite { rows: Arc::clone(&row.rows), cases: String::new(), counts: Counts::default() };
        let mut suite = ongoing.unwrap_or_else(new);
        if children.is_empty() {
            say!(suite.cases, "    <{tag}/>");
        } else {
            say!(suite.cases, "    <{tag}>\n{children}    </testcase>");
        }
        suite.counts.tests += 1;
        suite.counts.failures += usize::from(row.fails_run);
        suite.counts.skipped += usize::from(!row.fails_run && row.status != Status::Pass);
        suite.counts.time += row.duration();
        self.suites.push(suite);
    }

    fn finish(&mut self, out: &mut String, summary: &Summary) {
        let skipped = self.suites.iter().map(|suite| suite.counts.skipped).sum();
        let objection = summary.objection();
        let extra = usize::from(objection.is_some());
        let (tests, failures) = (summary.total() + extra, summary.failures + extra);
        let all = Counts { tests, failures, errors: 0, skipped, time: summary.elapsed };

        // A suite with no case of its own holds the notices, so that they change no count unless they fail the run.
        let lines: String = notices::shown(summary).iter().map(|notice| content(&format!("{notice}\n"))).collect();
        let mut cases = String::new();
        if let Some(message) = objection.as_deref().map(attribute) {
            say!(cases, r#"    <testcase classname="playtable" name="the run" time="0.000">"#);
            say!(cases, "      <failure message=\"{message}\">{lines}</failure>\n    </testcase>");
        }
        say!(cases, "    <system-err>{lines}</system-err>");
        let counts = Counts { tests: extra, failures: extra, ..Counts::default() };
        let of_run = (!lines.is_empty()).then(|| ("playtable".to_owned(), counts, cases));

        let suites = self.suites.drain(..).map(|suite| (suite.rows.sheet.name.clone(), suite.counts, suite.cases));
        document(out, &all, suites.chain(of_run));
    }

    fn abort(&mut self, out: &mut String, errors: &[Error]) {
        let mut cases = String::new();
        for (number, error) in (1..).zip(errors) {
            let (message, details) = (attribute(&error.to_string()), content(&format!("{error:#}")));
            say!(cases, r#"    <testcase classname="playtable" name="error {number}" time="0.000">"#);
            say!(cases, "      <error message=\"{message}\">{details}</error>\n    </testcase>");
        }
        let counts = || Counts { tests: errors.len(), errors: errors.len(), ..Counts::default() };
        document(out, &counts(), [("playtable".to_owned(), counts(), cases)]);
    }
}

/// Each suite is its name, its counts and its `testcase` elements.
fn document(out: &mut String, all: &Counts, suites: impl IntoIterator<Item = (String, Counts, String)>) {
    say!(out, "{DECLARATION}\n<testsuites name=\"playtable\" {}>", all.attributes());
    for (name, counts, cases) in suites {
        say!(out, "  <testsuite name=\"{}\" {}>\n{cases}  </testsuite>", attribute(&name), counts.attributes());
    }
    say!(out, "</testsuites>");
}
