//! The rows of a table with `each`: one for each file, joined by the written row that has its path for a name.

use super::Rows;
use crate::case::Case;
use crate::document::each::{self, Each, RowFile};
use crate::key::{Key, Setting};
use crate::remark::Remark;
use crate::source::Fault;
use crate::subject::Subject;
use crate::text;

/// What `each` found.
#[derive(Debug)]
pub struct Found {
    /// From the table's folder, in order. Their rows come first.
    pub paths: Vec<String>,
    /// For each row, its place among the written ones. Those that name no file come last.
    pub written: Vec<Option<usize>>,
}

impl Rows {
    pub(super) fn find_files(&self, each: &Each) -> Result<Found, Fault> {
        let paths = each.files(&self.sheet.folder, &self.sheet.source.path)?;
        let mut written = vec![None; paths.len()];
        for place in 0..self.sheet.document.row_count() {
            let (span, own) = self.written_settings(place)?;
            let node = own.iter().find(|setting| setting.key == Key::Name).map(|setting| &setting.node);
            let name = node.map(|node| node.text("name")).transpose()?.unwrap_or_default();
            let path = name.trim().trim_start_matches("./");
            let span = node.map_or(span, |node| node.span);
            match paths.binary_search_by(|other| other.as_str().cmp(path)) {
                Ok(row) if written[row].is_none() => written[row] = Some(place),
                Ok(_) => return Err(span.fault(format!("the name `{name}` is used twice; merge the two rows"))),
                Err(_) if !self.needs_file(own.clone()) => written.push(Some(place)),
                Err(_) if name.is_empty() => {
                    return Err(span
                        .fault("this row has no file for `{path}` or `{stem}`; give it a file's path as its `name`"));
                }
                Err(_) => {
                    let nearest = text::nearest(path, paths.iter().map(String::as_str));
                    let way_out = nearest.map_or("remove the row".to_owned(), |path| format!("did you mean `{path}`?"));
                    return Err(span.fault(format!("`each` finds no file `{name}`; {way_out}")));
                }
            }
        }
        Ok(Found { paths, written })
    }

    /// Whether a row that sets these keys would speak of its file.
    pub(super) fn needs_file(&self, own: Vec<Setting>) -> bool {
        let settings = &self.sheet.document.settings;
        let all = Setting::over_defaults(own, &settings.defaults);
        let has_subject = all.iter().any(|setting| setting.key.names_subject());
        let subject = self.chosen.as_ref().or(settings.subject.as_ref().filter(|_| !has_subject));
        each::is_mentioned(&all)
            || matches!(subject, Some(Subject::Command(line)) if line.words.iter().any(|word| each::is_in(word)))
    }

    /// The warning of a table whose rows would all be the same, whatever their files.
    pub fn doubt(&self) -> Option<Remark> {
        let each = self.sheet.document.settings.each.as_ref()?;
        let has_subject = self.chosen.is_some() || self.sheet.document.settings.subject.is_some();
        let is_unread = has_subject && !self.needs_file(Vec::new());
        let row = (0..self.len()).find(|&row| self.written(row).is_none()).filter(|_| is_unread)?;
        let path = self.file(row)?.path;
        Some(each.span.warning(
            "unread files",
            format!("nothing reads `{path}`; put `{{path}}` in the command, or set `load.given` to it"),
        ))
    }

    /// The warning of a row whose file is most likely the expected file of another.
    pub(super) fn doubt_own_input(&self, case: &Case, path: &str) -> Option<Remark> {
        let span = case.loads.iter().find(|load| load.path == path && load.purpose.target().is_some())?.span;
        self.sheet.source.text.get(span.start..span.end).filter(|written| written.contains("{stem}"))?;
        let message = format!("`{path}` is held to itself; narrow `each`, so that it finds no expected file");
        Some(span.warning("its own input", message))
    }

    /// The file for which `each` made the row.
    pub fn file(&self, row: usize) -> Option<RowFile<'_>> {
        Some(RowFile { path: self.found.as_ref()?.paths.get(row)?, folder: &self.sheet.folder })
    }

    /// The row's place among those that are written in the table, if it is one.
    pub fn written(&self, row: usize) -> Option<usize> {
        match &self.found {
            Some(found) => found.written[row],
            None => row.checked_sub(self.sheet.document.settings.foreign_rows().len()),
        }
    }

    /// Whether the row is sound if the one before it is: both have only the defaults, and any path will do in those.
    pub(super) fn is_like_last(&self, row: usize) -> bool {
        let takes_any_path = |setting: &Setting| {
            matches!(setting.key, Key::Given | Key::Expected | Key::Load | Key::Stdin | Key::Folder)
                || !each::is_mentioned(std::slice::from_ref(setting))
        };
        row > 0
            && self.written(row).is_none()
            && self.written(row - 1).is_none()
            && self.sheet.document.settings.defaults.iter().all(takes_any_path)
    }
}
