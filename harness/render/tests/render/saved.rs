use std::fs;
use std::path::Path;

use playtable_render::html_template::Options;
use playtable_render::{Durability, ErrorKind, Loader, Request, Source, Template, Value};
use pretty_assertions::assert_eq;
use rstest::rstest;

use crate::support::{folder, json, reseal};

const PAGE: &str = "1 &lt;é&gt;;2 \"[{\\;";

fn template() -> Template {
    let row = r#"<TMPL_VAR __counter__> <TMPL_VAR name ESCAPE=HTML DEFAULT='"[{\'>;"#;
    let source = Source::Inline("<TMPL_IF rows><TMPL_LOOP rows><TMPL_INCLUDE row></TMPL_LOOP></TMPL_IF>");
    Options::new().loop_context_vars(true).compile(&Loader::new().file("row", row), source).unwrap()
}

fn data() -> Value {
    json(r#"{"rows": [{"name": "<é>"}, {}]}"#)
}

#[track_caller]
fn assert_refused(saved: &str, why: &str) {
    let error = Template::load(saved).unwrap_err();
    assert!(error.kind() == ErrorKind::Saved && error.message().contains(why), "{error:?}");
}

#[test]
fn a_loaded_template_renders_fails_and_saves_as_the_original() {
    let saved = template().save().unwrap();
    let loaded = Template::load(&saved).unwrap();
    assert_eq!(loaded.render(&data()).unwrap(), PAGE);
    let failure = |template: &Template| template.render(&json(r#"{"rows": [1]}"#)).unwrap_err().to_string();
    assert_eq!(failure(&loaded), failure(&template()));
    assert_eq!(loaded.save().unwrap(), saved);
}

#[test]
fn it_passes_through_writers_serde_and_converted_line_ends() {
    let mut bytes = Vec::new();
    template().save_to(&mut bytes).unwrap();
    let frozen = serde_json::to_string(&template()).unwrap();
    for loaded in [
        Template::load_from(&bytes[..]).unwrap(),
        serde_json::from_str(&frozen).unwrap(),
        Template::load(&template().save().unwrap().replace('\n', "\r\n")).unwrap(),
    ] {
        assert_eq!(loaded.render(&data()).unwrap(), PAGE);
    }
}

#[rstest]
fn saving_replaces_a_file_and_leaves_no_other(#[values(Durability::Buffered, Durability::Synced)] how: Durability) {
    let folder = folder(&[("page.compiled", "old")]);
    let path = folder.path().join("page.compiled");
    template().save_file(&path, how).unwrap();
    assert_eq!(Template::load_file(&path).unwrap().render(&data()).unwrap(), PAGE);
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 1);
    assert_eq!(template().save_file(folder.path().join("no/such"), how).unwrap_err().kind(), ErrorKind::Io);
}

#[cfg(unix)]
#[test]
fn saving_keeps_a_link_and_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = folder(&[("real", "old")]);
    let (real, link) = (folder.path().join("real"), folder.path().join("link"));
    fs::set_permissions(&real, fs::Permissions::from_mode(0o640)).unwrap();
    symlink("real", &link).unwrap();
    template().save_file(&link, Durability::Buffered).unwrap();
    assert!(link.is_symlink() && Template::load_file(&real).is_ok());
    assert_eq!(fs::metadata(real).unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn what_cannot_be_loaded_says_why() {
    let saved = template().save().unwrap();
    assert_refused("", "not a saved template");
    assert_refused("<html>\n", "not a saved template");
    assert_refused(&saved.replacen(" 1 ", " 2 ", 1), "the newer format 2");
    assert_refused(&saved.replace("Html", "None"), "damaged");
    assert_refused(&saved[..saved.len() - 5], "damaged");
    assert_refused(&reseal(&saved.replace("\"Loop\"", "\"Spin\"")), "from a newer engine");
    assert_refused(&reseal(&saved.replace("\"body\":1", "\"body\":9")), "a part that it lacks");
}

#[test]
fn an_expression_of_any_depth_is_loaded_or_refused() {
    let saved = template().save().unwrap();
    let nested = |depth: usize| {
        let wrapped = r#"{"Join":["#.repeat(depth) + r#"{"Constant":1}"# + &"]}".repeat(depth);
        reseal(&saved.replace(r#""test":{"Variable":1}"#, &format!(r#""test":{wrapped}"#)))
    };
    assert_eq!(Template::load(&nested(250)).unwrap().render(&data()).unwrap(), PAGE);
    assert_refused(&nested(100_000), "damaged");
}

#[test]
fn no_wrong_number_in_a_program_causes_a_panic() {
    try_wrong_numbers(&template().save().unwrap(), &data());
}

fn try_wrong_numbers(saved: &str, data: &Value) {
    let (mut refused, mut rendered) = (0, 0);
    for (offset, digit) in saved.match_indices(char::is_numeric) {
        for number in ["0", "1", "2", "3", "18446744073709551615"] {
            match Template::load(&reseal(&format!("{}{number}{}", &saved[..offset], &saved[offset + digit.len()..]))) {
                Err(_) => refused += 1,
                Ok(loaded) => {
                    assert!(!loaded.explain().is_empty());
                    rendered += usize::from(loaded.render(data).is_ok());
                }
            }
        }
    }
    assert!(refused > 0 && rendered > 0);
}

/// Templates saved by an earlier release must go on rendering as they did, or `FORMAT` must be raised.
#[rstest]
#[case::html_template(
    "html-template",
    "<TMPL_LOOP l><TMPL_IF a><TMPL_VAR a ESCAPE=HTML><TMPL_ELSE>none</TMPL_IF>:<TMPL_VAR __odd__>;</TMPL_LOOP>",
    r#"{"loop_context_vars": true}"#,
    "",
    r#"{"l": [{"a": "<"}, {}]}"#,
    "&lt;:1;none:;"
)]
#[case::tal(
    "tal",
    r#"<p petal:repeat="row l" petal:attributes="id repeat/number"><b petal:on-error="?">${uc: row/a/b}</b></p>"#,
    "",
    "",
    r#"{"l": [{"a": {"b": "<x"}}, {}]}"#,
    r#"<p id="1"><b>&lt;X</b></p><p id="2">?</p>"#
)]
#[case::blitz(
    "blitz",
    "<p><b>x</b></p><script></script>",
    "",
    r#"[["p", ["repeat_outer", "l", ["b", ["replace_inner_var", "a"]]]], ["script", ["replace_inner_var", "s"]]]"#,
    r#"{"l": [{"a": "<"}, {"a": 2}], "s": "1<2"}"#,
    "<p><b>&lt;</b></p><p><b>2</b></p><script>1<2</script>"
)]
#[case::instrumented(
    "instrumented",
    r#"<ul id="list"><li id="item">x</li></ul>"#,
    "",
    "",
    r#"{"list": {"loop": {"headers": ["item"], "data": [["<"], ["b"]]}}}"#,
    r#"<ul id="list"><li id="item.1">&lt;</li><li id="item.2">b</li></ul>"#
)]
#[case::empty(
    "empty",
    "<title></title><form><input name=q></form>",
    "",
    "",
    r#"{"title": "<", "form": {"fields": {"q": 1}}}"#,
    r#"<title>&lt;</title><form><input name=q value="1"></form>"#
)]
#[case::markers("markers", "<!--A--><!--B-->x<!--/B--><!--/C-->", "", "", r#"{"A": "<", "B": 0}"#, "&lt;<!--/C-->")]
fn format_1_still_loads(
    #[case] dialect: &str,
    #[case] source: &str,
    #[case] options: &str,
    #[case] rules: &str,
    #[case] data: &str,
    #[case] page: &str,
) {
    let request = Request::new(dialect.parse().unwrap(), Source::Inline(source));
    let saved = request.options(options.into()).rules(rules.into()).compile().unwrap().save().unwrap();
    assert_eq!(Template::load(&saved).unwrap().render(&json(data)).unwrap(), page);
    try_wrong_numbers(&saved, &json(data));

    let fixture = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/render/format-1/{dialect}.compiled"));
    if !fixture.exists() {
        fs::write(&fixture, saved).unwrap();
        panic!("{} was missing; it has been written, so commit it", fixture.display());
    }
    let rendered = Template::load_file(&fixture).and_then(|template| template.render(&json(data)));
    assert_eq!(rendered.expect("what a release saved must load in every later one"), page);
}
