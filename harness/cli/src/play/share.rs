//! `--share`: the comment at the end of a file that shows what playing it did.

use std::env::consts::{ARCH, OS};
use std::fs;
use std::path::Path;

use playtable::Error;
use playtable_platform::{Durability, LockedFile};
use playtable_table::text::{self, one_line};

use crate::child::Transcript;
use crate::files::cannot;

const OPENING: &str = "---- shared by playtable ----";
const CLOSING: &str = "---- end of shared output ----";
/// Every line of output stands behind this, so none can open or close the comment, or be a doc comment.
const MARGIN: &str = "   ";

pub struct Comment<'a> {
    pub command: String,
    pub toolchain: Option<String>,
    pub transcript: &'a Transcript,
}

impl Comment<'_> {
    /// Puts the comment in place of the last one, and gives the file's new content.
    /// If the file is no longer `played`, the output is not its own, and nothing is written.
    pub fn write(&self, file: &Path, played: Option<&Vec<u8>>) -> Result<Vec<u8>, Error> {
        let mark = require_comments(file)?;
        let refuse = |why: &str| Error::usage(format!("{}: the output was not shared, since {why}", text::path(file)));
        let lock = LockedFile::at(file).map_err(cannot("lock", file))?;
        let content = fs::read(file).map_err(cannot("read", file))?;
        if played.is_some_and(|played| *played != content) {
            return Err(refuse("the file changed during the run"));
        }
        let text = String::from_utf8(content).map_err(|_| refuse("the file is not UTF-8"))?;
        let newline =
            if text.lines().next().is_some_and(|line| text[line.len()..].starts_with('\r')) { "\r\n" } else { "\n" };
        let code = without_comment(file, &text).unwrap_or(text);
        let mut shared = [code.trim_end_matches(['\r', '\n']), newline, newline].concat();
        for line in self.lines() {
            shared.extend([format!("{mark} {line}").trim_end(), newline]);
        }
        lock.replace(shared.as_bytes(), Durability::Machine).map_err(cannot("write", file))?;
        Ok(shared.into_bytes())
    }

    fn lines(&self) -> Vec<String> {
        let Transcript { compiler, stdout, stderr, status } = self.transcript;
        let toolchain = self.toolchain.iter().map(|toolchain| format!("{toolchain}, ")).collect::<String>();
        let version = env!("CARGO_PKG_VERSION");
        let mut lines = vec![
            OPENING.to_owned(),
            format!("command: {}", one_line(&self.command)),
            format!("toolchain: {}playtable {version}, {ARCH} {OS}", one_line(&toolchain)),
        ];
        for (label, text) in [("compiler", compiler), ("stdout", stdout), ("stderr", stderr)] {
            let text = without_colour(text);
            if !text.trim().is_empty() {
                lines.push(format!("{label}:"));
                lines.extend(text.trim_end().split('\n').map(|line| format!("{MARGIN}{}", one_line(line))));
            }
        }
        lines.extend([format!("exit status: {status}"), CLOSING.to_owned()]);
        lines
    }
}

/// What starts a line comment in the file.
pub fn require_comments(file: &Path) -> Result<&'static str, Error> {
    match file.extension().map_or(Some("rs"), |extension| extension.to_str()) {
        Some("rs") => Ok("//"),
        Some("toml") => Ok("#"),
        _ => Err(Error::usage(format!("{}: --share writes its comment only into Rust and TOML", text::path(file)))),
    }
}

/// The text of the file less its last shared comment, if it has one. Code that was added below the comment stays.
pub fn without_comment(file: &Path, text: &str) -> Option<String> {
    let mark = require_comments(file).ok()?;
    let lines: Vec<&str> = text.split_inclusive('\n').collect();
    let says =
        |line: &str, words: &str| line.strip_prefix(mark).is_some_and(|rest| rest.trim_end() == format!(" {words}"));
    let end = lines.iter().rposition(|line| says(line, CLOSING))?;
    let length =
        lines[..end].iter().rev().take_while(|line| line.starts_with(mark)).position(|line| says(line, OPENING))?;
    let start = end - length - 1;
    let gap = usize::from(start > 0 && lines[start - 1].trim().is_empty());
    Some([&lines[..start - gap], &lines[end + 1..]].concat().concat())
}

fn without_colour(text: &str) -> String {
    let mut pieces = text.split("\x1B[");
    let first = pieces.next().unwrap_or_default().to_owned();
    pieces.fold(first, |plain, piece| {
        match piece.trim_start_matches(|c: char| c.is_ascii_digit() || c == ';').strip_prefix('m') {
            Some(rest) => plain + rest,
            None => plain + "\x1B[" + piece,
        }
    })
}
