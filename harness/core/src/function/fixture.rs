//! Telling which fixtures are made only once, since the cases that take them must share a process.

/// Stands in for the constant of this name in a fixture that lacks it, as rstest's do.
pub trait ForeignFixture {
    /// Whether it is `#[once]`, or is made from one that is.
    const PLAYTABLE_IS_ONCE: Option<bool> = None;
}

impl<T> ForeignFixture for T {}

/// Whether any of the fixtures is made once. Each comes with whether it is taken by reference, as all such are.
pub const fn any_is_once(mut fixtures: &[(Option<bool>, bool)]) -> bool {
    while let [fixture, rest @ ..] = fixtures {
        if matches!(fixture, (Some(true), _) | (None, true)) {
            return true;
        }
        fixtures = rest;
    }
    false
}
