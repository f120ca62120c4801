//! What is being tried here, in a sentence.

const ROWS: playtable::Inline = playtable::table![
    // given => expected. Leave out `=> expected` to just see what happens.
    0 => 0,
    2 => 4,
    -3 => 9,
];

#[playtable::test(ROWS)]
fn placeholder(n: i64) -> i64 {
    // Your code goes here.
    n * n
}

playtable::main!();
