//! The manual's examples, run as a reader would.
//!
//! A fenced block marked `file=PATH` is added to that file. A `console` block is run, and must print what it shows,
//! with `...` for any lines and times left aside.

use std::fs;
use std::path::{Path, PathBuf};

use crate::support::{Folder, checkout};

const TOKIO: &str = "tokio = '1'\n";
const RSTEST: &str = "rstest = { version = '*', default-features = false }\n";

fn pages(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    paths
        .flat_map(|path| if path.is_dir() { pages(&path) } else { vec![path] })
        .filter(|path| path.extension().is_some_and(|kind| kind == "md"))
        .collect()
}

fn all_pages() -> Vec<PathBuf> {
    [pages(&checkout().join("docs")), vec![checkout().join("README.md")]].concat()
}

/// Each fenced block's heading and text.
fn blocks(page: &str) -> impl Iterator<Item = (&str, String)> {
    page.split("\n```")
        .skip(1)
        .step_by(2)
        .filter_map(|block| block.split_once('\n'))
        .map(|(heading, text)| (heading, format!("{text}\n")))
}

fn without_time(line: &str) -> &str {
    let is_time = |end: &str| end.strip_suffix('s').is_some_and(|seconds| seconds.parse::<f64>().is_ok());
    line.rsplit_once(" in ").filter(|(_, end)| is_time(end)).map_or(line, |(start, _)| start).trim_end()
}

fn fits(shown: &[&str], printed: &[&str]) -> bool {
    match (shown, printed) {
        (["...", rest @ ..], _) => (0..=printed.len()).any(|skipped| fits(rest, &printed[skipped..])),
        ([line, shown @ ..], [other, printed @ ..]) => {
            without_time(line) == without_time(other) && fits(shown, printed)
        }
        _ => shown.is_empty() && printed.iter().all(|line| line.is_empty()),
    }
}

#[test]
fn each_example_prints_what_it_shows() {
    let mut commands = 0;
    for path in all_pages() {
        let page = fs::read_to_string(&path).unwrap();
        let name = format!("doc_{}", path.file_stem().unwrap().to_str().unwrap().to_lowercase().replace('-', "_"));
        let folder = match page.contains("file=tests/") {
            true if page.contains("rstest::") => Folder::full_package(&name, &[TOKIO, RSTEST].concat(), &[]),
            true => Folder::package(&name, TOKIO, &[]),
            false => Folder::with(&[]),
        };
        for (heading, text) in blocks(&page) {
            if let Some((_, file)) = heading.split_once(" file=") {
                folder.write(file, fs::read_to_string(folder.path(file)).unwrap_or_default() + &text);
            }
            for step in format!("\n{text}").split("\n$ ").skip(1).filter(|_| heading == "console") {
                let (command, shown) = step.split_once('\n').unwrap_or((step, ""));
                let printed =
                    folder.run("sh", &["-c", &format!("export CARGO_NET_OFFLINE=true; exec 2>&1; {command}")]).stdout;
                let lines = |text| str::lines(text).collect::<Vec<_>>();
                assert!(fits(&lines(shown), &lines(&printed)), "{}: `{command}` printed:\n{printed}", path.display());
                commands += 1;
            }
        }
    }
    assert!(commands > 10);
}

#[test]
fn each_link_leads_to_a_file() {
    for path in all_pages() {
        let page = fs::read_to_string(&path).unwrap();
        let prose = page.split("\n```").step_by(2).flat_map(|prose| prose.split('`').step_by(2));
        let links = prose.flat_map(|prose| prose.split("](").skip(1)).filter_map(|rest| rest.split([')', '#']).next());
        for link in links.filter(|link| !link.is_empty() && !link.starts_with("http")) {
            assert!(path.with_file_name(link).exists(), "{}: {link}", path.display());
        }
    }
}
