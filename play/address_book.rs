//! A CGI script that searches an address book, and pages the results. Everyone in the book is invented.

use std::collections::BTreeSet;
use std::fs;
use std::process::ExitCode;

use playtable_render::html_template::{Escape, Options};
use playtable_render::{Loader, Source};
use playtable_web::{Failure, Pager, Paging, Params, Script, Status, Visit, script_folder};
use serde::{Deserialize, Serialize};

// These three lie beside the script.
const BOOK: &str = "address_book.json";
const PAGE: &str = "address_book.html";
const CONTENT: &str = "address_book.tmpl";

#[derive(Deserialize, Serialize)]
struct Person {
    last_name: String,
    first_name: String,
    city: String,
    state: String,
    area_code: String,
    phone: String,
}

/// The template's data.
#[derive(Serialize)]
struct View<'a> {
    name: &'a str,
    area_codes: Vec<Choice<'a>>,
    states: Vec<Choice<'a>>,
    #[serde(flatten)]
    results: Option<Results<'a>>,
}

/// An option of a pull-down.
#[derive(Serialize)]
struct Choice<'a> {
    value: &'a str,
    selected: bool,
}

#[derive(Serialize)]
struct Results<'a> {
    searched: bool,
    found: usize,
    people: Vec<&'a Person>,
    #[serde(flatten)]
    paging: Paging,
}

fn main() -> ExitCode {
    Script::new(Source::File(PAGE)).action_param("action").start(start).action("search", search).run()
}

fn start(visit: &Visit) -> Result<(), Failure> {
    show(visit, &read_book()?, None)
}

fn search(visit: &Visit) -> Result<(), Failure> {
    let book = read_book()?;
    let found: Vec<&Person> = book.iter().filter(|person| person.matches(visit.params())).collect();
    let pager = Pager::new().count(5).window(5).limit(100).persist(["action", "name", "area_code", "state"]);
    let paging = pager.paginate(visit.params(), found.len() as u64);
    let people = paging.rows().map(|row| found[row as usize]).collect();
    show(visit, &book, Some(Results { searched: true, found: found.len(), people, paging }))
}

impl Person {
    /// A field that was left empty matches everyone.
    fn matches(&self, search: &Params) -> bool {
        let field = |name| search.get(name).unwrap_or_default().trim();
        let full_name = format!("{} {}", self.first_name, self.last_name);
        full_name.to_lowercase().contains(&field("name").to_lowercase())
            && ["", &self.area_code].contains(&field("area_code"))
            && ["", &self.state].contains(&field("state"))
    }
}

fn read_book() -> Result<Vec<Person>, Failure> {
    let text = fs::read_to_string(script_folder().join(BOOK)).map_err(|cause| unreadable(&cause))?;
    let mut book: Vec<Person> = serde_json::from_str(&text).map_err(|cause| unreadable(&cause))?;
    book.sort_by_cached_key(|person| (person.last_name.to_lowercase(), person.first_name.to_lowercase()));
    Ok(book)
}

fn unreadable(cause: &dyn std::error::Error) -> Failure {
    Failure::new(10, Status::InternalServerError, "Cannot read the address book.")
        .because(format_args!("{BOOK}: {cause}"))
}

/// The form, filled in as it was sent, and any results.
fn show(visit: &Visit, book: &[Person], results: Option<Results>) -> Result<(), Failure> {
    let params = visit.params();
    let view = View {
        name: params.get("name").unwrap_or_default(),
        area_codes: choices(book.iter().map(|person| &person.area_code), params.get("area_code")),
        states: choices(book.iter().map(|person| &person.state), params.get("state")),
        results,
    };
    // The pager gives more keys than a template needs.
    let options = Options::new().default_escape(Escape::Html).die_on_bad_params(false);
    let template = options.compile(&Loader::new().root(script_folder()), Source::File(CONTENT))?;
    visit.show_trusted(&template.render(&view)?);
    Ok(())
}

/// The distinct values, in order.
fn choices<'a>(values: impl Iterator<Item = &'a String>, chosen: Option<&str>) -> Vec<Choice<'a>> {
    let distinct: BTreeSet<&str> = values.map(String::as_str).collect();
    distinct.into_iter().map(|value| Choice { value, selected: Some(value) == chosen }).collect()
}
