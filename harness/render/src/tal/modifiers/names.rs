//! The list of modifiers, and their sets.

use serde::{Deserialize, Serialize};

/// Declares each modifier once: its variant, its set, and its names in a template.
macro_rules! modifiers {
    ($($variant:ident in $set:ident = $name:literal $($alias:literal)*,)*) => {
        /// One modifier of Petal::Utils.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
        #[non_exhaustive]
        pub enum Modifier {
            $(#[doc = concat!("`", $name, ":`", $(" or `", $alias, ":`",)*)] $variant,)*
        }

        impl Modifier {
            const ALL: &[(Self, ModifierSet)] = &[$((Self::$variant, ModifierSet::$set)),*];

            pub(crate) fn names(self) -> &'static [&'static str] {
                match self {
                    $(Self::$variant => &[$name, $($alias),*],)*
                }
            }
        }
    };
}

modifiers! {
    UpperCase in Text = "uc" "uppercase",
    LowerCase in Text = "lc" "lowercase",
    UpperFirst in Text = "uc_first",
    Substr in Text = "substr",
    Printf in Text = "printf",
    Date in Date = "date",
    UsDate in Date = "us_date",
    If in Logic = "if",
    And in Logic = "and",
    Or in Logic = "or",
    Equal in Logic = "eq" "equal",
    Like in Logic = "like",
    Decode in Logic = "decode",
    Sort in List = "sort",
    Limit in List = "limit",
    LimitRandom in List = "limitr",
    Keys in Hash = "keys",
    Each in Hash = "each",
    UriEscape in Uri = "uri_escape",
    CreateHref in Uri = "create_href",
    Dump in Debug = "dump",
}

impl Modifier {
    pub(crate) fn named(name: &str) -> Option<Self> {
        Self::ALL.iter().map(|&(modifier, _)| modifier).find(|modifier| modifier.names().contains(&name))
    }

    pub(crate) fn name(self) -> &'static str {
        self.names()[0]
    }
}

/// A set of [`Modifier`]s, which iterates over them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ModifierSet {
    /// No modifier. Petal's own, such as `string:` and `true:`, are always there.
    None,
    /// All but `Hash` and `Debug`.
    Default,
    /// Every modifier.
    All,
    /// `uc:`, `lc:`, `uc_first:`, `substr:` and `printf:`.
    Text,
    /// `date:` and `us_date:`.
    Date,
    /// `if:`, `and:`, `or:`, `eq:`, `like:` and `decode:`.
    Logic,
    /// `sort:`, `limit:` and `limitr:`.
    List,
    /// `keys:` and `each:`.
    Hash,
    /// `uri_escape:` and `create_href:`.
    Uri,
    /// `dump:`.
    Debug,
}

impl IntoIterator for ModifierSet {
    type Item = Modifier;
    type IntoIter = std::vec::IntoIter<Modifier>;

    fn into_iter(self) -> Self::IntoIter {
        let holds = |set| match self {
            Self::All => true,
            Self::Default => !matches!(set, Self::Hash | Self::Debug),
            _ => set == self,
        };
        let members = Modifier::ALL.iter().filter(|&&(_, set)| holds(set));
        members.map(|&(modifier, _)| modifier).collect::<Vec<_>>().into_iter()
    }
}
