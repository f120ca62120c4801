//! What does `as` do to a float that does not fit? A row with no expectation just shows what happened.

const ROWS: playtable::Inline = playtable::table!["255.9", "256", "-0.9", "-1", "inf", "NaN", "one"];

#[playtable::test(ROWS)]
fn as_a_byte(text: &str) -> Option<u8> {
    text.parse().ok().map(|number: f64| number as u8)
}

playtable::main!();
