//! Every report format, held by the snapshots in snapshots/reports/.

use pretty_assertions::assert_eq;
use quick_xml::Reader;
use quick_xml::events::Event;
use regex::Regex;
use rstest::rstest;

use crate::support::{Folder, Ran, checkout};

/// Times differ from run to run, and the page's style and script are files of their own.
#[track_caller]
fn holds(name: &str, report: &str) {
    let report = Regex::new(r#"(time="|in |· )\d+\.\d+"#).unwrap().replace_all(report, "${1}0");
    let report = Regex::new(r"(?s)<(style|script)>\n.*?</(style|script)>").unwrap().replace_all(&report, "<$1>…</$2>");
    insta::with_settings!({
        snapshot_path => checkout().join("snapshots/reports"),
        prepend_module_to_snapshot => false,
        omit_expression => true,
    }, { insta::assert_snapshot!(name, report) });
}

#[rstest]
fn a_run(#[values("table", "tap", "json", "junit", "github", "dump", "html")] format: &str) {
    holds(format, &Folder::with_every_status().playtable(&["run", "--format", format]).exits(1).stdout);
}

#[rstest]
fn a_run_that_cannot_start(#[values("table", "tap", "json", "junit", "github", "dump", "html")] format: &str) {
    let folder = Folder::with(&[("cases/t.csv", "<a>,expcted\n1,1\n"), ("report", "from an earlier run")]);
    folder.playtable(&["run", "--report", &format!("{format}=report")]).exits(2);
    holds(&format!("{format}-aborted"), &folder.read("report"));
}

#[test]
#[cfg_attr(windows, ignore = "it needs `kill`")]
fn a_run_that_is_killed_leaves_reports_that_say_so() {
    let table = "# command: [\"sh\", \"-c\", \"{given}\"]\ngiven,exit\ntrue,0\nkill -9 $(cat ../pid),0\n";
    let folder = Folder::with(&[("cases/t.csv", table)]);
    let run =
        "echo $$ > pid; exec playtable run --jobs 1 --format junit --report junit=a --report github=b --report html=c";
    let ran = folder.run("sh", &["-c", run]);
    assert_eq!((ran.code, ran.stdout.as_str()), (None, ""));
    assert_eq!(elements(&folder.read("a")), "testsuites testsuite testcase error");
    assert_eq!(folder.read("b"), "::error title=playtable::the run did not finish\n");
    assert!(folder.read("c").contains(r#"<header class="fail">"#));
}

/// The names of a well-formed document's elements.
fn elements(xml: &str) -> String {
    let is_allowed = |c: char| matches!(c, '\t' | '\n' | ' '..='\u{FFFD}' | '\u{10000}'..);
    assert!(xml.chars().all(is_allowed) && !xml.contains("]]>") && !xml.contains("&#"), "{xml:?}");
    let (mut reader, mut names) = (Reader::from_str(xml), Vec::new());
    loop {
        match reader.read_event().unwrap() {
            Event::Start(tag) | Event::Empty(tag) => {
                assert!(tag.attributes().all(|attribute| attribute.is_ok()), "{tag:?}");
                names.push(tag.name().as_ref().to_owned());
            }
            Event::Eof => return names.join(" "),
            _ => {}
        }
    }
}

#[rstest]
#[cfg_attr(windows, ignore = "it needs `env`")]
fn github_obeys_nothing_in_a_report_for_people(#[values("table", "dump")] format: &str) {
    let ran = Folder::with_every_status().run("env", &["GITHUB_ACTIONS=true", "playtable", "run", "--format", format]);
    assert!(!ran.exits(1).says(r"##\[group]").stdout.contains("##["));
}

#[test]
fn junit_is_well_formed_whatever_a_row_prints() {
    let table = r#"command = ["printf", '\033[31m\000]]></failure>\357\277\276\377']
        case = [{ name = "\u001B\"]]>\n", expected = "" }]"#;
    let ran =
        Folder::with(&[("t.toml", table)]).playtable(&["run", "t.toml", "--format", "junit", "--color", "always"]);
    assert_eq!(elements(&ran.stdout), "testsuites testsuite testcase failure system-out");
    ran.says(r"<system-out>\x1B[31m\x00]]&gt;&lt;/failure&gt;\u{FFFE}\xFF</system-out>");
}

#[test]
fn junit_counts_what_strict_fails() {
    let ran = Folder::with_every_status().playtable(&["run", "--strict", "--format", "junit"]).exits(1);
    ran.says(r#"<testsuites name="playtable" tests="7" failures="4" errors="0" skipped="2""#);
}

#[test]
fn github_obeys_nothing_that_a_row_says() {
    let said = r"\n::add-mask::a\r::add-mask::b ##[error]c ###[[d %0A::add-mask::e";
    let row = format!(r#"name = "{said}", about = "{said}", given = "{said}", dump = true"#);
    let table = format!("command = ['printf', '%s', '{{given}}']\ncase = [{{ {row}, expected = 1 }}]");
    let ran = Folder::with(&[("a,b.toml", &table)]).playtable(&["run", "a,b.toml", "--format", "github"]).exits(1);
    let lines: Vec<&str> = ran.stdout.split_terminator(['\n', '\r']).collect();
    assert!(matches!(lines[..], [_, last] if last.starts_with("FAILED: ")), "{lines:?}");
    let (properties, message) = lines[0][2..].split_once("::").unwrap();
    assert!(properties.starts_with("error file=a%2Cb.toml,line=2,title=") && properties.split(',').count() == 3);
    assert!(!ran.stdout.contains("##[") && !message.contains("%0A::") && message.contains("%250A"), "{message}");
}

#[test]
#[cfg_attr(windows, ignore = "it needs cargo")]
fn under_cargo_test_paths_start_at_the_root_of_the_repository() {
    let source = "#[playtable::test(\"cases/t.csv\")]\nfn same(n: u8) -> u8 { n }\n";
    let package = Folder::package("annotated", "", &[("part/src/lib.rs", source), (".git/HEAD", "")]);
    package.write("part/cases/t.csv", "n,expected\n1,1\n2,3\n");
    for file in ["Cargo.toml", "Cargo.lock"] {
        std::fs::rename(package.path(file), package.path("part").join(file)).unwrap();
    }
    let test = || {
        let mut command = package.command("cargo", &["test", "--offline", "--lib"]);
        command.env("PLAYTABLE_FORMAT", "github").env("PLAYTABLE_REPORT", "junit=out/rows.xml,html=out/rows.html");
        Ran::from(command.current_dir(package.path("part"))).exits(101)
    };
    test().says("\n::error file=part/cases/t.csv,line=3,title=t%3A%3An=2::");
    assert!(package.read("part/out/rows.annotated.same_playtable.xml").contains(r#"file="part/cases/t.csv" line="3""#));
    assert!(package.read("part/out/rows.annotated.same_playtable.html").contains("<h1>1 of 2 rows failed</h1>"));

    package.write("part/cases/t.csv", "n,expcted\n1,1\n");
    test().says("\n::error file=part/cases/t.csv,line=1,title=playtable::");
    // The binary reads workbooks, and a user's build only if asked.
    package.write("part/src/lib.rs", source.replace("t.csv", "t.xlsx"));
    package.write("part/cases/t.xlsx", "");
    test().says("this file needs playtable's `workbooks` feature");
    package.write("part/src/lib.rs", source);
    package.write("part/cases/t.csv", "n,result.select.h1\n1,1\n");
    test().says("this matcher needs playtable's `select` feature");
}
