//! A scratch folder in which to try the binary as a user would.

mod builds;
mod parity;
mod reported;
#[cfg(windows)]
mod windows;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;
use tempfile::TempDir;

pub use self::builds::{PLAIN_BUILD, target};

pub const PLAYTABLE: &str = env!("CARGO_BIN_EXE_playtable");

/// The root of this repository.
pub fn checkout() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(2).unwrap()
}

pub struct Folder(TempDir);

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Self {
        let folder = Self(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    /// A copy of the files in a folder of this repository.
    pub fn copy_of(folder: &str) -> Self {
        let copy = Self::with(&[]);
        for entry in fs::read_dir(checkout().join(folder)).unwrap().map(Result::unwrap) {
            if entry.path().is_file() {
                fs::copy(entry.path(), copy.0.path().join(entry.file_name())).unwrap();
            }
        }
        copy
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The paths of all files below a folder, in order.
    pub fn files(&self, folder: &str) -> Vec<String> {
        let mut files = Vec::new();
        for entry in fs::read_dir(self.path(folder)).into_iter().flatten().map(Result::unwrap) {
            let path = format!("{folder}/{}", entry.file_name().display());
            if entry.path().is_dir() { files.extend(self.files(&path)) } else { files.push(path) }
        }
        files.sort();
        files
    }

    /// A program that runs here, with `playtable` on its path and none of the settings that this test was run with.
    pub fn command(&self, program: &str, arguments: &[&str]) -> Command {
        let mut command = Command::new(program);
        let settings = ["PLAYTABLE_", "NEXTEST", "INSTA_", "RUST_TEST_", "RUST_BACKTRACE", "CARGO_PKG_", "CARGO_TERM_"];
        for (name, _) in std::env::vars().filter(|(name, _)| settings.iter().any(|start| name.starts_with(start))) {
            command.env_remove(name);
        }
        for name in ["CI", "TF_BUILD", "GITHUB_ACTIONS", "COLUMNS", "NO_COLOR", "CLICOLOR_FORCE"] {
            command.env_remove(name);
        }
        let mut path = vec![Path::new(PLAYTABLE).parent().unwrap().to_owned()];
        #[cfg(windows)]
        path.push(windows::TOOLS.clone());
        path.extend(std::env::split_paths(&std::env::var_os("PATH").unwrap()));
        let path = std::env::join_paths(path).unwrap();
        command.env("PLAYTABLE_SHELL", "sh");
        command.env("PATH", path).env("CARGO_TARGET_DIR", target()).env("PLAYTABLE_CACHE", &*builds::CACHE);
        command.args(arguments).current_dir(self.0.path()).stdin(Stdio::null());
        command
    }

    pub fn run(&self, program: &str, arguments: &[&str]) -> Ran {
        Ran::from(&mut self.command(program, arguments))
    }

    pub fn playtable(&self, arguments: &[&str]) -> Ran {
        self.run(PLAYTABLE, arguments)
    }

    /// As `playtable`, with a gigabyte of address space, a minute of processor time, and these `NAME=VALUE`s set.
    pub fn playtable_capped(&self, variables: &str, arguments: &[&str]) -> Ran {
        if cfg!(windows) {
            // It has no `ulimit`.
            let variables = variables.split(' ').filter_map(|variable| variable.split_once('='));
            return Ran::from(self.command(PLAYTABLE, arguments).env("PLAYTABLE_JOBS", "1").envs(variables));
        }
        let script = format!("ulimit -v 1000000; ulimit -t 60; PLAYTABLE_JOBS=1 {variables} exec playtable \"$@\"");
        self.run("sh", &[&["-c", &script, "sh"], arguments].concat())
    }

    /// Holds that the processes whose ids the file lists, of which there are some, have ended.
    #[track_caller]
    pub fn assert_all_ended(&self, name: &str) {
        let processes = self.read(name).split_whitespace().collect::<Vec<_>>().join(",");
        assert!(!processes.is_empty());
        #[cfg(windows)]
        eventually("the processes end", || processes.split(',').all(windows::has_ended));
        #[cfg(unix)]
        eventually("the processes end", || {
            let states = self.run("ps", &["-o", "stat=", "-p", &processes]).stdout;
            states.lines().all(|state| state.trim().starts_with('Z'))
        });
    }

    /// Builds a test target of this package, and gives its program.
    pub fn test_program(&self, target: &str) -> String {
        let ran = self.run(
            "cargo",
            &["test", "--offline", "--no-run", "--message-format=json-render-diagnostics", "--test", target],
        );
        assert_eq!(ran.code, Some(0), "{}", ran.stderr);
        let messages = ran.stdout.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
        let messages = messages.filter(|message| message["target"]["name"] == target);
        messages.filter_map(|message| message["executable"].as_str().map(str::to_owned)).next_back().unwrap()
    }
}

/// A program that has ended.
#[derive(Debug)]
pub struct Ran {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl From<&mut Command> for Ran {
    fn from(command: &mut Command) -> Self {
        let output = command.output().unwrap_or_else(|cause| panic!("cannot run {command:?}: {cause}"));
        let text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        Self { code: output.status.code(), stdout: text(&output.stdout), stderr: text(&output.stderr) }
    }
}

impl Ran {
    #[track_caller]
    pub fn exits(self, code: i32) -> Self {
        assert_eq!(self.code, Some(code), "\n{}\n{}", self.stdout, self.stderr);
        self
    }

    /// Holds that standard output or error has the text.
    #[track_caller]
    pub fn says(self, text: &str) -> Self {
        assert!(
            self.stdout.contains(text) || self.stderr.contains(text),
            "no {text:?} in\n{}\n{}",
            self.stdout,
            self.stderr
        );
        self
    }

    /// The command with which the report ends.
    pub fn command_for_failed(&self) -> &str {
        self.stdout.lines().find_map(|line| line.strip_prefix("Run them again with: ")).expect(&self.stdout)
    }

    /// The rows of a JSON report.
    pub fn rows(&self) -> Vec<Value> {
        let lines = self.stdout.lines().map(|line| serde_json::from_str::<Value>(line).unwrap());
        lines.filter(|line| line.get("name").is_some()).collect()
    }

    /// One text field of each row of a JSON report.
    pub fn column(&self, key: &str) -> Vec<String> {
        self.rows().iter().map(|row| row[key].as_str().unwrap_or_default().to_owned()).collect()
    }
}

/// Waits for something that another process does.
#[track_caller]
pub fn eventually(what: &str, mut is_done: impl FnMut() -> bool) {
    let since = std::time::Instant::now();
    while !is_done() {
        assert!(since.elapsed().as_secs() < 60, "waited in vain until {what}");
        std::thread::sleep(std::time::Duration::from_millis(10));
    }
}
