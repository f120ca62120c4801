//! The flags of a run. The command line, a `main!` target and the environment all read this one list.

use playtable_table::words;
use playtable_table::words::Word;

words! {
    /// A flag of a run, less its dashes.
    pub enum Flag {
        Format = "format",
        Report = "report",
        Colour = "color",
        Filter = "filter",
        Row = "row",
        Tag = "tag",
        Shard = "shard",
        Failed = "failed",
        Jobs = "jobs",
        Strict = "strict",
        DenyWarnings = "deny-warnings",
        FailFast = "fail-fast",
        Bless = "bless",
        RecordFailures = "record-failures",
        Prune = "prune",
        Transcripts = "transcripts",
        Against = "against",
        Explore = "explore",
        Seed = "seed",
        Runs = "runs",
        Keep = "keep",
        Bench = "bench",
        Debug = "debug",
    }
}

impl Flag {
    /// Such as `PLAYTABLE_FAIL_FAST`.
    pub fn variable(self) -> String {
        format!("PLAYTABLE_{}", self.word().to_uppercase().replace('-', "_"))
    }
}

/// The words of a command that is given as one value, as a POSIX shell splits them. `None` if a quote is not closed.
///
/// On Windows a backslash is part of a path, and escapes only a quote.
pub fn split_words(line: &str) -> Option<Vec<String>> {
    if !cfg!(windows) {
        return shlex::split(line);
    }
    let (mut escaped, mut quote, mut rest) = (String::new(), None, line.chars().peekable());
    while let Some(c) = rest.next() {
        escaped.push(c);
        match (c, quote) {
            ('\\', None | Some('"')) => escaped.push(rest.next_if(|next| "'\"".contains(*next)).unwrap_or('\\')),
            ('\'' | '"', None) => quote = Some(c),
            _ if quote == Some(c) => quote = None,
            _ => {}
        }
    }
    shlex::split(&escaped)
}
