//! Cleans up after a parent that cannot: one that was interrupted or killed.

use std::io::Write;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::{Mutex, MutexGuard, PoisonError};

/// Reads what there is to clean up until its input ends, which happens however the parent dies.
const SCRIPT: &str = r#"trap '' HUP INT QUIT TERM
groups= folder=
while IFS= read -r line; do
    case $line in /*) folder=$line ;; *) groups=$line ;; esac
done
for group in $groups; do kill -s KILL -- "-$group"; done
[ -z "$folder" ] || [ ! -d "$folder" ] || rm -rf -- "$folder" || { chmod -R u+rwx "$folder"; rm -rf -- "$folder"; }"#;

/// A shell in a process group of its own. It is a process, not a signal handler, since a library must leave signals
/// to its program and nothing can handle SIGKILL.
pub struct Warden(Mutex<Charge>);

struct Charge {
    /// `None` where there is no shell. Rows then run as usual, unguarded.
    shell: Option<Child>,
    groups: Vec<u32>,
}

impl Warden {
    /// With nothing to guard yet.
    pub fn start() -> Self {
        let mut shell = Command::new("/bin/sh");
        shell.args(["-c", SCRIPT, "playtable-warden"]).process_group(0);
        shell.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::null());
        Self(Mutex::new(Charge { shell: shell.spawn().ok(), groups: Vec::new() }))
    }

    /// Has the folder, whose path is absolute, removed if the parent dies.
    pub fn guard_folder(&self, folder: &Path) {
        let path = folder.as_os_str().as_encoded_bytes();
        if !path.contains(&b'\n') {
            self.charge().tell(path);
        }
    }

    pub(super) fn guard_group(&self, group: u32) {
        let mut charge = self.charge();
        charge.groups.push(group);
        charge.tell_groups();
    }

    pub(super) fn release_group(&self, group: u32) {
        let mut charge = self.charge();
        charge.groups.retain(|&guarded| guarded != group);
        charge.tell_groups();
    }

    fn charge(&self) -> MutexGuard<'_, Charge> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Charge {
    fn tell_groups(&mut self) {
        let groups: Vec<String> = self.groups.iter().map(u32::to_string).collect();
        self.tell(groups.join(" ").as_bytes());
    }

    fn tell(&mut self, line: &[u8]) {
        if let Some(input) = self.shell.as_mut().and_then(|shell| shell.stdin.as_mut()) {
            let _ = input.write_all(&[line, b"\n"].concat());
        }
    }
}

impl Drop for Warden {
    fn drop(&mut self) {
        if let Some(shell) = &mut self.charge().shell {
            let _ = shell.kill();
            let _ = shell.wait();
        }
    }
}
