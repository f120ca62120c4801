//! What must not pass without a word, and what blessing must not destroy.

use pretty_assertions::assert_eq;
use rstest::rstest;

use crate::support::Folder;

const PASSING: &str = "<!-- transcripts -->\n```console\n$ true\n```\n\n";
const FAILING: &str = "\n```console\n$ false\n```\n";

#[rstest]
#[case::on_the_line_of_a_marker("1. ```sh\n   make\n   ```\n")]
#[case::ended_by_its_quotation("> ```text\n> a\n")]
#[case::ended_by_its_item("- a\n  ```text\n  a\n- b\n")]
#[case::indented_code("    ```\n")]
#[case::in_a_comment("<!--\n```text\n-->\n")]
fn no_fence_hides_the_block_after_it(#[case] between: &str) {
    let folder = Folder::with(&[("cases/t.md", &[PASSING, between, FAILING].concat())]);
    assert_eq!(folder.run_cases(&[]).exits(1).column("status"), ["pass", "fail"]);
}

#[test]
fn a_block_in_a_list_or_quotation_is_blessed_within_it() {
    let page =
        "<!-- transcripts -->\n- ```console\n  $ echo a\n  old\n  ```\n\n> ```console\n> $ echo b\n> old\n\nProse.\n";
    let folder = Folder::with(&[("cases/t.md", page)]);
    folder.bless_cases();
    assert_eq!(folder.read("cases/t.md"), page.replacen("old", "a", 1).replace("old", "b"));
}

#[rstest]
#[case("t.md", "```rust\nnever closed\n```console\n$ false\n```\n", "this block is not run")]
#[case("t.md", "```Console\n$ false\n```\n", "this block is not run")]
#[case("t.trycmd", "~~~console\n$ false\n~~~\n", "this block is not run")]
#[case("t.trycmd", "```console title=x\n$ false\n```\n", "this block is not run")]
#[case("t.trycmd", "```console\n$ true && false\n```\n", "`&&` is an argument")]
fn a_step_that_is_not_run_is_warned_of(#[case] name: &str, #[case] rest: &str, #[case] said: &str) {
    let folder = Folder::with(&[(&format!("cases/{name}"), &[PASSING, rest].concat())]);
    folder.run_cases(&[]).exits(0);
    folder.run_cases(&["--deny-warnings"]).exits(1).says(said);
}

#[rstest]
#[case("<!-- transcripts.exit: 3 -->", 2)]
#[case("<!-- transcripts.stdout.like: a -->", 2)]
#[case("<!-- transcripts.stderr.lacks: a -->", 2)]
#[case("<!-- transcripts.after.a: true -->", 2)]
#[case("<!--\ntranscripts.stdout.contains: a\n-->", 1)]
#[case("<!-- transcripts.timeout: 5s --> <!-- transcripts.stdout.contains: a -->", 1)]
#[case("```console\n$ true\n", 2)]
fn a_check_is_applied_or_refused(#[case] rest: &str, #[case] code: i32) {
    Folder::with(&[("cases/t.md", &[PASSING, rest].concat())]).run_cases(&[]).exits(code);
}

#[test]
fn output_that_is_spelled_like_a_wildcard_is_not_blessed_as_one() {
    let folder = Folder::with(&[("cases/t.trycmd", "```\n$ cat o\nold\n\n```\n"), ("cases/t.in/o", "a\n...\nv[..]\n")]);
    folder.bless_cases();
    for other in ["a\nerror\nv[..]\n", "a\n...\nv[1..]\n"] {
        folder.write("cases/t.in/o", other);
        folder.run_cases(&[]).exits(1);
    }
}

#[test]
fn a_step_that_is_chosen_alone_tells_of_a_failure_before_it() {
    let folder = Folder::with(&[("cases/t.trycmd", "```\n$ false\n$ true\n```\n")]);
    folder.run_cases(&["--row", "true", "--deny-warnings"]).exits(1).says("the earlier step `false`");
}

#[rstest]
#[case("each = 'in/*'\ndefaults.load.expected = '{stem}.out'\ncommand = ['cat', '{path}']", "held to itself")]
#[case("command = ['true']\ncase = [{ after = { '*.tmp' = false } }]", "not as a pattern")]
#[case("command = ['true']\ncase = [{ load.stdin = 'other.toml', exit = 0 }]", "this table is not run")]
#[cfg_attr(windows, ignore = "it needs `*` in a file's name")]
fn a_check_that_looks_at_less_than_it_seems_to_is_warned_of(#[case] table: &str, #[case] said: &str) {
    let other = "command = ['true']\ncase = [{ exit = 0 }]";
    let folder = Folder::with(&[("cases/t.toml", table), ("cases/other.toml", other), ("cases/in/a.out", "a\n")]);
    folder.run_cases(&[]).exits(0);
    folder.run_cases(&["--deny-warnings"]).exits(1).says(said);
}

#[rstest]
#[case("each = 'in/*.txt'\ndefaults = { after = 'in', stdin = '{path}' }", "in/a.txt")]
#[case("case = [{ after = 'in' }, { folder = 'in', exit = 0 }]", "in/a.txt")]
#[case("case = [{ after = 'in' }, { load.stdin = 'in/a.txt', exit = 0 }]", "in/a.txt")]
#[case("case = [{ load = { stdin = 'in/a.txt', stdout = 'in/a.txt' } }]", "in/a.txt")]
#[case("case = [{ load.expected = 't.toml' }]", "t.toml")]
#[case("case = [{ after = 'src' }]", "src/.git/HEAD")]
#[case("case = [{ after = 'more' }]", "more/other.toml")]
fn blessing_writes_over_nothing_that_is_needed(#[case] rows: &str, #[case] needed: &str) {
    let folder = Folder::with(&[
        ("cases/t.toml", &format!("command = ['echo', 'new']\n{rows}")),
        ("cases/in/a.txt", "old"),
        ("cases/src/.git/HEAD", "old"),
        ("cases/more/other.toml", "command = ['true']\ncase = [{ exit = 0 }]"),
    ]);
    let before = folder.read(&format!("cases/{needed}"));
    folder.run_cases(&["--bless"]).exits(1).says("not blessed");
    assert_eq!(folder.read(&format!("cases/{needed}")), before);
}

#[test]
#[cfg(unix)] // Named pipes.
fn a_pipe_is_not_waited_for() {
    let folder = Folder::with(&[("cases/t.toml", "command = ['cat']\ncase = [{ load.stdin = 'f', exit = 0 }]")]);
    folder.run("mkfifo", &["cases/f"]).exits(0);
    folder.run_cases(&[]).exits(1).says("not a plain file");
}
