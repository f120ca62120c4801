//! Static text that is quick to write.

use std::fmt;
use std::ops::Deref;

use serde::{Deserialize, Serialize, Serializer};

/// For a short piece, the call that copies it costs far more than the copy. So it is padded to this size, which is
/// written in two moves, and the padding is then cut off the page.
const SHORT: usize = 32;

#[derive(Default, Deserialize)]
#[serde(from = "String")]
pub struct Snippet {
    padded: Box<str>,
    length: usize,
}

impl Snippet {
    /// The room that a page needs beyond its own length, so that padding never makes it grow.
    pub const SLACK: usize = SHORT;

    #[inline(always)]
    pub fn write(&self, out: &mut String) {
        if self.padded.len() == SHORT {
            let end = out.len() + self.length;
            out.push_str(&self.padded);
            out.truncate(end);
        } else if self.length > 0 {
            write_long(&self.padded, out);
        }
    }
}

/// Apart, or the compiler would merge the two copies into one of any size.
#[inline(never)]
fn write_long(text: &str, out: &mut String) {
    out.push_str(text);
}

impl From<String> for Snippet {
    fn from(mut text: String) -> Self {
        const PADDING: &str = "                                ";
        let length = text.len();
        if (1..SHORT).contains(&length) {
            text.reserve_exact(SHORT - length);
            text.push_str(&PADDING[length..SHORT]);
        }
        Self { padded: text.into(), length }
    }
}

impl Deref for Snippet {
    type Target = str;

    fn deref(&self) -> &str {
        &self.padded[..self.length]
    }
}

impl Serialize for Snippet {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self)
    }
}

impl fmt::Debug for Snippet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (**self).fmt(f)
    }
}

/// The `name="` of an attribute. It is made from, and saved as, the name.
#[derive(Debug, Deserialize)]
#[serde(from = "String")]
pub struct Opening(pub(crate) Snippet);

const AFTER_NAME: &str = "=\"";

impl From<&str> for Opening {
    fn from(name: &str) -> Self {
        Self([name, AFTER_NAME].concat().into())
    }
}

impl From<String> for Opening {
    fn from(name: String) -> Self {
        name.as_str().into()
    }
}

impl Serialize for Opening {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&self.0[..self.0.len() - AFTER_NAME.len()])
    }
}
