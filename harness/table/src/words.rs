//! Enums whose variants are words that users write.

/// Declares an enum together with its spellings, so that a new word is one new line.
#[macro_export]
macro_rules! words {
    ($(#[$meta:meta])* $vis:vis enum $name:ident {
        $($(#[$doc:meta])* $variant:ident = $word:literal $(| $alias:literal)*,)+
    }) => {
        $(#[$meta])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        $vis enum $name {
            $(
                $(#[$doc])*
                #[doc = concat!("\n\nSpelled `", $word, "`.")]
                $variant,
            )+
        }

        impl $crate::words::Word for $name {
            const ALL: &[Self] = &[$(Self::$variant),+];
            const SPELLINGS: &[&str] = &[$($word, $($alias,)*)+];

            fn word(self) -> &'static str {
                match self {
                    $(Self::$variant => $word,)+
                }
            }

            fn from_word(word: &str) -> Option<Self> {
                match word {
                    $($word $(| $alias)* => Some(Self::$variant),)+
                    _ => None,
                }
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad($crate::words::Word::word(*self))
            }
        }
    };
}

/// An enum declared with `words!`.
pub trait Word: Copy + 'static {
    /// Every variant, in order.
    const ALL: &[Self];
    /// Every word that names a variant.
    const SPELLINGS: &[&str];

    /// The variant's first spelling.
    fn word(self) -> &'static str;

    /// The variant that is spelled exactly so.
    fn from_word(word: &str) -> Option<Self>;

    /// As `from_word`, or a message that names the nearest spelling. `noun` says what the word is.
    fn parse(noun: &str, word: &str) -> Result<Self, String> {
        Self::from_word(word).ok_or_else(|| crate::text::unknown(noun, word, Self::SPELLINGS.iter().copied()))
    }
}
