//! Every kind of function that the attribute takes. The rows are the assertions.

use std::collections::BTreeMap;
use std::path::Path;
use std::time::Duration;

use playtable::{Inline, table};
use rstest::fixture;
use serde::{Deserialize, Serialize};

#[playtable::test("tests/cases/add.csv")]
fn add(a: i64, b: i64) -> i64 {
    a + b
}

#[test]
fn the_function_stays_callable() {
    assert_eq!(add(20, 22), 42);
}

#[playtable::test("tests/cases/gr*.csv")]
fn greet(name: &str) -> String {
    format!("Hello, {name}")
}

#[derive(Deserialize)]
struct Person<'a> {
    name: &'a str,
    born: u16,
    #[serde(default)]
    roles: Vec<Role>,
}

#[derive(Deserialize, PartialEq)]
enum Role {
    Author,
    Editor(String),
}

#[derive(Serialize)]
struct Profile {
    initial: char,
    century: u16,
    roles: usize,
}

#[playtable::test("tests/cases/people.toml")]
fn profile(person: Person<'_>) -> Result<Profile, &'static str> {
    let initial = person.name.chars().next().ok_or("no name")?;
    Ok(Profile { initial, century: person.born / 100 + 1, roles: person.roles.len() })
}

const HALVES: Inline = table![
    4 => 2,
    170141183460469231731687303715884105726 => Ok(85070591730234615865843651857942052863),
    3 => Err("3 is odd"),
    #[error] 5,
    #[todo = "rounds the wrong way"] -1 => 0,
    #[name = "quiet", stdout(lines = 0)] 0 => 0,
    (1 + 2) * 4 => 6,
];

#[playtable::test(HALVES)]
fn half(n: i128) -> Result<i128, String> {
    if n % 2 == 0 { Ok(n / 2) } else { Err(format!("{n} is odd")) }
}

#[playtable::test(table![
    (["b", "a"], "x/y.txt", Some(1)) => ["a", "b", "txt"],
    { words: ["c"], path: "z" } => ["c"],
    ([], "z", None) => [],
])]
fn borrows<'a>(words: &mut [&'a str], path: &'a Path, _limit: Option<u8>) -> Vec<&'a str> {
    words.sort_unstable();
    words.iter().copied().chain(path.extension().and_then(|extension| extension.to_str())).collect()
}

#[playtable::test(table![{ "1": 0.5, "20": 0.25 } => { "2": 0.1, "40": 0.05 }])]
fn keyed_by_numbers(weights: BTreeMap<u8, f32>) -> BTreeMap<u8, f32> {
    weights.into_iter().map(|(key, weight)| (2 * key, weight / 5.0)).collect()
}

#[derive(Debug, PartialEq)]
enum Sign {
    Plus,
    Minus(u8),
}

#[playtable::test(table![1 => "Plus", 2 => Sign::Plus, -3 => "Minus(3)", #[error = "Plus"] 0])]
fn only_debug(n: i8) -> Result<Sign, Sign> {
    match n {
        0 => Err(Sign::Plus),
        1.. => Ok(Sign::Plus),
        _ => Ok(Sign::Minus(n.unsigned_abs())),
    }
}

#[playtable::test(table![#[stdout = "hi\n"] () => ()])]
fn takes_and_returns_nothing() {
    println!("hi");
}

#[playtable::test(table![(3, 4) => 12])]
fn takes_a_pattern((width, height): (u32, u32)) -> u32 {
    width * height
}

#[cfg(feature = "tokio")]
#[playtable::test(table![1 => 1, 2 => 2])]
async fn awaits_a_timer(millis: u64) -> u64 {
    tokio::time::sleep(Duration::from_millis(millis)).await;
    tokio::spawn(async move { millis }).await.unwrap()
}

fn on_own_runtime<F: Future>(future: F) -> F::Output {
    println!("own runtime");
    tokio::runtime::Builder::new_current_thread().enable_time().build().unwrap().block_on(future)
}

#[playtable::test(table![#[stdout = "own runtime\n"] "x" => "x"], runtime = on_own_runtime)]
async fn picks_its_runtime(text: &str) -> String {
    tokio::time::sleep(Duration::from_millis(1)).await;
    text.to_owned()
}

#[fixture]
fn base(#[default(100)] start: i64) -> i64 {
    start
}

#[fixture]
async fn late() -> i64 {
    1000
}

#[playtable::test(table![1 => 1108])]
async fn takes_fixtures(
    #[fixture] base: i64,
    n: i64,
    #[from(base)]
    #[with(7)]
    other: i64,
    #[future] late: i64,
) -> i64 {
    base + n + other + late
}

#[playtable::test(table![#[argv = ["--exact", "a b"]] () => ["--exact", "a b"], () => []])]
fn sees_its_argv() -> Vec<String> {
    playtable::args().skip(1).collect()
}
