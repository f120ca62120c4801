//! Misuse of the attribute is a compile error that says what to do.

use crate::support::Folder;

const MISUSES: &[(&str, &str)] = &[
    ("#[playtable::test] fn f() -> u8 { 1 }", "name the table, as in"),
    ("#[playtable::test(5)] fn f() {}", "expected a path in quotes"),
    ("#[playtable::test(file = \"t.csv\")] fn f() {}", "unknown option `file`"),
    ("#[playtable::test(\"t.csv\")] struct S;", "goes on a function"),
    ("#[playtable::test(\"t.csv\")] fn f<T>(_: T) {}", "call the generic function from a plain one"),
    ("#[playtable::test(\"t.csv\")] fn f(_: impl Copy) {}", "name it in place of `impl`"),
    ("struct S; impl S { #[playtable::test(\"t.csv\")] fn f(&self) {} }", "cannot feed `self`"),
    ("#[playtable::test(\"t.csv\")] unsafe fn f() {}", "call it from a safe one"),
    ("#[playtable::test(\"t.csv\")] #[test] fn f() {}", "makes the test"),
    ("#[playtable::test(\"t.csv\")] #[should_panic] fn f() {}", "set `panic = true`"),
    ("#[playtable::test(\"t.csv\")] #[playtable::test(\"u.csv\")] fn f() {}", "in one attribute"),
    ("#[playtable::test(\"t.csv\", runtime = g)] fn f() {}", "this function is not one"),
    (
        "struct Out; #[playtable::test(\"t.csv\")] fn f() -> Out { Out }",
        "playtable cannot compare a `Out` with a table",
    ),
    ("struct In; #[playtable::test(\"t.csv\")] fn f(_: In) {}", "Deserialize"),
];

#[test]
fn each_misuse_is_explained_on_its_own_line() {
    let source: String =
        MISUSES.iter().enumerate().map(|(index, (code, _))| format!("mod m{index} {{ {code} }}\n")).collect();
    let package = Folder::package("misuse", "", &[("tests/misuse.rs", &source)]);
    let ran = package.run("cargo", &["test", "--offline", "--no-run", "--message-format=short"]).exits(101);
    for (line, (code, message)) in (1..).zip(MISUSES) {
        let place = format!("tests/misuse.rs:{line}:");
        assert!(
            ran.stderr.lines().any(|error| error.starts_with(&place) && error.contains(message)),
            "{code}\n{}",
            ran.stderr
        );
    }
}
