//! Times all contenders in turns, so that a busy moment costs each alike, and prints how they compare.

use std::time::Duration;

use crate::contenders::{Contender, DIALECTS, Work};

const ROUNDS: usize = 40;
const TURN: Duration = Duration::from_millis(5);

/// A peer, the work, and how many times faster each dialect must be at it.
const COMPARISONS: [(&str, Work, Option<f64>); 12] = [
    ("minijinja", Work::Table, Some(5.0)),
    ("minijinja", Work::List, Some(5.0)),
    ("ramhorns", Work::Table, Some(1.0)),
    ("ramhorns", Work::List, Some(1.0)),
    ("askama", Work::Table, None),
    ("askama", Work::List, None),
    ("sailfish", Work::Table, None),
    ("sailfish", Work::List, None),
    ("HTML::Template", Work::List, Some(75.0)),
    ("Petal", Work::List, Some(300.0)),
    ("minijinja", Work::ListFromStruct, None),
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
    header(["µs"].into_iter().chain(Work::ALL.map(Work::name)));
    for engine in engines {
        let cells = Work::ALL.map(|work| time(engine, work).map_or(String::new(), |it| format!("{:.1}", it * 1e6)));
        row([engine].into_iter().chain(cells.iter().map(String::as_str)));
    }

    header(["Times as fast as", "at"].into_iter().chain(DIALECTS).chain(["target"]));
    let mut all_hold = true;
    for (peer, work, target) in COMPARISONS {
        let ratios = DIALECTS.map(|dialect| Some(time(peer, work)? / time(dialect, work)?));
        let holds = target.is_none_or(|target| ratios.iter().all(|ratio| ratio.is_some_and(|ratio| ratio >= target)));
        all_hold &= holds;
        let cells = ratios.map(|ratio| ratio.map_or("not installed".to_owned(), |ratio| format!("{ratio:.2}")));
        let verdict = target.map_or(String::new(), |it| format!("{it}: {}", if holds { "met" } else { "MISSED" }));
        row([peer, work.name()].into_iter().chain(cells.iter().map(String::as_str)).chain([&*verdict]));
    }
    all_hold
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
