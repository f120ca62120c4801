//! `folder` and `after`.

use pretty_assertions::assert_eq;

use crate::support::Folder;

fn project(row: &str) -> Folder {
    let table = format!("command = ['sh', '-c', '{{given}}']\n[[case]]\nfolder = 'basic'\n{row}\n");
    Folder::with(&[("cases/t.toml", &table), ("cases/basic/a.txt", "a\n"), ("cases/basic/sub/.b", "b\n")])
}

#[test]
fn the_row_has_a_copy_with_its_files_on_top() {
    let folder = project("files.'a.txt' = 'new '\ngiven = 'cat a.txt sub/.b; rm -r sub'\nexpected = 'new b'");
    folder.run_cases(&["--strict"]).exits(0);
    assert_eq!(folder.files("cases/basic"), ["cases/basic/a.txt", "cases/basic/sub/.b"]);
    assert_eq!(folder.read("cases/basic/a.txt"), "a\n");
    folder.run("rm", &["-r", "cases/basic"]);
    folder.run_cases(&[]).exits(1).says("cannot copy the folder `basic`");
}

#[test]
#[cfg(unix)] // Modes, and links that need no privilege.
fn modes_and_links_are_kept_and_never_lead_back() {
    let folder = project(
        "files.out = 'mine'\ngiven = './run && readlink near && echo x > back && cat a.txt out'\nexpected = \"ran\\na.txt\\nx\\nmine\"",
    );
    let script = "cd cases/basic; printf '#!/bin/sh\\necho ran' > run; chmod +x run; echo theirs > ../outside
        ln -s a.txt near; ln -s $PWD/a.txt back; ln -s $PWD/../outside out; ln -s $PWD/.. up";
    folder.run("sh", &["-c", script]).exits(0);
    folder.playtable(&["run", "cases/t.toml", "--strict"]).exits(0);
    assert_eq!([folder.read("cases/basic/a.txt"), folder.read("cases/outside")], ["a\n", "theirs\n"]);
    folder.write("cases/t.toml", folder.read("cases/t.toml").replace("files.out", "files.'up/outside'"));
    folder.playtable(&["run", "cases/t.toml"]).exits(1).says("leads out of the row's folder");
}

#[test]
fn after_checks_each_path_that_it_names() {
    let status = |after: &str| {
        project(&format!("given = 'pwd > here; rm a.txt'\nafter = {after}")).run_cases(&[]).column("status")
    };
    for after in ["{ 'a.txt' = false, sub = true }", "{ here = \"[CWD]\\n\" }", "{ 'sub/.b'.contains = 'b' }"] {
        assert_eq!(status(after), ["pass"], "{after}");
    }
    for after in [
        "{ here = false }",
        "{ 'a.txt' = true }",
        "{ 'a.txt'.lacks = 'x' }",
        "{ sub.lacks = 'x' }",
        "{ 'sub/.b' = 'b' }",
    ] {
        assert_eq!(status(after), ["fail"], "{after}");
    }
    project("after.a.txt = 'a'").run_cases(&[]).exits(2).says("in quotes");
    project("after.'../a' = 'a'").run_cases(&[]).exits(2).says("not a file inside");
}

#[test]
fn a_map_is_blessed_value_by_value() {
    let row = "given = 'echo took 3s: 4 > log'\n[case.after]\n'a.txt' = 'old' # why\nlog.like = \"took [..]s: 3\\n\"\nno = false";
    let folder = project(row);
    folder.bless_cases();
    assert!(folder.read("cases/t.toml").contains(&row.replace("'old'", "\"a\\n\"").replace("s: 3", "s: 4")));
    project("given = 'true'\nafter.'a.txt' = false").run_cases(&["--bless"]).exits(1).says("not blessed");
}

#[test]
fn a_tree_must_be_equal_in_every_part_and_is_blessed_whole() {
    let folder = project("given = 'mkdir empty; printf \"\\377\" > sub/binary'\nafter = 'basic.out'");
    folder.bless_cases();
    let stored = ["a.txt", "empty/.keep", "sub/.b", "sub/binary"].map(|name| format!("cases/basic.out/{name}"));
    for harm in [
        "rm a.txt",
        "echo x >> sub/.b",
        "touch extra",
        "rm -r empty",
        "mkdir -p x/y",
        "rm a.txt; mkdir a.txt",
        "rm -r sub; touch sub",
    ] {
        folder.run("sh", &["-c", &format!("cd cases/basic.out; {harm}")]).exits(0);
        folder.bless_cases();
        assert_eq!(folder.files("cases/basic.out"), stored, "{harm}");
    }
}

#[test]
#[cfg(unix)] // Modes, and links that need no privilege.
fn a_tree_has_its_links_and_which_files_can_be_run() {
    let folder = project("given = 'chmod +x a.txt; ln -s a.txt link'\nafter = 'basic.out'");
    for harm in ["true", "chmod -x a.txt", "ln -sf sub link", "rm -r sub; ln -s ../basic/sub sub"] {
        folder.run("sh", &["-c", &format!("cd cases/basic.out && {{ {harm}; }}")]);
        folder.bless_cases();
    }
    assert_eq!(folder.files("cases/basic"), ["cases/basic/a.txt", "cases/basic/sub/.b"]);
}

#[test]
fn blessing_never_empties_the_fixture_or_the_folder_of_the_table() {
    for (after, refusal) in [("basic", "is the row's `folder` too"), (".", "holds the table itself")] {
        let folder = project(&format!("given = 'rm a.txt'\nafter = '{after}'"));
        folder.run_cases(&["--bless"]).exits(1).says(refusal);
        assert_eq!(folder.files("cases").len(), 3);
    }
}
