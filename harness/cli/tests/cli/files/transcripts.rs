//! Transcripts, in `.trycmd` files, trycmd's TOML files and Markdown.

use pretty_assertions::assert_eq;

use crate::support::Folder;

const TOUR: &str = r#"Prose.

```console
$ cat seed.txt
seed

$ WHO='you all' sh -c
> 'echo $WHO; echo err >&2; echo {given}; echo made > made.txt'
you all
err
{given}

$ sh -c 'pwd; pwd; printf "a\\\\b\r\ntool 12\nx\ny\nend"; exit 3'
? 3
[CWD]
[ROOT]
a/b
tool[EXE] [..]
...
end
$ false
? failed
$ no-such-program
? skipped
```

```rust
$ no-such-program
```

```console,ignore
$ no-such-program
```

````
$ cat made.txt
made

$ cat made.txt
made

````
"#;

fn tour(text: &str) -> Folder {
    Folder::with(&[
        ("cases/t.trycmd", text),
        ("cases/t.in/seed.txt", "seed\n"),
        ("cases/t.in/data.csv", "given,expected\n1,2\n"),
        ("cases/t.out/made.txt", "m[..]e\n"),
    ])
}

#[test]
#[cfg_attr(windows, ignore = "it needs a real shell")]
fn each_step_is_a_row_and_they_share_a_copy_of_the_folder() {
    for text in [TOUR.to_owned(), TOUR.replace('\n', "\r\n")] {
        let folder = tour(&text);
        let ran = folder.run_cases(&["--jobs", "4", "--deny-warnings"]).exits(0);
        assert_eq!(ran.column("status"), ["pass", "pass", "pass", "pass", "skip", "pass", "pass"]);
        assert_eq!(ran.column("name")[5..], ["t::cat made.txt", "t::cat made.txt (2)"]);
        assert_eq!(folder.files("cases/t.in").len(), 2);
    }
}

#[test]
fn a_step_that_is_chosen_alone_follows_those_before_it() {
    assert_eq!(tour(TOUR).run_cases(&["--row", "cat made.txt (2)"]).exits(0).column("status"), ["pass"]);
}

#[test]
#[cfg_attr(windows, ignore = "it needs a real shell")]
fn any_difference_fails_its_step() {
    for (old, new) in [
        ("seed\n\n", "seed\n"),
        ("you all\nerr", "err\nyou all"),
        ("? 3", "? 4"),
        ("? failed\n", ""),
        ("? skipped\n", ""),
    ] {
        tour(&TOUR.replacen(old, new, 1)).playtable(&["run"]).exits(1).says(" 1 failed");
    }
    let folder = tour(TOUR);
    folder.write("cases/t.out/made.txt", "m[..]e\nmore\n");
    folder.bless_cases();
    assert_eq!(folder.files("cases/t.out"), ["cases/t.out/made.txt"]);
    assert_eq!(folder.read("cases/t.out/made.txt"), "m[..]e\n");
}

#[test]
#[cfg_attr(windows, ignore = "it needs a real shell")]
fn blessing_changes_only_the_lines_that_differ() {
    for line_end in ["\n", "\r\n"] {
        let wrong = TOUR.replace("seed\n\n", "").replace("\nend\n", "\nended\n").replace("made\n\n````", "x\n````");
        let folder = tour(&wrong.replace('\n', line_end));
        folder.bless_cases();
        assert_eq!(folder.read("cases/t.trycmd"), TOUR.replace('\n', line_end));
    }
}

#[test]
fn output_that_looks_like_a_transcript_is_still_blessed() {
    let folder = Folder::with(&[("cases/t.trycmd", "```\n$ printf '? a\\n$ b\\n```\\n'")]);
    folder.bless_cases();
    assert_eq!(folder.run_cases(&[]).rows().len(), 1);
}

#[test]
#[cfg_attr(windows, ignore = "it needs `ls`")]
fn with_no_in_folder_the_steps_have_copies_of_what_they_name() {
    let text = "```\n$ sh -c 'cat data/a b; rm b; touch litter'\nab\n$ ls\ndata\nlitter\n\n```\n";
    let folder = Folder::with(&[("cases/t.trycmd", text), ("data/a", "a"), ("cases/b", "b")]);
    folder.run_cases(&[]).exits(0);
    assert_eq!(folder.files("."), ["./cases/b", "./cases/t.trycmd", "./data/a"]);
}

#[test]
fn a_mistake_has_its_line_and_a_way_out() {
    for (text, message) in [
        ("```\nhello\n```", ":2: a transcript's block starts with `$ `"),
        ("```\n$ echo 'a\n```", ":2: a quote in this command is not closed"),
        ("```\n$ A=b\n```", ":2: this command names no program"),
        ("```\n$ true\n? fail\n```", ":3: unknown status `fail`"),
    ] {
        Folder::with(&[("cases/t.trycmd", text)]).run_cases(&[]).exits(2).says(message);
    }
}

const README: &str = "# Use\n\n```text file=a.txt\none\n```\n\n1. Run it:\n\n   ```console\n   $ cat a.txt\n   old\n   ```\n\n\
    ```\nno transcript\n```\n";
const TABLE: &str = "\n<!-- command: [\"echo\", \"{given}\"] -->\n| given | expected |\n|---|---|\n| 1 | 2 |\n";

#[test]
fn markdown_runs_only_when_asked() {
    let mentions = format!("{README}\nWrite `<!-- transcripts -->`.\n\n```md\n<!-- transcripts -->\n```\n");
    let folder = Folder::with(&[("cases/README.md", &mentions), ("cases/t.csv", "# command: true\nexit\n0\n")]);
    folder.run_cases(&[]).exits(0);
    folder.run_cases(&["cases/README.md"]).exits(2).says("--transcripts");
    folder.run_cases(&["--transcripts"]).exits(1);
    folder.run_cases(&["--transcripts", "--bless"]).exits(0);
    assert_eq!(folder.read("cases/README.md"), mentions.replace("   old", "   one"));
}

#[test]
fn a_marked_page_may_have_tables_too() {
    let page = format!("<!-- transcripts -->\n<!-- transcripts.tags: slow -->\n{README}{TABLE}");
    let folder = Folder::with(&[("cases/p.md", &page)]);
    assert_eq!(folder.run_cases(&[]).column("name"), ["p::1", "p/transcript::cat a.txt"]);
    assert_eq!(folder.run_cases(&["--tag", "slow"]).rows().len(), 1);
    folder.bless_cases();
    assert_eq!(folder.read("cases/p.md"), page.replace("   old", "   one").replace("| 2 |", "| 1 |"));
}

#[test]
#[cfg_attr(windows, ignore = "it needs `ls`")]
fn a_toml_file_of_trycmd_runs_and_is_blessed() {
    let case = "bin.name = 'sh'\nargs = \"-c 'cat; ls; echo $A 1 >&2; exit 2'\"\nstatus.code = 2\nstderr = \"b 2\\n\"\nenv.add.A = 'b'\n";
    let folder = Folder::with(&[
        ("cases/t.toml", case),
        ("cases/t.stdin", "took 3s\n"),
        ("cases/t.stdout", "took [..]\n"),
        ("cases/t.in/x.json", "{"),
    ]);
    folder.bless_cases();
    assert_eq!(folder.read("cases/t.toml"), case.replace("b 2", "b 1"));
    assert_eq!(folder.read("cases/t.stdout"), "took [..]\nx.json\n");
    folder.write("cases/t.toml", case.replace("stderr", "stdrr"));
    folder.run_cases(&[]).exits(2).says("did you mean `stderr`");
}

#[test]
#[cfg_attr(windows, ignore = "it needs `grep`")]
fn a_dot_names_the_whole_working_folder() {
    let folder =
        Folder::with(&[("cases/t.trycmd", "```\n$ grep -rl 'ne[e]dle' .\n./src/a\n\n```\n"), ("src/a", "needle")]);
    folder.run_cases(&[]).exits(0);
}

#[test]
fn a_stray_file_does_not_stand_in_for_one_that_the_steps_must_make() {
    let files = [("cases/t.trycmd", "```\n$ true made\n```\n"), ("cases/t.out/made", "x"), ("made", "x")];
    Folder::with(&files).run_cases(&[]).exits(1).says("`made` is missing");
}

#[test]
fn transcripts_with_one_lock_take_turns() {
    let folder = Folder::with(&[]);
    let (lock, busy) = (folder.path("").display().to_string(), folder.path("busy").display().to_string());
    let text =
        format!("<!-- transcripts.lock: {lock} -->\n```\n$ mkdir '{busy}'\n$ sleep 0.2\n$ rmdir '{busy}'\n```\n");
    ["cases/a.trycmd", "cases/b.trycmd"].iter().for_each(|name| folder.write(name, &text));
    folder.run_cases(&["--jobs", "2"]).exits(0);
}

#[test]
#[cfg_attr(windows, ignore = "it needs a real shell")]
fn a_toml_file_with_no_folder_runs_in_place_unless_it_asks_for_a_sandbox() {
    let case = "bin.name = 'sh'\nargs = ['-c', 'pwd; cat *.rc']\nstdout = \"[CWD]\\nstrict\"\n";
    let folder = Folder::with(&[("cases/t.toml", case), ("tool.rc", "strict")]);
    folder.run_cases(&[]).exits(0);
    folder.write("cases/t.toml", format!("{case}fs.sandbox = true"));
    folder.run_cases(&[]).exits(1);
}
