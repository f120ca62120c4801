//! `--check`: compiles files and whole folders, and reports every one that is bad.

use std::collections::HashSet;
use std::io::{self, Write};
use std::path::PathBuf;

use playtable::Error;
use playtable::driver::complain;
use playtable_render::{Dialect, ErrorKind};
use playtable_table::text::{self, count, printable};

use super::scan::Scan;
use super::site::{Page, Site};
use super::warn;

#[derive(Default)]
struct Findings<'a> {
    bad: Vec<(&'a Page<'a>, playtable_render::Error)>,
    /// The real paths of all that sound templates are made of.
    sound: HashSet<PathBuf>,
    /// Many pages may share the file that has a fault, which is shown once.
    shown: HashSet<(PathBuf, String)>,
    warnings: usize,
}

/// Gives the number of warnings, if every template is sound.
pub fn all(site: &Site, paths: &[PathBuf]) -> Result<usize, Error> {
    let (pages, passed_over) = gather(site, paths)?;
    let mut findings = Findings::default();
    pages.iter().try_for_each(|page| findings.check(page))?;
    if let ([page], None) = (&pages[..], passed_over) {
        return findings.bad.first().map_or(Ok(findings.warnings), |(_, error)| Err(Error::usage(page.explain(error))));
    }
    if site.dialect == Dialect::HtmlTemplate {
        findings.forgive_parts();
    }
    let bad = findings.report();
    let others = passed_over.filter(|&others| others > 0).map(|others| count(others, "other file"));
    let others = others.map(|others| format!("; passed over {others}")).unwrap_or_default();
    let checked = count(pages.len(), "template");
    if !bad.is_empty() {
        return Err(Error::usage(format!("{} bad of {checked}{others}\n  {}", bad.len(), bad.join("\n  "))));
    }
    _ = writeln!(io::stderr(), "ok: {checked}, {}{others}", count(findings.warnings, "warning"));
    Ok(findings.warnings)
}

/// The templates and, if there is a folder among the paths, how many of its files are none.
fn gather<'a>(site: &'a Site, paths: &[PathBuf]) -> Result<(Vec<Page<'a>>, Option<usize>), Error> {
    let (mut pages, mut passed_over) = (Vec::new(), None);
    for path in paths {
        let folder = site.locate(path);
        if !folder.is_dir() {
            pages.push(site.named(path)?);
            continue;
        }
        let mut scan = Scan::default();
        scan.add(&folder, site.dialect)?;
        if scan.templates.is_empty() {
            let (folder, dialect) = (text::path(&folder), site.dialect);
            return Err(Error::usage(format!(
                "`{folder}` has no templates for `{dialect}`; name the files, or a --dialect"
            )));
        }
        *passed_over.get_or_insert(0) += scan.passed_over;
        for file in &scan.templates {
            pages.push(site.found(&folder, file)?);
        }
    }
    Ok((pages, passed_over))
}

impl<'a> Findings<'a> {
    /// A bad option would be bad for every page, so it ends the check.
    fn check(&mut self, page: &'a Page) -> Result<(), Error> {
        match page.request().compile_with_warnings() {
            Ok((template, warnings)) => {
                self.sound.extend(template.files().filter_map(|name| page.root.join(name).canonicalize().ok()));
                for warning in &warnings {
                    if self.is_new(page, format!("{:?} {}", warning.location(), warning.message())) {
                        warn(warning);
                        self.warnings += 1;
                    }
                }
            }
            Err(error) if error.kind() == ErrorKind::Options => return Err(Error::usage(page.explain(&error))),
            Err(error) => self.bad.push((page, error)),
        }
        Ok(())
    }

    fn is_new(&mut self, page: &Page, finding: String) -> bool {
        self.shown.insert((page.root.clone(), finding))
    }

    /// A block may open in one file and close in another, so a part is sound if a page that includes it is.
    fn forgive_parts(&mut self) {
        self.bad.retain(|(page, _)| !page.path.canonicalize().is_ok_and(|path| self.sound.contains(&path)));
    }

    /// Prints each fault, and gives a line for each bad template.
    fn report(&mut self) -> Vec<String> {
        let mut lines = Vec::new();
        for (page, error) in std::mem::take(&mut self.bad) {
            let path = printable(&text::path(&page.path)).into_owned();
            let (text, line) = match error.location() {
                Some(place) if !error.includes().is_empty() => (page.explain(&error), format!("{path}, at {place}")),
                Some(_) => (page.explain(&error), path),
                None => (format!("{path}: {}", page.explain(&error)), path),
            };
            if error.location().is_none() || self.is_new(page, format!("{:?} {}", error.location(), error.message())) {
                complain(&[Error::usage(text)]);
            }
            lines.push(line);
        }
        lines
    }
}
