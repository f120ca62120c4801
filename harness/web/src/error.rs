//! What can be wrong with a request or a response.

use std::{fmt, io};

/// A request that cannot be read, or a header that cannot be sent.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// The body is over the limit. None of it was read.
    TooLarge {
        /// In bytes.
        limit: u64,
    },
    /// The body ended before its stated length.
    ShortBody {
        /// In bytes.
        stated: u64,
        /// In bytes.
        received: u64,
    },
    /// `CONTENT_LENGTH` holds this, which is not a number.
    BadLength(String),
    /// A multipart body lacks this.
    Multipart(&'static str),
    /// Reading the body failed.
    Io(io::Error),
    /// A response's header was refused.
    BadHeader {
        /// The header's name.
        name: String,
        /// What is wrong with it.
        reason: &'static str,
    },
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::TooLarge { limit } => write!(f, "the request's body is over the limit of {limit} bytes"),
            Self::ShortBody { stated, received } => {
                write!(f, "the request's body ended after {received} of its {stated} bytes")
            }
            Self::BadLength(text) => write!(f, "CONTENT_LENGTH must be a number of bytes, not {text:?}"),
            Self::Multipart(lack) => write!(f, "the multipart body lacks {lack}"),
            Self::Io(cause) => write!(f, "cannot read the request's body: {cause}"),
            Self::BadHeader { name, reason } => write!(f, "cannot send the header {name:?}: {reason}"),
        }
    }
}

impl std::error::Error for Error {}
