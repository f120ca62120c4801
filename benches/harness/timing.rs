//! Timing whole commands, and printing how two compare.

use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

pub enum Target {
    /// At most this many times the peer's time.
    AtMost(f64),
    /// At least this many times faster.
    Faster(f64),
}

/// How long the command takes. Its output must hold `proof`, which shows that it did the work.
pub fn time(mut command: Command, proof: &str) -> Duration {
    let since = Instant::now();
    let output = command.output().unwrap();
    let elapsed = since.elapsed();
    let printed = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    assert!(
        printed.contains(proof),
        "{command:?} did not print {proof:?}:\n{}",
        &printed[printed.floor_char_boundary(printed.len().saturating_sub(2000))..]
    );
    elapsed
}

/// The most memory that the command's own process holds, in megabytes.
pub fn peak_memory(mut command: Command) -> u64 {
    let mut child = command.stdout(Stdio::null()).spawn().unwrap();
    let mut kilobytes = 0;
    while child.try_wait().unwrap().is_none() {
        let status = std::fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap_or_default();
        let peak =
            status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.trim().strip_suffix(" kB")?.parse().ok());
        kilobytes = peak.unwrap_or(kilobytes);
        std::thread::sleep(Duration::from_millis(5));
    }
    assert!(child.wait().unwrap().success() && kilobytes > 0);
    kilobytes * 1024 / 1_000_000
}

/// Takes turns, so that both sides meet the same noise, and gives each side's median.
pub fn race(turns: usize, mut ours: impl FnMut() -> Duration, mut theirs: impl FnMut() -> Duration) -> [Duration; 2] {
    let (ours, theirs): (Vec<_>, Vec<_>) = (0..turns).map(|_| (ours(), theirs())).unzip();
    [ours, theirs].map(|mut times| {
        times.sort();
        times[turns / 2]
    })
}

pub fn report(work: &str, peer: &str, [ours, theirs]: [Duration; 2], target: Target) {
    let ratio = ours.div_duration_f64(theirs);
    let (ratio, target, is_met) = match target {
        Target::AtMost(most) => (format!("{ratio:.2}x its time"), format!("at most {most}x"), ratio <= most),
        Target::Faster(least) => {
            (format!("{:.1}x faster", 1.0 / ratio), format!("{least}x faster"), 1.0 / ratio >= least)
        }
    };
    let [ours, theirs] = [ours, theirs].map(|time| format!("{:.3} s", time.as_secs_f64()));
    println!("| {work} | {ours} | {peer} | {theirs} | {ratio} | {target}{} |", if is_met { "" } else { ": missed" });
}
