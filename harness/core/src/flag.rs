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
        Jobs = "jobs",
        Strict = "strict",
        DenyWarnings = "deny-warnings",
        FailFast = "fail-fast",
        Bless = "bless",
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
