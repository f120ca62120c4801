//! What the dialects that read markup share: one lossless tokenizer, and character references.

pub mod reference;
mod token;
mod tokenizer;

pub use token::{Attribute, AttributeValue, Flaw, FlawKind, Quote, Span, Tag, Token, TokenKind};
pub use tokenizer::{Syntax, Tokenizer, find_closer, is_closer};

#[cfg(test)]
mod tests;
