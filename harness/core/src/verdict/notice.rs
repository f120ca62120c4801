//! What a run has to say besides its verdicts.

use std::borrow::Cow;
use std::collections::HashMap;
use std::fmt;

use playtable_table::remark::{Level, Remark};
use playtable_table::source::Source;
use playtable_table::text;

/// How many more lines a notice names.
const NAMED_LINES: usize = 3;

/// A note, a warning, or a failure that is no one row's.
#[derive(Debug, Clone)]
pub struct Notice {
    pub level: Level,
    /// What notices of one kind share.
    pub topic: Cow<'static, str>,
    pub file: Option<String>,
    pub line: Option<usize>,
    message: String,
    /// How many more times the same was noticed in the file, and the first few lines where.
    repeats: usize,
    other_lines: Vec<usize>,
    /// It is printed on standard error, so a report beside that only counts it.
    pub is_aside: bool,
}

/// The notices of a run, in the order in which they came up.
#[derive(Debug, Clone, Default)]
pub struct Notices {
    list: Vec<Notice>,
    /// The place in the list of each file's notice on each topic.
    places: HashMap<(String, Cow<'static, str>), usize>,
}

impl Notice {
    pub fn new(level: Level, topic: impl Into<Cow<'static, str>>, message: impl Into<String>) -> Self {
        let (topic, message) = (topic.into(), message.into());
        Self { level, topic, file: None, line: None, message, repeats: 0, other_lines: Vec::new(), is_aside: false }
    }

    pub fn in_file(self, label: &str) -> Self {
        Self { file: Some(label.to_owned()), ..self }
    }

    pub fn aside(self) -> Self {
        Self { is_aside: true, ..self }
    }

    /// All that it says, less its level and place.
    pub fn message(&self) -> String {
        let lines: Vec<String> = self.other_lines.iter().map(usize::to_string).collect();
        let lines = match lines.as_slice() {
            [] => String::new(),
            [line] if self.repeats == 1 => format!(", on line {line}"),
            _ => format!(", on lines {}{}", lines.join(", "), if self.repeats > lines.len() { ", …" } else { "" }),
        };
        match self.repeats {
            0 => self.message.clone(),
            repeats => format!("{} (and {}{lines})", self.message, text::count(repeats, "more time")),
        }
    }

    /// Its place and message. What a failure quotes stands behind a margin, and all else is on one line.
    pub fn placed(&self) -> String {
        let line = self.line.map(|line| format!(":{line}")).unwrap_or_default();
        let place = self.file.as_ref().map(|file| format!("{file}{line}: ")).unwrap_or_default();
        match place + &self.message() {
            all if self.level == Level::Failure => text::printable(&all).replace('\n', "\n  │ "),
            all => text::one_line(&all).into_owned(),
        }
    }
}

impl fmt::Display for Notice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", self.level, self.placed())
    }
}

impl Notices {
    pub fn push(&mut self, notice: Notice) {
        self.list.push(notice);
    }

    /// Adds a remark on `source`, or counts it into an earlier one on the same topic.
    pub fn add(&mut self, source: &Source, Remark { level, span, topic, message }: &Remark) {
        let sheet = source.sheet.as_ref().map(|sheet| format!("in the sheet `{sheet}`: ")).unwrap_or_default();
        let line = source.line(span.start);
        let place = *self.places.entry((format!("{}{sheet}", source.label), topic.clone())).or_insert(self.list.len());
        let Some(earlier) = self.list.get_mut(place) else {
            let notice = Notice::new(*level, topic.clone(), sheet + message).in_file(&source.label);
            return self.list.push(Notice { line: Some(line), ..notice });
        };
        earlier.repeats += 1;
        let is_new = earlier.line != Some(line) && !earlier.other_lines.contains(&line);
        earlier.other_lines.extend((is_new && earlier.other_lines.len() < NAMED_LINES).then_some(line));
    }

    pub fn iter(&self) -> std::slice::Iter<'_, Notice> {
        self.list.iter()
    }

    pub fn of(&self, level: Level) -> impl Iterator<Item = &Notice> {
        self.iter().filter(move |notice| notice.level == level)
    }
}
