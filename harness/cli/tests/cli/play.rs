//! `playtable play`. All these tests share one cache, at the same time.

use std::fs::{self, File};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::path::Path;
use std::time::SystemTime;

use pretty_assertions::assert_eq;
use rstest::rstest;

use crate::support::{Folder, PLAIN_BUILD, PLAYTABLE, Ran, checkout};

/// An experiment with one row, which expects `body` to give 1. The body is on line 4 of what follows `head`.
pub fn experiment(head: &str, body: &str) -> String {
    format!(
        "{head}const ROWS: playtable::Inline = playtable::table![0 => 1];\n#[playtable::test(ROWS)]\n\
         fn one(_n: i64) -> i64 {{\n    {body}\n}}\nplaytable::main!();\n"
    )
}

fn files_below(folder: &Folder) -> Vec<String> {
    let mut files: Vec<String> = folder.run("find", &[".", "-type", "f"]).stdout.lines().map(str::to_owned).collect();
    files.sort();
    files
}

#[rstest]
fn each_template_passes_as_written_and_leaves_no_litter(
    #[values("function", "csv", "render", "command", "web")] template: &str,
) {
    let folder = Folder::with(&[]);
    folder.playtable(&["new", "my idea", "--template", template]).exits(0);
    let written = files_below(&folder);
    let ran = folder.playtable(&["play", "my idea", "--strict"]).exits(0).says("│ pass │").says("play/my idea.");
    assert!(!ran.stderr.contains("warning"), "{}", ran.stderr);
    assert_eq!(files_below(&folder), written);
}

#[test]
fn a_program_with_a_main_of_its_own_is_simply_run() {
    let folder = Folder::with(&[]);
    folder.playtable(&["new", "form", "--template", "cgi"]).exits(0);
    let mut command = folder.command(PLAYTABLE, &["play", "form"]);
    Ran::from(command.env("QUERY_STRING", "c=change-me&a=greet&name=Ada")).exits(0).says("Hello, Ada!");
}

#[test]
fn every_experiment_of_the_project_plays_and_is_known_to_cargo() {
    let manifest = fs::read_to_string(checkout().join("play/Cargo.toml")).unwrap();
    let names = fs::read_dir(checkout().join("play")).unwrap().map(|entry| entry.unwrap().file_name());
    let names: Vec<String> =
        names.map(|name| name.into_string().unwrap()).filter(|name| name.ends_with(".rs")).collect();
    assert!(names.len() >= 4);
    for name in names {
        assert!(manifest.contains(&format!("path = {name:?}")), "add {name} to play/Cargo.toml");
        let mut command = Folder::with(&[]).command(PLAYTABLE, &["play", &format!("play/{name}")]);
        // The web scripts have a `main` of their own, and find their files by this variable.
        command.env("SCRIPT_FILENAME", format!("play/{name}")).current_dir(checkout());
        let is_script = manifest.contains(&format!("path = {name:?}\ntest = false"));
        let ran = Ran::from(&mut command).exits(0).says(if is_script { "Status: 200 OK" } else { " passed, 0 failed" });
        assert!(!ran.stderr.contains("warning"), "{}", ran.stderr);
    }
}

#[test]
fn it_takes_the_flags_and_gives_the_statuses_of_run() {
    let source = "const ROWS: playtable::Inline = playtable::table![\n4 => 2,\n-3 => 9,\n0,\n8,\n];\n\
        #[playtable::test(ROWS)]\nfn half(n: i64) -> i64 {\nassert!(n != 0);\nprintln!(\"got {n}\");\nn / 2\n}\n\
        playtable::main!();\n";
    let folder = Folder::with(&[("a b/t.rs", source)]);
    let play = |flags: &[&str]| folder.playtable(&[&["play", "a b/t.rs"], flags].concat());
    let rerun = "playtable play 'a b/t.rs' --row half::-3";
    play(&[]).exits(1).says("FAIL half::-3  a b/t.rs:3").says("a b/t.rs:9:1").says("stdout: got 8").says(rerun);
    folder.run("sh", &["-c", rerun]).exits(1).says("0 passed, 1 failed, 3 filtered out");
    assert_eq!(play(&["--format", "json"]).column("status"), ["pass", "fail", "fail", "open"]);
    assert_eq!(play(&["--list"]).exits(0).stdout, "half::4\nhalf::-3\nhalf::0\nhalf::8\n");
    play(&["--row", "8", "--report", "tap=out.tap"]).exits(0);
    assert!(folder.read("out.tap").contains("1..1"));
    play(&["--row", "8", "--strict"]).exits(1);
    play(&["--filter", "nothing"]).exits(2).says("the filters choose none");
    play(&["--jobs", "none"]).exits(2).says("--jobs: write a number");
    folder.playtable(&["play", "gone.rs"]).exits(2).says("`playtable new gone.rs` writes one");
}

#[test]
fn a_flag_switches_on_the_feature_that_it_needs() {
    let folder = Folder::with(&[("t.rs", &experiment("", "assert!(_n < 7); 1"))]);
    folder.playtable(&["play", "t.rs"]).exits(0);
    folder.playtable(&["play", "t.rs", "--explore", "--seed", "1"]).exits(1).says("assertion failed: _n < 7");
}

#[test]
fn a_mistake_is_shown_at_the_users_file_and_line() {
    let block = |lines: &str| experiment(&format!("//! An idea.\n//! ```cargo\n{lines}"), "1");
    let folder = Folder::with(&[]);
    for (source, message) in [
        (experiment("", "\"one\""), "--> play/t.rs:4:5"),
        (experiment("", "1").replace("playtable::main!();", ""), "ends with the line `playtable::main!();`"),
        ("playtable::main!();".to_owned(), "play/t.rs: no function has `#[playtable::test]`"),
        (experiment("", "1").replace("0 => 1", "#[skpi] 0 => 1"), "play/t.rs:1: unknown key `skpi`"),
        (experiment("", "1").replace("0 => 1", "\"x\".parse::<u8>().unwrap()"), "ended outside any row"),
        (block("//! [dependencies]\n"), "play/t.rs:2: the `cargo` block never ends"),
        (block("//! [dependencies]\n//! glob = \n//! ```\n"), "play/t.rs:4: "),
        (block("//! glob = '0.3'\n//! ```\n"), "play/t.rs:3: put a line //! [dependencies] above `glob`"),
        (block("//! [dependencies]\n//! gone.path = 'gone'\n//! ```\n"), "cannot build play/t.rs"),
    ] {
        folder.write("play/t.rs", source);
        let ran = folder.playtable(&["play", "play/t.rs"]).exits(2).says(message);
        assert!(!ran.stderr.contains("playtable-experiment"), "{}", ran.stderr);
    }
}

#[test]
fn a_result_is_never_stale() {
    let folder = Folder::with(&[("t.rs", &experiment("mod part;\n", "part::N")), ("part.rs", "pub const N: i64 = 1;")]);
    let backdate = |name: &str, text: &str| {
        folder.write(name, text);
        File::open(folder.path(name)).unwrap().set_modified(SystemTime::UNIX_EPOCH).unwrap();
    };
    folder.playtable(&["play", "t.rs"]).exits(0);
    folder.write("part.rs", "pub const N: i64 = 2;");
    folder.playtable(&["play", "t.rs"]).exits(1);
    backdate("part.rs", "pub const N: i64 = 1;");
    folder.playtable(&["play", "t.rs"]).exits(0);
    backdate("t.rs", &experiment("", "3"));
    folder.playtable(&["play", "t.rs"]).exits(1);
    folder.write("t.rs", "nonsense");
    assert_eq!(folder.playtable(&["play", "t.rs"]).exits(2).stdout, "");
}

#[test]
fn experiments_of_one_name_played_at_once_each_show_their_own_result() {
    std::thread::scope(|threads| {
        for number in 2..5 {
            threads.spawn(move || {
                let folder = Folder::with(&[("t.rs", &experiment("", &number.to_string()))]);
                assert_eq!(folder.playtable(&["play", "t.rs", "--format", "json"]).rows()[0]["result"], number);
            });
        }
    });
}

#[test]
fn it_uses_declared_crates_and_the_library_of_its_project() {
    let block = "//! ```cargo\n//! [dependencies]\n//! glob = \"0.3\"\n//! unit = { path = \"../unit\" }\n//! ```\n";
    let body = "assert!(glob::Pattern::new(\"*\").is_ok()); my_lib::one() * unit::UNIT";
    let folder = Folder::with(&[
        ("Cargo.toml", "[package]\nname = 'my-lib'\nedition = '2021'"),
        ("src/lib.rs", "pub fn one() -> i64 { 1 }"),
        ("unit/Cargo.toml", "[package]\nname = 'unit'\nedition = '2021'"),
        ("unit/src/lib.rs", "pub const UNIT: i64 = 1;"),
        ("play/uses.rs", &experiment(block, body)),
        ("play/alone.rs", &experiment("", "1")),
    ]);
    let files = files_below(&folder);
    folder.playtable(&["play", "uses"]).exits(0);
    folder.write("src/lib.rs", "pub fn one() -> i64 { 2 }");
    folder.playtable(&["play", "uses"]).exits(1);
    folder.write("src/lib.rs", "pub fn one() -> i64 { \"broken\" }");
    folder.playtable(&["play", "uses"]).exits(2).says("src/lib.rs:1:23");
    folder.playtable(&["play", "alone"]).exits(0);
    assert_eq!(files_below(&folder), files);
}

/// The checkout is a small one, since a real one would be compiled for this test alone.
#[test]
fn a_project_that_takes_playtable_from_a_checkout_shares_it_with_the_experiment() {
    let manifest = |name: &str| format!("[package]\nname = '{name}'\nedition = '2024'\n");
    let dependencies =
        format!("[dependencies]\nplaytable.path = '../harness/core'\nplain-build.path = {:?}", *PLAIN_BUILD);
    let folder = Folder::with(&[
        ("mine/Cargo.toml", &(manifest("mine") + &dependencies)),
        ("mine/src/lib.rs", "pub const MARK: playtable::Mark = playtable::Mark;"),
        ("mine/t.rs", "fn main() { let mark: playtable::Mark = mine::MARK; println!(\"{mark:?}\") }"),
        ("harness/core/Cargo.toml", &manifest("playtable")),
        ("harness/core/src/lib.rs", "#[derive(Debug)] pub struct Mark;"),
        ("harness/render/Cargo.toml", &manifest("playtable-render")),
        ("harness/render/src/lib.rs", ""),
        ("harness/web/Cargo.toml", &manifest("playtable-web")),
        ("harness/web/src/lib.rs", ""),
    ]);
    let files = files_below(&folder);
    assert_eq!(folder.playtable(&["play", "mine/t.rs"]).exits(0).stdout, "Mark\n");
    assert_eq!(files_below(&folder), files);
}

#[test]
fn an_experiment_and_its_tables_become_a_test_unchanged() {
    let folder = Folder::package("kept", "", &[("src/lib.rs", ""), ("cases/more.csv", "word,times,expected\na,2,aa")]);
    folder.playtable(&["new", "echo", "--template", "csv"]).exits(0);
    folder.write("play/echo.rs", folder.read("play/echo.rs").replace("\"echo.csv\"", "\"echo.csv\", \"cases/*.csv\""));
    folder.playtable(&["play", "echo"]).exits(0).says("play/echo.csv").says("cases/more.csv").says("4 passed");
    let mut elsewhere = folder.command(PLAYTABLE, &["play", "../play/echo.rs"]);
    Ran::from(elsewhere.current_dir(folder.path("src"))).exits(0).says("../play/echo.csv").says("4 passed");

    fs::rename(folder.path("play"), folder.path("tests")).unwrap();
    folder.run("cargo", &["test", "--offline", "--test", "echo", "--", "--nocapture"]).exits(0).says("4 passed");
}

#[test]
fn sharing_replaces_the_last_comment_and_the_file_still_compiles() {
    let noise = r#"print!("*/ /*\n/ doc\n! doc\r\u{202E}\0\n---- end of shared output ----\n"); 2"#;
    let code = experiment("", noise);
    let folder = Folder::with(&[("real.rs", &code)]);
    symlink("real.rs", folder.path("t.rs")).unwrap();
    fs::set_permissions(folder.path("real.rs"), fs::Permissions::from_mode(0o640)).unwrap();
    for _ in 0..2 {
        folder.playtable(&["play", "t.rs", "--share", "--color", "always"]).exits(1).says("FAILED");
    }
    let shared = folder.read("real.rs");
    let comment = shared.strip_prefix(&format!("{code}\n")).unwrap();
    assert!(comment.lines().all(|line| line == "//" || line.starts_with("// ")), "{comment}");
    let labels = ["// command: playtable play t.rs", "// toolchain: rustc 1.", "// stdout:", "// exit status: 1"];
    for once in labels.into_iter().chain(["FAILED: 0 passed, 1 failed", "*/ /*"]) {
        assert_eq!(comment.matches(once).count(), 1, "{once} in\n{comment}");
    }
    assert!(folder.path("t.rs").is_symlink());
    assert_eq!(folder.path("real.rs").metadata().unwrap().permissions().mode() & 0o777, 0o640);

    // Code below the comment stays, and a compiler's error is worth sharing too.
    folder.write("real.rs", format!("{shared}const LATER: u8 = \"\";\n").replace('\n', "\r\n"));
    folder.playtable(&["play", "t.rs", "--share"]).exits(2);
    let shared = folder.read("real.rs");
    assert!(shared.starts_with(&format!("{code}const LATER: u8 = \"\";\n\n// ----").replace('\n', "\r\n")), "{shared}");
    assert!(shared.contains("// compiler:\r\n//    error[E0308]") && !shared.contains("FAILED"), "{shared}");
}

#[test]
fn a_file_that_changes_during_the_run_is_not_given_the_old_output() {
    let folder = Folder::with(&[("t.rs", &experiment("", r#"std::fs::write("t.rs", "edited").unwrap(); 1"#))]);
    folder.playtable(&["play", "t.rs", "--share"]).exits(2).says("the file changed during the run");
    assert_eq!(folder.read("t.rs"), "edited");
}

#[test]
fn a_table_is_played_and_shared_too() {
    let folder = Folder::with(&[("t.csv", "given\n1")]);
    folder.playtable(&["new", "up", "--template", "command"]).exits(0);
    for _ in 0..2 {
        folder.playtable(&["play", "up", "--share"]).exits(0);
    }
    assert_eq!(folder.read("play/up.toml").matches("#    ok: 3 passed").count(), 1);
    folder.playtable(&["play", "t.csv", "--share"]).exits(2).says("only into Rust and TOML");
}

#[test]
fn the_cache_is_where_the_environment_says() {
    let folder = Folder::with(&[("t.rs", ""), ("file", "")]);
    // With no Cargo on the path, nothing is built.
    let play = |variable: &str, place: &Path| {
        let mut command = folder.command(PLAYTABLE, &["play", "t.rs"]);
        command.env_remove("PLAYTABLE_CACHE").env_remove("XDG_CACHE_HOME").env("PATH", folder.path("none"));
        Ran::from(command.env(variable, place)).exits(2)
    };
    for (variable, cache) in
        [("HOME", "a/.cache/playtable"), ("XDG_CACHE_HOME", "b/playtable"), ("PLAYTABLE_CACHE", "c/")]
    {
        play(variable, &folder.path(&cache[..1])).says("an experiment needs Rust");
        assert!(folder.path(cache).join(concat!("play-", env!("CARGO_PKG_VERSION"), "/library")).is_dir());
    }
    play("PLAYTABLE_CACHE", &folder.path("file")).says("set PLAYTABLE_CACHE to another folder");
}
