//! Each engine, made ready for each kind of work. Every page is checked before it is timed.

use std::fs;
use std::hint::black_box;
use std::time::Duration;

use cpu_time::ThreadTime;
use minijinja::value::Serde;
use playtable_render::{Dialect, Request, Source, Template, Value};
use serde::Serialize;

use crate::pages::{self, Grid, List, Person};
use crate::perl;

pub const TEMPLATES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/engine/templates");
pub const DIALECTS: [&str; 3] = ["html-template", "tal", "blitz"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Work {
    /// With the template compiled and the data prepared.
    Table,
    List,
    /// From a `Serialize` struct to the list.
    ListFromStruct,
    CompileList,
    /// From the saved form.
    LoadList,
}

impl Work {
    pub const ALL: [Self; 5] = [Self::Table, Self::List, Self::ListFromStruct, Self::CompileList, Self::LoadList];

    pub fn name(self) -> &'static str {
        match self {
            Self::Table => "table",
            Self::List => "list",
            Self::ListFromStruct => "list from a struct",
            Self::CompileList => "compile the list",
            Self::LoadList => "load it saved",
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
    contenders: Vec<Contender>,
}

pub fn all() -> Vec<Contender> {
    let mut field = Field { grid: leak(Grid::new()), list: leak(List::new()), contenders: Vec::new() };
    field.playtable();
    field.minijinja();
    field.ramhorns();
    field.compiled();
    field.perl();
    field.contenders
}

impl Field {
    fn add<T>(&mut self, engine: &'static str, work: Work, task: impl Fn() -> T + 'static) {
        let time = move |repeats| {
            let start = ThreadTime::now();
            (0..repeats).for_each(|_| drop(black_box(task())));
            start.elapsed()
        };
        self.contenders.push(Contender { engine, work, time: Box::new(time) });
    }

    fn add_page(&mut self, engine: &'static str, work: Work, render: impl Fn() -> String + 'static) {
        pages::check(engine, &render(), &if work == Work::Table { self.grid.page() } else { self.list.page() });
        self.add(engine, work, render);
    }

    fn playtable(&mut self) {
        let (people, table) = (self.list, self.grid.with_fields());
        for engine in DIALECTS {
            let dialect = engine.parse().unwrap();
            let cells = if engine == "tal" { prepared(self.grid) } else { prepared(&table) };
            for (work, data) in [(Work::Table, cells), (Work::List, prepared(people))] {
                let template = request(dialect, work.name()).compile().unwrap();
                self.add_page(engine, work, move || template.render(&data).unwrap());
            }
            let request = request(dialect, "list");
            let template = request.compile().unwrap();
            let saved = template.save().unwrap();
            self.add_page(engine, Work::ListFromStruct, move || template.render(people).unwrap());
            self.add(engine, Work::CompileList, move || request.compile().unwrap());
            self.add(engine, Work::LoadList, move || Template::load(&saved).unwrap());
        }
    }

    fn minijinja(&mut self) {
        let environment = leak(minijinja::Environment::new());
        // The name turns escaping on.
        let compile = |source| environment.template_from_named_str("page.html", source).unwrap();
        let (people, list) = (self.list, read("list.jinja"));
        for (work, data) in
            [(Work::Table, minijinja::Value::from(Serde(self.grid))), (Work::List, Serde(people).into())]
        {
            let template = compile(read(&format!("{}.jinja", work.name())));
            self.add_page("minijinja", work, move || template.render(data.clone()).unwrap());
        }
        let template = compile(list);
        self.add_page("minijinja", Work::ListFromStruct, move || template.render(Serde(people)).unwrap());
        self.add("minijinja", Work::CompileList, move || compile(list));
    }

    fn ramhorns(&mut self) {
        let compile = |source| ramhorns::Template::new(source).unwrap();
        let (cells, people, source) = (self.grid.with_fields(), self.list, read("list.mustache"));
        let (table, list) = (compile(read("table.mustache")), compile(source));
        self.add_page("ramhorns", Work::Table, move || table.render(&cells));
        self.add_page("ramhorns", Work::List, move || list.render(people));
        self.add("ramhorns", Work::CompileList, move || compile(source));
    }

    /// The engines whose templates are compiled into the program.
    fn compiled(&mut self) {
        let (rows, people) = (&self.grid.rows, &self.list.people);
        self.add_page("askama", Work::Table, || askama::Template::render(&AskamaTable { rows }).unwrap());
        self.add_page("askama", Work::List, || askama::Template::render(&AskamaList { people }).unwrap());
        self.add_page("sailfish", Work::Table, || sailfish::Template::render(&SailfishTable { rows }).unwrap());
        self.add_page("sailfish", Work::List, || sailfish::Template::render(&SailfishList { people }).unwrap());
    }

    fn perl(&mut self) {
        for engine in ["HTML::Template", "Petal"] {
            if let Some(time) = perl::timer(engine, self.list) {
                self.contenders.push(Contender { engine, work: Work::List, time: Box::new(time) });
            }
        }
    }
}

fn request(dialect: Dialect, page: &str) -> Request<'static> {
    let request = |extension| Request::new(dialect, Source::Inline(read(&format!("{page}.{extension}"))));
    match dialect.name() {
        "html-template" => request("tmpl").options(Value::from_iter([("default_escape", "html")])),
        "blitz" => request("blitz").rules(read(&format!("{page}.blitz.json")).into()),
        extension => request(extension),
    }
}

fn prepared(data: &impl Serialize) -> Value {
    Value::from_serialize(data).unwrap()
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
