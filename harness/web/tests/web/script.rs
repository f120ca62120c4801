use std::cell::Cell;
use std::io;

use playtable_web::{Failure, Request, Response, Script, Source, Status, Visit};
use pretty_assertions::assert_eq;
use rstest::rstest;

fn script() -> Script<'static> {
    Script::new(Source::Inline("<BODY><!-- HERE --></BODY>"))
}

fn get(script: &Script, query_string: &str) -> (Status, String) {
    let response = script.respond(&Request::new("GET").query_string(query_string), io::empty());
    (response.status(), String::from_utf8(response.body().to_vec()).unwrap())
}

#[test]
fn pieces_add_up_and_inserted_text_is_not_searched() {
    let script = script().action_param("do").code("k").code_param("key").action("x", |visit| {
        visit.show("<b><!-- A --></b>", &[("A", "<!-- HERE -->")])?;
        visit.show_trusted("<!-- HERE -->");
        Ok(())
    });
    assert_eq!(get(&script, "do=x&key=k").1, "<BODY><b>&lt;!-- HERE --&gt;</b><!-- HERE --></BODY>");
}

#[test]
fn a_page_template_can_be_a_file() {
    let script = Script::new(Source::File("tests/web/page.html")).start(|visit| visit.show("hello", &[]));
    assert_eq!(get(&script, ""), (Status::Ok, "<main>\n  hello<!-- TODO -->\n</main>\n".to_owned()));
}

#[rstest]
#[case(Source::File("gone.html"))]
#[case(Source::Inline("<!-- THERE -->"))]
fn with_no_place_for_the_content_no_action_runs(#[case] page: Source) {
    let has_run = Cell::new(false);
    let script = Script::new(page).start(|visit| {
        has_run.set(true);
        visit.show("hello", &[])
    });
    let (status, page) = get(&script, "");
    assert_eq!((status, has_run.get()), (Status::InternalServerError, false));
    assert!(page.contains("<h1>Error 7</h1>"), "{page}");
}

#[rstest]
#[case::panic(|_: &Visit| panic!("a secret"))]
#[case::error(|_: &Visit| Err(io::Error::other("a secret").into()))]
#[case::unused_slot(|visit: &Visit| visit.show("", &[("a secret", "")]))]
fn details_of_a_fault_show_only_in_the_debug_log(#[case] action: fn(&Visit) -> Result<(), Failure>) {
    let (status, page) = get(&script().start(action), "");
    assert_eq!(status, Status::InternalServerError);
    assert!(page.contains("<h1>Error 7</h1>") && !page.contains("a secret"), "{page}");
    let (_, page) = get(&script().start(action).debug(true), "");
    assert!(page.contains("a secret") && page.ends_with("</aside>\n</BODY>"), "{page}");
}

#[test]
fn a_failure_replaces_what_was_shown() {
    let script = script().start(|visit| {
        visit.show("half a page", &[])?;
        Err(Failure::new(10, Status::NotFound, "No <tea>."))
    });
    let page = "<BODY><h1>Error 10</h1>\n<p>No &lt;tea&gt;.</p></BODY>";
    assert_eq!(get(&script, ""), (Status::NotFound, page.to_owned()));
}

#[test]
fn a_whole_response_skips_the_template_and_the_log() {
    let script = script().debug(true).start(|visit| {
        visit.answer(Response::new(Status::SeeOther, "moved"));
        Ok(())
    });
    assert_eq!(get(&script, ""), (Status::SeeOther, "moved".to_owned()));
}

#[test]
fn with_no_start_page_an_action_is_needed() {
    assert!(get(&script(), "").1.contains("<h1>Error 3</h1>"));
}
