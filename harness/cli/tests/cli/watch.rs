//! `--watch`. A run that should not happen would come before the next one that should, so none of this is timed.

use std::fs::{self, File};
use std::process::Child;
use std::time::{Duration, Instant};

use playtable_platform::real_path;
use playtable_table::text;
use pretty_assertions::assert_eq;

use crate::support::{Folder, PLAYTABLE, eventually};

/// The first build may have to wait for those of other tests.
const PATIENCE: Duration = Duration::from_secs(1800);

/// A playtable that prints into the folder which it watches.
struct Watching<'a> {
    folder: &'a Folder,
    child: Child,
    /// How much of the output has been looked at.
    seen: usize,
}

impl<'a> Watching<'a> {
    fn start(folder: &'a Folder, arguments: &[&str]) -> Self {
        let output = File::create(folder.path("output")).unwrap();
        let mut command = folder.command(PLAYTABLE, arguments);
        Self { folder, child: command.stdout(output.try_clone().unwrap()).stderr(output).spawn().unwrap(), seen: 0 }
    }

    /// Waits for the watcher to rest. Holds that it ran once, for that file if any, and printed the text.
    #[track_caller]
    fn ran(&mut self, cause: Option<&str>, text: &str) {
        let since = Instant::now();
        let news = loop {
            let output = fs::read(self.folder.path("output")).unwrap();
            let news = String::from_utf8_lossy(&output[self.seen..]).into_owned();
            if news.ends_with("Ctrl-C stops ──\n") {
                break news;
            }
            assert!(since.elapsed() < PATIENCE && self.child.try_wait().unwrap().is_none(), "{news}");
            std::thread::sleep(Duration::from_millis(20));
        };
        self.seen += news.len();
        let causes =
            news.lines().filter_map(|line| line.strip_prefix("── ")?.strip_suffix(" changed; running again ──"));
        assert_eq!(causes.collect::<Vec<_>>(), Vec::from_iter(cause), "{news}");
        assert!(news.contains(text), "no {text:?} in\n{news}");
        // Time to notice its own writes, if it is going to.
        std::thread::sleep(Duration::from_millis(300));
    }

    /// Saves as an editor does that renames.
    fn save(&self, name: &str, text: &str) {
        self.folder.write(".draft", text);
        fs::rename(self.folder.path(".draft"), self.folder.path(name)).unwrap();
    }
}

impl Drop for Watching<'_> {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

#[test]
fn run_follows_tables_templates_and_scripts_but_not_its_own_writes() {
    let page = "subject = 'html-template'\n[[case]]\ngiven.file = 'parts/page.txt'\nexpected = 'one'";
    let folder = Folder::with(&[
        ("cases/page.toml", page),
        ("cases/parts/page.txt", "one"),
        ("cases/script.toml", "command = ['sh', '../tool.sh']\n[[case]]\nexpected = 'yes'"),
        ("tool.sh", "echo $$ >> notes; echo 1 > made.html; echo yes"),
        ("rows.json", ""),
    ]);
    let mut watching = Watching::start(&folder, &["run", "--watch", "--report", "json=rows.json"]);
    watching.ran(None, "ok: 2 passed");
    watching.save("cases/parts/page.txt", "two");
    watching.ran(Some("cases/parts/page.txt"), "1 passed, 1 failed");
    watching.save("cases/page.toml", "broken [");
    watching.ran(Some("cases/page.toml"), "error: cases/page.toml:1");
    fs::remove_file(folder.path("cases/page.toml")).unwrap();
    watching.ran(Some("cases/page.toml"), "ok: 1 passed");
    fs::remove_file(folder.path("cases/made.html")).unwrap();
    watching.ran(Some("cases/made.html"), "ok: 1 passed");
    folder.write("cases/.page.toml.swp", "an editor's");
    watching.save("tool.sh", "echo no");
    watching.ran(Some("tool.sh"), "0 passed, 1 failed");
    fs::create_dir(folder.path("cases/new")).unwrap();
    watching.save("cases/new/more.csv", "# command: true\nexit\n0");
    watching.ran(Some("cases/new/more.csv"), "1 passed, 1 failed");
}

#[test]
fn a_save_ends_a_run_that_hangs_and_no_process_is_left() {
    let hang = "echo $$ >> pids.log; exec sleep 600";
    let folder = Folder::with(&[("t.csv", "expected,timeout\nyes,600s"), ("tool.sh", hang), ("pids.log", "")]);
    let mut watching = Watching::start(&folder, &["run", "t.csv", "--watch", "--", "sh", "tool.sh"]);
    eventually("the row starts", || folder.read("pids.log").lines().count() == 1);
    watching.save("tool.sh", "echo yes");
    watching.ran(Some("tool.sh"), "ok: 1 passed");
    watching.save("tool.sh", hang);
    eventually("the row starts again", || folder.read("pids.log").lines().count() == 2);
    drop(watching);
    folder.assert_all_ended("pids.log");
}

#[test]
#[cfg(unix)] // As the tests of `play` are.
fn play_follows_an_experiment_and_its_library_while_sharing() {
    let folder = Folder::with(&[
        ("Cargo.toml", "[package]\nname = 'watched'\nedition = '2024'"),
        ("src/lib.rs", "pub const N: i64 = 1;"),
    ]);
    folder.playtable(&["new", "idea", "--template", "csv"]).exits(0);
    let mut watching = Watching::start(&folder, &["play", "idea", "--watch", "--share"]);
    watching.ran(None, "ok: 3 passed");
    folder.write("play/another.rs", "not a source of this one");
    watching.save("play/idea.csv", "word,times,expected\na,1,b");
    watching.ran(Some("play/idea.csv"), "0 passed, 1 failed");
    watching.save("play/idea.rs", &crate::play::experiment("", "watched::M"));
    watching.ran(Some("play/idea.rs"), "--> play/idea.rs:4");
    watching.save("src/lib.rs", "pub const M: i64 = 1;");
    watching.ran(Some("src/lib.rs"), "ok: 1 passed");
    assert!(folder.read("play/idea.rs").contains("//    ok: 1 passed"));
}

#[test]
fn run_follows_what_tables_name_wherever_it_is() {
    let far = Folder::with(&[("in/a.log", "a"), ("in/a.out", "a1"), ("fixture/.rc", "1")]);
    let root = far.path("").to_str().unwrap().replace('\\', "/");
    let table = format!(
        "command = ['cat', '{{path}}', '.rc']\neach = '{root}in/*.log'\n\
        defaults = {{ folder = '{root}fixture', load.expected = '{{stem}}.out' }}"
    );
    let folder = Folder::with(&[("cases/t.toml", &table)]);
    let mut watching = Watching::start(&folder, &["run", "--watch"]);
    watching.ran(None, "ok: 1 passed");
    for (name, text, verdict) in [
        ("in/a.log", "b", "0 passed, 1 failed"),
        ("in/a.out", "b1", "ok: 1 passed"),
        ("fixture/.rc", "2", "0 passed, 1 failed"),
    ] {
        far.write(name, text);
        watching.ran(Some(&text::path(&real_path(&far.path(name)).unwrap())), verdict);
    }
}

#[test]
fn run_follows_a_foreign_suite_but_not_the_list_that_it_records() {
    let far = Folder::with(&[("a.txt", "a")]);
    let table = format!(
        "command = ['echo', '{{given}}']\nfrom = '{}*.txt'\nrows = '{{given: ., expected: \"a\"}}'\n\
        known_failures = 't.failures'",
        far.path("").to_str().unwrap().replace('\\', "/")
    );
    let folder = Folder::with(&[("cases/t.toml", &table), ("cases/t.failures", "")]);
    let mut watching = Watching::start(&folder, &["run", "--watch", "--record-failures"]);
    watching.ran(None, "ok: 1 passed");
    for (name, text, verdict) in [("a.txt", "b", "1 todo"), ("new.txt", "c", "2 todo")] {
        far.write(name, text);
        watching.ran(Some(&text::path(&real_path(&far.path(name)).unwrap())), verdict);
    }
}
