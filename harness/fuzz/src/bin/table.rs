//! A table's extension and bytes, read down to each row's cells, matchers and name. No row is run.

#![no_main]

use std::sync::LazyLock;

use playtable::driver::host::{Host, Launch};
use playtable::driver::{Flag, Options, Order, Rerun, Session};
use tempfile::TempDir;

const EXTENSIONS: [&str; 7] = ["csv", "tsv", "md", "toml", "yaml", "json", "jsonl"];

static FOLDER: LazyLock<TempDir> = LazyLock::new(|| TempDir::new().unwrap());

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let split =
        |extension: &&'static str| Some((*extension, input.strip_prefix(extension.as_bytes())?.strip_prefix(b"\0")?));
    let Some((extension, content)) = EXTENSIONS.iter().find_map(split) else { return };
    let file = FOLDER.path().join("table").with_extension(extension);
    std::fs::write(&file, content).unwrap();
    // Rows are read on demand: a filter asks for their names, and a tag for the rest.
    let options = Options::read(&[(Flag::Filter, "table".to_owned()), (Flag::Tag, "tag".to_owned())]).unwrap();
    let (orders, host) = (vec![Order::new(file, None)], Host::new(Vec::new(), Launch::Main));
    if let Err(errors) =
        (Session { root: FOLDER.path().to_owned(), orders, host, options, rerun: Rerun::Unknown }).plan()
    {
        errors.iter().for_each(|error| drop(format!("{error:#}")));
    }
});
