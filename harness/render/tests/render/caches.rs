use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use playtable_render::html_template::{Escape, Options};
use playtable_render::{ErrorKind, Limits, Loader, Source, markers};
use pretty_assertions::assert_eq;
use rstest::rstest;

use crate::support::{folder, json, reseal, write};

fn in_memory(root: &Path) -> Loader {
    Loader::new().root(root).memory_cache(10)
}

fn on_disk(root: &Path) -> Loader {
    Loader::new().root(root).disk_cache(root.join("cache/deep"))
}

fn page(loader: &Loader, options: &Options) -> String {
    let template = options.clone().die_on_bad_params(false).compile(loader, Source::File("page"));
    template.and_then(|it| it.render(&json(r#"{"X": "<"}"#))).unwrap_or_else(|error| format!("{:?}", error.kind()))
}

fn entries(root: &Path) -> Vec<PathBuf> {
    fs::read_dir(root.join("cache/deep")).unwrap().map(|entry| entry.unwrap().path()).collect()
}

#[rstest]
fn every_change_to_the_files_is_noticed(#[values(in_memory, on_disk)] cached: fn(&Path) -> Loader) {
    let folder = folder(&[("page", "1<TMPL_INCLUDE part>")]);
    let (root, options) = (folder.path(), Options::new().path(["first"]).die_on_missing_include(false));
    let loader = cached(root);
    assert_eq!(page(&loader, &options), "1");
    for (name, text, expected) in
        [("part", "a", "1a"), ("part", "b", "1b"), ("page", "2<TMPL_INCLUDE part>", "2b"), ("first/page", "3", "3")]
    {
        write(root, name, text);
        assert_eq!([page(&loader, &options), page(&loader, &options)], [expected; 2]);
    }
    assert_eq!(page(&loader.clone().file("first/page", "4"), &options), "4");
    fs::remove_file(root.join("first/page")).unwrap();
    fs::remove_file(root.join("page")).unwrap();
    assert_eq!(page(&loader, &options), "NotFound");
}

#[rstest]
fn options_limits_and_dialects_are_kept_apart(#[values(in_memory, on_disk)] cached: fn(&Path) -> Loader) {
    let folder = folder(&[("page", "<TMPL_VAR x>")]);
    let loader = cached(folder.path());
    let mut tight = Limits::default();
    tight.output_size = 0;
    for _ in 0..2 {
        assert_eq!(page(&loader, &Options::new()), "<");
        assert_eq!(page(&loader, &Options::new().default_escape(Escape::Html)), "&lt;");
        assert_eq!(page(&loader, &Options::new().case_sensitive(true)), "");
        assert_eq!(page(&loader.clone().limits(tight), &Options::new()), "Limit");
        let plain = markers::Options::new().compile(&loader, Source::File("page")).unwrap();
        assert_eq!(plain.render(&()).unwrap(), "<TMPL_VAR x>");
    }
}

/// Compiles the page, then alters its entry on disk, so that a result shows where it came from.
fn plant(root: &Path, name: &str) {
    let loader = on_disk(root).cache_only();
    markers::Options::new().compile(&loader, Source::File(name)).unwrap();
    for entry in entries(root) {
        fs::write(&entry, reseal(&fs::read_to_string(&entry).unwrap().replace("parsed", "cached"))).unwrap();
    }
}

fn origin(loader: &Loader, name: &str) -> String {
    markers::Options::new().compile(loader, Source::File(name)).unwrap().render(&()).unwrap()
}

#[test]
fn what_was_compiled_ahead_is_not_parsed_again() {
    let folder = folder(&[("a", "parsed")]);
    plant(folder.path(), "a");
    assert_eq!(origin(&on_disk(folder.path()), "a"), "cached");
}

#[test]
fn memory_keeps_the_most_recently_used() {
    let folder = folder(&[("a", "parsed"), ("b", "parsed"), ("c", "parsed")]);
    let loader = on_disk(folder.path()).memory_cache(2);
    for name in ["a", "b", "a", "c"] {
        plant(folder.path(), name);
        origin(&loader, name);
    }
    fs::remove_dir_all(folder.path().join("cache")).unwrap();
    assert_eq!(["a", "c", "b"].map(|name| origin(&loader, name)), ["cached", "cached", "parsed"]);
}

#[rstest]
#[case::emptied(|_: &str| String::new())]
#[case::cut_short(|entry: &str| entry[..entry.len() / 2].to_owned())]
#[case::altered(|entry: &str| entry.replace("cached", "cashed"))]
#[case::newer(|entry: &str| entry.replacen(" 1 ", " 2 ", 1))]
fn a_damaged_entry_is_a_miss_and_is_replaced(#[case] damage: fn(&str) -> String) {
    let folder = folder(&[("a", "parsed")]);
    plant(folder.path(), "a");
    let entry = &entries(folder.path())[0];
    fs::write(entry, damage(&fs::read_to_string(entry).unwrap())).unwrap();
    assert_eq!(origin(&on_disk(folder.path()), "a"), "parsed");
    assert!(fs::read_to_string(entry).unwrap().contains("parsed"));
}

#[test]
fn a_cache_that_cannot_be_written_matters_only_when_compiling_ahead() {
    let folder = folder(&[("page", "fine"), ("cache", "a file is in the way")]);
    assert_eq!(page(&on_disk(folder.path()), &Options::new()), "fine");
    assert_eq!(page(&on_disk(folder.path()).cache_only(), &Options::new()), "Io");
    let error = Options::new().compile(&Loader::new().cache_only(), Source::Inline("")).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Options);
}

#[test]
fn the_disk_keeps_the_most_recently_used_within_its_limit() {
    let folder = folder(&[("cache/deep/notes.compiled", "not an entry")]);
    let root = folder.path();
    let compile = |loader: &Loader, number: usize| {
        markers::Options::new().compile(loader, Source::Inline(&format!("page {number:03}"))).map(drop)
    };
    let texts = || entries(root).iter().map(|entry| fs::read_to_string(entry).unwrap()).collect::<String>();
    compile(&on_disk(root), 0).unwrap();
    let mut limits = Limits::default();
    limits.cache_size = 10 * texts().len();
    let loader = on_disk(root).limits(limits);
    for number in 1..40 {
        // A file system's clock may be coarse, so each entry is made older.
        for file in entries(root).iter().map(|entry| fs::File::options().write(true).open(entry).unwrap()) {
            file.set_modified(file.metadata().unwrap().modified().unwrap() - Duration::from_secs(60)).unwrap();
        }
        compile(&loader, number).unwrap();
        assert!(texts().contains("page 000") && texts().len() <= limits.cache_size + "not an entry".len());
        compile(&loader, 0).unwrap();
    }
    assert_eq!(
        ["page 001", "page 035", "page 039", "not an entry"].map(|it| texts().contains(it)),
        [false, true, true, true]
    );

    limits.cache_size = 10;
    compile(&on_disk(root).limits(limits), 99).unwrap();
    assert!(!texts().contains("page 099"));
    assert_eq!(compile(&on_disk(root).limits(limits).cache_only(), 99).unwrap_err().kind(), ErrorKind::Limit);
}
