//! The lock on a file.

use std::io::{BufRead, BufReader};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use playtable_platform::Lock;

const HELD: &str = "FILE_TO_HOLD";

/// Starts this program as another process, which takes the lock if it is given one. It ends with its input.
fn bystander(file: Option<&Path>) -> Child {
    let mut command = Command::new(std::env::current_exe().unwrap());
    command.args(["--exact", "stand_by", "--ignored", "--nocapture"]).envs(file.map(|file| (HELD, file)));
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
    assert_eq!(BufReader::new(child.stderr.as_mut().unwrap()).lines().next().unwrap().unwrap(), "ready");
    child
}

#[test]
#[ignore = "the other tests start it"]
fn stand_by() {
    let _lock = std::env::var_os(HELD).map(|file| Lock::take(file.as_ref()).unwrap());
    eprintln!("ready");
    std::io::stdin().lines().next();
}

#[test]
fn it_has_one_holder_and_leaves_the_file_to_be_read() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("lock");
    std::fs::write(&file, "kept").unwrap();
    let lock = Lock::try_take(&file).unwrap().unwrap();
    assert!(Lock::try_take(&file).unwrap().is_none());
    assert_eq!(std::fs::read_to_string(&file).unwrap(), "kept");
    let mut child = bystander(None);
    drop(lock);
    assert!(Lock::try_take(&file).unwrap().is_some(), "the child has inherited it");
    child.wait().unwrap();
}

#[test]
fn it_is_freed_when_its_holder_is_killed() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("lock");
    let mut holder = bystander(Some(&file));
    assert!(Lock::try_take(&file).unwrap().is_none());
    holder.kill().and_then(|()| holder.wait()).unwrap();
    // Windows may take a moment.
    let since = Instant::now();
    while Lock::try_take(&file).unwrap().is_none() {
        assert!(since.elapsed() < Duration::from_secs(60));
        std::thread::sleep(Duration::from_millis(10));
    }
}
