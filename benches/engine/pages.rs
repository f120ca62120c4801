//! The two pages that all peers render: their data, and the text that every engine must make of it.

use ramhorns::Content;
use serde::Serialize;

pub const NAMES: [&str; 5] =
    ["Ada Lovelace", "Gilbert & Sullivan", "Émilie du Châtelet", "Kit <3 Marlowe", "Srinivasa Ramanujan"];

/// A 100 x 100 table of integers, for the engines that can loop over plain values.
#[derive(Serialize)]
pub struct Grid {
    pub rows: Vec<Vec<u32>>,
}

/// The same table, for the engines whose loops need named fields.
#[derive(Serialize, Content)]
pub struct Table {
    rows: Vec<Row>,
}

#[derive(Serialize, Content)]
struct Row {
    cells: Vec<Cell>,
}

#[derive(Serialize, Content)]
struct Cell {
    n: u32,
}

/// 1,000 people, each with a name to escape, two attributes and a condition.
#[derive(Serialize, Content)]
pub struct List {
    pub people: Vec<Person>,
}

#[derive(Serialize, Content)]
pub struct Person {
    pub id: u32,
    pub team: String,
    pub name: String,
    pub away: bool,
}

impl Grid {
    pub fn new() -> Self {
        Self { rows: (0..100).map(|row| (0..100).map(|column| row * 100 + column).collect()).collect() }
    }

    pub fn with_fields(&self) -> Table {
        let row = |numbers: &Vec<u32>| Row { cells: numbers.iter().map(|&n| Cell { n }).collect() };
        Table { rows: self.rows.iter().map(row).collect() }
    }

    pub fn page(&self) -> String {
        let cells = |numbers: &Vec<u32>| numbers.iter().map(|n| format!("<td>{n}</td>")).collect::<String>();
        let rows: String = self.rows.iter().map(|numbers| format!("<tr>{}</tr>", cells(numbers))).collect();
        format!("<table>{rows}</table>")
    }
}

impl List {
    pub fn new() -> Self {
        let teams = ["research", "sales", "operations"];
        let person = |id: u32| Person {
            id,
            team: teams[id as usize % teams.len()].to_owned(),
            name: format!("{} {id}", NAMES[id as usize % NAMES.len()]),
            away: id.is_multiple_of(4),
        };
        Self { people: (0..1000).map(person).collect() }
    }

    pub fn page(&self) -> String {
        let item = |Person { id, team, name, away }: &Person| {
            let name = escaped(name);
            format!(r#"<li class="{team}" id="{id}"><span>{name}</span>{}</li>"#, if *away { "" } else { "<b>in</b>" })
        };
        format!("<ul>{}</ul>", self.people.iter().map(item).collect::<String>())
    }
}

pub fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;")
}

/// Stops the run unless an engine made the right page. It may spell references by number, and end in a newline.
pub fn check(engine: &str, page: &str, expected: &str) {
    let page = page.replace("&#38;", "&amp;").replace("&#60;", "&lt;");
    assert!(page.trim_end() == expected, "{engine} made another page: {page:.300}");
}
