//! What is being tried here, in a sentence.

use playtable_render::{Result, Value, html_template};

const ROWS: playtable::Inline = playtable::table![
    // the template's data => the page
    { name: "Ada" } => "<p>Hello, Ada!</p>",
    { name: "<script>" } => "<p>Hello, &lt;script&gt;!</p>",
    {} => "<p>Hello, stranger!</p>",
];

// Your template goes here.
const PAGE: &str = "<p>Hello, <TMPL_VAR name ESCAPE=HTML DEFAULT=stranger>!</p>";

#[playtable::test(ROWS)]
fn placeholder(data: Value) -> Result<String> {
    html_template::compile(PAGE)?.render(&data)
}

playtable::main!();
