//! Which rows to run.

use playtable_table::case::Case;
use playtable_table::rows::Rows;
use playtable_table::text;

use crate::flag::Flag;

/// A row is run if it meets one of the values of each list that has any.
#[derive(Debug, Clone, Default)]
pub struct Selection {
    pub(crate) filters: Vec<String>,
    pub(crate) rows: Vec<String>,
    pub(crate) tags: Vec<String>,
    pub(crate) shard: Option<Shard>,
    pub(crate) only_failed: bool,
    pub(crate) tests: TestFilter,
}

#[derive(Debug, Clone, Copy)]
pub struct Shard {
    /// From 0.
    pub index: usize,
    pub count: usize,
}

/// libtest's ways of choosing tests.
#[derive(Debug, Clone, Default)]
pub struct TestFilter {
    pub names: Vec<String>,
    pub skips: Vec<String>,
    pub is_exact: bool,
    pub ignored: Ignored,
    pub excludes_panics: bool,
    pub shuffle_seed: Option<u64>,
}

/// What to do with the rows that a list of tests shows as ignored.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Ignored {
    #[default]
    Skip,
    RunToo,
    RunOnly,
}

impl Shard {
    pub fn parse(text: &str) -> Result<Self, String> {
        match text.split_once('/').map(|(index, count)| (index.parse::<usize>(), count.parse::<usize>())) {
            Some((Ok(number @ 1..), Ok(count))) if number <= count => Ok(Self { index: number - 1, count }),
            _ => Err(format!("write K/N with K from 1 to N, such as 2/4, not `{text}`")),
        }
    }
}

impl Selection {
    /// Whether a row of the table with this name could be chosen, so that other files need not be read.
    pub(crate) fn may_choose_from(&self, table: &str, function: &str) -> bool {
        let (table, names) = (text::one_line(table), &self.tests.names);
        !self.tests.is_exact
            || names.is_empty()
            || names.iter().any(|name| name.starts_with(&*table) || is_test_of(function, name))
    }

    /// Whether no row is left out.
    pub fn is_everything(&self) -> bool {
        !self.looks_at_names()
            && !self.looks_at_cases()
            && self.shard.is_none()
            && !self.only_failed
            && self.tests.ignored != Ignored::RunOnly
    }

    /// Whether anything of playtable's own leaves rows out. To libtest, a filter that finds nothing is normal.
    pub(crate) fn has_own_filter(&self) -> bool {
        [&self.filters, &self.rows, &self.tags].iter().any(|list| !list.is_empty())
            || self.shard.is_some()
            || self.only_failed
    }

    /// The flags that choose, among the rows that have failed, those of this run.
    pub(crate) fn flags_for_failed(&self) -> Vec<(Flag, String)> {
        let lists = [(Flag::Filter, &self.filters), (Flag::Row, &self.rows), (Flag::Tag, &self.tags)];
        let mut flags: Vec<_> =
            lists.iter().flat_map(|(flag, values)| values.iter().map(|value| (*flag, value.clone()))).collect();
        flags.extend(self.shard.map(|Shard { index, count }| (Flag::Shard, format!("{}/{count}", index + 1))));
        flags
    }

    /// With libtest's filters alone.
    pub(crate) fn of_tests(&self) -> Self {
        Self { tests: self.tests.clone(), ..Self::default() }
    }

    pub(crate) fn looks_at_names(&self) -> bool {
        [&self.filters, &self.rows, &self.tests.names, &self.tests.skips].iter().any(|list| !list.is_empty())
    }

    pub(crate) fn looks_at_cases(&self) -> bool {
        !self.tags.is_empty() || self.tests.excludes_panics
    }

    pub(crate) fn chooses_name(&self, rows: &Rows, row: usize) -> bool {
        let name = rows.full_name(row);
        // A list of tests shows a name on one line, and that is what comes back as a filter.
        let listed = text::one_line(&name);
        let is_function = |wanted: &str| rows.owner.as_ref().is_some_and(|owner| owner.is_called(wanted));
        let is_test = |wanted: &String| {
            if self.tests.is_exact {
                listed == *wanted || rows.owner.as_ref().is_some_and(|owner| is_test_of(&owner.path, wanted))
            } else {
                listed.contains(wanted.as_str()) || is_function(wanted)
            }
        };
        any_or_empty(&self.tests.names, is_test)
            && !self.tests.skips.iter().any(is_test)
            && any_or_empty(&self.filters, |part| name.contains(part.as_str()))
            && any_or_empty(&self.rows, |wanted| {
                [&name, rows.name(row)].iter().any(|name| *name == wanted || text::one_line(name) == *wanted)
            })
    }

    pub(crate) fn chooses_case(&self, case: &Case) -> bool {
        any_or_empty(&self.tags, |tag| case.tags.contains(tag)) && !(self.tests.excludes_panics && case.panic)
    }
}

/// An editor's run button asks for a function by its path, or for the test that the stock harness would have.
fn is_test_of(function: &str, name: &str) -> bool {
    !function.is_empty() && matches!(name.strip_prefix(function), Some("" | "_playtable"))
}

fn any_or_empty(wanted: &[String], is_met: impl Fn(&String) -> bool) -> bool {
    wanted.is_empty() || wanted.iter().any(is_met)
}
