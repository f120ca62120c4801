//! Which other program has started this one, as its variables tell.

/// Where `playtable review` waits for the changed rows of the tests that it runs.
pub const REVIEW_FOLDER: &str = "PLAYTABLE_REVIEW_FOLDER";

/// The file in which `--watch` waits for the paths that the tables name.
pub const WATCH_LIST: &str = "PLAYTABLE_WATCH_LIST";

pub fn is_under_review() -> bool {
    std::env::var_os(REVIEW_FOLDER).is_some()
}

pub fn is_under_nextest() -> bool {
    std::env::var_os("NEXTEST").is_some()
}
