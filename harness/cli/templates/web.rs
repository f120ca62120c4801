//! What is being tried here, in a sentence.

use playtable_web::{Failure, Request, Script, Source, Visit};

const ROWS: playtable::Inline = playtable::table![
    // the query string => the page
    "" => "<main><a href='?a=greet'>Greet me</a></main>",
    "a=greet&name=Ada" => "<main>Hello, Ada!</main>",
    "a=greet&name=%3Ci%3E" => "<main>Hello, &lt;i&gt;!</main>",
];

// Your actions go here.
fn script() -> Script<'static> {
    Script::new(Source::Inline("<main><!-- HERE --></main>"))
        .start(|visit| visit.show("<a href='?a=greet'>Greet me</a>", &[]))
        .action("greet", greet)
}

fn greet(visit: &Visit) -> Result<(), Failure> {
    visit.show("Hello, <!-- NAME -->!", &[("NAME", visit.params().get("name").unwrap_or("stranger"))])
}

#[playtable::test(ROWS)]
fn placeholder(query: &str) -> String {
    let response = script().respond(&Request::new("GET").query_string(query), std::io::empty());
    String::from_utf8_lossy(response.body()).into_owned()
}

// To serve it by CGI instead: fn main() -> std::process::ExitCode { script().run() }
playtable::main!();
