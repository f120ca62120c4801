//! What is being tried here, in a sentence.

// Each column of the table feeds the parameter of its name. Editing the table compiles nothing.
#[playtable::test("csv.csv")]
fn placeholder(word: &str, times: usize) -> String {
    // Your code goes here.
    word.repeat(times)
}

playtable::main!();
