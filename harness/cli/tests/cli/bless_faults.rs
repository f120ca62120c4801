//! `--bless` beside other writers, and when writing goes wrong.

use std::process::Stdio;
#[cfg(unix)]
use std::{
    fs::{self, Permissions},
    os::unix::fs::{MetadataExt, PermissionsExt, symlink},
    os::unix::process::CommandExt,
};

use pretty_assertions::assert_eq;
use rstest::rstest;

use super::bless::run;
use crate::support::{Folder, PLAYTABLE};

#[test]
fn fifty_processes_that_bless_one_file_all_land() {
    let table = |expected: fn(usize) -> String| -> String {
        (0..50).map(|row| format!("# row {row}\n[[case]]\ngiven = {row}\n{}\n", expected(row))).collect()
    };
    let folder = Folder::with(&[("t.toml", &table(|row| ["", "expected = \"x\"\n"][row % 2].to_owned()))]);
    // No row ends until all have read the file.
    let script = "touch $0.ready; until [ -e go ]; do sleep 0.2; done; echo $0";
    let start = |row: usize| {
        let arguments = ["run", "t.toml", "--bless", "--row", &row.to_string(), "--", "sh", "-c", script, "{given}"];
        folder.command(PLAYTABLE, &arguments).stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap()
    };
    let processes: Vec<_> = (0..50).map(start).collect();
    crate::support::eventually("all rows start", || folder.files(".").len() == 51);
    folder.write("go", "");
    assert!(processes.into_iter().all(|mut process| process.wait().unwrap().success()));
    assert_eq!(folder.read("t.toml"), table(|row| format!("expected = \"{row}\"\n")));
}

#[rstest]
#[case::its_value("given,expected\na,mine\nb,b\n")]
#[case::its_input("given,expected\nc,x\nb,b\n")]
#[case::another_row("given,expected\na,x\nb,b\nc,c\n")]
#[case::a_remark("# mine\ngiven,expected\na,x\nb,b\n")]
#[case::half_saved("given,expected\n\"a")]
fn a_file_that_was_edited_during_the_run_is_refused(#[case] edited: &str) {
    let folder = Folder::with(&[("t.csv", "given,expected\na,x\nb,b\n"), ("edited", edited)]);
    let ran = folder.playtable(&["run", "t.csv", "--bless", "--", "sh", "-c", "cp edited t.csv; echo $0", "{given}"]);
    ran.exits(1).says("not blessed: the file has changed since it was read");
    assert_eq!(folder.read("t.csv"), edited);
}

#[test]
#[cfg(unix)] // Modes, and links that need no privilege.
fn permissions_and_links_are_kept() {
    let folder = Folder::with(&[("real/t.csv", "given,expected\na,x\n")]);
    fs::set_permissions(folder.path("real/t.csv"), Permissions::from_mode(0o751)).unwrap();
    symlink("real/t.csv", folder.path("link.csv")).unwrap();
    run(&folder, "link.csv", &["--bless"]).exits(0);
    assert!(folder.path("link.csv").is_symlink());
    assert_eq!(folder.read("real/t.csv"), "given,expected\na,a\n");
    assert_eq!(folder.path("real/t.csv").metadata().unwrap().mode() & 0o7777, 0o751);
}

/// A table of one row, and enough remarks that writing it takes a while.
fn long_table(expected: &str) -> String {
    format!("[[case]]\ngiven = 'a'\nexpected = '{expected}'\n{}", format!("#{:4000}\n", "").repeat(1000))
}

#[rstest]
#[case::the_write_fails("trap '' XFSZ", Some(1))]
#[case::the_process_dies_in_it(":", None)]
#[cfg_attr(windows, ignore = "it needs `ulimit`")]
fn a_write_that_is_cut_short_leaves_the_old_table(#[case] first: &str, #[case] code: Option<i32>) {
    let folder = Folder::with(&[("t.toml", &long_table("x"))]);
    let script = format!("{first}; ulimit -c 0; ulimit -f 2000; exec playtable run t.toml --bless -- echo {{given}}");
    let ran = folder.run("sh", &["-c", &script]);
    assert_eq!((ran.code, ran.stdout.contains("cannot write t.toml")), (code, code.is_some()), "{ran:?}");
    assert!(folder.read("t.toml") == long_table("x"));
    // What was left is not taken for a table, and the next blessing clears it away.
    run(&folder, ".", &["--bless"]).exits(0).says("1 passed");
    assert_eq!(folder.files("."), ["./t.toml"]);
}

#[test]
fn sigkill_leaves_the_old_table_or_the_new() {
    let folder = Folder::with(&[("t.toml", &long_table("x"))]);
    let mut command = folder.command(PLAYTABLE, &["run", "t.toml", "--bless", "--", "echo", "{given}"]);
    let mut process = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap();
    while folder.files(".").len() == 1 && process.try_wait().unwrap().is_none() {
        std::thread::yield_now();
    }
    process.kill().unwrap();
    process.wait().unwrap();
    assert!([long_table("x"), long_table("a")].contains(&folder.read("t.toml")));
}

#[cfg(unix)] // Modes and user ids.
#[rstest]
#[case::folder(0o555, 0o666)]
#[case::file(0o777, 0o444)]
fn what_is_read_only_is_reported(#[case] folder_mode: u32, #[case] file_mode: u32) {
    const TABLE: &str = "given,result,stdout.snapshot\na,x,\nb,,true\n";
    const NOBODY: u32 = 65534;
    let folder = Folder::with(&[("t/t.csv", TABLE)]);
    // Root may write anywhere, and the user that stands in for it may not see into the checkout.
    fs::hard_link(PLAYTABLE, folder.path("playtable"))
        .unwrap_or_else(|_| drop(folder.run("cp", &[PLAYTABLE, "playtable"]).exits(0)));
    for (path, mode) in [(".", 0o755), ("t/t.csv", file_mode), ("t", folder_mode)] {
        fs::set_permissions(folder.path(path), Permissions::from_mode(mode)).unwrap();
    }
    let mut command = folder.command("./playtable", &["run", "t", "--bless", "--", "echo", "{given}"]);
    if folder.path("t").metadata().unwrap().uid() == 0 {
        command.uid(NOBODY).gid(NOBODY);
    }
    let ran = crate::support::Ran::from(&mut command);
    fs::set_permissions(folder.path("t"), Permissions::from_mode(0o755)).unwrap();
    let ran = ran.exits(1).says("not blessed: cannot write t/t.csv: Permission denied").says("the result to paste");
    assert_eq!(ran.stdout.contains("cannot write t/snapshots/t/"), folder_mode == 0o555);
    assert_eq!(folder.read("t/t.csv"), TABLE);
}
