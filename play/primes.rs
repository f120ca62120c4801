//! Can a regular expression tell a prime? The old idiom needs back-references, which the `regex` crate lacks, so
//! this tries one pattern for each divisor, and holds it to the same rows as trial division.

const ROWS: playtable::Inline = playtable::table![
    // given => is it prime?
    0 => false,
    1 => false,
    2 => true,
    9 => false,
    17 => true,
    91 => false,
    97 => true,
];

#[playtable::test(ROWS)]
fn by_division(n: usize) -> bool {
    n >= 2 && (2..=n.isqrt()).all(|divisor| n % divisor != 0)
}

#[playtable::test(ROWS)]
fn by_pattern(n: usize) -> bool {
    let tally = "1".repeat(n);
    let splits_into = |size| regex::Regex::new(&format!("^(1{{{size}}})+$")).unwrap().is_match(&tally);
    n >= 2 && !(2..n).any(splits_into)
}

playtable::main!();
