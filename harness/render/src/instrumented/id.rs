//! What an id says: `key.flag.flag:argument`.

/// The part of an id, a `for` or a marker that selects the control.
pub fn key_of(id: &str) -> &str {
    id.split_once('.').map_or(id, |(key, _)| key)
}

#[derive(Default)]
pub struct Flags<'i> {
    /// `if`
    pub tested: bool,
    /// `eq`
    pub one_of: Option<Vec<&'i str>>,
    /// `in` or `ex`
    pub inclusive: Option<bool>,
    /// `rs`
    pub without_tags: bool,
    /// `sp`
    pub stand_in: Option<String>,
}

impl<'i> Flags<'i> {
    pub fn of(id: &'i str) -> Self {
        let mut flags = Self::default();
        for flag in id.split('.').skip(1) {
            let mut arguments = flag.split(':');
            match arguments.next() {
                Some("if") => flags.tested = true,
                Some("eq") => flags.one_of.get_or_insert_default().extend(arguments),
                Some("in") => flags.inclusive = Some(true),
                Some("ex") => flags.inclusive = Some(false),
                Some("rs") => flags.without_tags = true,
                Some("sp") => flags.stand_in = Some(arguments.collect()),
                _ => {}
            }
        }
        flags
    }
}
