//! Two pages that suit ramhorns better than this engine: their data, and the text that every engine must make of it.

use ramhorns::Content;
use serde::Serialize;

use crate::pages::{NAMES, escaped};

/// 200 teams of three, in loops three deep. Rows read names from outside their loop, and most fields are never read.
#[derive(Serialize, Content)]
pub struct Staff {
    firm: String,
    floors: Vec<Floor>,
}

#[derive(Serialize, Content)]
struct Floor {
    level: u32,
    teams: Vec<Team>,
}

#[derive(Serialize, Content)]
struct Team {
    title: String,
    members: Vec<Member>,
}

#[derive(Serialize, Content)]
struct Member {
    name: String,
    phone: Option<String>,
    address: String,
    biography: String,
    salary: f64,
    days_off: Vec<u32>,
}

impl Staff {
    pub fn new() -> Self {
        let member = |n: u32| Member {
            name: NAMES[n as usize % NAMES.len()].to_owned(),
            phone: n.is_multiple_of(2).then(|| format!("555 {n:04}")),
            address: format!("{n} Long Lane"),
            biography: "Joined, and stayed. ".repeat(10),
            salary: f64::from(n) * 99.5,
            days_off: (0..n % 20).collect(),
        };
        let team = |n: u32| Team { title: format!("Team {n}"), members: (n * 3..n * 3 + 3).map(member).collect() };
        let floor = |level: u32| Floor { level, teams: (level * 10..level * 10 + 10).map(team).collect() };
        Self { firm: "Acme".to_owned(), floors: (0..20).map(floor).collect() }
    }

    pub fn page(&self) -> String {
        let floor = |Floor { level, teams }: &Floor| {
            let member = |Member { name, phone, .. }: &Member| {
                let phone = phone.as_ref().map_or(String::new(), |phone| format!("<b>{phone}</b>"));
                format!("<li>{}, {} floor {level}{phone}</li>", escaped(name), self.firm)
            };
            let team = |Team { title, members }: &Team| {
                format!("<ul><li>{title}</li>{}</ul>", members.iter().map(member).collect::<String>())
            };
            format!("<div>{}</div>", teams.iter().map(team).collect::<String>())
        };
        format!("<main>{}</main>", self.floors.iter().map(floor).collect::<String>())
    }
}

/// One line with no loop, whose time is that of setting a render up.
#[derive(Serialize, Content)]
pub struct Greeting {
    name: String,
    count: u32,
}

impl Greeting {
    pub fn new() -> Self {
        Self { name: NAMES[1].to_owned(), count: 42 }
    }

    pub fn page(&self) -> String {
        format!("<p>Hello, {}. You have {} letters.</p>", escaped(&self.name), self.count)
    }
}
