//! One file, read: its prolog, and the nodes of its body.

use super::element::{Element, Prefixes};
use super::instruction::Instruction;
use super::tree::{self, Branch, MASK};
use crate::limits::Limit;
use crate::markup::{Span, Syntax, Token, TokenKind, Tokenizer};
use crate::program::{Builder, Place, SourceId};
use crate::source::SourceFile;
use crate::tal::{Options, syntax};
use crate::{Error, ErrorKind, Result, WarningKind};

/// Every span is of `text`.
pub struct Document {
    pub file: SourceFile,
    pub source: SourceId,
    /// Where its relative paths start, from the base folders.
    pub folder: String,
    /// The file less its private comments.
    pub text: String,
    /// For each private comment: where it was in `text`, and how many bytes are gone up to its end.
    cuts: Vec<(usize, usize)>,
    pub prolog: Vec<Token>,
    /// Each `<?...?>` of the body, in order. They lie within text, comments and attribute values.
    instructions: Vec<Span>,
    /// In source order: an element is followed by all that is inside it.
    pub nodes: Vec<Node>,
}

pub enum Node {
    Text(Span),
    /// What is between its marks.
    Comment(Span),
    /// A CDATA section or a doctype.
    Verbatim(Span),
    Element(Element),
}

impl Document {
    pub fn read(file: SourceFile, folder: String, options: &Options, builder: &mut Builder) -> Result<Self> {
        let source = builder.source(&file, None)?;
        let (text, cuts) = without_private_comments(&file.text);
        let prolog = prolog(&text);
        let mut document =
            Self { file, source, folder, text, cuts, prolog, instructions: Vec::new(), nodes: Vec::new() };
        document.read_body(options, builder)?;
        if !document.prolog.is_empty() && !document.nodes.iter().any(|node| matches!(node, Node::Element(_))) {
            document.prolog.clear();
            document.read_body(options, builder)?;
        }
        Ok(document)
    }

    pub fn place(&self, offset: usize) -> Place {
        let cuts_before = &self.cuts[..self.cuts.partition_point(|&(at, _)| at <= offset)];
        self.source.at(offset + cuts_before.last().map_or(0, |&(_, gone)| gone))
    }

    pub fn slice(&self, span: &Span) -> &str {
        &self.text[span.clone()]
    }

    pub fn instructions_in(&self, span: &Span) -> &[Span] {
        let from = |offset| self.instructions.partition_point(|instruction| instruction.start < offset);
        &self.instructions[from(span.start)..from(span.end)]
    }

    fn read_body(&mut self, options: &Options, builder: &mut Builder) -> Result<()> {
        let start = self.prolog.last().map_or(0, |token| token.span.end);
        self.instructions = delimited(&self.text, start, "<?", "?>").collect();
        let mut masked = self.text.clone();
        for span in &self.instructions {
            masked.replace_range(span.clone(), &MASK.to_string().repeat(span.len()));
        }
        let masked = tree::without_closing_space(&masked);
        let mismatch = |error: Error| {
            if !options.lenient {
                return Err(error.advise(ErrorKind::Syntax, "; mend it, or turn `lenient` on"));
            }
            let report = error.advise(ErrorKind::Syntax, "; `lenient` closes the element all the same");
            builder.warn(WarningKind::MistypedTag, report, self.place(0));
            Ok(())
        };
        let branches = tree::parse(masked, start, &self.file, |offset| self.place(offset).offset, mismatch)?;

        let mut nodes = Vec::with_capacity(branches.len());
        let mut enclosing: Vec<(usize, Prefixes)> = Vec::new();
        for Branch { token, end } in branches {
            enclosing.truncate(enclosing.partition_point(|&(end, _)| end > nodes.len()));
            let locate = |error, offset| builder.locate(error, self.place(offset));
            nodes.push(match token.kind {
                TokenKind::Start(tag) => {
                    let depth = builder.limits().check(Limit::TemplateDepth, enclosing.len() + 1);
                    depth.map_err(|error| locate(error, token.span.start))?;
                    let mut prefixes = enclosing.last().map_or(Prefixes::DEFAULT, |&(_, prefixes)| prefixes);
                    let element = Element::new(&tag, end, &self.text, &mut prefixes);
                    enclosing.push((end, prefixes));
                    Node::Element(element)
                }
                // The first hyphen of the closing mark counts, as in `--->`.
                TokenKind::Comment(content) => match masked[content.start..=content.end].find("--") {
                    Some(index) => return Err(locate(syntax("a comment cannot hold `--`"), content.start + index)),
                    None => Node::Comment(content),
                },
                TokenKind::Text => Node::Text(token.span),
                _ => Node::Verbatim(token.span),
            });
        }
        self.nodes = nodes;
        Ok(())
    }
}

/// Each runs from an opening to the next ending, whatever is around it.
fn delimited(text: &str, start: usize, opening: &str, ending: &str) -> impl Iterator<Item = Span> {
    let next_from = move |from: usize| {
        let start = from + text[from..].find(opening)?;
        let content = start + opening.len();
        Some(start..content + text[content..].find(ending)? + ending.len())
    };
    std::iter::successors(next_from(start), move |previous| next_from(previous.end))
}

fn without_private_comments(file: &str) -> (String, Vec<(usize, usize)>) {
    let (mut text, mut cuts, mut copied) = (String::with_capacity(file.len()), Vec::new(), 0);
    for comment in delimited(file, 0, "<!--?", "-->") {
        text.push_str(&file[copied..comment.start]);
        cuts.push((text.len(), comment.end - text.len()));
        copied = comment.end;
    }
    (text + &file[copied..], cuts)
}

fn prolog(text: &str) -> Vec<Token> {
    let belongs = |token: &Token| match &token.kind {
        _ if token.flaw.is_some() => false,
        TokenKind::Text => text[token.span.clone()].trim_start_matches('\u{FEFF}').trim_ascii().is_empty(),
        TokenKind::Comment(_) | TokenKind::Doctype(_) => true,
        TokenKind::Instruction(content) => Instruction::parse(&text[content.clone()]).is_none(),
        _ => false,
    };
    Tokenizer::new(text, Syntax::Xml).take_while(belongs).collect()
}
