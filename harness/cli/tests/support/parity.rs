//! A user's package: an odd-or-even function whose table is wrong about 17, PI and 4423.

use super::Folder;

const TABLE: &str = "given,expected\n0,0\n1,1\n2,0\n3,1\n4,0\n17,0\n42,0\nPI,0\n4423,0\n-0.5,0\n";

const EXTRAS: &str = r#"case = [
    { name = "prints", given = 2, stdout = "checking 2\n" },
    { name = "prints wrongly", given = 2, stdout = "checking 3\n" },
    { name = "open", given = 2 },
    { name = "skipped", given = 2, expected = 0, skip = "too slow" },
    { name = "needs php", given = 2, expected = 0, requires = ["no-such-php"] },
    { name = "unfinished", given = 2, expected = 1, todo = "some day" },
    { name = "two\nlines # SKIP", given = 2, expected = 0 },
]"#;

const FUNCTION: &str = r#"
fn parity(given: &str) -> i64 {
    println!("checking {given}");
    let modulus = if given == "PI" { 0 } else { 2 };
    let number = given.parse::<f64>().unwrap_or(0.0) as i64;
    number - number / modulus * modulus
}
"#;

impl Folder {
    /// The function stands in `src/`, and in the `harness = false` target that has the package's name.
    pub fn parity_package(name: &str) -> Self {
        let library = format!(
            "#![forbid(unsafe_code)]\n#![deny(warnings)]\n#[cfg(test)]\nmod tests {{\n#[playtable::test(\"cases/parity.csv\")]{FUNCTION}}}"
        );
        let rows = format!(
            "#![forbid(unsafe_code)]\n#![deny(warnings)]\n#[playtable::test(\"cases\")]{FUNCTION}playtable::main!();"
        );
        let files = [
            ("src/lib.rs", library.as_str()),
            (&format!("tests/{name}.rs"), &rows),
            ("cases/parity.csv", TABLE),
            ("cases/extras.toml", EXTRAS),
        ];
        Self::package(name, &format!("[[test]]\nname = {name:?}\nharness = false\n"), &files)
    }
}
