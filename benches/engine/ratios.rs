//! Times all contenders in turns, so that a busy moment costs each alike, and prints how they compare.

use std::time::Duration;

use crate::contenders::{Contender, DIALECTS, PAGES, Work};

const ROUNDS: usize = 40;
const TURN: Duration = Duration::from_millis(5);

/// The most that any page with a loop may take in any dialect, as a multiple of ramhorns' time.
const MOST_FROM_STRUCT: f64 = 1.5;
const MOST_PREPARED: f64 = 1.0;

/// Another peer, the work, and how many times faster each dialect must be at it.
const COMPARISONS: [(&str, Work, Option<f64>); 10] = [
    ("minijinja", Work::TABLE, Some(5.0)),
    ("minijinja", Work::LIST, Some(5.0)),
    ("askama", Work::TABLE, None),
    ("askama", Work::LIST, None),
    ("sailfish", Work::TABLE, None),
    ("sailfish", Work::LIST, None),
    ("HTML::Template", Work::LIST, Some(75.0)),
    ("Petal", Work::LIST, Some(300.0)),
    ("minijinja", Work::FromStruct("list"), None),
    ("minijinja", Work::CompileList, None),
];

/// Prints the tables, and says whether every target was measured and holds.
pub fn report(contenders: &[Contender]) -> bool {
    let times = medians(contenders);
    let time = |engine: &str, work: Work| {
        contenders.iter().position(|it| it.engine == engine && it.work == work).map(|index| times[index])
    };

    let mut engines: Vec<&str> = contenders.iter().map(|contender| contender.engine).collect();
    engines.dedup();
    let others = [Work::FromStruct("list"), Work::CompileList, Work::LoadList];
    let works: Vec<Work> = PAGES.map(Work::Prepared).into_iter().chain(others).collect();
    let names: Vec<String> = works.iter().map(Work::to_string).collect();
    header(["µs"].into_iter().chain(names.iter().map(String::as_str)));
    for engine in engines {
        let cell = |&work| {
            time(engine, work).map_or(String::new(), |it| format!("{:.*}", if it < 1e-6 { 2 } else { 1 }, it * 1e6))
        };
        let cells: Vec<String> = works.iter().map(cell).collect();
        row([engine].into_iter().chain(cells.iter().map(String::as_str)));
    }

    header(["Time, where ramhorns' is 1"].into_iter().chain(DIALECTS).chain(["target"]));
    let mut all_hold = true;
    let from_struct = PAGES.map(|page| (page, Work::FromStruct(page), MOST_FROM_STRUCT));
    let prepared = PAGES.map(|page| (page, Work::Prepared(page), MOST_PREPARED));
    for (page, work, most) in from_struct.into_iter().chain(prepared) {
        let peer = time("ramhorns", Work::Prepared(page)).expect("ramhorns renders every page");
        let ratios = DIALECTS.map(|dialect| time(dialect, work).map(|time| time / peer));
        let holds = ratios.iter().flatten().copied().reduce(f64::max).is_some_and(|worst| worst <= most);
        let has_target = page != "greeting";
        all_hold &= holds || !has_target;
        let cells = ratios.map(|ratio| ratio.map_or(String::new(), |ratio| format!("{ratio:.2}")));
        let verdict = if has_target { format!("at most {}", verdict(most, holds)) } else { String::new() };
        row([&*work.to_string()].into_iter().chain(cells.iter().map(String::as_str)).chain([&*verdict]));
    }

    header(["Times as fast as", "at"].into_iter().chain(DIALECTS).chain(["target"]));
    for (peer, work, target) in COMPARISONS {
        let ratios = DIALECTS.map(|dialect| Some(time(peer, work)? / time(dialect, work)?));
        let holds = target.is_none_or(|target| ratios.iter().all(|ratio| ratio.is_some_and(|ratio| ratio >= target)));
        all_hold &= holds;
        let cells = ratios.map(|ratio| ratio.map_or("not installed".to_owned(), |ratio| format!("{ratio:.2}")));
        let verdict = target.map_or(String::new(), |target| verdict(target, holds));
        row([peer, &work.to_string()].into_iter().chain(cells.iter().map(String::as_str)).chain([&*verdict]));
    }
    all_hold
}

fn verdict(target: f64, holds: bool) -> String {
    format!("{target}: {}", if holds { "met" } else { "MISSED" })
}

/// For each contender, the seconds that its work takes once.
fn medians(contenders: &[Contender]) -> Vec<f64> {
    let repeats = |contender: &Contender| TURN.div_duration_f64((contender.time)(3) / 3).clamp(1.0, 1e5) as u64;
    let mut turns: Vec<(u64, Vec<Duration>)> = contenders.iter().map(|it| (repeats(it), Vec::new())).collect();
    for _ in 0..ROUNDS {
        for (contender, (repeats, times)) in contenders.iter().zip(&mut turns) {
            times.push((contender.time)(*repeats));
        }
    }
    let median = |(repeats, mut times): (u64, Vec<Duration>)| {
        times.select_nth_unstable(ROUNDS / 2).1.as_secs_f64() / repeats as f64
    };
    turns.into_iter().map(median).collect()
}

fn header<'a>(cells: impl Iterator<Item = &'a str> + Clone) {
    println!();
    row(cells.clone());
    row(cells.map(|_| "---"));
}

fn row<'a>(cells: impl Iterator<Item = &'a str>) {
    println!("|{}", cells.map(|cell| format!(" {cell:<18} |")).collect::<String>());
}
