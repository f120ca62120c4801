//! cargo-insta and nextest on snapshots and blessing, and `playtable review` in a real terminal.

use pretty_assertions::assert_eq;

use crate::support::{Folder, Ran, eventually};

const ECHO: &str = r#"
#[playtable::test("cases")]
fn echo(given: &str) -> String {
    given.to_owned()
}

playtable::main!();
"#;

fn package(name: &str, tables: &[(&str, &str)]) -> Folder {
    let package = Folder::package(name, &format!("[[test]]\nname = {name:?}\nharness = false\n"), tables);
    package.write(&format!("tests/{name}.rs"), ECHO);
    package
}

fn cargo(package: &Folder, arguments: &str) -> Ran {
    Ran::from(package.command("cargo", &arguments.split(' ').collect::<Vec<_>>()).env("CARGO_NET_OFFLINE", "true"))
}

/// A program in a terminal of its own, whose server ends with this.
struct Terminal<'a>(&'a Folder);

impl<'a> Terminal<'a> {
    fn start(folder: &'a Folder, command: &str) -> Self {
        let terminal = Self(folder);
        terminal.tmux(&["new-session", "-d", "-x100", "-y80", &format!("{command}; echo status $?; stty -a; cat")]);
        terminal
    }

    fn tmux(&self, arguments: &[&str]) -> Ran {
        self.0.run("tmux", &[&["-u", "-f/dev/null", "-S", ".tmux"], arguments].concat())
    }

    /// Waits for the text, and then presses the keys.
    #[track_caller]
    fn at(&self, text: &str, keys: &[&str]) {
        eventually(text, || self.tmux(&["capture-pane", "-p"]).stdout.contains(text));
        self.tmux(&[&["send-keys"], keys].concat());
    }
}

impl Drop for Terminal<'_> {
    fn drop(&mut self) {
        self.tmux(&["kill-server"]);
    }
}

#[test]
fn cargo_insta_accepts_rejects_and_reviews_pending_files() {
    let table = |givens: &[&str]| {
        let row = |(at, given)| serde_json::json!({ "name": format!("{at}: \"é\" #"), "given": given });
        let rows: Vec<_> = givens.iter().enumerate().map(row).collect();
        serde_json::json!({ "defaults": { "result": { "snapshot": true } }, "case": rows }).to_string()
    };
    let awkward = ["a\r\nb", "\ra", "a\n\n", "\n\n a", " ", "", "---\na\n---\n", "\0\x1B", "⟦end⟧"];
    let package = package("with_insta", &[("cases/t.json", &table(&awkward))]);
    let count = |end| package.files("snapshots").iter().filter(|file| file.ends_with(end)).count();

    cargo(&package, "test").exits(101);
    assert_eq!(count(".snap.new"), 9);
    cargo(&package, "insta reject").exits(0);
    assert_eq!(count(""), 0);
    cargo(&package, "test").exits(101);
    cargo(&package, "insta accept").exits(0);
    cargo(&package, "test").exits(0).says("9 passed");

    package.write("cases/t.json", table(&awkward).replace(r"a\n\n", "changed"));
    cargo(&package, "insta test --check").exits(1);
    cargo(&package, "insta test").says("1 snapshot to review");
    let terminal = Terminal::start(&package, "cargo insta review");
    terminal.at("keep the new snapshot", &["a"]);
    terminal.at("status 0", &[]);
    assert_eq!((count(".snap"), count(".snap.new")), (9, 0));
    cargo(&package, "test").exits(0);

    // A skipped row still uses its snapshot, and the row that is gone does not.
    package.write("cases/t.json", table(&awkward[..2]).replace(r#""given":"\ra""#, r#""given":"\ra","skip":true"#));
    cargo(&package, "insta test --test-runner=nextest --disable-nextest-doctest --unreferenced=delete").exits(0);
    assert_eq!(count(".snap"), 2);
    cargo(&package, "insta test --unreferenced=reject").exits(0);
}

#[test]
fn cargo_insta_fails_on_a_snapshot_that_lies_outside_every_package() {
    let workspace =
        Folder::package("in_virtual", "", &[("member/tests/in_virtual.rs", &ECHO.replace("\"cases", "\"../cases"))]);
    let target = "[[test]]\nname = 'in_virtual'\nharness = false\n";
    let manifest = workspace.read("Cargo.toml");
    let (profile, dependencies) = (manifest.find("[profile").unwrap(), manifest.find("[dev-dependencies]").unwrap());
    workspace.write("member/Cargo.toml", [&manifest[..profile], &manifest[dependencies..], target].concat());
    workspace.write(
        "Cargo.toml",
        ["[workspace]\nresolver = '3'\nmembers = ['member']\n", &manifest[profile..dependencies]].concat(),
    );
    workspace.write("cases/t.csv", "given,result.snapshot\na,true\n");
    assert_ne!(cargo(&workspace, "insta test").says("t::a").code, Some(0));
}

#[test]
fn nextest_blesses_fifty_rows_of_each_file_at_once() {
    let rows = |row: fn(usize) -> String| (0..50).map(row).collect::<String>();
    let toml = rows(|row| format!("[[case]] # {row}\ngiven = '{row}'\n{}", ["", "expected = \"x\"\n"][row % 2]));
    let csv = format!("# a remark\ngiven\n{}", rows(|row| format!("{row}\n")));
    let package = package("blessed_by_nextest", &[("cases/a.toml", &toml), ("cases/b.csv", &csv)]);
    let mut nextest = package.command("cargo", &["nextest", "run", "--offline", "-j50"]);
    Ran::from(nextest.env("PLAYTABLE_BLESS", "1")).exits(0).says("100 passed");
    assert_eq!(
        package.read("cases/a.toml"),
        rows(|row| format!("[[case]] # {row}\ngiven = '{row}'\nexpected = \"{row}\"\n"))
    );
    assert_eq!(
        package.read("cases/b.csv"),
        format!("# a remark\ngiven,expected\n{}", rows(|row| format!("{row},{row}\n")))
    );
}

#[test]
fn review_takes_single_keys_and_gives_the_terminal_back() {
    let folder = Folder::with(&[("t.csv", "given,expected\na,x\nb,x\nc,x\nd,x\n")]);
    let terminal = Terminal::start(&folder, "playtable review t.csv -- echo {given}");
    terminal.at("1 of 4", &["a"]);
    terminal.at("2 of 4", &["r", "Enter"]);
    terminal.at("3 of 4", &["Up"]);
    terminal.at("3 of 4", &["C-c"]);
    terminal.at("1 accepted, 1 rejected, 2 skipped\nstatus 0", &[]);
    terminal.at("isig icanon", &[]);
    assert_eq!(folder.read("t.csv"), "given,expected\na,a\nb,x\nc,x\nd,x\n");
}
