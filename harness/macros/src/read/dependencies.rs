//! Which crates the user's code can name.

use std::{env, fs};

/// `None` where the macro does not run inside the compiler, as in an editor, or cannot see its arguments.
///
/// Those say exactly what the manifest's features, targets and renamings come to.
pub fn has_crate(name: &str) -> Option<bool> {
    let mut arguments = Vec::new();
    for argument in env::args_os().flat_map(|argument| argument.into_string()) {
        match argument.strip_prefix('@').and_then(|path| fs::read_to_string(path).ok()) {
            Some(lines) => arguments.extend(lines.lines().map(str::to_owned)),
            None => arguments.push(argument),
        }
    }
    let mut found = None;
    for pair in arguments.windows(2) {
        if let Some(given) = if pair[0] == "--extern" { Some(&*pair[1]) } else { pair[1].strip_prefix("--extern=") } {
            // It is written `OPTIONS:NAME=PATH`, or just `NAME`.
            let given = given.split('=').next().and_then(|given| given.rsplit(':').next());
            found = found.max(Some(given == Some(name)));
        }
    }
    found
}
