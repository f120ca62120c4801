use std::fs;

use pretty_assertions::assert_eq;
use rstest::rstest;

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
    render(&site, "site/sub/up.tmpl").exits(2).says("outside the folders").says("--root").says("the option `path`");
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

#[test]
fn a_charset_that_is_guessed_is_warned_of() {
    let site = Folder::with(&[]);
    site.write("page", b"caf\xE9");
    assert_eq!(render(&site, "page").exits(0).says("page is not UTF-8, and was read as").stdout, "café");
    render(&site, "page --deny-warnings").exits(1);
}

/// A table's row and the command give the same page, or the same error.
#[rstest]
#[case::greek("html-template", "open_mode", "<:encoding(ISO-8859-7)", b"\xE1<TMPL_INCLUDE part>", b"\xF9", Ok("αω"))]
#[case::polish("tal", "decode_charset", "cp1250", b"<p>\xB9<xi:include href='part'/></p>", b"\xB3", Ok("<p>ął</p>"))]
#[case::like_utf8("html-template", "open_mode", "<:encoding(latin1)", b"\xC3\xA9", b"", Ok("Ã©"))]
#[case::marked_utf16("html-template", "strict", "1", b"\xFF\xFE\xB1\x03", b"", Ok("α"))]
#[case::unnamed(
    "html-template",
    "strict",
    "1",
    b"caf\x81",
    b"",
    Err("page:1:4: the file is not UTF-8; convert it, or set `open_mode`")
)]
#[case::unnamed_in_tal("tal", "input", "XML", b"<p>\x81</p>", b"", Err("name its charset in `decode_charset`"))]
fn files_are_decoded_as_the_options_say(
    #[case] dialect: &str,
    #[case] key: &str,
    #[case] value: &str,
    #[case] page: &[u8],
    #[case] part: &[u8],
    #[case] expected: Result<&str, &str>,
) {
    let check = if expected.is_ok() { "expected" } else { "error" };
    let given = serde_json::json!({ "file": "page", "options": { key: value } });
    let row = serde_json::json!({ "given": given, check: expected.unwrap_or_else(|message| message) });
    let site = Folder::with(&[("t.json", &serde_json::json!({ "subject": dialect, "case": [row] }).to_string())]);
    fs::write(site.path("page"), page).unwrap();
    fs::write(site.path("part"), part).unwrap();
    site.playtable(&["run", "--strict", "t.json"]).exits(0);
    let ran = render(&site, &format!("page --dialect {dialect} --option {key}={value}"));
    match expected {
        Ok(page) => assert_eq!(ran.exits(0).stdout, page),
        Err(message) => assert_eq!(ran.exits(2).says(message).stdout, ""),
    }
}

#[cfg(unix)]
#[test]
fn a_pipe_is_decoded_as_a_file_is_and_may_hold_the_data() {
    let site = site();
    let piped = r"printf '\341' | playtable render /dev/stdin --option 'open_mode=<:encoding(greek)'";
    assert_eq!(site.run("sh", &["-c", piped]).exits(0).stdout, "α");
    assert_eq!(site.run("sh", &["-c", "playtable render site/page.tmpl --data - <who.json"]).exits(0).stdout, "<é>!");
    site.run("sh", &["-c", "echo '{\"who\": }' | playtable render site/page.tmpl --data -"]).exits(2).says(":1");
    render(&site, "site/page.tmpl --data - --rules -").exits(2).says("not both");
}

#[test]
fn check_reports_every_bad_file_of_a_folder() {
    let site = Folder::with(&[
        ("site/a.tmpl", "<TMPL_IF a>"),
        ("site/good.html", "<TMPL_INCLUDE parts/opens.tmpl></TMPL_IF>"),
        ("site/parts/opens.tmpl", "<TMPL_IF a>"),
        ("site/parts/mail.txt", "<TMPL_VAR>"),
        ("site/uses.tmpl", "<TMPL_INCLUDE parts/mail.txt>"),
        ("site/logo.png", "\0<TMPL_"),
        ("site/.old/c.tmpl", "<TMPL_"),
        ("more/z.TMPL", "\n</TMPL_LOOP>"),
        ("none/style.css", ""),
    ]);
    let ran =
        render(&site, "site more --check").exits(2).says("a.tmpl:1:1: this TMPL_IF").says("z.TMPL:2:1: there is no");
    assert_eq!(ran.stderr.matches("TMPL_VAR needs a name").count(), 1);
    let closing = "4 bad of 6 templates; passed over 1 other file\n  site/a.tmpl\n  site/parts/mail.txt\n  \
                   site/uses.tmpl, at parts/mail.txt:1:1\n  more/z.TMPL\n";
    assert!(ran.stderr.replace('\\', "/").ends_with(closing), "{}", ran.stderr);
    render(&site, "site/good.html site/parts/opens.tmpl --check").exits(0).says("ok: 2 templates, 0 warnings");
    render(&site, "parts --root site --check").exits(2).says("2 bad of 2 templates");
    render(&site, "none --check").exits(2).says("has no templates");
    render(&site, "site/a.tmpl site/good.html").exits(2).says("only one template");
    assert_eq!(render(&site, "site --check --option stict=1").exits(2).stderr.matches("stict").count(), 1);
}

#[test]
fn check_reads_each_file_of_a_folder_whatever_the_search_order() {
    let site = Folder::with(&[
        ("site/skin/page.html", "<p><xi:include href='gone.html'/></p>"),
        ("site/base/page.html", "<p>"),
    ]);
    let ran = render(&site, "site --check --dialect tal --option base_dir=skin --option base_dir=base").exits(2);
    ran.says("base/page.html:1:1").says("1 bad of 2").says("warning: skin/page.html:1:4: this fails if it is reached");
}

#[test]
fn warnings_go_to_standard_error() {
    let site = Folder::with(&[
        ("slip.tmpl", "<TMPL_VAR a/>!"),
        ("twice.html", "<body><p id='a'/><p id='a'/><form name='f'/></body>"),
    ]);
    let ran =
        render(&site, "slip.tmpl --option lenient=true").exits(0).says("warning: slip.tmpl:1:1: this tag is mistyped");
    assert_eq!(ran.stdout, "!");
    render(&site, "slip.tmpl --option lenient=true --check --deny-warnings").exits(1);
    let ran = render(&site, "twice.html --dialect instrumented").exits(0).says("the id `a` is repeated");
    assert_eq!(ran.stderr.matches("warning: ").count(), 2);
    render(&site, "twice.html --dialect instrumented --check").exits(0).says("the id `a` is repeated");
}

#[test]
fn a_table_run_warns_once_of_each_slip_and_of_what_instrumented_doubts() {
    let site = Folder::with(&[
        ("slip.tmpl", "!\n<TMPL_VAR a/>"),
        (
            "t.csv",
            "# subject: html-template\nname,file,options.lenient,result.contains\na,slip.tmpl,1,!\nb,slip.tmpl,1,!\n",
        ),
        ("u.csv", "# subject: instrumented\ntemplate,result.contains\n<p><i id='a'/><i id='a'/></p>,id\n"),
    ]);
    let ran = site.playtable(&["run", "t.csv"]).exits(0).says("t.csv:3").says("slip.tmpl:2:1: this tag is mistyped");
    ran.says("2 passed, 0 failed, 1 warning");
    site.playtable(&["run", "t.csv", "--deny-warnings"]).exits(1);
    site.playtable(&["run", "u.csv", "--deny-warnings"]).exits(1).says("the id `a` is repeated").says("1 passed");
}

#[rstest]
#[case::own("html-template", "given.file = 'gone.tmpl'\nerror = true", true)]
#[case::with_a_macro("tal", "given.file = 'gone.html#part'\nerror = true", true)]
#[case::in_markers("markers", "given.file = 'gone.html'\nerror = true", true)]
#[case::in_instrumented("instrumented", "given.file = 'gone.html'\nerror = true", true)]
#[case::in_blitz("blitz", "given.file = 'gone.html'\nerror = true", true)]
#[case::in_empty("empty", "given.file = 'gone.html'\nerror = true", true)]
#[case::asked_for("html-template", "given.file = 'gone.tmpl'\nerror = 'cannot find'", false)]
#[case::an_include("html-template", "given.file = 'page.tmpl'\nerror = true", false)]
fn any_error_is_in_doubt_if_the_rows_own_template_is_missing(
    #[case] dialect: &str,
    #[case] row: &str,
    #[case] is_in_doubt: bool,
) {
    let table = format!("subject = '{dialect}'\n[[case]]\n{row}");
    let site = Folder::with(&[("t.toml", &table), ("page.tmpl", "<TMPL_INCLUDE page.tmpl.old>")]);
    let ran = site.playtable(&["run", "t.toml", "--deny-warnings"]).exits(is_in_doubt.into()).says("1 passed");
    assert_eq!(ran.stdout.contains("the row's own template"), is_in_doubt);
}
