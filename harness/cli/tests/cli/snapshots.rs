//! The `snapshot` matcher, pending files and orphans.

use std::collections::HashSet;

use pretty_assertions::assert_eq;
use rstest::rstest;

use crate::support::{Folder, PLAYTABLE, Ran};

/// Its rows print their `given`, with its backslash escapes read.
pub fn table(rows: &[(&str, &str)]) -> String {
    let rows = rows.iter().map(|(name, given)| format!("[[case]]\nname = '{name}'\ngiven = '{given}'\n"));
    format!("command = ['printf', '%b', '{{given}}']\ndefaults.stdout.snapshot = true\n{}", rows.collect::<String>())
}

/// What insta alone would lose or refuse.
const AWKWARD: &[(&str, &str)] = &[
    ("crlf", r"a\r\nb"),
    ("leading cr", r"\ra"),
    ("final newlines", r"a\n\n"),
    ("leading newlines", r"\n\n  a"),
    ("only spaces", "  "),
    ("empty", ""),
    ("dashes", r"---\na\n---\n"),
    ("bytes", r"\0377\0000\0033"),
    ("the marks", r"⟦\\r⟧ ⟦end⟧"),
    ("a: \"b\" # c", "wide space\u{3000}"),
];

fn blessed(rows: &[(&str, &str)]) -> Folder {
    let folder = Folder::with(&[("cases/t.toml", &table(rows))]);
    folder.playtable(&["run", "--bless"]).exits(0);
    folder
}

fn run_with(folder: &Folder, variables: &[(&str, &str)]) -> Ran {
    Ran::from(folder.command(PLAYTABLE, &["run"]).envs(variables.iter().copied()))
}

#[test]
fn a_missing_snapshot_fails_with_a_diff_and_leaves_a_pending_file() {
    let folder = Folder::with(&[("cases/a/t.toml", &table(&[("Two lines", r"one\r\ntwo\n")]))]);
    folder.playtable(&["run"]).exits(1).says("stdout has no snapshot yet").says("+ one␍").says("`playtable review`");
    let pending = folder.files("snapshots");
    assert_eq!(pending, ["snapshots/a/t/two_lines-stdout-e17fcf8a8ddb.snap.new"]);
    let header = "---\nsource: \"cases/a/t.toml\"\ndescription: \"Two lines\"\nexpression: \"stdout\"\n---\n";
    assert_eq!(folder.read(&pending[0]), format!("{header}one⟦\\r⟧\ntwo\n⟦end⟧\n"));
}

#[test]
fn awkward_output_matches_its_own_snapshot_even_in_a_checkout_with_crlf() {
    let folder = blessed(AWKWARD);
    folder.playtable(&["run"]).exits(0).says("10 passed");
    for file in folder.files(".") {
        folder.write(&file, folder.read(&file).replace('\n', "\r\n"));
    }
    folder.playtable(&["run"]).exits(0).says("10 passed");
}

#[rstest]
#[case(r"a\n\n", "a", "- a↵")]
#[case(r"a\r\nb", r"a\nb", "- a␍")]
#[case("a", "a ", "+ a·")]
#[case("a", r"\na", "+ ↵")]
#[case(r"\0377", r"\\xFF", r"- ⟦\xFF⟧")]
fn white_space_and_bytes_count(#[case] before: &str, #[case] after: &str, #[case] shown: &str) {
    let folder = blessed(&[("row", before)]);
    folder.write("cases/t.toml", table(&[("row", after)]));
    folder.playtable(&["run"]).exits(1).says("differs from its snapshot").says(shown);
    // Once the row passes again, its pending file is stale.
    assert_eq!(folder.files("snapshots").len(), 2);
    folder.write("cases/t.toml", table(&[("row", before)]));
    folder.playtable(&["run"]).exits(0);
    assert_eq!(folder.files("snapshots").len(), 1);
}

#[test]
fn files_are_distinct_where_case_is_ignored_and_stay_in_their_folder() {
    let long = "x".repeat(400);
    let names = ["a/b", "a__b", "A/b", "../../../up", "/tmp/root", "..", "é", "è", &long, &format!("{long}y")];
    let rows = table(&names.map(|name| (name, name)));
    let json = r#"{"command": ["echo"], "case": [{"name": "a/b", "stdout": {"snapshot": true}}]}"#;
    let folder = Folder::with(&[("in/t.toml", &rows), ("in/t.json", json), ("in/...json", json)]);
    folder.playtable(&["run", "in", "in/...json", "--bless"]).exits(0);
    folder.playtable(&["run", "in", "in/...json"]).exits(0).says("12 passed");
    let files: HashSet<String> = folder.files("in/snapshots").iter().map(|file| file.to_lowercase()).collect();
    assert_eq!((files.len(), folder.files(".").len()), (12, 15));
}

#[test]
fn a_table_beside_cases_shares_no_snapshot_with_its_namesake() {
    let folder = blessed(&[("row", "a")]);
    folder.write("t.toml", table(&[("row", "b")]));
    folder.playtable(&["run", "t.toml", "--bless", "--prune"]).exits(0);
    folder.playtable(&["run", "t.toml", "cases"]).exits(0).says("2 passed");
}

#[test]
#[cfg_attr(windows, ignore = "it needs a real shell")]
fn the_place_does_not_depend_on_how_the_table_is_named() {
    let folder = blessed(&[("row", "a")]);
    for script in ["cd cases && playtable run t.toml", "cd snapshots/t && playtable run ../../cases/./t.toml"] {
        folder.run("sh", &["-c", script]).exits(0);
    }
    let project = Folder::with(&[("cases/app/Cargo.toml", ""), ("cases/app/tests/t.toml", &table(&[("row", "a")]))]);
    project.playtable(&["run", "cases/app/tests", "--bless"]).exits(0);
    assert_eq!(project.files("cases/app/tests/snapshots/t").len(), 1);
}

#[test]
fn data_is_stored_as_json() {
    let rows = "subject = 'query'\n[[case]]\ngiven = { method = 'POST', body = 'a=1' }\nresult.snapshot = true\n";
    let folder = Folder::with(&[("cases/t.toml", rows)]);
    folder.playtable(&["run", "--bless"]).exits(0);
    let snapshot = folder.read(&folder.files("snapshots")[0]);
    assert!(snapshot.contains("expression: \"result as JSON\"\n---\n[\n  [\n    \"a\","), "{snapshot}");
}

#[test]
#[cfg(unix)] // A link that needs no privilege.
fn redactions_and_the_rows_folder_are_applied_first() {
    let rows = "command = ['sh', '-c', 'pwd; pwd -P; echo pid $$']\n[[case]]\nfiles = {}\n\
        redact = { '[PID]' = '[0-9]+' }\nstdout.snapshot = true\n";
    let folder = Folder::with(&[("cases/t.toml", rows), ("real/keep", "")]);
    std::os::unix::fs::symlink("real", folder.path("link")).unwrap();
    let link = folder.path("link");
    run_with(&folder, &[("PLAYTABLE_BLESS", "1"), ("TMPDIR", link.to_str().unwrap())]).exits(0);
    assert!(folder.read(&folder.files("snapshots")[0]).ends_with("---\n[CWD]\n[CWD]\npid [PID]\n⟦end⟧\n"));
    folder.playtable(&["run"]).exits(0);
}

#[rstest]
#[case(&[("CI", "true")], 1, 1, 0)]
#[case(&[("CI", "false")], 1, 1, 2)]
#[case(&[("CI", "true"), ("INSTA_UPDATE", "new")], 1, 1, 2)]
#[case(&[("INSTA_UPDATE", "no")], 1, 1, 0)]
#[case(&[("INSTA_UPDATE", "unseen")], 1, 2, 1)]
#[case(&[("INSTA_UPDATE", "always")], 0, 2, 0)]
#[case(&[("INSTA_FORCE_PASS", "1")], 0, 1, 2)]
#[case(&[("INSTA_FORCE_PASS", "1"), ("INSTA_UPDATE", "no")], 1, 1, 0)]
#[case(&[("INSTA_PENDING_DIR", "elsewhere")], 1, 1, 0)]
#[case(&[("INSTA_UPDATE", "alway")], 2, 1, 0)]
fn the_variables_of_insta_say_what_is_written(
    #[case] variables: &[(&str, &str)],
    #[case] code: i32,
    #[case] stored: usize,
    #[case] pending: usize,
) {
    let folder = blessed(&[("changed", "a")]);
    folder.write("cases/t.toml", table(&[("changed", "b"), ("new", "c")]));
    run_with(&folder, variables).exits(code);
    let count = |end| folder.files("snapshots").iter().filter(|file| file.ends_with(end)).count();
    assert_eq!((count(".snap"), count(".snap.new")), (stored, pending));
    assert_eq!(folder.files("elsewhere/snapshots/t").len(), if variables[0].1 == "elsewhere" { 2 } else { 0 });
}

#[test]
fn a_crash_or_a_todo_is_never_offered_as_a_snapshot() {
    let rows = "given,stdout.snapshot,todo\necho a; exit 1,true,\necho b,true,true\n";
    let folder = Folder::with(&[("t.csv", rows)]);
    let mut command = folder.command(PLAYTABLE, &["run", "t.csv", "--bless", "--", "sh", "-c", "{given}"]);
    Ran::from(command.env("INSTA_UPDATE", "always")).exits(1);
    assert_eq!(folder.files("."), ["./t.csv"]);
}

#[rstest]
#[case("")]
#[case("<<<<<<< ours\n")]
#[case("---\nsource: [\n---\n")]
fn a_damaged_snapshot_never_passes_and_can_be_blessed(#[case] damaged: &str) {
    let folder = blessed(&[("row", "")]);
    folder.write(&folder.files("snapshots")[0], damaged);
    folder.playtable(&["run"]).exits(1).says("a snapshot that cannot be read");
    folder.playtable(&["run", "--bless"]).exits(0);
    folder.playtable(&["run"]).exits(0);
}

#[test]
fn a_full_run_names_orphans_and_a_flag_prunes_them() {
    let folder = blessed(&[("kept", "a"), ("old", "b")]);
    folder.write("cases/gone/u.toml", table(&[("lost", "c")]));
    folder.playtable(&["run", "--bless"]).exits(0);
    std::fs::remove_dir_all(folder.path("cases/gone")).unwrap();
    folder.write("cases/t.toml", table(&[("kept", "a")]));
    folder.write("snapshots/t/of__insta.snap", "---\nsource: src/gone.rs\n---\na\n");

    let named = folder.playtable(&["run"]).exits(0).says("snapshots/t/old-stdout-").says("snapshots/gone/u/lost-");
    assert_eq!(named.stderr.matches("orphan").count(), 2);
    assert_eq!(folder.playtable(&["run", "--filter", "kept"]).exits(0).stderr, "");
    assert_eq!(folder.files("snapshots").len(), 4);
    folder.playtable(&["run", "--prune"]).exits(0).says("pruned snapshots/t/old-");
    assert_eq!(folder.files("snapshots").len(), 2);
    assert!(!folder.path("snapshots/gone").exists());
    assert_eq!(folder.playtable(&["run"]).exits(0).stderr, "");
}

#[test]
fn pruning_spares_rows_that_did_not_run_and_never_follows_a_load_error() {
    let folder = blessed(&[("a", "a"), ("b", "b"), ("c", "c")]);
    folder.write("cases/u.toml", table(&[("d", "d")]));
    folder.playtable(&["run", "--bless"]).exits(0);
    let snapshots = folder.files("snapshots");
    folder.write("cases/t.toml", table(&[("a", "wrong"), ("b", "b"), ("c", "c")]) + "skip = true\n");
    for flags in [&["--filter", "b"][..], &["--shard", "1/2"], &["--fail-fast"], &["cases/u.toml"], &[]] {
        Ran::from(folder.command(PLAYTABLE, &[&["run", "--prune"], flags].concat()).env("CI", "1")).says(" passed");
        assert_eq!(folder.files("snapshots"), snapshots, "{flags:?}");
    }
    folder.write("cases/t.toml", table(&[("b", "b")]));
    folder.write("cases/u.toml", "[[case]\n");
    folder.playtable(&["run", "--prune"]).exits(2);
    assert_eq!(folder.files("snapshots"), snapshots);
}
