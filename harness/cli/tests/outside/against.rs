//! The manual's example of holding `tal` to the real Petal.

use crate::support::{Folder, checkout};

/// The blocks of docs/exploring.md that name these files.
fn from_the_manual(files: &[&str]) -> Folder {
    let (page, folder) = (std::fs::read_to_string(checkout().join("docs/exploring.md")).unwrap(), Folder::with(&[]));
    for file in files {
        let (_, block) = page.split_once(&format!(" file={file}\n")).unwrap();
        folder.write(file, block.split_once("```").unwrap().0);
    }
    folder
}

#[test]
fn tal_agrees_with_petal_and_a_known_fault_of_petal_shows() {
    let folder = from_the_manual(&["cases/petal.pl", "cases/pages.toml"]);
    let against = ["cases/pages.toml", "--against", "perl {dir}/petal.pl {given}"];
    folder.playtable(&[&["run"], &against[..]].concat()).exits(0).says("2 passed");
    folder.playtable(&[&["explore", "--runs", "40", "--seed", "1"], &against[..]].concat()).exits(0).says("40 inputs");

    let row =
        "[[case]]\ngiven = { template = '<p petal:repeat=\"n all\">${repeat/inner}</p>', data.all = [1, 2, 3] }\n";
    folder.write("cases/pages.toml", folder.read("cases/pages.toml") + row);
    folder
        .playtable(&[&["run"], &against[..]].concat())
        .exits(1)
        .says("2 passed, 1 failed")
        .says("- <p>0</p><p>1</p><p>1</p>");
}
