//! Is a number odd? Some of the hopes below are wrong, and one input is no number at all.

const ROWS: playtable::Inline = playtable::table![
    // given => expected
    0 => 0,
    1 => 1,
    2 => 0,
    3 => 1,
    4 => 0,
    #[todo = "17 is odd, so the table is wrong"] 17 => 0,
    42 => 0,
    #[todo = "divides by zero"] "PI" => 0,
    #[todo = "4423 is odd too"] 4423 => 0,
    -0.5 => 0,
];

#[playtable::test(ROWS)]
fn parity(given: serde_json::Value) -> i64 {
    // A panic ends only its own row.
    let (number, divisor) = given.as_f64().map_or((0, 0), |number| (number as i64, 2));
    number % divisor
}

playtable::main!();
