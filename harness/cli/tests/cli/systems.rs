//! One suite serves every system.

use std::env::consts::{FAMILY, OS};
use std::process::Stdio;

use pretty_assertions::assert_eq;
use rstest::rstest;

use crate::support::{Folder, PLAYTABLE, Ran};

const OTHER: &str = if cfg!(windows) { "unix" } else { "windows" };

fn run(name: &str, table: &str) -> Ran {
    Folder::with(&[(name, table)]).playtable(&["run", name, "--format", "json"])
}

#[test]
fn skip_and_todo_can_depend_on_the_system() {
    let rows = [
        (format!("skip.{OS} = 'why'"), "skip"),
        (format!("skip.{FAMILY} = true"), "skip"),
        (format!("skip.{OTHER} = true"), "fail"),
        (format!("skip = {{ {OTHER} = true, {OS} = false }}"), "fail"),
        (format!("skip = {{ unix = true, {OS} = false }}"), "fail"),
        (format!("todo.{OS} = true"), "todo"),
        (format!("todo.{OTHER} = true"), "fail"),
    ];
    let table: String = rows.iter().map(|(keys, _)| format!("[[case]]\nexit = 0\n{keys}\n")).collect();
    let ran = run("t.toml", &format!("command = ['false']\n{table}"));
    assert_eq!(ran.column("status"), rows.map(|(_, status)| status));
    assert_eq!(ran.column("reason")[..2], ["why".to_owned(), format!("on {FAMILY}")]);

    let flat = format!("# command: false\nexit,skip.{OS},Skip.{}\n0,why,\n0,,why\n", OTHER.to_uppercase());
    assert_eq!(run("t.csv", &flat).column("status"), ["skip", "fail"]);
}

#[rstest]
#[case("skip.widows = true", "did you mean `windows`?")]
#[case("skip.netbsd = 'no'", "skip.netbsd")]
#[case("crlf = 'sometimes'", "crlf")]
fn a_slip_is_refused_on_every_system(#[case] keys: &str, #[case] message: &str) {
    run("t.toml", &format!("command = ['true']\n[[case]]\n{keys}")).exits(2).says("t.toml:3").says(message);
}

#[test]
fn crlf_in_output_is_read_as_lf_only_when_asked() {
    let table = r#"command = ["printf", "{given}"]
        case = [
            { given = 'a\r\nb\r\n', expected = "a\nb" },
            { given = 'a\r\nb\r\n', expected = "a\nb", stdout = "a\nb\n", crlf = true },
            { given = 'a\r\nb\r\n', load.stdout = "checked-out.txt", crlf = true },
            { given = 'a\nb\n', load.stdout = "checked-out.txt" },
            { given = 'a\rb\r', expected = "a\rb\r", crlf = true },
            { given = 'a\r\r\n', expected = "a", crlf = true },
        ]"#;
    let folder = Folder::with(&[("t.toml", table), ("checked-out.txt", "a\r\nb\r\n")]);
    let ran = folder.playtable(&["run", "t.toml", "--format", "json"]);
    assert_eq!(ran.column("status"), ["fail", "pass", "pass", "fail", "pass", "fail"]);
    assert_eq!(ran.stdout.matches("`crlf = true`").count(), 2);
}

#[test]
fn what_is_blessed_with_crlf_set_holds_for_either_line_end() {
    let table = "command = ['cat', '{dir}/out']\n[[case]]\ncrlf = true\nexpected = ''\nstdout.snapshot = true\n";
    let folder = Folder::with(&[("t.toml", table), ("out", "a\r\nb\r\n")]);
    folder.playtable(&["run", "t.toml", "--bless"]).exits(0);
    folder.write("out", "a\nb\n");
    folder.playtable(&["run", "t.toml", "--strict"]).exits(0);
}

#[rstest]
#[case("t.toml", "command = ['cat']\n[[case]]\nstdin = '''\na\nb'''\nexpected = \"\"\"\na\nb\"\"\"\n")]
#[case("t.yaml", "command: [cat]\ncases:\n- stdin: |-\n    a\n    b\n  expected: |-\n    a\n    b\n")]
#[case("t.csv", "# command: cat\nstdin,expected\n\"a\nb\",\"a\nb\"\n")]
#[case("t.jsonl", "{\"command\": [\"cat\"], \"stdin\": \"a\\nb\", \"expected\": \"a\\nb\"}\n")]
#[case("t.md", "<!-- command: [\"printf\", \"a\\nb\"] -->\n\n| stdout.lines |\n|-|\n| 2 |\n")]
#[case("t.trycmd", "```console\n$ printf 'a\\nb\\n'\na\nb\n\n```\n")]
fn a_table_that_was_checked_out_with_crlf_means_the_same(#[case] name: &str, #[case] table: &str) {
    let [plain, checked_out] = [table, &table.replace('\n', "\r\n")].map(|table| run(name, table).exits(0));
    assert_eq!(plain.column("status"), ["pass"]);
    for key in ["name", "status", "stdout"] {
        assert_eq!(checked_out.column(key), plain.column(key));
    }
}

#[test]
fn names_have_forward_slashes_however_the_path_is_typed() {
    let table = "command = ['cat', '{path}']\neach = 'in/**/*.txt'\ndefaults.stdout.snapshot = true";
    let folder = Folder::with(&[("cases/a/b/t.toml", table), ("cases/a/b/in/deep/x.txt", "x")]);
    let typed = ["cases", "a", "b", "t.toml"].join(std::path::MAIN_SEPARATOR_STR);
    let ran = folder.playtable(&["run", &typed, "--bless", "--format", "json"]).exits(0);
    assert_eq!([ran.column("name"), ran.column("file")], [["a/b/t::in/deep/x.txt"], ["cases/a/b/t.toml"]]);
    assert_eq!(folder.files("snapshots"), ["snapshots/a/b/t/in_deep_x_txt-stdout-e5d6fd0b83d0.snap"]);
    assert!(folder.read(&folder.files("snapshots")[0]).contains("source: \"cases/a/b/t.toml\""));
}

#[test]
fn snapshots_have_names_that_windows_allows() {
    let rows = ["con", "a:b*?", "NUL.txt", "dot."].map(|name| (name, "x"));
    let folder = Folder::with(&[("cases/ends..toml", &crate::snapshots::table(&rows))]);
    folder.playtable(&["run", "--bless"]).exits(0);
    folder.playtable(&["run"]).exits(0).says("4 passed");
    let files = folder.files("snapshots/_ends");
    let starts: Vec<&str> = files.iter().filter_map(|file| file.rsplit('/').next()?.split("-stdout-").next()).collect();
    assert_eq!(starts, ["a_b", "con", "dot", "nul_txt"]);
}

#[test]
fn an_abort_is_sigabrt_and_nothing_else() {
    let rows = "given,exit\nkill -ABRT $$,SIGABRT\nkill -ABRT $$,failure\nexit 3,SIGABRT\nexit 134,SIGABRT\n";
    let ran = run("t.csv", &format!("# command: [\"sh\", \"-c\", \"{{given}}\"]\n{rows}"));
    assert_eq!(ran.column("status"), ["pass", "fail", "fail", "fail"]);
}

#[test]
fn arguments_stay_whole() {
    let words = r#"["a b", "", "\"q\"", "end\\", "\\\"", "%PATH% & | ^ *", "é日本"]"#;
    let table = format!("command = ['printf', '<%s>']\n[[case]]\nargv = {words}");
    assert_eq!(run("t.toml", &table).column("stdout"), [r#"<a b><><"q"><end\><\"><%PATH% & | ^ *><é日本>"#]);
}

#[test]
fn a_lock_is_held_between_runs() {
    let rows = "name,lock,stderr.lines\na,it,0\nb,it,0\nc,it,0\n";
    let folder = Folder::with(&[("t.csv", rows)]);
    let arguments = ["run", "t.csv", "--jobs", "3", "--", "sh", "-c", "mkdir held; sleep 0.3; rm -r held"];
    let runs = [(); 2].map(|()| folder.command(PLAYTABLE, &arguments).stdout(Stdio::null()).spawn().unwrap());
    assert_eq!(runs.map(|mut run| run.wait().unwrap().code()), [Some(0); 2]);
}

#[rstest]
#[case("sh", r#"--row 'it'\''s 5% "a\b"' -- false"#)]
#[case("/usr/bin/fish", r#"--row 'it\'s 5% "a\\b"' -- false"#)]
#[case("pwsh", r#"--row 'it''s 5% "a\b"' '--' false"#)]
#[case("powershell.exe", r#"--row '"it''s 5% ""a\b"""' '--' false"#)]
#[case(r"C:\Windows\CMD.EXE", r#"--row "it's 5"^%" ""a\b""" -- false"#)]
fn the_rerun_line_is_quoted_for_the_shell(#[case] shell: &str, #[case] end: &str) {
    let folder = Folder::with(&[("t.toml", r#"case = [{ name = '''it's 5% "a\b"''' }]"#)]);
    let mut command = folder.command(PLAYTABLE, &["run", "t.toml", "--", "false"]);
    Ran::from(command.env("PLAYTABLE_SHELL", shell)).says(&format!("rerun: playtable run t.toml {end}\n"));
}

#[test]
fn the_template_for_a_command_passes() {
    let folder = Folder::with(&[]);
    folder.playtable(&["new", "idea", "--template", "command"]).exits(0);
    folder.playtable(&["play", "idea"]).exits(0).says("3 passed");
}

#[cfg(windows)]
mod windows {
    use std::os::windows::process::CommandExt;

    use super::{Folder, Ran, run};

    #[test]
    fn a_batch_file_is_found_through_pathext_and_its_arguments_stay_text() {
        let table = r#"defaults.requires = ["./bin/say"]
            case = [
                { command = ["./bin/say", "a b", "x & echo injected"], expected = "<a b><x & echo injected>" },
                { command = ['.\bin\say.cmd', "a|b", "c>made"], expected = "<a|b><c>made>" },
                { command = ["say", "^", "(a)"], env.PATH = "BIN", expected = "<^><(a)>" },
                { command = ["./bin/say", "a\nb"], exit = 0 },
            ]"#;
        let folder = Folder::with(&[]);
        let printf = std::path::Path::new(crate::support::PLAYTABLE).with_file_name(r"examples\printf.exe");
        folder.write("bin/say.cmd", format!("@\"{}\" \"<%%s>\" %*\r\n", printf.display()));
        folder.write("t.toml", table.replace("\"BIN\"", &format!("{:?}", folder.path("bin"))));
        let ran = folder.playtable(&["run", "t.toml", "--format", "json"]);
        assert_eq!(ran.column("status"), ["pass", "pass", "pass", "fail"], "{ran:?}");
        assert!(!folder.path("made").exists());
    }

    #[test]
    fn the_shell_is_told_from_the_programs_that_led_here() {
        let folder = Folder::with(&[("t 1.toml", "command = ['false']\ncase = [{ name = 'a & b' }, { name = 'a' }]")]);
        let in_cmd = |line: &str| {
            Ran::from(folder.command("cmd", &[]).raw_arg(format!("/d /c {line}")).env_remove("PLAYTABLE_SHELL"))
        };
        let line = r#"playtable run "t 1.toml" --row "a & b""#;
        in_cmd("playtable run .").says(&format!("rerun: {}\n", line.replace("t 1", "./t 1")));
        in_cmd(line).exits(1).says("1 failed, 1 filtered out");
    }

    #[test]
    fn a_file_that_windows_cannot_have_fails_its_row() {
        for name in ["nul", "a:stream", "dot."] {
            run("t.toml", &format!("command = ['true']\ncase = [{{ files.'{name}' = 'x', exit = 0 }}]"))
                .exits(if name == "a:stream" { 2 } else { 1 });
        }
    }
}

#[rstest]
#[case("command = ['touch', 'OUT']\ncase = [{ after.out = true }]")]
#[case("command = ['true']\ncase = [{ after.nul = true }]")]
#[case("command = ['cat', 'a']\ncase = [{ files = { a = '1', A = '2' }, expected = '2' }]")]
#[cfg_attr(target_os = "macos", ignore = "its file names ignore letter case, and nothing makes up for that")]
fn a_name_in_another_letter_case_is_another_file(#[case] table: &str) {
    run("t.toml", table).exits(1);
}
