//! The pieces of a page. They hold byte spans of the source, and nothing is decoded or changed.

use crate::source::SourceFile;
use crate::{Error, ErrorKind};

pub type Span = std::ops::Range<usize>;

/// The spans of a page's tokens follow each other with no gap, and cover all of it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Token {
    pub kind: TokenKind,
    pub span: Span,
    /// The first thing wrong with it, for a strict dialect to refuse.
    pub flaw: Option<Flaw>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TokenKind {
    /// Also a `<` that starts nothing, and a tag that never ends, each with its flaw.
    Text,
    /// The content of a raw-text element. There is none for empty content.
    RawText,
    Start(Tag),
    End(Tag),
    /// What is between `<!--` and the first `-->`.
    Comment(Span),
    /// What is between `<![CDATA[` and `]]>`.
    Cdata(Span),
    /// What is between `<?` and `?>`.
    Instruction(Span),
    /// What is between `<!DOCTYPE`, in any case, and its `>`.
    Doctype(Span),
    /// What is between any other `<!` and the next `>`. Always flawed.
    Declaration(Span),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tag {
    pub name: Span,
    /// In source order, repeats included.
    pub attributes: Vec<Attribute>,
    /// Whether it ends in `/>`.
    pub self_closing: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Attribute {
    /// From the name to the end of the value, with its closing quote.
    pub span: Span,
    pub name: Span,
    pub value: Option<AttributeValue>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct AttributeValue {
    /// Without the quotes.
    pub span: Span,
    pub quote: Quote,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Quote {
    Bare,
    Single,
    Double,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Flaw {
    pub kind: FlawKind,
    pub offset: usize,
}

/// What neither HTML nor XML allows. Rules that differ, such as those for repeated attributes, are the dialect's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FlawKind {
    StrayLessThan,
    UnendedTag,
    /// A comment, CDATA section, instruction or doctype, with the ending that it lacks.
    Unended(&'static str),
    UnknownDeclaration,
    StraySlash,
    BadAttributeName,
    MissingValue,
    BadBareValue,
    MissingSpace,
    JunkInEndTag,
}

impl Flaw {
    pub fn to_error(self, file: &SourceFile) -> Error {
        let message = match self.kind {
            FlawKind::StrayLessThan => "this `<` starts no tag; write it as `&lt;`",
            FlawKind::UnendedTag => "this tag never ends; look for a missing `>` or closing quote",
            FlawKind::Unended(ending) => &format!("this never ends; add `{ending}`"),
            FlawKind::UnknownDeclaration => "this `<!` starts no comment, doctype or CDATA section",
            FlawKind::StraySlash => "a `/` in a tag must come right before its `>`",
            FlawKind::BadAttributeName => "an attribute's name cannot hold `\"`, `'`, `<` or `=`",
            FlawKind::MissingValue => "a value must follow `=`",
            FlawKind::BadBareValue => "this value needs quotes around it",
            FlawKind::MissingSpace => "attributes need a space between them",
            FlawKind::JunkInEndTag => "an end tag holds nothing but its name",
        };
        Error::new(ErrorKind::Syntax, message).at(file, self.offset)
    }
}
