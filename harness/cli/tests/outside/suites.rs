//! Public suites, each from its own files against a published implementation, and beside a plain loop.
//!
//! The suites are under other licences, so `PLAYTABLE_SUITES` names the folder that holds them.

use std::fs;

use rstest::rstest;

use crate::support::{Folder, checkout};

/// The tables and subjects of `suites/`, beside a link to the suites.
fn laid_out() -> Folder {
    let folder = Folder::copy_of("harness/cli/tests/outside/suites");
    fs::copy(checkout().join("harness/cli/tests/outside/toml-test/decode.py"), folder.path("decode.py")).unwrap();
    let suites = std::env::var("PLAYTABLE_SUITES").expect("PLAYTABLE_SUITES names the folder of the suites");
    folder.run("ln", &["-s", &suites, "suites"]).exits(0);
    folder
}

#[rstest]
#[case("wpt-url", 869, ["node", "url.mjs"])]
#[case("json-schema", 1219, ["python3", "loops.py"])]
#[case("exercism", 15, ["python3", "loops.py"])]
#[case("mustache", 136, ["python3", "loops.py"])]
#[case("json-patch", 95, ["python3", "loops.py"])]
#[case("uritemplate", 117, ["python3", "loops.py"])]
#[case("toml-valid", 61, ["python3", "loops.py"])]
#[case("toml-invalid", 43, ["python3", "loops.py"])]
#[case("unicode-graphemes", 602, ["perl", "subjects.pl"])]
#[case("unicode-normalization", 25, ["perl", "subjects.pl"])]
#[case("html5lib", 69, ["python3", "loops.py"])]
#[case("publicsuffix", 78, ["python3", "loops.py"])]
fn has_the_verdicts_of_a_plain_loop(#[case] suite: &str, #[case] count: usize, #[case] plain_loop: [&str; 2]) {
    let [program, file] = plain_loop;
    let (folder, table) = (laid_out(), format!("{suite}.toml"));
    let ran = folder.playtable(&["run", &table, "--format", "json"]);
    let verdicts = ran.column("status");
    assert_eq!(verdicts.len(), count, "{}", ran.stderr);
    assert_eq!(verdicts, folder.run(program, &[file, suite]).exits(0).stdout.lines().collect::<Vec<_>>());
    // Two runs that break in the same way would agree too.
    let passed = verdicts.iter().filter(|verdict| *verdict == "pass").count();
    assert!(4 * passed > 3 * count, "only {passed} of {count} pass");
    println!("{suite}: {passed} of {count} pass");

    if folder.read(&table).starts_with("from") {
        let mut places: Vec<String> = ran.rows().iter().map(|row| format!("{}:{}", row["file"], row["line"])).collect();
        assert!(places.iter().all(|place| place.starts_with("\"suites/")), "{places:?}");
        places.dedup();
        assert_eq!(places.len(), count, "each row has a line of its own");
    }

    folder.write(&table, folder.read(&table) + "known_failures = \"known.failures\"\n");
    assert!(folder.read(&table).lines().count() <= 10);
    folder.playtable(&["run", &table, "--record-failures"]).exits(0);
    let failed = verdicts.iter().filter(|verdict| *verdict == "fail").count();
    assert_eq!(folder.read("known.failures").lines().count(), failed);
    folder.playtable(&["run", &table, "--strict", "--deny-warnings"]).exits(0).says(&format!("{passed} passed"));
}
