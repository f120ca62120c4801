//! Row keys, and how a row's own combine with the table's defaults.

use crate::matcher::{self, ExactKey};
use crate::source::Fault;
use crate::value::Value;
use crate::value::node::{Entry, Node, NodeKind};

use crate::words::Word;
use crate::{text, words};

words! {
/// A key of a row.
pub enum Key {
        Name = "name",
        About = "about" | "note" | "comment",
        Given = "given",
        Argv = "argv",
        Env = "env",
        Stdin = "stdin",
        Files = "files",
        Expected = "expected",
        Result = "result",
        Stdout = "stdout",
        Stderr = "stderr",
        Error = "error",
        Panic = "panic",
        Exit = "exit",
        Timeout = "timeout",
        Skip = "skip",
        Todo = "todo",
        Requires = "requires",
        Isolate = "isolate",
        Redact = "redact",
        Tags = "tags",
        Dump = "dump",
        Subject = "subject",
        Command = "command",
        Parse = "parse",
        Lock = "lock",
        Load = "load",
        Folder = "folder",
        After = "after",
        Crlf = "crlf",
        Function = "function",
    }
}

words! {
    /// What a check looks at.
    pub enum Target {
        Result = "result",
        Stdout = "stdout",
        Stderr = "stderr",
        Error = "error",
        Panic = "panic",
    }
}

impl Key {
    /// The keys that make a check.
    pub const CHECKS: [Self; 7] =
        [Self::Expected, Self::Result, Self::Stdout, Self::Stderr, Self::Error, Self::Panic, Self::Exit];

    /// The keys that `load` can take from a file.
    pub const LOADED: [Self; 6] = [Self::Given, Self::Stdin, Self::Expected, Self::Result, Self::Stdout, Self::Stderr];

    /// The key that a header such as `load.stdin` takes from a file.
    pub fn loaded_by(header: &str) -> Option<Self> {
        let mut steps = header.split('.').map(|step| Self::from_word(&text::head(step.trim(), 40).to_lowercase()));
        steps.next()?.filter(|key| *key == Self::Load).and(steps.next()?).filter(|key| Self::LOADED.contains(key))
    }

    /// Whether a flat table's header means this key. Those that name a subject are too likely to be data.
    pub fn is_column(self) -> bool {
        !self.names_subject()
    }

    /// Whether the key says what runs the row.
    pub fn names_subject(self) -> bool {
        matches!(self, Self::Subject | Self::Command | Self::Function)
    }

    /// Whether the key is younger than the first tables, in which its column was a field of `given`. It is still one
    /// wherever the subject may read it. New keys go last, and so are late.
    pub fn is_late(self) -> bool {
        self as u8 > Self::Command as u8
    }

    /// The check that a name such as `exit code`, `returnCode` or `cmd_stdout` seems meant to be.
    pub fn check_hinted_by(name: &str) -> Option<Self> {
        let words = words_of(text::head(name, 80));
        let starts = (1..=words.len()).map(|end| words[..end].concat());
        let ends = (1..words.len()).map(|start| words[start..].concat());
        let named = |run: &str| CHECK_WORDS.iter().find(|(_, words)| words.contains(&run)).map(|(key, _)| *key);
        // `expectedoutput` has no mark between its words.
        let joined =
            |run: &str| (1..run.len()).find_map(|at| named(run.get(..at)?).filter(|_| named(&run[at..]).is_some()));
        let is_expected = words.first().is_some_and(|first| first.starts_with("expected"));
        starts
            .chain(ends)
            .find_map(|run| named(&run).or_else(|| joined(&run)))
            .or(is_expected.then_some(Self::Expected))
    }
}

/// What people call each check, in lower case and with nothing between words.
const CHECK_WORDS: &[(Key, &[&str])] = &[
    (Key::Expected, &["expected", "expect", "expects", "expectation", "want", "wants", "wanted", "should", "golden"]),
    (Key::Expected, &["output", "outputs", "outcome", "returns", "returned", "returnvalue", "retval"]),
    (Key::Result, &["result", "results", "contains", "lacks", "regex", "approx", "subset", "equals", "snapshot"]),
    (Key::Stdout, &["stdout", "standardout", "standardoutput"]),
    (Key::Stderr, &["stderr", "standarderror"]),
    (Key::Error, &["error", "errors", "err", "exception", "throws", "raises", "fails"]),
    (Key::Panic, &["panic", "panics"]),
    (Key::Exit, &["exit", "exits", "exitcode", "exitstatus", "exitvalue", "errorlevel", "statuscode"]),
    (Key::Exit, &["rc", "retcode", "returncode", "returnstatus"]),
];

/// The words of a name in any style, in lower case.
fn words_of(name: &str) -> Vec<String> {
    let (mut words, mut last) = (Vec::<String>::new(), ' ');
    for c in name.chars() {
        if c.is_alphabetic() && (!last.is_alphabetic() || (c.is_uppercase() && last.is_lowercase())) {
            words.push(String::new());
        }
        if let Some(word) = words.last_mut().filter(|_| c.is_alphabetic()) {
            word.extend(c.to_lowercase());
        }
        last = c;
    }
    words
}

/// A row key and its value.
#[derive(Debug, Clone)]
pub struct Setting {
    /// Which key it is.
    pub key: Key,
    /// Its value.
    pub node: Node,
}

impl Setting {
    /// Reads a map of row keys, and refuses any other.
    pub fn read_all(entries: Vec<Entry>) -> Result<Vec<Self>, Fault> {
        let read = |entry: Entry| match Key::parse("key", &entry.key) {
            Ok(key) => Ok(Self { key, node: entry.value }),
            Err(_) if matcher::is_key(&entry.key) => Err(entry
                .key_span
                .fault(format!("unknown key `{0}`; did you mean `result.{0}` or `stdout.{0}`?", entry.key))),
            Err(unknown) => Err(entry.key_span.fault(unknown)),
        };
        entries.into_iter().map(read).collect()
    }

    /// A row's settings with the table's defaults under them.
    pub fn over_defaults(mut own: Vec<Self>, defaults: &[Self]) -> Vec<Self> {
        let sets = |key: Key| own.iter().any(|setting| setting.key == key);
        let (has_expected, has_subject) = (sets(Key::Expected), own.iter().any(|it| it.key.names_subject()));
        let has_exact_result = own.iter().any(|setting| setting.key == Key::Result && is_exact(&setting.node));
        let own_count = own.len();
        for default in defaults {
            let mut inherited = default.clone();
            // `expected` is short for `result.equals`, so either one in the row replaces the other in the defaults.
            match (default.key, &mut inherited.node.kind) {
                (key, _) if key.names_subject() && has_subject => continue,
                (Key::Expected, _) if has_exact_result => continue,
                (Key::Result, NodeKind::Map(entries)) if has_expected => {
                    entries.retain(|entry| entry.key != ExactKey::Equals.word());
                    if entries.is_empty() {
                        continue;
                    }
                }
                (Key::Result, _) if has_expected => continue,
                _ => {}
            }
            match own[..own_count].iter_mut().find(|setting| setting.key == default.key) {
                Some(setting) => {
                    let node = std::mem::replace(&mut setting.node, Node::scalar(Value::Null, inherited.node.span));
                    setting.node = node.over(&inherited.node);
                }
                None => own.push(inherited),
            }
        }
        own
    }
}

fn is_exact(matcher: &Node) -> bool {
    match &matcher.kind {
        NodeKind::Map(entries) => entries.iter().any(|entry| entry.key == ExactKey::Equals.word()),
        _ => true,
    }
}
