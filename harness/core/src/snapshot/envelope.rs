//! The text of one of insta's files: a header between two lines of `---`, then a body.
//!
//! The header is YAML, of which insta and playtable write only keys with texts. insta's own reader would add a
//! seventh to each user's clean build, so the tests hold this one to it.

use std::iter::Peekable;
use std::str::Lines;

use playtable_table::value::{Value, json};

const RULE: &str = "---";

/// What a file says, with its line ends and final white space read as insta reads them.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Envelope {
    pub source: String,
    pub description: String,
    pub expression: String,
    pub body: String,
}

impl Envelope {
    /// Anything but a whole header is refused, as a damaged file would otherwise pass for an empty result.
    pub fn open(text: &str) -> Result<Self, String> {
        let damaged = || "it is not text under a header with a `source`".to_owned();
        let mut lines = text.lines().peekable();
        if lines.next().map(str::trim_end) != Some(RULE) {
            return Err(damaged());
        }
        let (mut envelope, mut last_key) = (Self::default(), "");
        loop {
            let line = lines.next().ok_or_else(damaged)?.trim_end();
            let unreadable = || format!("its header has the line `{line}`, which is not a key and a text");
            match line.split_once(':') {
                _ if line == RULE => break,
                _ if line.is_empty() || line.starts_with('#') => {}
                // Only this key holds data.
                _ if last_key == "info" && line.starts_with([' ', '-']) => {}
                Some((key, value)) if !key.contains(' ') => {
                    let value = value.trim_start();
                    let text = if value.starts_with('|') { block(value, &mut lines) } else { scalar(value) };
                    let text = || text.ok_or_else(unreadable);
                    last_key = key;
                    match key {
                        "source" => envelope.source = text()?,
                        "description" => envelope.description = text()?,
                        "expression" => envelope.expression = text()?,
                        "snapshot_kind" if value == "binary" => return Err(damaged()),
                        _ => {}
                    }
                }
                _ => return Err(unreadable()),
            }
        }
        for line in lines {
            envelope.body.push_str(line.strip_suffix('\r').unwrap_or(line));
            envelope.body.push('\n');
        }
        envelope.body.truncate(envelope.body.trim_end().len());
        if envelope.source.is_empty() { Err(damaged()) } else { Ok(envelope) }
    }

    pub fn sealed(&self) -> String {
        let [source, description, expression] =
            [json::quoted(&self.source), json::quoted(&self.description), json::quoted(&self.expression)];
        let header = format!("source: {source}\ndescription: {description}\nexpression: {expression}");
        format!("{RULE}\n{header}\n{RULE}\n{}\n", self.body)
    }
}

/// A text on the indented lines that follow `mark`.
fn block(mark: &str, lines: &mut Peekable<Lines<'_>>) -> Option<String> {
    let mut text = String::new();
    while let Some(line) = lines.next_if(|line| line.is_empty() || line.starts_with("  ")) {
        text.extend([line.get(2..).unwrap_or_default(), "\n"]);
    }
    match mark {
        "|" => Some(format!("{}\n", text.trim_end_matches('\n'))),
        "|-" => Some(text.trim_end_matches('\n').to_owned()),
        "|+" => Some(text),
        _ => None,
    }
}

fn scalar(written: &str) -> Option<String> {
    match written.as_bytes().first() {
        Some(b'"') => match json::parse(written) {
            Ok(Value::Text(text)) => Some(text),
            _ => None,
        },
        Some(b'\'') => Some(written[1..].strip_suffix('\'')?.replace("''", "'")),
        Some(b'[' | b'{' | b'|' | b'>' | b'&' | b'*' | b'!') => None,
        _ => Some(written.split(" #").next()?.trim_end().to_owned()),
    }
}

#[cfg(test)]
mod tests {
    use rstest::rstest;

    use super::*;

    #[rstest]
    #[case("---\nsource: \"t.csv\"\ndescription: \"a \\\"b\\\" \\u001b\"\nexpression: \"result as JSON\"\n---\n1\n")]
    #[case(
        "---\nsource: cases/t.csv\nassertion_line: 3\ndescription: é ⟦ 1\nexpression: stdout of f\n---\n a\n\nb \n\n"
    )]
    #[case("---\r\nsource: t.csv\r\nexpression: result\r\n---\r\na\r\r\nb\rc\r\n---\r\nd")]
    #[case("---\nsource: 'it''s'\n\n# note\ndescription: a # note\nsnapshot_kind: text\n--- \n\n\na")]
    #[case("---\ninfo:\n  source: other\n  list:\n    - 1\nsource: t.csv\n---\n")]
    #[case("---\nsource: t.csv\ndescription: |-\n  a\n\n   b\nexpression: |\n  result\n---\n1\n")]
    fn a_file_is_read_as_insta_reads_it(#[case] text: &str) {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("t.snap");
        let ours = Envelope::open(text).unwrap();
        for text in [text, &ours.sealed()] {
            std::fs::write(&path, text).unwrap();
            let snapshot = insta::Snapshot::from_file(&path).unwrap();
            let facts = snapshot.metadata();
            let [source, description, expression] =
                [facts.source(), facts.description(), facts.expression()].map(|it| it.unwrap_or_default().to_owned());
            assert_eq!(
                ours,
                Envelope { source, description, expression, body: snapshot.as_text().unwrap().to_string() }
            );
        }
    }

    #[rstest]
    #[case("a\n")]
    #[case("---\nsource: t.csv\n")]
    #[case("---\nexpression: result\n---\n")]
    #[case("---\nsource: t.csv\nsnapshot_kind: binary\nextension: png\n---\n")]
    #[case("---\nsource: t.csv\n<<<<<<< HEAD\n---\n")]
    #[case("---\nsource: t.csv\nexpression: \"result\n---\n")]
    #[case("---\nsource: t.csv\nexpression: result\n  as JSON\n---\n")]
    #[case("---\nsource: t.csv\nexpression: >\n  result as JSON\n---\n")]
    fn a_damaged_file_is_refused(#[case] text: &str) {
        assert!(Envelope::open(text).is_err());
    }
}
