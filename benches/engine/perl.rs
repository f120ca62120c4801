//! The original Perl modules, each in a process that stays ready and times itself.

use std::cell::RefCell;
use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};
use std::time::Duration;

use crate::contenders::TEMPLATES;
use crate::pages::{self, List};

struct Perl(Child);

impl Perl {
    fn ask(&mut self, question: &str) -> String {
        writeln!(self.0.stdin.as_mut().unwrap(), "{question}").unwrap();
        let mut answer = String::new();
        BufReader::new(self.0.stdout.as_mut().unwrap()).read_line(&mut answer).unwrap();
        answer
    }
}

impl Drop for Perl {
    fn drop(&mut self) {
        // This closes its input first, which ends it.
        _ = self.0.wait();
    }
}

/// None if the module is not installed.
pub fn timer(module: &str, list: &List) -> Option<impl Fn(u64) -> Duration + use<>> {
    let installed = Command::new("perl").args([&format!("-M{module}"), "-e1"]).output();
    installed.ok().filter(|output| output.status.success())?;

    let mut command = Command::new("perl");
    command.args(["-e", include_str!("original.pl"), module, TEMPLATES]).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut perl = Perl(command.spawn().unwrap());
    let page: String = serde_json::from_str(&perl.ask(&serde_json::to_string(list).unwrap())).unwrap();
    // Petal writes attributes in the order of a hash.
    let in_order = |page: String, person: &pages::Person| {
        let (class, id) = (format!("class=\"{}\"", person.team), format!("id=\"{}\"", person.id));
        page.replacen(&format!("{id} {class}"), &format!("{class} {id}"), 1)
    };
    pages::check(module, &list.people.iter().fold(page, in_order), &list.page());

    let perl = RefCell::new(perl);
    Some(move |repeats: u64| {
        Duration::from_secs_f64(perl.borrow_mut().ask(&repeats.to_string()).trim().parse().unwrap())
    })
}
