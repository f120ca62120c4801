//! Reading the pipe tables of a Markdown file.

use std::collections::HashSet;
use std::mem;

use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};

use super::row;
use super::title::Titles;
use crate::document::grid::{Cell, Grid, Records};
use crate::document::preamble::{self, Preamble};
use crate::document::{Body, Document, Settings};
use crate::format::flat::gaps::Gaps;
use crate::format::flat::header;
use crate::format::pasted;
use crate::key::Key;
use crate::remark::Remark;
use crate::source::{Fault, Span, span_of};
use crate::text;
use crate::value::Spelling;
use crate::words::Word;

/// The comment that keeps the table below it from being run.
const PROSE: &str = "prose";

pub fn read(text: &str) -> Result<Vec<Document>, Fault> {
    let text = &*pasted::without_lone_returns(text);
    let mut reader = Reader { text, ..Reader::default() };
    let mut rows = Vec::new();
    for (event, range) in Parser::new_ext(text, Options::ENABLE_TABLES).into_offset_iter() {
        match event {
            Event::Start(Tag::TableHead | Tag::TableRow) => rows.push(Span::from(range)),
            Event::End(TagEnd::Table) => reader.table(&mem::take(&mut rows), range.into())?,
            Event::Start(Tag::Heading { .. }) => reader.heading(range.into()),
            Event::Start(Tag::CodeBlock(_)) => {
                reader.pass_prose(range.into())?;
                reader.is_below_table = false;
            }
            Event::Start(Tag::HtmlBlock) if text[range.clone()].trim_start().starts_with("<!--") => {
                reader.comment(range.into())?;
            }
            _ => {}
        }
    }
    reader.pass_prose(Span::at(text.len()))?;
    reader.finish()
}

#[derive(Default)]
struct Reader<'a> {
    text: &'a str,
    /// Where the last table, comment or block of code ended.
    at: usize,
    /// Whether only blank lines and comments have followed a table of rows.
    is_below_table: bool,
    /// The last table's width, if its rows need not start with `|`.
    borderless_width: Option<usize>,
    heading: &'a str,
    /// The lines that set table keys since the last table of rows.
    keys: Vec<Span>,
    /// The lines of the comments that no prose has followed yet.
    remarks: Vec<Span>,
    /// The line that last named a subject or a command, which holds until another does.
    subject: Option<Span>,
    written_titles: HashSet<&'a str>,
    titles: Vec<Titles>,
    documents: Vec<Document>,
    /// A note for each table that is not run.
    passed_over: Vec<Remark>,
}

impl<'a> Reader<'a> {
    fn written(&self, span: Span) -> &'a str {
        &self.text[span.start..span.end]
    }

    /// The lines of a stretch, less the indentation and the `>` of a quotation.
    fn lines(&self, span: Span) -> impl Iterator<Item = Span> + use<'a> {
        let text = self.text;
        let line = move |line: &str| span_of(text, line.trim_start_matches([' ', '\t', '>']).trim_end());
        self.written(span).lines().map(line)
    }

    fn heading(&mut self, span: Span) {
        let Some(line) = self.lines(span).next() else { return };
        // `# subject: tal` is how every flat table may say it.
        if preamble::sets_table_key(self.written(line)) {
            self.keys.push(line);
        } else {
            self.heading = self.written(line);
        }
    }

    fn comment(&mut self, span: Span) -> Result<(), Fault> {
        self.pass_prose(span)?;
        for line in self.lines(span) {
            for remark in self.written(line).split("<!--") {
                let remark = remark.split("-->").next().unwrap_or_default().trim();
                let span = span_of(self.text, remark);
                self.remarks.push(span);
                self.keys.extend(preamble::sets_table_key(remark).then_some(span));
            }
        }
        Ok(())
    }

    /// Moves past `block`, and refuses rows that stand in the prose before it, where they would never be run.
    fn pass_prose(&mut self, block: Span) -> Result<(), Fault> {
        let lines: Vec<Span> = self.lines(Span { start: self.at.min(block.start), end: block.start }).collect();
        self.at = block.end;
        for (index, &line) in lines.iter().enumerate().filter(|(_, line)| line.start < line.end) {
            let written = self.written(line);
            let is_row = |width| written.starts_with('|') || Some(row::cells(self.text, line).len()) == width;
            if mem::take(&mut self.is_below_table) && is_row(self.borderless_width) {
                return Err(line.fault(
                    "this row is cut off from its table; start it with `|`, and leave no blank line or comment above it",
                ));
            }
            let next = lines.get(index + 1).map_or("", |&next| self.written(next));
            let is_tabular = row::is_rule(next) || (written.starts_with('|') && next.starts_with('|'));
            if is_tabular && row::header(self.text, line).iter().any(|cell| header::is_telling(&cell.text)) {
                return Err(line.fault(
                    "Markdown does not read this as a table; leave a blank line above the header, \
                     and put a `|---|---|` line with as many cells under it",
                ));
            }
            self.remarks.clear();
        }
        Ok(())
    }

    fn table(&mut self, lines: &[Span], span: Span) -> Result<(), Fault> {
        self.pass_prose(span)?;
        let remarks = mem::take(&mut self.remarks);
        let Some((&first, lines)) = lines.split_first() else { return Ok(()) };
        let header = row::header(self.text, first);
        let says = |test: fn(&str) -> bool| remarks.iter().any(|&remark| test(self.written(remark)));
        let is_marked = says(|remark| remark == PROSE);
        self.is_below_table = !is_marked && (says(preamble::sets_table_key) || has_check_column(&header)?);
        if !self.is_below_table {
            let has_subject = self.subject.is_some() || !self.keys.is_empty();
            let note = || match header.iter().find_map(|cell| Key::check_hinted_by(&cell.text)).filter(|_| has_subject)
            {
                Some(key) => first.warning(
                    "like a test",
                    format!("this table is not run; call its check column `{key}`, or put <!-- {PROSE} --> above it"),
                ),
                None => first.note("prose", "passed over a table with no check column, such as `expected`"),
            };
            self.passed_over.extend((!is_marked).then(note));
            return Ok(());
        }
        let is_borderless = !self.written(first).trim_start().starts_with('|');
        self.borderless_width = Some(header.len()).filter(|&width| is_borderless && width > 1);
        let (rows, gaps) = self.rows(&header, lines)?;
        let keys = self.keys(&remarks);
        let mut preamble = Preamble::default();
        keys.iter().try_for_each(|&line| preamble.read_line(self.written(line), line))?;
        let title = self.written_title(&remarks)?;
        self.titles.push(title.map(Titles::written).unwrap_or_else(|| {
            let keys: String = keys.iter().map(|&line| self.written(line)).collect();
            Titles::new(self.heading, &keys, &header, rows.first().map_or(&[], Vec::as_slice))
        }));
        let body = Body::Grid(Grid { header, records: Records::Cut(rows), spelling: Spelling::Cell });
        let settings = Settings { remarks: gaps.note().into_iter().collect(), ..preamble.into_settings()? };
        self.documents.push(Document { title: title.map(str::to_owned), settings, body });
        Ok(())
    }

    /// The lines that set the keys of the table under `remarks`.
    fn keys(&mut self, remarks: &[Span]) -> Vec<Span> {
        let mut keys = mem::take(&mut self.keys);
        match keys.iter().find(|&&line| preamble::names_subject(self.written(line))) {
            Some(&line) => self.subject = Some(line),
            None => keys.extend(self.subject),
        }
        // A row key is out of place here, which the preamble will say. `todo:` and the like are only remarks.
        let is_row_key = |remark: &&Span| {
            let key = self.written(**remark).split_once(':').and_then(|(key, _)| Key::from_word(key));
            key.is_some_and(|key| {
                key.is_column() && !key.is_late() && !matches!(key, Key::Todo | Key::About | Key::Name)
            })
        };
        keys.extend(remarks.iter().filter(is_row_key));
        keys
    }

    fn written_title(&mut self, remarks: &[Span]) -> Result<Option<&'a str>, Fault> {
        let title = |&remark: &Span| Some((remark, self.written(remark).strip_prefix("title:")?.trim()));
        match remarks.iter().filter_map(title).rfind(|(_, title)| !title.is_empty()) {
            Some((span, title)) if !self.written_titles.insert(title) => {
                Err(span.fault(format!("another table has the title `{title}`; rename one")))
            }
            found => Ok(found.map(|(_, title)| title)),
        }
    }

    fn rows(&self, header: &[Cell], lines: &[Span]) -> Result<(Vec<Vec<Cell>>, Gaps), Fault> {
        let (mut rows, mut gaps) = (Vec::with_capacity(lines.len()), Gaps::default());
        let mut is_below_header = false;
        for &line in lines {
            let cells = row::cells(self.text, line);
            if let Some(extra) = cells.iter().skip(header.len()).find(|cell| !cell.text.is_empty()) {
                return Err(extra.span.fault(format!(
                    "this row has an extra cell, `{}`, under no header; write a `|` inside a cell as `\\|`",
                    text::shorten(&extra.text, 40)
                )));
            }
            if cells.len() == 1 && !self.written(line).contains('|') {
                return Err(line.fault("Markdown reads this line as a row of the table; leave a blank line above it"));
            }
            let is_rule = is_below_header && row::is_rule(self.written(line).trim_end());
            is_below_header = header::is_repeated(header, &cells);
            if cells.iter().all(|cell| cell.span.start == cell.span.end) {
                gaps.add_empty(1, line);
            } else if !is_rule && !is_below_header {
                gaps.add_row();
                rows.push(cells);
            }
        }
        Ok((rows, gaps))
    }

    fn finish(mut self) -> Result<Vec<Document>, Fault> {
        if self.documents.is_empty() {
            return Err(Fault::not_a_table("there is no pipe table with a check column, such as `expected`"));
        }
        let unused = |key: &Span| key.warning("unused key", "no table follows this key; move it above its table");
        self.passed_over.extend(self.keys.iter().map(unused));
        self.documents[0].settings.remarks.append(&mut self.passed_over);
        if self.documents.len() > 1 {
            let titles = Titles::choose(&self.titles);
            self.documents.iter_mut().zip(titles).for_each(|(document, title)| document.title = Some(title));
        }
        Ok(self.documents)
    }
}

/// With its only check misspelt, a table would pass for prose and never be run.
fn has_check_column(header: &[Cell]) -> Result<bool, Fault> {
    if header.iter().any(|cell| header::is_check(&cell.text)) {
        return Ok(true);
    }
    let has_input = header.iter().any(|cell| header::is_telling(&cell.text));
    let mut suspects = header.iter().filter(|cell| has_input || !header::is_plain_english(&cell.text));
    match suspects.find_map(|cell| Some((cell, header::misspelt_check(&cell.text)?))) {
        Some((cell, key)) => Err(cell.span.fault(format!(
            "unknown key `{}`; did you mean `{key}`? If this table is not a test, put <!-- {PROSE} --> above it",
            cell.text
        ))),
        None => Ok(false),
    }
}
