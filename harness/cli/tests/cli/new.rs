//! `playtable new`. That what it writes passes is tested with `play`.

use rstest::rstest;

use crate::support::Folder;

#[rstest]
#[case("primes", "play/primes.rs", "fn primes(")]
#[case("primes.rs", "play/primes.rs", "fn primes(")]
#[case("./primes", "primes.rs", "fn primes(")]
#[case("ideas/new/Big-Primes", "ideas/new/Big-Primes.rs", "fn big_primes(")]
#[case("loop", "play/loop.rs", "fn placeholder(")]
#[case("main", "play/main.rs", "fn placeholder(")]
#[case("2 é", "play/2 é.rs", "fn placeholder(")]
fn the_name_decides_the_file_and_the_function(#[case] name: &str, #[case] file: &str, #[case] function: &str) {
    let folder = Folder::with(&[]);
    folder.playtable(&["new", name]).exits(0).says(file).says("next: playtable play ");
    assert!(folder.read(file).contains(function));
}

#[rstest]
#[case(&["a\"b"], "cannot name an experiment")]
#[case(&[".."], "cannot name an experiment")]
#[case(&["a", "--template", "cvs"], "did you mean `csv`?")]
#[case(&["a", "--template", "gone.rs"], "cannot read the template gone.rs")]
fn a_wrong_call_writes_nothing(#[case] arguments: &[&str], #[case] message: &str) {
    let folder = Folder::with(&[]);
    folder.playtable(&[&["new"], arguments].concat()).exits(2).says(message);
    assert!(!folder.path("play").exists());
}

#[rstest]
fn no_file_is_overwritten(#[values("play/a.rs", "play/a.csv")] file: &str) {
    let folder = Folder::with(&[(file, "mine")]);
    folder.playtable(&["new", "a", "--template", "csv"]).exits(2).says(&format!("{file} exists"));
    assert_eq!(folder.read(file), "mine");
    assert_eq!(folder.path("play").read_dir().unwrap().count(), 1);
}

#[test]
fn a_template_of_ones_own_brings_the_files_that_it_names_and_not_its_output() {
    let code = "#[playtable::test(\"old.csv\", \"gold.csv\")]\nfn placeholder() {}\n";
    let shared = format!("{code}\n// ---- shared by playtable ----\n// stdout:\n// ---- end of shared output ----\n");
    let folder = Folder::with(&[("mine/old.rs", &shared), ("mine/old.csv", "a,b"), ("mine/old.bak", "")]);
    folder.playtable(&["new", "fresh", "--template", "mine/old.rs"]).exits(0);
    assert_eq!(folder.read("play/fresh.rs"), "#[playtable::test(\"fresh.csv\", \"gold.csv\")]\nfn fresh() {}\n");
    assert_eq!(folder.read("play/fresh.csv"), "a,b");
    assert!(!folder.path("play/fresh.bak").exists());
}
