//! Cases, values and fixtures as rstest spells them, with arrows and rows that code makes. Each must pass.

use std::collections::{BTreeMap, HashMap};
use std::net::SocketAddr;
use std::num::ParseIntError;
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use playtable::{fixture, table, test as rstest, test_case};

/// It has no trait at all, and cannot leave its thread.
struct Opaque(Rc<u8>);

fn thread_name() -> String {
    std::thread::current().name().unwrap_or_default().to_owned()
}

#[rstest]
#[case(Opaque(Rc::new(1)), "case_1")]
#[case::with_a_name(Opaque(Rc::new(1)), "case_2_with_a_name")]
fn is_named_as_by_rstest(#[case] value: Opaque, #[case] name: &str) {
    assert_eq!(*value.0, 1);
    assert_eq!(thread_name(), format!("cases::is_named_as_by_rstest::{name}"));
}

#[rstest]
#[case::one(1)]
fn combines(#[case] a: i8, #[values(-1, 2 + 3)] b: i8, #[values("x y")] c: String) {
    let middle = if b < 0 { "b_1__1" } else { "b_2_2_3" };
    assert_eq!((a, c.as_str()), (1, "x y"));
    assert_eq!(thread_name(), format!("cases::combines::case_1_one::{middle}::c_1___xy__"));
}

#[rstest]
fn takes_files(
    #[files("tests/cases/*.csv")]
    #[exclude("gr.*t")]
    path: PathBuf,
) {
    assert!(path.is_file() && path.ends_with("tests/cases/add.csv"));
    assert_eq!(thread_name(), "cases::takes_files::path_1_tests_cases_add_csv");
}

#[rstest]
#[case("127.0.0.1:80", 80)]
fn parses_text(#[case] address: SocketAddr, #[case] port: u16) {
    assert_eq!(address.port(), port);
}

#[rstest]
#[case("ab", [1, 2], |n| n * 2)]
#[case(String::from("ab"), vec![1, 2], |n| n + n)]
fn is_generic<T: AsRef<str>>(#[case] text: T, #[case] items: impl AsRef<[u8]>, #[case] double: fn(usize) -> usize) {
    assert_eq!(double(text.as_ref().len()), 2 * items.as_ref().len());
}

#[rstest]
#[case(1)]
#[should_panic(expected = "divide by zero")]
#[case(0)]
#[ignore = "it would fail"]
#[case(7)]
#[timeout(Duration::from_secs(50))]
fn has_marks_on_cases(#[case] n: u8) -> Result<(), String> {
    if 6 / n == 6 { Ok(()) } else { Err("not six".to_owned()) }
}

#[rstest(a, b, case(1, 2), case::named(2, 3))]
fn has_the_older_spelling(a: u8, b: u8) {
    assert_eq!(a + 1, b);
}

#[fixture]
fn user(#[default("Ann")] name: &str, #[default(30)] age: u8) -> (String, u8) {
    (name.to_owned(), age)
}

#[fixture]
fn greeting(#[with("Cy")] user: (String, u8)) -> String {
    format!("Hello, {}", user.0)
}

#[rstest]
fn takes_fixtures(
    user: (String, u8),
    #[from(user)]
    #[with("Bo", 4)]
    (name, age): (String, u8),
    greeting: String,
) {
    assert_eq!((user, name, age), (("Ann".to_owned(), 30), "Bo".to_owned(), 4));
    assert_eq!(greeting, "Hello, Cy");
}

static MADE: AtomicUsize = AtomicUsize::new(0);

#[fixture]
#[once]
fn costly() -> usize {
    MADE.fetch_add(1, Ordering::SeqCst)
}

#[rstest]
fn makes_it_once(costly: &usize, #[values(1, 2)] n: u8) {
    assert_eq!((*costly, MADE.load(Ordering::SeqCst)), (0, 1));
    assert_eq!(thread_name(), format!("cases::makes_it_once::n_{n}_{n}"));
}

#[fixture]
async fn late() -> u8 {
    5
}

#[rstest]
#[case(async { 2 })]
async fn takes_futures(
    #[future] late: u8,
    #[case]
    #[future(awt)]
    n: u8,
) {
    assert_eq!(late.await + n, 7);
}

#[rstest]
#[awt]
async fn needs_no_runtime(#[future] late: u8) {
    assert_eq!(late, 5);
}

#[derive(Debug, PartialEq)]
enum Fault {
    Empty,
    Bad(ParseIntError),
}

#[rstest("tests/cases/add.csv")]
#[case(1, 2 => 3)]
#[case(i64::MAX, 1 => panics "overflow")]
fn has_cases_and_a_table(a: i64, b: i64) -> i64 {
    a.checked_add(b).expect("overflow")
}

#[rstest]
#[case("7" => Ok(7))]
#[case("" => matches Err(Fault::Empty))]
#[case("x" => matches Err(Fault::Bad(cause)) if cause.to_string().contains("digit"))]
fn has_arrows(text: &str) -> Result<u8, Fault> {
    if text.is_empty() { Err(Fault::Empty) } else { text.parse().map_err(Fault::Bad) }
}

#[test_case(2, 2 => 4; "Small numbers")]
#[test_case(-1, 1 => 0)]
fn is_spelled_as_for_test_case(a: i8, b: i8) -> i8 {
    let name = if a > 0 { "test_case_1_small_numbers" } else { "test_case_2_1_1_expects_0" };
    assert_eq!(thread_name(), format!("cases::is_spelled_as_for_test_case::{name}"));
    a + b
}

#[rstest(table![(1, 2) => 3, { a: 2, b: 2, expected: 4 }, (1, 1, 2)])]
fn asserts(a: u8, b: u8, expected: u8) {
    assert_eq!(a + b, expected);
}

#[rstest(table![[1, 2] => 3, [1, 2, 3] => 6])]
fn asserts_and_returns(items: Vec<u8>, expected: u8) -> u8 {
    assert!(items.iter().all(|item| *item < expected));
    items.iter().sum()
}

#[rstest(rows = (1..4).map(|n| ("x".repeat(n), n)))]
fn takes_rows_from_code(text: &str, _expected: usize) -> usize {
    text.len()
}

#[rstest(rows = [(1, Opaque(Rc::new(1)), u8::count_ones as fn(u8) -> u32)])]
fn takes_rows_of_any_type(n: u32, value: Opaque, count: fn(u8) -> u32) {
    assert_eq!(count(*value.0), n);
}

#[rstest(rows = (0..20).map(|n| (n, n * n)).collect::<HashMap<u32, u32>>())]
fn takes_rows_in_any_order(n: u32, square: u32) {
    assert_eq!(n * n, square);
}

#[rstest(rows = [BTreeMap::from([(1, 1)])])]
fn takes_lone_values(map: BTreeMap<u8, u8>, #[fixture] greeting: String) {
    assert_eq!((map.len(), greeting.len()), (1, 9));
}

#[rstest]
#[case(async { 1 })]
#[cfg_attr(any(), case(async { 2 }))]
#[should_panic(expected = "left: 3")]
#[case(async { 3 })]
#[tokio::test]
#[awt]
async fn runs_inside_another_attribute(
    #[case]
    #[future]
    n: u8,
) {
    tokio::time::sleep(Duration::from_millis(1)).await;
    assert_eq!(n, 1);
}
