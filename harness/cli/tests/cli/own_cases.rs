use std::path::Path;

use crate::support::{Folder, PLAYTABLE, Ran, checkout};

#[test]
fn the_projects_own_tables_pass() {
    let mut command = Folder::with(&[]).command(PLAYTABLE, &["run", "--strict"]);
    // The tables of the web scripts find their programs there.
    let target = Path::new(env!("CARGO_TARGET_TMPDIR")).parent().unwrap();
    Ran::from(command.current_dir(checkout()).env("CARGO_TARGET_DIR", target)).exits(0).says(" passed, 0 failed");
}
