//! The faults of the original that need the disk or Rust. The rest are in cases/html-template/faults.toml.

use std::fs;

use playtable_render::html_template::{self, Escape, Options};
use playtable_render::{ErrorKind, Loader, Source, Value};
use pretty_assertions::assert_eq;
use proptest::prelude::*;

use crate::support::{folder, hostile_text, json, seeded, soup, structure};

#[cfg(unix)]
#[test]
fn a_name_that_ends_in_a_pipe_sign_is_only_read() {
    let folder = folder(&[("echo run |", "read")]);
    let source = Source::Inline("<TMPL_INCLUDE 'echo run |'>");
    let template = Options::new().compile(&Loader::new().root(folder.path()), source).unwrap();
    assert_eq!(template.render(&()).unwrap(), "read");
}

#[test]
fn a_folder_on_disk_counts_as_not_found() {
    let folder = folder(&[("parts/a", "a")]);
    let error = Options::new().compile(&Loader::new().root(folder.path()), Source::Inline("<TMPL_INCLUDE parts>"));
    assert_eq!(error.unwrap_err().kind(), ErrorKind::NotFound);
}

#[test]
fn loop_context_leaves_nothing_in_the_rows() {
    let data = json(r#"{"rows": [{}, {}]}"#);
    let source = Source::Inline("<TMPL_LOOP rows>[<TMPL_VAR __counter__>]</TMPL_LOOP>");
    let render = |on| Options::new().loop_context_vars(on).compile(&Loader::new(), source)?.render(&data);
    assert_eq!([render(true).unwrap(), render(false).unwrap()], ["[1][2]", "[][]"]);
}

#[test]
fn a_file_must_be_utf8() {
    let folder = folder(&[("good", "é<TMPL_VAR x>")]);
    fs::write(folder.path().join("bad"), b"one\ncaf\xe9").unwrap();
    let compile = |name| Options::new().compile(&Loader::new().root(folder.path()), Source::File(name));
    assert_eq!(compile("good").unwrap().render(&json(r#"{"x": "€"}"#)).unwrap(), "é€");
    assert!(compile("bad").unwrap_err().to_string().starts_with("bad:2:4: the file is not UTF-8"));
}

#[test]
fn a_scope_with_many_names_finds_each() {
    let source: String = (0..100).map(|n| format!("<TMPL_VAR v{n}>,")).collect();
    let data: Value = (0..100).rev().map(|n| (format!("V{n}"), n)).collect();
    let expected: String = (0..100).map(|n| format!("{n},")).collect();
    assert_eq!(html_template::compile(&source).unwrap().render(&data).unwrap(), expected);
}

const PIECES: &[&str] = &[
    "<TMPL_VAR ",
    "<!-- TMPL_IF ",
    "<TMPL_LOOP ",
    "<TMPL_ELSE>",
    "</TMPL_IF>",
    "</TMPL_LOOP>",
    "<tmpl_",
    "<",
    ">",
    "-->",
    "/>",
    "a",
    "é",
    " ",
    "=",
    "\"",
    "'",
    "%",
    "ESCAPE=",
    "DEFAULT=",
];

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn escaped_data_adds_no_markup(text in hostile_text()) {
        let source = "<p title='<TMPL_VAR x>'><TMPL_VAR x><a href=?<TMPL_VAR x ESCAPE=URL>>a</a></p>\
            <script>x = '<TMPL_VAR x ESCAPE=JS>'</script><textarea><TMPL_VAR x></textarea><hr>";
        let options = Options::new().default_escape(Escape::Html);
        let template = options.compile(&Loader::new(), Source::Inline(source)).unwrap();
        let page = |text: &str| template.render(&Value::from_iter([("x", text)])).unwrap();
        prop_assert_eq!(structure(&page(&text)), structure(&page("plain")));
    }

    #[test]
    fn any_source_compiles_or_is_refused_with_a_place(source in soup(PIECES), strict: bool, vanguard: bool) {
        let options = Options::new().strict(strict).vanguard_compatibility_mode(vanguard);
        // A `%name%` in a quoted `DEFAULT` prints as the longer tag that it becomes.
        let growth = if vanguard { 7 } else { 1 };
        match options.compile(&Loader::new(), Source::Inline(&source)) {
            Ok(template) => prop_assert!(template.render(&()).unwrap().len() <= source.len() * growth),
            Err(error) => prop_assert!(error.location().is_some()),
        }
    }
}
