//! The tables of some registered functions, and calling the right function for a row of each.

use std::collections::HashMap;

use playtable_table::case::{Manner, Returns};
use playtable_table::value::Value;

use super::registration::Registration;
use crate::function::call::{Call, Reply};
use crate::function::code::{CodeCase, MadeRows};
use crate::function::inline::{Content, Inline};
use crate::outcome::Ending;
use crate::run::panics;
use crate::suite::Tables;

/// A subject of this program. A parent and its workers make the same list, so a place in it names one.
#[derive(Debug, Clone)]
pub struct Feed {
    pub registration: &'static Registration,
    /// `None` for the function that the registered one is held to. It follows the last of that one's tables.
    pub tables: Option<Tables>,
}

impl Feed {
    /// The function's tables, and the rows that it makes.
    pub fn rows_of(registration: &'static Registration) -> Vec<Self> {
        let mut feeds = Self::all_of(registration);
        feeds.retain(|feed| !feed.is_cases());
        feeds
    }

    /// Those, and its cases.
    pub fn all_of(registration: &'static Registration) -> Vec<Self> {
        let Registration { file, line, made, cases, .. } = *registration;
        let in_code =
            [made.map(|maker| Content::Made(maker, line)), (!cases.is_empty()).then_some(Content::Cases(cases))];
        let mut tables = (registration.tables)();
        tables.extend(in_code.into_iter().flatten().map(|content| Tables::Inline(Inline { file, content, place: 0 })));
        let mut places = 0..;
        let mut feeds = Vec::new();
        for mut tables in tables {
            if let Tables::Inline(inline) = &mut tables {
                inline.place = places.next().unwrap_or_default();
            }
            feeds.push(Self { registration, tables: Some(tables) });
        }
        feeds.extend(registration.against.map(|_| Self { registration, tables: None }));
        feeds
    }

    /// Some of the function's cases.
    pub fn of_cases(registration: &'static Registration, cases: &'static [CodeCase]) -> Self {
        let inline = Inline { file: registration.file, content: Content::Cases(cases), place: 0 };
        Self { registration, tables: Some(Tables::Inline(inline)) }
    }

    fn content(&self) -> Option<Content> {
        if let Some(Tables::Inline(inline)) = &self.tables { Some(inline.content) } else { None }
    }

    pub fn is_cases(&self) -> bool {
        matches!(self.content(), Some(Content::Cases(_)))
    }

    /// Whether its rows are data, which another subject could run too.
    pub fn is_data(&self) -> bool {
        !matches!(self.content(), Some(Content::Cases(_) | Content::Made(..)))
    }

    pub fn manner(&self) -> Manner {
        let Registration { returns, takes_expected, insta, .. } = *self.registration;
        match self.content() {
            // Their snapshots keep the names that rstest would give them.
            Some(Content::Cases(_)) => Manner { returns: Returns::Verdict, ..Manner::default() },
            Some(Content::Made(..)) => {
                Manner { returns: Returns::Verdict, takes_expected: false, insta: insta(Returns::Verdict) }
            }
            _ => Manner { returns: returns(), takes_expected, insta: insta(returns()) },
        }
    }
}

/// Calls the functions of some feeds.
pub struct Dispatcher<'a> {
    feeds: &'a [Feed],
    made: HashMap<usize, MadeRows>,
}

impl<'a> Dispatcher<'a> {
    pub fn new(feeds: &'a [Feed]) -> Self {
        Self { feeds, made: HashMap::new() }
    }

    pub fn call(&mut self, feed: usize, call: &Call<'_>) -> Reply {
        let Some(suffix) = call.briefing.and_then(|briefing| briefing.snapshot_suffix.as_ref()) else {
            return self.call_plainly(feed, call);
        };
        (self.feeds[feed].registration.with_snapshot_suffix)(suffix, &mut || self.call_plainly(feed, call))
    }

    fn call_plainly(&mut self, index: usize, call: &Call<'_>) -> Reply {
        let feed = &self.feeds[index];
        let registration = feed.registration;
        let in_code = call.briefing.and_then(|briefing| briefing.in_code.as_ref());
        match (feed.content(), in_code) {
            _ if feed.tables.is_none() => {
                with_expected(registration, registration.against.expect("its function has a reference"), call)
            }
            (Some(Content::Written(.., comparers)), Some((place, _))) => {
                let comparer = comparers.get(*place).copied().flatten();
                with_expected(registration, registration.call, &Call { comparer, ..*call })
            }
            (None | Some(Content::Written(..) | Content::Files(_)), _) => {
                with_expected(registration, registration.call, call)
            }
            (Some(Content::Cases(cases)), Some((place, name))) => {
                let mut candidates = cases.get(*place).into_iter().chain(cases);
                let case = candidates.find(|case| case.row_name() == name).expect("a worker has its parent's cases");
                Ok(panics::catch_on_thread(&registration.test_name(case), case.must_panic(), &|| {
                    (case.run)().give(call)
                }))
            }
            (Some(Content::Made(maker, _)), Some((place, _))) => {
                let answer = self.made.entry(index).or_default().run(maker, *place, call.given.unwrap_or(&Value::Null));
                let message =
                    "`rows` made other rows when it was called again to run this one; it must make the same each time";
                Ok(answer.map_or_else(|| Ending::Refused(message.to_owned()), |answer| answer.give(call)))
            }
            (Some(_), None) => Ok(Ending::Refused("values that are Rust code cannot be made up".to_owned())),
        }
    }
}

/// Feeds the parameter `expected` from the row's key of that name, unless `given` has a value for each parameter.
fn with_expected(registration: &Registration, function: fn(&Call<'_>) -> Reply, call: &Call<'_>) -> Reply {
    if !registration.takes_expected {
        return function(call);
    }
    let Some(expected) = call.briefing.and_then(|briefing| briefing.expected.as_ref()) else {
        // It may be an `Option`, beside a lone parameter that takes the whole of `given`.
        return function(call)
            .or_else(|unfit| function(&Call { expected: Some(&Value::Null), ..*call }).map_err(|_| unfit));
    };
    let apart = Call { expected: Some(expected), ..*call };
    let is_given = match call.given.map(Value::structure) {
        Some(Value::List(items)) if registration.parameters > 1 => items.len() == registration.parameters,
        Some(_) => registration.parameters == 1 || call.has_field("expected"),
        None => false,
    };
    // A function that asserts has no result, so only its parameter can check the value.
    let is_needed = (registration.returns)() == Returns::Verdict && !expected.is_null();
    if is_given && !is_needed { function(call).or_else(|_| function(&apart)) } else { function(&apart) }
}
