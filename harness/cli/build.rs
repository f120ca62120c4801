//! Puts the library's sources, the pinned versions and the templates into the binary, for `play` and `new`.
//!
//! A package cannot reach outside its folder, so `carried/` mirrors those parts of the repository with links, which
//! `cargo package` turns into copies. It would leave out any folder with a `Cargo.toml`, hence `Cargo.toml.link`.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

const LIBRARIES: [&str; 4] = ["core", "macros", "render", "web"];
const OTHERS: [&str; 4] = ["Cargo.toml", "Cargo.lock", "play/skeleton.rs", "play/templates"];

fn main() {
    let package = PathBuf::from(env::var_os("CARGO_MANIFEST_DIR").expect("cargo runs this"));
    let is_packaged = package.join("Cargo.toml.orig").exists();
    let libraries =
        LIBRARIES.iter().flat_map(|name| ["Cargo.toml", "src"].map(|part| format!("harness/{name}/{part}")));
    let mut list = String::new();
    for name in libraries.chain(OTHERS.map(String::from)) {
        let link = package.join(format!("carried/{name}{}", if name.contains("Cargo.") { ".link" } else { "" }));
        if !link.exists() {
            println!("cargo::warning=a package would lack {name}; make {} a link to it", link.display());
        }
        let path = if is_packaged { link } else { package.join("../..").join(&name) };
        println!("cargo::rerun-if-changed={}", path.display());
        add(&mut list, &name, &path);
    }
    let out = PathBuf::from(env::var_os("OUT_DIR").expect("cargo runs this"));
    fs::write(out.join("carried.rs"), format!("&[\n{list}]")).expect("OUT_DIR can be written");
}

fn add(list: &mut String, name: &str, path: &Path) {
    let Ok(entries) = fs::read_dir(path) else {
        let _ = writeln!(list, "({name:?}, include_bytes!({path:?})),");
        return;
    };
    let mut children: Vec<String> =
        entries.flatten().filter_map(|entry| entry.file_name().into_string().ok()).collect();
    // What editors leave comes and goes.
    children.retain(|child| !child.starts_with(['.', '#']) && !child.ends_with('~'));
    children.sort();
    for child in children {
        add(list, &format!("{name}/{child}"), &path.join(child));
    }
}
