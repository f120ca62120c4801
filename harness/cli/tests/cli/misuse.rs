//! Misuse of the attribute is a compile error that says what to do.

use crate::support::Folder;

const MISUSES: &[(&str, &str)] = &[
    ("#[playtable::test] fn f() -> u8 { 1 }", "name the table, as in"),
    ("#[playtable::test(5)] fn f() {}", "expected a path in quotes"),
    ("#[playtable::test(file = \"t.csv\")] fn f() {}", "unknown option `file`"),
    ("#[playtable::test(each = \"*.txt\")] fn f() {}", "no parameter takes the file"),
    ("#[playtable::test(each = \"*.txt\", expected = \"a\")] fn f(_: &str) {}", "there is no result to hold"),
    ("#[playtable::test(\"t.csv\", expected = \"a\")] fn f() {}", "this is for the files of `each`"),
    ("playtable::commands!();", "name the tables"),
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
    ("struct S; impl S { #[playtable::test(\"t.csv\")] fn f(_: u8) {} }", "call_f_from_a_plain_function"),
    ("#[playtable::test] #[case(1, 2)] fn f(#[case] _a: u8) {}", "this case has 2 values, and the function takes 1"),
    ("#[playtable::test] #[case(1)] fn f(#[case] _a: u8, #[case] b: u8) {}", "this case has no value for `b`"),
    ("#[playtable::test] fn f(#[case] _a: u8) {}", "no case gives this parameter a value"),
    ("#[playtable::test] fn f(#[values()] _a: u8) {}", "there would be no test"),
    ("#[playtable::test] fn f(#[files(\"*.none\")] _a: u8) {}", "mend the glob"),
    ("#[playtable::test] #[case(1)] fn f(n: u8) -> u8 { n }", "nothing checks the `u8`"),
    ("#[playtable::test(rows = [1])] fn f(n: u8) -> u8 { n }", "nothing checks the `u8`"),
    ("#[playtable::test(rows = [1])] fn f(_: u8, _: u8) {}", "must give a tuple"),
    ("#[playtable::test(\"t.csv\")] fn f(#[values(1)] _a: u8) {}", "move the cases to a function of their own"),
    ("#[playtable::test] #[case(1 => is less_than 2)] fn f(n: u8) -> u8 { n }", "`is` is not supported"),
    ("#[playtable::test_case(1)] #[test_matrix([1])] fn f(_: u8) {}", "`test_matrix` is not supported"),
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
