//! Carrying the reports of a run to where they go.

use std::fs::{self, File};
use std::io::{self, IsTerminal, Seek, Write};
use std::path::{Path, PathBuf};

use playtable_platform::temporary;
use playtable_table::{Error, ErrorKind, scan, text};

use super::failed::Findings;
use super::{Event, Options, Plan};
use crate::report::libtest::{Layout, LibtestReport, Style};
use crate::report::progress::Progress;
use crate::report::{self, Format, Look, Report, Rerun, github};
use crate::run::Host;
use crate::verdict::{Row, Summary};

/// Where the main report goes.
pub enum Destination<'a> {
    Stdout,
    /// For a caller that must print it in one piece.
    Text(&'a mut String),
}

/// Every report of one run.
pub struct Sinks<'a> {
    main: Box<dyn Report>,
    /// Whether the main report leaves errors to standard error.
    is_for_people: bool,
    destination: Destination<'a>,
    files: Vec<ReportFile>,
    /// Whether the main report keeps a terminal busy by itself.
    is_chatty: bool,
    /// Whether the main report is free text that GitHub Actions would take commands from.
    is_in_github_log: bool,
    buffer: String,
}

/// Until the run finishes, the file says that it has not; the real report waits in a nameless file.
struct ReportFile {
    report: Box<dyn Report>,
    path: PathBuf,
    file: File,
    draft: File,
}

impl<'a> Sinks<'a> {
    /// The reports that the options ask for, of which the main one is a table unless they say otherwise.
    pub fn open(options: &Options, rerun: &Rerun, destination: Destination<'a>) -> Result<Self, Error> {
        let rerun = rerun.under(options.verdict_variables());
        let format = options.format.unwrap_or(Format::Table);
        let mut sinks = Self {
            main: format
                .report(Look { shows_output: options.shows_output, ..Look::of_stdout(options.colour, rerun.clone()) }),
            is_for_people: format.is_for_people(),
            is_chatty: format != Format::Table,
            is_in_github_log: format.is_for_people() && github::is_listening(),
            destination,
            files: Vec::new(),
            buffer: String::new(),
        };
        // Each is opened, so that one which cannot be leaves no older report standing in another.
        let added = options
            .reports
            .iter()
            .map(|(format, path)| sinks.add_file(path, || format.report(Look::plain(rerun.clone()))));
        added.fold(Ok(()), Result::and)?;
        Ok(sinks)
    }

    /// Replaces the main report with libtest's, which shows each row as it comes.
    pub fn report_as_libtest(&mut self, look: Look, style: Style) {
        (self.main, self.is_for_people, self.is_chatty) = (Box::new(LibtestReport::new(look, style)), true, true);
        self.is_in_github_log &= style.layout != Layout::Json;
    }

    pub fn add_file(&mut self, path: &Path, new_report: impl Fn() -> Box<dyn Report>) -> Result<(), Error> {
        if !scan::tables_in(path).is_empty() {
            return Err(
                Error::usage("a report would overwrite this table; give it another name").in_file(&text::path(path))
            );
        }
        let real = path.canonicalize().ok().filter(|real| real.is_file());
        if real.is_some() && self.files.iter().any(|other| other.path.canonicalize().ok() == real) {
            return Err(
                Error::usage("two reports would be written here; give each its own file").in_file(&text::path(path))
            );
        }
        let open = || -> io::Result<ReportFile> {
            fs::create_dir_all(path.parent().unwrap_or(path))?;
            let file = File::create(path)?;
            let draft = temporary::nameless_file(&std::env::temp_dir())
                .or_else(|_| temporary::nameless_file(&path.with_file_name(".")))?;
            let mut report_file = ReportFile { report: new_report(), path: path.to_owned(), file, draft };
            if report_file.file.metadata()?.is_file() {
                let mut unfinished = String::new();
                new_report().abort(&mut unfinished, &[Error::new(ErrorKind::Io, "the run did not finish")]);
                report_file.file.write_all(unfinished.as_bytes())?;
            }
            Ok(report_file)
        };
        self.files.push(open().map_err(|cause| unwritable(path, cause))?);
        Ok(())
    }

    /// Runs the plan and reports it, and then the rows that were `found` outside it. `keep` may take the rows once they are reported.
    pub fn run(
        mut self,
        plan: &Plan,
        found: Vec<Row>,
        host: &Host,
        options: &Options,
        keep: &mut dyn FnMut(&mut Vec<Row>),
    ) -> Result<Summary, Error> {
        let has_room =
            matches!(self.destination, Destination::Stdout) && !(self.is_chatty && io::stdout().is_terminal());
        let mut progress = Progress::new(plan.len()).filter(|_| has_room);
        self.each(&mut progress, |report, out| report.start(out, plan.len() + found.len()))?;
        let mut findings = Findings::default();
        let mut summary = super::execute(plan, host, options, &mut |event| {
            match event {
                Event::Rows(rows) => {
                    self.each(&mut progress, |report, out| rows.iter().for_each(|row| report.row(out, row)))?;
                    rows.iter().for_each(|row| findings.add(row));
                    keep(rows);
                }
                Event::Progress(finished) => progress.iter_mut().for_each(|progress| progress.show(finished)),
            }
            Ok(())
        })?;
        if plan.rerun_failed.is_some() {
            // Where they cannot be stored, as with no home folder, the report only lacks the command.
            let stored = plan.parts.iter().try_for_each(|part| findings.store(&part.rows, &part.chosen));
            summary.rerun_failed = plan.rerun_failed.clone().filter(|_| stored.is_ok() && findings.has_failure());
        }
        found.iter().for_each(|row| summary.add(row));
        self.each(&mut progress, |report, out| found.iter().for_each(|row| report.row(out, row)))?;
        progress.iter_mut().for_each(Progress::clear);
        report::notices::tell(summary.notices.iter().filter(|notice| notice.is_aside));
        self.each(&mut progress, |report, out| report.finish(out, &summary))?;
        self.files.iter_mut().try_for_each(ReportFile::publish)?;
        Ok(summary)
    }

    /// Reports a run that cannot start. The errors themselves are the caller's to print.
    pub fn abort(mut self, errors: &[Error]) {
        for file in &mut self.files {
            let mut text = String::new();
            file.report.abort(&mut text, errors);
            let _ = file.draft.write_all(text.as_bytes());
            let _ = file.publish();
        }
        if !self.is_for_people {
            self.main.abort(&mut self.buffer, errors);
            let _ = self.flush_main();
        }
    }

    fn each(
        &mut self,
        progress: &mut Option<Progress>,
        write: impl Fn(&mut dyn Report, &mut String),
    ) -> Result<(), Error> {
        for file in &mut self.files {
            write(&mut *file.report, &mut self.buffer);
            file.draft.write_all(self.buffer.as_bytes()).map_err(|cause| unwritable(&file.path, cause))?;
            self.buffer.clear();
        }
        write(&mut *self.main, &mut self.buffer);
        if self.buffer.is_empty() {
            return Ok(());
        }
        progress.iter_mut().for_each(Progress::clear);
        self.flush_main().map_err(Error::printing)
    }

    fn flush_main(&mut self) -> io::Result<()> {
        if self.is_in_github_log {
            self.buffer = github::defused(&self.buffer);
        }
        match &mut self.destination {
            Destination::Text(text) => text.push_str(&self.buffer),
            Destination::Stdout => {
                let mut stdout = io::stdout().lock();
                stdout.write_all(self.buffer.as_bytes())?;
                stdout.flush()?;
            }
        }
        self.buffer.clear();
        Ok(())
    }
}

impl ReportFile {
    fn publish(&mut self) -> Result<(), Error> {
        let mut publish = || -> io::Result<u64> {
            if self.file.metadata()?.is_file() {
                self.file.set_len(0)?;
                self.file.rewind()?;
            }
            self.draft.rewind()?;
            io::copy(&mut self.draft, &mut self.file)
        };
        publish().map(drop).map_err(|cause| unwritable(&self.path, cause))
    }
}

fn unwritable(path: &Path, cause: io::Error) -> Error {
    Error::io(format_args!("write the report {}", text::path(path)), cause)
}
