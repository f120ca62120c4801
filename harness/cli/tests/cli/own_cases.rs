use crate::support::{Folder, PLAYTABLE, Ran, checkout};

#[test]
#[cfg_attr(windows, ignore = "it needs a real shell")]
fn the_projects_own_tables_pass() {
    let mut command = Folder::with(&[]).command(PLAYTABLE, &["run", "--strict", "--deny-warnings"]);
    Ran::from(command.current_dir(checkout())).exits(0).says(" passed, 0 failed");
}
