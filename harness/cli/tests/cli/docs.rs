//! The manual's examples, run as transcripts, each page in a package of its own.

use std::fs;
use std::path::PathBuf;

use playtable_table::glob;

use crate::support::{Folder, checkout};

const TOKIO: &str = "tokio = '1'\n";
const RSTEST: &str = "rstest = { version = '*', default-features = false }\n";

/// The tag tells the steps from a page's tables, which are only there to be read.
const DEFAULTS: &str = "
<!-- transcripts.tags: step -->
<!-- transcripts.folder: . -->
<!-- transcripts.timeout: 30m -->
<!-- transcripts.env.CARGO_NET_OFFLINE: true -->
";

fn all_pages() -> Vec<PathBuf> {
    let pages = glob::files(checkout(), "docs/**/*.md").unwrap().into_iter().chain(["README.md".to_owned()]);
    pages.map(|page| checkout().join(page)).collect()
}

#[test]
fn each_example_prints_what_it_shows() {
    let (mut steps, mut failures) = (0, String::new());
    for path in all_pages() {
        let page = fs::read_to_string(&path).unwrap();
        let name = format!("doc_{}", path.file_stem().unwrap().to_str().unwrap().to_lowercase().replace('-', "_"));
        let folder = match page.contains("file=tests/") {
            true if page.contains("rstest::") => Folder::full_package(&name, &[TOKIO, RSTEST].concat(), &[]),
            true => Folder::package(&name, TOKIO, &[]),
            false => Folder::with(&[]),
        };
        if page.contains("```console\n") {
            folder.write("page.md", page + DEFAULTS);
            let ran = folder.playtable(&["run", "page.md", "--tag", "step", "--format", "tap"]);
            failures
                .extend((ran.code != Some(0)).then(|| format!("{}:\n{}{}", path.display(), ran.stdout, ran.stderr)));
            steps += ran.stdout.lines().filter(|line| line.starts_with("ok ")).count();
        }
    }
    assert!(failures.is_empty() && steps > 10, "{failures}");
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
