//! The code is held to the lists of modules in `docs/architecture.md`.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use regex::Regex;

/// Each top-level module of a crate, and the others that it uses.
type Imports = BTreeMap<String, BTreeSet<String>>;

fn checkout() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(2).unwrap()
}

fn sources(path: &Path) -> Vec<PathBuf> {
    match fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| sources(&entry.unwrap().path())).collect(),
        Err(_) => Vec::from_iter(path.extension().is_some_and(|kind| kind == "rs").then(|| path.to_owned())),
    }
}

fn imports(folder: &str) -> Imports {
    let root = checkout().join(folder).join("src");
    let [comment, path, word] =
        [r"//.*", r"(?:[^$]crate|(super))::(\w+|\{[^;]*)", r"\w+"].map(|pattern| Regex::new(pattern).unwrap());
    let mut imports = Imports::new();
    // The engine's saved form needs one list of every dialect's operations.
    let is_exempt = |file: &PathBuf| ["tests.rs", "program/extension.rs"].iter().any(|name| file.ends_with(name));
    for file in sources(&root).into_iter().filter(|file| !is_exempt(file)) {
        let module = Path::new(file.strip_prefix(&root).unwrap().iter().next().unwrap()).with_extension("");
        let is_top = file.with_extension("") == root.join(&module) || file == root.join(&module).join("mod.rs");
        let code = fs::read_to_string(&file).unwrap();
        let code = comment.replace_all(code.split("#[cfg(test)]").next().unwrap(), "");
        let paths = path.captures_iter(&code).filter(|found| is_top || found.get(1).is_none());
        let used = paths.flat_map(|found| word.find_iter(found.get(2).unwrap().as_str()));
        imports.entry(module.to_str().unwrap().to_owned()).or_default().extend(used.map(|it| it.as_str().to_owned()));
    }
    imports.retain(|module, _| module != "lib" && module != "main");
    let modules: BTreeSet<String> = imports.keys().cloned().collect();
    imports.iter_mut().for_each(|(module, used)| used.retain(|other| other != module && modules.contains(other)));
    imports
}

#[test]
fn each_module_uses_only_those_listed_above_it() {
    let page = fs::read_to_string(checkout().join("docs/architecture.md")).unwrap();
    let lists: Vec<&str> = page.split("| Module of `").skip(1).collect();
    assert!(lists.len() >= 2);
    for (folder, list) in lists.iter().map(|list| list.split_once('`').unwrap()) {
        let cells = list.lines().skip(2).map_while(|line| line.split('|').nth(1));
        let listed: Vec<&str> = cells.flat_map(|cell| cell.split('`').skip(1).step_by(2)).collect();
        let imports = imports(folder);
        assert_eq!(BTreeSet::from_iter(listed.iter().copied()), imports.keys().map(String::as_str).collect());
        for (place, module) in listed.iter().enumerate() {
            let below: Vec<_> =
                imports[*module].iter().filter(|used| !listed[..place].contains(&used.as_str())).collect();
            assert!(below.is_empty(), "in {folder}, `{module}` uses {below:?}");
        }
    }
}

#[test]
fn no_crate_has_modules_that_import_each_other() {
    for entry in fs::read_dir(checkout().join("harness")).unwrap() {
        let folder = format!("harness/{}", entry.unwrap().file_name().to_str().unwrap());
        let mut left = imports(&folder);
        while let Some(free) = left.iter().find(|(_, used)| used.iter().all(|it| !left.contains_key(it))) {
            left.remove(&free.0.clone());
        }
        assert!(left.is_empty(), "in {folder}, there is a circle among {:?}", left.keys());
    }
}
