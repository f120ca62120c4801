//! Mistyped tags. A table's row would warn of each, so they are here. The pages are the originals' own.

use playtable_render::html_template::Options;
use playtable_render::{Loader, Source, Template, WarningKind, tal};
use pretty_assertions::assert_eq;
use rstest::rstest;

use crate::support::{folder, json};

fn lenient() -> Options {
    Options::new().lenient(true).die_on_bad_params(false)
}

fn places(template: &Template) -> Vec<String> {
    assert!(template.warnings().iter().all(|warning| warning.kind() == WarningKind::MistypedTag));
    template.warnings().iter().map(|warning| warning.location().unwrap().to_string()).collect()
}

#[rstest]
#[case(r#"<TMPL_VAR NAME="a"ESCAPE="HTML">"#, "&lt;")]
#[case(r#"<TMPL_VAR a ESCAPE="HTML>"#, "&lt;")]
#[case(r#"<TMPL_VAR NAME="a>!"#, "!")]
#[case(r#"<a href="<TMPL_VAR NAME="a>">"#, r#"<a href="">"#)]
#[case("<TMPL_VAR a/>", "")]
#[case("<!--TMPL_VAR a-->", "")]
#[case("<TMPL_VAR a --/>", "<")]
#[case("<TMPL_VARa>", "<")]
#[case("<TMPL_VAR ESCAPE=URL a ESCAPE=HTML>", "%3C")]
#[case("<TMPL_VAR DEFAULT=x b DEFAULT=y>", "x")]
#[case(r#"<TMPL_VAR b DEFAULT="x>y">"#, r#""xy">"#)]
#[case("<TMPL_IF a ESCAPE=0>y</TMPL_IF>", "y")]
#[case("<TMPL_IF b>y<TMPL_ELSEIF>n</TMPL_IF>", "n")]
fn a_slip_is_read_as_in_the_original_with_a_warning(#[case] source: &str, #[case] page: &str) {
    let template = lenient().compile(&Loader::new(), Source::Inline(source)).unwrap();
    assert_eq!((template.render(&json(r#"{"a": "<"}"#)).unwrap().as_str(), places(&template).len()), (page, 1));
}

#[rstest]
#[case("<TMPL_VAR a ESCAPE=HTML ESCAPE=URL>", "`ESCAPE` twice")]
#[case(r#"<TMPL_VAR a DEFAULT="x<y">"#, "cannot hold `<`")]
#[case(r#"<TMPL_IF a ESCAPE="0"></TMPL_IF>"#, "takes no ESCAPE")]
#[case("<TMPL_INCLUDE ../up>", "outside the folders")]
fn what_the_original_refuses_or_is_unsafe_stays_an_error(#[case] source: &str, #[case] message: &str) {
    let error = lenient().compile(&Loader::new(), Source::Inline(source)).unwrap_err();
    assert!(error.message().contains(message), "{error}");
}

#[test]
fn a_tag_that_stays_as_text_is_warned_of() {
    let template = lenient().strict(false).compile(&Loader::new(), Source::Inline("<TMPL_LOPP a>")).unwrap();
    assert_eq!((template.render(&()).unwrap().as_str(), places(&template).len()), ("<TMPL_LOPP a>", 1));
}

#[test]
fn a_quote_that_swallows_the_ending_is_warned_of_without_the_option() {
    let template = Options::new().compile(&Loader::new(), Source::Inline(r#"<a href="<TMPL_VAR NAME="a>">"#)).unwrap();
    assert_eq!(places(&template), ["<template>:1:10"]);
}

#[test]
fn each_slip_is_warned_of_once_even_from_a_cache_or_a_saved_template() {
    let site = folder(&[("page", "<TMPL_INCLUDE part><TMPL_INCLUDE part>\n<TMPL_VAR b/>"), ("part", " <TMPL_VAR a/>")]);
    let loader = Loader::new().root(site.path()).disk_cache(site.path().join("cache"));
    let [parsed, cached] = [(); 2].map(|()| lenient().compile(&loader, Source::File("page")).unwrap());
    for template in [Template::load(&parsed.save().unwrap()).unwrap(), parsed, cached] {
        assert_eq!(places(&template), ["part:1:2", "page:2:1"]);
    }
}

#[test]
fn in_tal_an_end_tag_of_the_wrong_name_closes_the_innermost_element() {
    let compile = |on, text| tal::Options::new().lenient(on).compile(&Loader::new(), Source::Inline(text));
    let template = compile(true, "<p><b>x</i></b>").unwrap();
    assert_eq!(template.render(&()).unwrap(), "<p><b>x</b></p>");
    assert_eq!(places(&template), ["<template>:1:8", "<template>:1:12"]);
    assert!(compile(false, "<b></i>").unwrap_err().message().contains("`lenient`"));
    assert!(compile(true, "<p><b></p>").unwrap_err().message().contains("never closed"));
}
