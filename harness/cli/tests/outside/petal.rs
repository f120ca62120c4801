//! Petal itself passes the table of whole pages that the `tal` dialect passes.

use crate::support::{Folder, checkout};

#[test]
fn petal_renders_the_same_pages() {
    let [table, script] = ["cases/tal/pages.toml", "harness/cli/tests/outside/petal.pl"].map(|it| checkout().join(it));
    let [table, script] = [&table, &script].map(|path| path.to_str().unwrap());
    let ran = Folder::with(&[]).playtable(&["run", "--strict", table, "--", "perl", script, "{given}", "{dir}"]);
    ran.exits(0).says("4 passed, 0 failed");
}
