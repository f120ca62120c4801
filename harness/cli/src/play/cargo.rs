//! Running Cargo on an experiment's package, and passing on only what concerns the user.

use std::io::{BufRead, BufReader, IsTerminal, Read, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use playtable::Error;
use playtable::driver::EXPERIMENT_PACKAGE;
use playtable_platform::Guarded;
use playtable_table::text::{self, printable};
use serde::Deserialize;

use super::experiment::Experiment;
use super::manifest::CRATE;
use crate::child::note;

pub const PROGRAM: &str = "cargo";
/// The compiler's code for a program with no `main`.
const NO_MAIN: &str = "E0601";

pub struct Cargo {
    pub manifest: PathBuf,
    pub target: PathBuf,
    /// Decides which toolchain and which `.cargo/config.toml` are used.
    pub working_folder: PathBuf,
    pub is_release: bool,
    pub has_colour: bool,
}

/// What came of a build.
#[derive(Default)]
pub struct Compiled {
    pub program: Option<PathBuf>,
    /// The errors and warnings that were printed.
    pub messages: String,
    /// The id and the manifest of each package that comes from a folder.
    pub local_packages: Vec<(String, PathBuf)>,
}

#[derive(Deserialize)]
#[serde(tag = "reason", rename_all = "kebab-case")]
enum Message {
    CompilerArtifact {
        package_id: String,
        manifest_path: PathBuf,
        target: Target,
        executable: Option<PathBuf>,
        fresh: bool,
    },
    CompilerMessage {
        manifest_path: PathBuf,
        message: Diagnostic,
    },
}

#[derive(Deserialize)]
struct Target {
    name: String,
}

#[derive(Deserialize)]
struct Diagnostic {
    level: String,
    code: Option<Code>,
    rendered: String,
}

#[derive(Deserialize)]
struct Code {
    code: String,
}

impl Cargo {
    fn command(&self, action: &str) -> Command {
        let mut command = Command::new(PROGRAM);
        command.args([action, "--quiet", "--color=never", "--manifest-path"]).arg(&self.manifest);
        command.args(self.is_release.then_some("--release"));
        command.env("CARGO_TARGET_DIR", &self.target).env("CARGO_BUILD_BUILD_DIR", &self.target);
        command.current_dir(&self.working_folder).stdin(Stdio::null());
        command
    }

    /// Makes Cargo forget what it built of these packages.
    pub fn clean(&self, packages: &[String]) {
        for package in packages {
            let _ = self.command("clean").args(["--offline", "--package", package]).stderr(Stdio::null()).status();
        }
    }

    /// Builds the experiment, and prints the compiler's messages as they come.
    pub fn compile(&self, experiment: &Experiment) -> Result<Compiled, Error> {
        let mut command = self.command("rustc");
        let format = if self.has_colour { "json-diagnostic-rendered-ansi" } else { "json" };
        command.args(["--message-format", format, "--"]).args(naming_as_typed(experiment));
        let mut cargo =
            Guarded::spawn(command.stdout(Stdio::piped()).stderr(Stdio::piped()), None).map_err(|cause| {
                Error::io("run cargo", format!("{cause}; an experiment needs Rust, which https://rustup.rs installs"))
            })?;
        let (stdout, mut stderr) = cargo.child.stdout.take().zip(cargo.child.stderr.take()).expect("both are piped");
        let complaints = std::thread::spawn(move || {
            let mut bytes = Vec::new();
            stderr.read_to_end(&mut bytes).map(|_| bytes).unwrap_or_default()
        });
        let mut reader = Reader { cargo: self, compiled: Compiled::default(), built: 0, has_error: false };
        let lines = BufReader::new(stdout).split(b'\n').map_while(Result::ok);
        lines.filter_map(|line| serde_json::from_slice(&line).ok()).for_each(|message| reader.take(message));
        reader.show_progress("");

        if !cargo.child.wait().is_ok_and(|status| status.success()) {
            reader.compiled.program = None;
            if !reader.has_error {
                let complaints = complaints.join().unwrap_or_default();
                let complaints = self.in_users_terms(&String::from_utf8_lossy(&complaints), &experiment.label);
                reader.say(&printable(&format!("error: cannot build {}\n{complaints}", text::path(&experiment.label))));
            }
        }
        Ok(reader.compiled)
    }

    /// Puts the experiment's file where Cargo names the package that stands for it.
    fn in_users_terms(&self, text: &str, label: &Path) -> String {
        let folder = self.manifest.parent().unwrap_or(&self.manifest);
        let package = format!("{EXPERIMENT_PACKAGE}{}", folder.file_name().unwrap_or_default().display());
        let names = [format!("{package} v0.0.0 ({})", folder.display()), self.manifest.display().to_string(), package];
        names.iter().fold(text.to_owned(), |text, name| text.replace(name, &label.to_string_lossy()))
    }

    /// Such as "rustc 1.95.0 (59807616e 2026-04-14)".
    pub fn compiler_version(&self) -> String {
        let mut command = Command::new(std::env::var_os("RUSTC").unwrap_or_else(|| "rustc".into()));
        let output = command.arg("--version").current_dir(&self.working_folder).output().ok();
        let version = output.map(|output| String::from_utf8_lossy(&output.stdout).trim().to_owned());
        version.filter(|version| !version.is_empty()).unwrap_or_else(|| "an unknown rustc".to_owned())
    }
}

/// The compiler's flag that makes errors, panics and `file!()` spell the experiment's path as the user did.
fn naming_as_typed(experiment: &Experiment) -> Option<String> {
    let typed = experiment.label.parent()?.to_str().filter(|typed| !typed.contains('='))?;
    Some(format!("--remap-path-prefix={}={typed}", experiment.folder().to_str()?))
}

struct Reader<'a> {
    cargo: &'a Cargo,
    compiled: Compiled,
    /// How many other crates had to be compiled.
    built: usize,
    has_error: bool,
}

impl Reader<'_> {
    fn take(&mut self, message: Message) {
        match message {
            Message::CompilerArtifact { package_id, manifest_path, target, executable, fresh } => {
                let is_local = package_id.starts_with("path+");
                if manifest_path == self.cargo.manifest && target.name == CRATE {
                    self.compiled.program = executable;
                } else if !fresh && (!is_local || self.built > 0) {
                    if self.built == 0 {
                        note("compiling dependencies, which later plays reuse");
                    }
                    self.built += 1;
                    self.show_progress(&format!("{} done, the latest {}", self.built, target.name));
                }
                self.compiled.local_packages.extend(is_local.then_some((package_id, manifest_path)));
            }
            Message::CompilerMessage { manifest_path, message } => {
                let is_error = message.level.starts_with("error");
                if is_error || manifest_path == self.cargo.manifest {
                    self.has_error |= is_error;
                    self.say(&message.rendered);
                }
                if message.code.is_some_and(|code| code.code == NO_MAIN) {
                    self.say("help: an experiment ends with the line `playtable::main!();`\n");
                }
            }
        }
    }

    fn say(&mut self, text: &str) {
        self.show_progress("");
        let _ = std::io::stderr().write_all(text.as_bytes());
        self.compiled.messages += text;
    }

    fn show_progress(&self, text: &str) {
        if self.built > 0 && std::io::stderr().is_terminal() {
            let _ = write!(std::io::stderr(), "\r\x1B[K{text}");
        }
    }
}
