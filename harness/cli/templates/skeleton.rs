//! A starting point for a CGI script. Change the settings, and put your own actions in place of these.
//!
//! With no server, `QUERY_STRING='c=change-me&a=greet&name=Ada'` in the environment stands for a request.

use std::process::ExitCode;

use playtable_web::{Failure, Params, Script, Source, Status, Visit};

// Settings: all that depends on the site or the server.

/// Every form and link carries this. It deters copies of a form on other sites. It is not authentication.
const CODE: &str = "change-me";

/// The most bytes of body that a request may have.
const BODY_LIMIT: u64 = 64 * 1024;

/// Where the server sets this variable to `1`, the debug log is shown at the foot of each page.
const DEBUG_SWITCH: &str = "SCRIPT_DEBUG";

/// The design around every page. `Source::File("page.html")` reads it from beside the script.
const PAGE: Source = Source::Inline(
    r#"<!DOCTYPE html>
<html lang="en">
<head><title>Skeleton</title></head>
<body>
<!-- HERE -->
</body>
</html>
"#,
);

fn main() -> ExitCode {
    Script::new(PAGE)
        .code(CODE)
        .body_limit(BODY_LIMIT)
        .debug(std::env::var_os(DEBUG_SWITCH).is_some_and(|value| value == "1"))
        .start(start)
        .action("greet", greet)
        .action("quiet", quiet)
        .run()
}

/// The page for a request with no parameters.
fn start(visit: &Visit) -> Result<(), Failure> {
    let form = r#"<form method="post">
<input type="hidden" name="c" value="<!-- CODE -->">
<input type="hidden" name="a" value="greet">
<label>Your name <input name="name" required></label>
<button>Greet me</button>
</form>"#;
    visit.show(form, &[("CODE", CODE)])
}

fn greet(visit: &Visit) -> Result<(), Failure> {
    let name = visit.params().get("name").unwrap_or_default().trim();
    if name.is_empty() {
        return Err(Failure::new(10, Status::BadRequest, "Go back and give a name."));
    }
    visit.log(format_args!("greeting {name}"));
    let link = Params::from_iter([("c", CODE), ("a", "greet"), ("name", name)]).to_query_string();
    let greeting = r#"<p>Hello, <!-- NAME -->! <a href="?<!-- LINK -->">Again</a></p>"#;
    visit.show(greeting, &[("NAME", name), ("LINK", &link)])
}

/// An action that shows nothing ends in error 1.
fn quiet(visit: &Visit) -> Result<(), Failure> {
    visit.log("nothing to say");
    Ok(())
}
