//! Each engine, made ready for each kind of work. Every page is checked before it is timed.

use std::hint::black_box;
use std::time::Duration;
use std::{fmt, fs};

use cpu_time::ThreadTime;
use minijinja::value::Serde;
use playtable_render::{Dialect, Request, Source, Template, Value};
use ramhorns::Content;
use serde::Serialize;

use crate::extremes::{Greeting, Staff};
use crate::pages::{self, Grid, List, Person};
use crate::perl;
use crate::shapes::{Orders, Posts, Products};

pub const TEMPLATES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/engine/templates");
pub const DIALECTS: [&str; 3] = ["html-template", "tal", "blitz"];
pub const PAGES: [&str; 7] = ["table", "list", "orders", "includes", "modifiers", "staff", "greeting"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Work {
    /// A page, with the template compiled and the data in the engine's own form.
    Prepared(&'static str),
    /// A page, from a `Serialize` struct.
    FromStruct(&'static str),
    CompileList,
    /// From the saved form.
    LoadList,
}

impl Work {
    pub const TABLE: Self = Self::Prepared("table");
    pub const LIST: Self = Self::Prepared("list");
}

impl fmt::Display for Work {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Prepared(page) => f.write_str(page),
            Self::FromStruct(page) => write!(f, "{page} from a struct"),
            Self::CompileList => f.write_str("compile the list"),
            Self::LoadList => f.write_str("load it saved"),
        }
    }
}

pub struct Contender {
    pub engine: &'static str,
    pub work: Work,
    /// The processor time of doing the work so many times. Unlike the clock, it leaves out other programs' turns.
    pub time: Box<dyn Fn(u64) -> Duration>,
}

struct Field {
    grid: &'static Grid,
    list: &'static List,
    /// What each of `PAGES` must come to.
    expected: [String; PAGES.len()],
    contenders: Vec<Contender>,
}

pub fn all() -> Vec<Contender> {
    let (grid, list) = (leak(Grid::new()), leak(List::new()));
    let (orders, posts, products) = (leak(Orders::new()), leak(Posts::new()), leak(Products::new()));
    let (staff, greeting) = (leak(Staff::new()), leak(Greeting::new()));
    let expected =
        [grid.page(), list.page(), orders.page(), posts.page(), products.page(), staff.page(), greeting.page()];
    let mut field = Field { grid, list, expected, contenders: Vec::new() };
    let table = leak(grid.with_fields());
    for dialect in DIALECTS {
        if dialect == "tal" {
            field.playtable(dialect, "table", grid);
            field.playtable(dialect, "modifiers", products);
            field.playtable(dialect, "staff", staff);
            field.playtable(dialect, "greeting", greeting);
        } else {
            field.playtable(dialect, "table", table);
        }
        field.playtable(dialect, "list", list);
        field.playtable(dialect, "orders", orders);
        field.playtable(dialect, "includes", posts);
        let request = request(dialect, "list");
        let saved = request.compile().unwrap().save().unwrap();
        field.add(dialect, Work::CompileList, move || request.compile().unwrap());
        field.add(dialect, Work::LoadList, move || Template::load(&saved).unwrap());
    }
    field.minijinja();
    field.ramhorns("table", table);
    field.ramhorns("list", list);
    field.ramhorns("orders", orders);
    field.ramhorns("includes", posts);
    field.ramhorns("modifiers", products);
    field.ramhorns("staff", staff);
    field.ramhorns("greeting", greeting);
    let source = read("list.mustache");
    field.add("ramhorns", Work::CompileList, move || ramhorns::Template::new(source).unwrap());
    field.compiled();
    field.perl();
    field.contenders
}

/// All that is timed. It has a name, so that a profiler can be told to look at nothing else.
#[inline(never)]
fn repeat(repeats: u64, task: &dyn Fn()) {
    (0..repeats).for_each(|_| task());
}

impl Field {
    fn add<T>(&mut self, engine: &'static str, work: Work, task: impl Fn() -> T + 'static) {
        let time = move |repeats| {
            let start = ThreadTime::now();
            repeat(repeats, &|| drop(black_box(task())));
            start.elapsed()
        };
        self.contenders.push(Contender { engine, work, time: Box::new(time) });
    }

    fn add_page(&mut self, engine: &'static str, work: Work, render: impl Fn() -> String + 'static) {
        let is_this = |&page: &&'static str| work == Work::Prepared(page) || work == Work::FromStruct(page);
        pages::check(engine, &render(), &self.expected[PAGES.iter().position(is_this).unwrap()]);
        self.add(engine, work, render);
    }

    fn playtable(&mut self, dialect: &'static str, page: &'static str, data: &'static impl Serialize) {
        let template = leak(request(dialect, page).compile().unwrap());
        let prepared = Value::from_serialize(data).unwrap();
        self.add_page(dialect, Work::Prepared(page), move || template.render(&prepared).unwrap());
        self.add_page(dialect, Work::FromStruct(page), move || template.render(data).unwrap());
    }

    fn minijinja(&mut self) {
        let environment = leak(minijinja::Environment::new());
        // The name turns escaping on.
        let compile = |source| environment.template_from_named_str("page.html", source).unwrap();
        let (people, list) = (self.list, read("list.jinja"));
        for (work, data) in
            [(Work::TABLE, minijinja::Value::from(Serde(self.grid))), (Work::LIST, Serde(people).into())]
        {
            let template = compile(read(&format!("{work}.jinja")));
            self.add_page("minijinja", work, move || template.render(data.clone()).unwrap());
        }
        let template = compile(list);
        self.add_page("minijinja", Work::FromStruct("list"), move || template.render(Serde(people)).unwrap());
        self.add("minijinja", Work::CompileList, move || compile(list));
    }

    /// A struct is its own form of data.
    fn ramhorns(&mut self, page: &'static str, data: &'static impl Content) {
        let mut folder: ramhorns::Ramhorns = ramhorns::Ramhorns::lazy(TEMPLATES).unwrap();
        let name = format!("{page}.mustache");
        folder.from_file(&name).unwrap();
        let template = leak(folder).get(&name).unwrap();
        self.add_page("ramhorns", Work::Prepared(page), move || template.render(data));
    }

    /// The engines whose templates are compiled into the program.
    fn compiled(&mut self) {
        let (rows, people) = (&self.grid.rows, &self.list.people);
        self.add_page("askama", Work::TABLE, || askama::Template::render(&AskamaTable { rows }).unwrap());
        self.add_page("askama", Work::LIST, || askama::Template::render(&AskamaList { people }).unwrap());
        self.add_page("sailfish", Work::TABLE, || sailfish::Template::render(&SailfishTable { rows }).unwrap());
        self.add_page("sailfish", Work::LIST, || sailfish::Template::render(&SailfishList { people }).unwrap());
    }

    fn perl(&mut self) {
        for engine in ["HTML::Template", "Petal"] {
            if let Some(time) = perl::timer(engine, self.list) {
                self.contenders.push(Contender { engine, work: Work::LIST, time: Box::new(time) });
            }
        }
    }
}

fn request(dialect: &str, page: &str) -> Request<'static> {
    let dialect: Dialect = dialect.parse().unwrap();
    let source = |extension| Source::Inline(read(&format!("{page}.{extension}")));
    let request = |extension| Request::new(dialect, source(extension)).root(TEMPLATES);
    match dialect.name() {
        "html-template" => request("tmpl").options(Value::from_iter([("default_escape", "html")])),
        "blitz" => request("blitz").rules(read(&format!("{page}.blitz.json")).into()),
        extension => request(extension),
    }
}

fn read(name: &str) -> &'static str {
    fs::read_to_string(format!("{TEMPLATES}/{name}")).unwrap().leak()
}

fn leak<T>(value: T) -> &'static T {
    Box::leak(Box::new(value))
}

#[derive(askama::Template)]
#[template(path = "table.jinja", escape = "html")]
struct AskamaTable<'a> {
    rows: &'a [Vec<u32>],
}

#[derive(askama::Template)]
#[template(path = "list.jinja", escape = "html")]
struct AskamaList<'a> {
    people: &'a [Person],
}

#[derive(sailfish::Template)]
#[template(path = "table.stpl")]
struct SailfishTable<'a> {
    rows: &'a [Vec<u32>],
}

#[derive(sailfish::Template)]
#[template(path = "list.stpl")]
struct SailfishList<'a> {
    people: &'a [Person],
}
