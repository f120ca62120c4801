//! Types that know nothing of serde, as parameters and results. The rows are the assertions.

use std::collections::HashMap;
use std::fmt;
use std::process::ExitCode;
use std::str::FromStr;
use std::time::Duration;

use playtable::table;

/// It has only `FromStr` and `Display`.
struct Percent(u8);

impl FromStr for Percent {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        text.strip_suffix('%').and_then(|digits| digits.parse().ok()).map(Self).ok_or_else(|| "no percent".to_owned())
    }
}

impl fmt::Display for Percent {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}%", self.0)
    }
}

#[playtable::test(table![("1%", "2%", ["3%", "4%"]) => "10%", ("1%", None, []) => "1%"])]
fn parses_and_prints(first: &Percent, second: Option<Percent>, rest: Vec<Percent>) -> Percent {
    Percent(first.0 + second.iter().chain(&rest).map(|percent| percent.0).sum::<u8>())
}

#[playtable::test(table![("é", "") => 2, ([1, 2, 3], "[x") => 5])]
fn takes_bytes(borrowed: &[u8], owned: Vec<u8>) -> usize {
    borrowed.len() + owned.len()
}

#[playtable::test(table![("2s", "250ms") => 2250, ({ secs: 1, nanos: 0 }, None) => 1000])]
fn takes_times(first: Duration, second: Option<Duration>) -> u128 {
    (first + second.unwrap_or_default()).as_millis()
}

#[playtable::test(table![("a", ["b"]) => ["b", "a"]])]
fn keeps_text_for_ever(word: &'static str, mut words: Vec<&'static str>) -> Vec<&'static str> {
    words.push(word);
    words
}

#[derive(Debug, PartialEq)]
enum Token<'a> {
    Word(&'a str),
    Stop,
}

#[derive(Debug, PartialEq)]
enum Fault {
    Empty,
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("there is no text")
    }
}

fn token(text: &str) -> Token<'_> {
    if text == "." { Token::Stop } else { Token::Word(text) }
}

#[playtable::test(table![
    "a ." => Ok([Token::Word("a"), Token::Stop]),
    "." => vec![Token::Stop],
    ". ." => ["Stop", "Stop"],
    "b" => "[Word(\"b\")]",
    "" => Err(Fault::Empty),
    #[cfg(any())] "c" => no_such_value,
    #[ignore = "it would fail"] "d" => [],
])]
fn has_only_debug(text: &str) -> Result<Vec<Token<'_>>, Fault> {
    if text.is_empty() { Err(Fault::Empty) } else { Ok(text.split(' ').map(token).collect()) }
}

#[playtable::test(table!["" => None, "." => Some((Token::Stop, 1)), "ab" => (Token::Word("ab"), 2)])]
fn has_an_option_of_a_tuple(text: &str) -> Option<(Token<'_>, usize)> {
    (!text.is_empty()).then(|| (token(text), text.len()))
}

/// Its `PartialEq` is kinder than its data and its text.
#[derive(Debug, serde::Serialize)]
struct Caseless(String);

impl PartialEq for Caseless {
    fn eq(&self, other: &Self) -> bool {
        self.0.eq_ignore_ascii_case(&other.0)
    }
}

#[playtable::test(table!["ab" => Some(Caseless("AB".to_owned()))])]
fn is_compared_by_its_own_eq(text: String) -> Option<Caseless> {
    Some(Caseless(text))
}

#[playtable::test(table![0.0 => vec![f64::NAN], 1.0 => [f64::INFINITY]], table![-1.0 => [f64::NEG_INFINITY]])]
fn nan_equals_itself(n: f64) -> Vec<f64> {
    vec![n / 0.0]
}

#[playtable::test(table![0, #[exit = 3] 3])]
fn returns_an_exit_code(code: u8) -> ExitCode {
    code.into()
}

#[playtable::test(table![#[error = "inner"] 0, 0 => Ok(Err("inner")), 0 => { Err: "inner" }, 1 => Ok(Ok(1))])]
fn nests_results(n: u8) -> Result<Result<u8, &'static str>, String> {
    Ok(if n == 0 { Err("inner") } else { Ok(n) })
}

/// It has no `PartialEq`, and each such map has an order of its own.
#[derive(Debug)]
#[expect(dead_code, reason = "only `Debug` reads it")]
struct Index(HashMap<u8, Vec<u8>>);

fn index(size: u8) -> Index {
    Index((0..size).map(|n| (n, vec![n, 0])).collect())
}

#[playtable::test(table![20 => index(20)])]
fn has_maps_in_any_order(size: u8) -> Index {
    index(size)
}

#[playtable::test(table![#[redact("[N]" = "[0-9]+")] "a1" => Some("a[N]".to_owned()), #[crlf] "a\r\n" => Some("a\n".to_owned())])]
fn is_redacted_first(text: String) -> Option<String> {
    Some(text)
}
