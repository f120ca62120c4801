use std::fs;

use pretty_assertions::assert_eq;

use crate::support::{Folder, Ran};

fn site() -> Folder {
    Folder::with(&[
        ("site/page.tmpl", "<TMPL_VAR who><TMPL_INCLUDE part>"),
        ("site/part", "!"),
        ("site/lib/page.tmpl", "another page"),
        ("site/sub/up.tmpl", "<TMPL_INCLUDE ../part>"),
        ("site/broken.tmpl", "one\n<TMPL_IF a>"),
        ("site/plain.html", "<!--A--><!--B--><!--C--><!--D-->"),
        ("who.json", r#"{"who": "<é>"}"#),
        ("slots.toml", "A = '<a>'\nB = '<b>'\nC = '<c>'\nD = '<d>'"),
    ])
}

fn render(folder: &Folder, arguments: &str) -> Ran {
    folder.playtable(&["render"].into_iter().chain(arguments.split(' ')).collect::<Vec<_>>())
}

#[test]
fn the_page_is_printed_exactly() {
    let ran = render(&site(), "site/page.tmpl --data who.json --option default_escape=html").exits(0);
    assert_eq!((ran.stdout.as_str(), ran.stderr.as_str()), ("&lt;é&gt;!", ""));
}

#[test]
fn a_repeated_option_is_a_list() {
    let options = "--option raw=A --option raw=B --option raw=C --option strict=true";
    let ran = render(&site(), &format!("site/plain.html --dialect markers --data slots.toml {options}"));
    assert_eq!(ran.exits(0).stdout, "<a><b><c>&lt;d&gt;");
}

#[test]
fn the_file_named_is_not_hidden_by_the_search_path() {
    assert_eq!(render(&site(), "site/page.tmpl --option path=lib").exits(0).stdout, "!");
}

#[test]
fn includes_stay_in_the_templates_folder_unless_the_root_is_wider() {
    let site = site();
    render(&site, "site/sub/up.tmpl").exits(2).says("outside the folders").says("--root");
    for arguments in ["sub/up.tmpl --root site", "site/sub/up.tmpl --root site", "site/sub/up.tmpl --root ."] {
        assert_eq!(render(&site, arguments).exits(0).stdout, "!");
    }
}

#[cfg(unix)]
#[test]
fn the_template_may_come_from_a_pipe() {
    let ran = site().run("sh", &["-c", "printf '<TMPL_VAR who>' | playtable render /dev/stdin --data who.json"]);
    assert_eq!(ran.exits(0).stdout, "<é>");
}

#[test]
fn check_only_compiles() {
    let site = site();
    assert_eq!(render(&site, "site/page.tmpl --check --data slots.toml").exits(0).stdout, "");
    render(&site, "site/broken.tmpl --check").exits(2).says("broken.tmpl:2:1: this TMPL_IF is never closed");
}

#[test]
fn check_with_a_cache_compiles_ahead() {
    let site = site();
    render(&site, "site/page.tmpl --check --cache compiled").exits(0);
    assert_eq!(fs::read_dir(site.path("compiled")).unwrap().count(), 1);
    render(&site, "site/page.tmpl --check --cache who.json").exits(2).says("cannot make the cache folder");
    assert_eq!(render(&site, "site/page.tmpl --cache compiled").exits(0).stdout, "!");
}

#[test]
fn explain_prints_the_program() {
    render(&site(), "site/page.tmpl --explain").exits(0).says("page.tmpl:1: <TMPL_VAR who>").says("Print(value: $who");
}

#[test]
fn a_wrong_call_says_what_to_mend_and_prints_no_page() {
    let site = site();
    for (arguments, message) in [
        ("site/gone.tmpl", "cannot find the file `gone.tmpl`"),
        ("site/page.tmpl --dialect marker", "markers"),
        ("site/page.tmpl --option strict", "--option strict=VALUE"),
        ("site/page.tmpl --option stict=1", "did you mean `strict`?"),
        ("site/page.tmpl --option path=a --option path.b=c", "both whole and in parts"),
        ("site/page.tmpl --data gone.json", "gone.json"),
        ("site/page.tmpl --data slots.toml", "no use for `A`"),
        ("site/page.tmpl --rules who.json", "takes no rules"),
    ] {
        assert_eq!(render(&site, arguments).exits(2).says(message).stdout, "");
    }
}

#[test]
fn rules_come_from_a_json_or_toml_file() {
    let rules = r#"[["p", ["replace_inner_var", "who"]]]"#;
    let site = Folder::with(&[
        ("page.html", "<p>x</p><!--note-->"),
        ("who.json", r#"{"who": "<é>"}"#),
        ("rules.json", rules),
        ("rules.toml", &format!("rules = {rules}")),
    ]);
    for file in ["rules.json", "rules.toml"] {
        let arguments = format!("page.html --dialect blitz --rules {file} --data who.json --option keep_comments_re=!");
        assert_eq!(render(&site, &arguments).exits(0).stdout, "<p>&lt;é></p>");
    }
}
