//! The links of a paged list, as Perl's Apache::Voodoo::Pager works them out.

use std::num::NonZeroU64;
use std::ops::{Range, RangeInclusive};

use playtable_render::__private::Fields;
use playtable_render::Value;
use serde::ser::{Error as _, SerializeMap};
use serde::{Serialize, Serializer};

use crate::Params;
use crate::query::form;

/// The parameters that the pager reads and writes itself.
const OWN_PARAMS: [&str; 3] = ["count", "page", "showall"];

/// A longer run of page numbers is a mistake, and could fill the memory.
const LONGEST_RUN: u64 = 100_000;

/// How to page a list.
///
/// ```
/// use playtable_web::{Pager, Params};
///
/// let params = Params::from_iter([("q", "R&D"), ("page", "2")]);
/// let paging = Pager::new().count(10).persist(["q"]).paginate(&params, 25);
/// assert_eq!(paging.rows(), 10..20);
/// assert_eq!(paging.next().as_deref(), Some("count=10&q=R%26D&page=3"));
/// ```
#[derive(Clone, Debug, Default)]
pub struct Pager {
    count: Option<NonZeroU64>,
    window: Option<NonZeroU64>,
    limit: Option<NonZeroU64>,
    persist: Vec<String>,
}

impl Pager {
    /// The defaults, which a setting of 0 also stands for.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads `count`, `window`, `limit` and `persist` from a map. Any other key is an error.
    pub fn from_options(options: &Value) -> playtable_render::Result<Self> {
        let mut fields = Fields::options(options)?;
        let mut read = |key| fields.read(key, "a number", |value| Some(number(&value.to_text()?))).map(Option::flatten);
        let pager = Self { count: read("count")?, window: read("window")?, limit: read("limit")?, ..Self::new() };
        let persist = fields.texts("persist")?.unwrap_or_default();
        fields.finish().map(|()| pager.persist(persist))
    }

    /// Rows on a page, unless the parameter `count` says otherwise. Default: 40.
    pub fn count(self, rows: u64) -> Self {
        Self { count: NonZeroU64::new(rows), ..self }
    }

    /// The size of the run of page numbers. Default: 15.
    pub fn window(self, pages: u64) -> Self {
        Self { window: NonZeroU64::new(pages), ..self }
    }

    /// The most rows that a visitor can ask to see at once. Default: 500.
    pub fn limit(self, rows: u64) -> Self {
        Self { limit: NonZeroU64::new(rows), ..self }
    }

    /// The parameters that every link carries, with all their values. The pager's own three are skipped.
    pub fn persist(self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        let persist = names.into_iter().map(Into::into).filter(|name| !OWN_PARAMS.contains(&name.as_str()));
        Self { persist: persist.collect(), ..self }
    }

    /// Pages a list of `rows` rows, by the parameters `count`, `page` and `showall`.
    pub fn paginate(&self, params: &Params, rows: u64) -> Paging {
        let [asked_count, page, show_all] = OWN_PARAMS.map(|name| params.get(name).and_then(number));
        let or = |number: Option<NonZeroU64>, default| number.map_or(default, NonZeroU64::get);
        let (usual_count, limit) = (or(self.count, 40), or(self.limit, 500));
        let count = or(asked_count, usual_count).min(limit.max(usual_count));
        let can_show_all = rows <= limit;
        let mode = if rows <= count {
            Mode::OnePage
        } else if show_all.is_some() && can_show_all {
            Mode::All
        } else {
            Mode::Paged { page: or(page, 1), can_show_all }
        };
        Paging { mode, rows, count, window: or(self.window, 15), base: self.base(params, count) }
    }

    fn base(&self, params: &Params, count: u64) -> String {
        let count = count.to_string();
        let mut pairs = vec![("count", count.as_str())];
        for name in &self.persist {
            match params.all(name) {
                [] => pairs.push((name, "")),
                values => pairs.extend(values.iter().map(|value| (name.as_str(), value.as_str()))),
            }
        }
        form::encode(pairs)
    }
}

/// Reads the digits and ignores all else. A number too large for 64 bits is the largest that is not.
fn number(text: &str) -> Option<NonZeroU64> {
    let digits = text.chars().filter_map(|character| character.to_digit(10));
    NonZeroU64::new(digits.fold(0_u64, |number, digit| number.saturating_mul(10).saturating_add(digit.into())))
}

/// One view of a list. Its links are query strings, with no `?`.
///
/// It serializes as the original's map (`PAGES`, `HAS_NEXT`, `NEXT_URL_PARAMS` and so on), ready to be the data of an
/// `html-template`, or a `#[serde(flatten)]` part of it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Paging {
    mode: Mode,
    rows: u64,
    count: u64,
    window: u64,
    /// What every link starts with.
    base: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Mode {
    OnePage,
    All,
    Paged { page: u64, can_show_all: bool },
}

impl Paging {
    /// The rows to show, counted from 0. A page past the end has none.
    pub fn rows(&self) -> Range<u64> {
        let end_of = |page: u64| page.saturating_mul(self.count).min(self.rows);
        self.page().map_or(0..self.rows, |page| end_of(page - 1)..end_of(page))
    }

    /// The current page, from 1, unless all rows are shown.
    pub fn page(&self) -> Option<u64> {
        if let Mode::Paged { page, .. } = self.mode { Some(page) } else { None }
    }

    /// How many pages the rows fill.
    pub fn pages(&self) -> u64 {
        self.rows.div_ceil(self.count)
    }

    /// The link to a page.
    pub fn link(&self, page: u64) -> String {
        format!("{}&page={page}", self.base)
    }

    /// The link to the page before, if there is one.
    pub fn previous(&self) -> Option<String> {
        self.page().filter(|&page| page > 1).map(|page| self.link(page - 1))
    }

    /// The link to the page after, if there is one.
    pub fn next(&self) -> Option<String> {
        self.after(self.page()?)
    }

    fn after(&self, page: u64) -> Option<String> {
        (page < self.pages()).then(|| self.link(page + 1))
    }

    /// The link that switches between one page and all rows.
    fn switch(&self) -> Option<String> {
        match self.mode {
            Mode::All => Some(format!("{}&showall=0", self.base)),
            Mode::Paged { can_show_all: true, .. } => Some(format!("{}&showall=1", self.base)),
            _ => None,
        }
    }

    /// The page numbers to offer.
    fn run(&self, page: u64) -> RangeInclusive<u64> {
        let half = self.window / 2;
        let (first, last) =
            if page < self.window { (1, self.window) } else { (page - half, page.saturating_add(half)) };
        first..=last.min(self.pages())
    }

    fn serialize_page<M: SerializeMap>(&self, page: u64, map: &mut M) -> Result<(), M::Error> {
        let run = self.run(page);
        let last = *run.end();
        if last.saturating_sub(*run.start()) >= LONGEST_RUN {
            return Err(M::Error::custom(format!("more than {LONGEST_RUN} page numbers; make `window` smaller")));
        }
        let entry = |number| Entry {
            page: number,
            url_params: self.link(number),
            not_me: number != page,
            not_last: number != last,
        };
        map.serialize_entry("PAGE_NUMBER", &page)?;
        map.serialize_entry("NUMBER_PAGES", &self.pages())?;
        map.serialize_entry("PAGES", &run.map(entry).collect::<Vec<_>>())?;
        self.after(last).map_or(Ok(()), |link| map.serialize_entry("MORE_URL_PARAMS", &link))
    }
}

#[derive(Serialize)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
struct Entry {
    page: u64,
    url_params: String,
    not_me: bool,
    not_last: bool,
}

impl Serialize for Paging {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        match self.mode {
            Mode::OnePage => return map.end(),
            Mode::All => map.serialize_entry("SHOW_ALL", &true)?,
            Mode::Paged { page, .. } => self.serialize_page(page, &mut map)?,
        }
        map.serialize_entry("HAS_MORE", &true)?;
        for (flag, key, link) in [
            ("HAS_PREVIOUS", "PREVIOUS_URL_PARAMS", self.previous()),
            ("HAS_NEXT", "NEXT_URL_PARAMS", self.next()),
            ("SHOW_MODE", "MODE_PARAMS", self.switch()),
        ] {
            if let Some(link) = link {
                map.serialize_entry(flag, &true)?;
                map.serialize_entry(key, &link)?;
            }
        }
        map.end()
    }
}
