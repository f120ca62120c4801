//! A user's package, written under the target folder.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// The function under test on every side.
pub const ADD: &str = "fn add(a: i64, b: i64) -> i64 { a + b }";

pub struct Package(PathBuf);

/// Row `n` of every table: two numbers and their sum.
pub fn sum(n: usize) -> [usize; 3] {
    [n, n % 97, n + n % 97]
}

/// The rows from 0 up to `count`, each spelled by `row`.
pub fn rows(count: usize, row: impl Fn([usize; 3]) -> String) -> String {
    (0..count).map(sum).map(row).collect()
}

pub fn csv(count: usize) -> String {
    format!("a,b,expected\n{}", rows(count, |[a, b, sum]| format!("{a},{b},{sum}\n")))
}

pub fn toml(count: usize) -> String {
    rows(count, |[a, b, sum]| format!("[[case]]\ngiven = {{ a = {a}, b = {b} }}\nexpected = {sum}\n\n"))
}

impl Package {
    /// Its one test target, `rows`, has this source, and its own `main` if the source does.
    pub fn new(name: &str, dependencies: &str, source: &str) -> Self {
        let package = Self(Path::new(env!("CARGO_TARGET_TMPDIR")).join(name));
        let harness = !source.contains("main");
        let head = format!("[package]\nname = {name:?}\nedition = \"2024\"\n[workspace]\n");
        let target = format!("[[test]]\nname = \"rows\"\nharness = {harness}\n");
        package.write("Cargo.toml", &format!("{head}{target}[dev-dependencies]\n{dependencies}\n"));
        package.write("tests/rows.rs", source);
        package
    }

    /// One that runs `function` against the tables in `cases/`, each row a test.
    pub fn with_playtable(name: &str, function: &str) -> Self {
        Self::new(name, &playtable(), &format!("#[playtable::test(\"cases\")]\n{function}\nplaytable::main!();"))
    }

    pub fn write(&self, name: &str, text: &str) {
        let path = self.0.join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    pub fn remove(&self, folder: &str) {
        let _ = fs::remove_dir_all(self.0.join(folder));
    }

    /// Makes this the only file in `cases/`. Another table's snapshots would be searched for orphans.
    pub fn set_table(&self, name: &str, text: &str) {
        self.remove("cases");
        self.remove("snapshots");
        self.write(&format!("cases/{name}"), text);
    }

    pub fn command(&self, program: impl AsRef<Path>, arguments: &[&str]) -> Command {
        let mut command = Command::new(program.as_ref());
        command.args(arguments).current_dir(&self.0).stdin(Stdio::null());
        command.env("CARGO_TARGET_DIR", self.0.join("target")).env_remove("RUST_BACKTRACE").env_remove("CI");
        command
    }

    /// Builds the test target, and gives its program.
    pub fn program(&self) -> PathBuf {
        let build = self.command("cargo", &["test", "--quiet", "--no-run", "--message-format=json"]).output().unwrap();
        assert!(build.status.success(), "{}", String::from_utf8_lossy(&build.stderr));
        let messages = serde_json::Deserializer::from_slice(&build.stdout).into_iter::<serde_json::Value>();
        messages.filter_map(|message| message.unwrap()["executable"].as_str().map(PathBuf::from)).last().unwrap()
    }
}

/// The line of a manifest that depends on this checkout.
pub fn playtable() -> String {
    format!("playtable.path = {:?}", Path::new(env!("CARGO_MANIFEST_DIR")).join("../harness/core"))
}
