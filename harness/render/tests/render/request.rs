use playtable_render::{Dialect, ErrorKind, Request, Source, Template, Value, html_template};
use pretty_assertions::assert_eq;

use crate::support::json;

#[test]
fn every_dialect_is_found_by_its_name() {
    for &dialect in Dialect::ALL {
        assert_eq!(dialect.name().parse::<Dialect>().unwrap(), dialect);
    }
    let error = "html_template".parse::<Dialect>().unwrap_err();
    assert_eq!(error.to_string(), "unknown dialect `html_template`; did you mean `html-template`?");
}

#[test]
fn every_dialect_refuses_an_unknown_option_and_a_missing_file() {
    for &dialect in Dialect::ALL {
        let request = Request::new(dialect, Source::Inline("<p></p>")).options(json(r#"{"colour": 1}"#));
        assert_eq!(request.render().unwrap_err().kind(), ErrorKind::Options, "{dialect}");
        let request = Request::new(dialect, Source::File("page.html"));
        assert_eq!(request.render().unwrap_err().kind(), ErrorKind::NotFound, "{dialect}");
    }
}

#[test]
fn options_and_data_may_be_json_text() {
    let request = Request::new(Dialect::Markers, Source::Inline("<!--A-->"))
        .options(r#"{"raw": "[\"A\"]", "strict": "TRUE"}"#.into())
        .data(r#"{"A": "<b>"}"#.into())
        .rules("".into());
    assert_eq!(request.render().unwrap(), "<b>");
}

#[test]
fn one_template_renders_on_many_threads() {
    let template: Template = html_template::compile("<TMPL_VAR n>").unwrap();
    std::thread::scope(|threads| {
        for n in 0..4 {
            let template = &template;
            threads.spawn(move || assert_eq!(template.render(&Value::from_iter([("n", n)])).unwrap(), n.to_string()));
        }
    });
}

#[test]
fn a_writer_gets_the_whole_page_or_nothing() {
    let template = html_template::compile("a<TMPL_LOOP rows></TMPL_LOOP>b").unwrap();
    let mut written = Vec::new();
    template.render_to(&mut written, &json(r#"{"rows": [1]}"#)).unwrap_err();
    template.render_to(&mut written, &()).unwrap();
    assert_eq!(written, b"ab");
    assert_eq!(template.render_to(&mut [0_u8][..], &()).unwrap_err().kind(), ErrorKind::Io);
}

#[test]
fn explain_lists_the_program_under_its_source_lines() {
    let source =
        "<ul>\n<TMPL_LOOP rows>\n<li><TMPL_VAR name ESCAPE=HTML><TMPL_UNLESS last>,</TMPL_UNLESS>\n</TMPL_LOOP>";
    let expected = r#"<template>:1: <ul>
    Unpack(map: data, record: {rows})
    Text "<ul>\n"
<template>:2: <TMPL_LOOP rows>
    Loop(list: $rows, null_is_empty: true, binding: Fields({name, last}), body: block 2)
    block 2:
      Text "\n<li>"
<template>:3: <li><TMPL_VAR name ESCAPE=HTML><TMPL_UNLESS last>,</TMPL_UNLESS>
      Print(value: $name, escape: Html, unset: Nothing)
      If(test: $last, truth: FilledList, otherwise: block 1)
      block 1:
        Text ","
      Text "\n"
"#;
    assert_eq!(html_template::compile(source).unwrap().explain(), expected);
}

#[test]
fn compiling_checks_the_rules_but_not_the_data() {
    for dialect in [Dialect::Empty, Dialect::Instrumented] {
        let request = Request::new(dialect, Source::Inline(r#"<p id="a"><b class=":odd"/></p>"#));
        let (good, bad) = (json(r#"{"a": {"text": 1}}"#), json(r#"{"a": {"txet": 1}}"#));
        request.clone().rules(good).data(bad.clone()).compile().unwrap();
        let error = request.rules(bad).compile().unwrap_err();
        assert!(error.message().ends_with("did you mean `text`?"), "{error}");
    }
}
