//! Finds a page's targets. It is scanned for tags, not built into a tree, so no page is refused.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use super::outline::{Attribute, Content, Element, Outline, Spelling};
use crate::escape::Escape;
use crate::markup::reference::{Entities, decode};
use crate::markup::{self, Quote, Span, Syntax, Tag, TokenKind, Tokenizer};
use crate::source::SourceFile;

const RAW_TEXT: &[&str] = &["script", "style", "title", "textarea"];
const VOID: &[&str] =
    &["area", "base", "br", "col", "embed", "hr", "img", "input", "link", "meta", "param", "source", "track", "wbr"];

pub fn scan(file: &SourceFile) -> Outline {
    let mut scanner = Scanner { page: &file.text, ..Scanner::default() };
    for token in Tokenizer::new(&only_tags_and_comments(&file.text), Syntax::Html).raw_text_elements(RAW_TEXT) {
        match token.kind {
            TokenKind::Start(tag) => scanner.start_tag(&tag, token.span),
            TokenKind::End(tag) => scanner.end_tag(&tag, token.span.start),
            _ => {}
        }
    }
    let (ids, fields) = (BTreeMap::new(), BTreeMap::new());
    let mut outline = Outline { file: file.clone(), title: None, ids, forms: Vec::new(), fields, options: Vec::new() };
    for (index, element) in scanner.found.into_iter().map(Arc::new).enumerate() {
        if let Some(id) = element.attribute("id") {
            outline.ids.entry(id.to_owned()).or_default().push(element.clone());
        }
        match (&*element.name, element.attribute("name")) {
            ("title", _) if scanner.title == Some(index) => outline.title = Some(element),
            ("form", _) => outline.forms.push(element),
            ("option", _) => outline.options.push(element),
            (tag, Some(name)) if is_field(tag) => outline.fields.entry(name.to_owned()).or_default().push(element),
            _ => {}
        }
    }
    outline
}

/// The text of some content, decoded, without its tags and comments.
pub fn text_of(element_name: &str, content: &str) -> String {
    let decoded = |text| decode(text, Entities::Html5);
    match element_name {
        "script" | "style" => content.to_owned(),
        "title" | "textarea" => decoded(content).into_owned(),
        _ => Tokenizer::new(content, Syntax::Html)
            .raw_text_elements(RAW_TEXT)
            .filter(|token| matches!(token.kind, TokenKind::Text | TokenKind::RawText))
            .map(|token| decoded(&content[token.span]))
            .collect(),
    }
}

fn is_field(tag: &str) -> bool {
    matches!(tag, "input" | "select" | "textarea" | "button")
}

/// A copy of the same length in which any other `<!`, and `<?`, starts nothing, and so hides no tags.
/// The same goes for `<!-->` and `<!--->`, which are whole comments to a browser.
fn only_tags_and_comments(page: &str) -> String {
    let mut copy = page.to_owned();
    for offset in memchr::memchr_iter(b'<', page.as_bytes()).map(|offset| offset + 1) {
        let rest = &page[offset..];
        let opens_comment = rest.starts_with("!--") && !rest.starts_with("!-->") && !rest.starts_with("!--->");
        if rest.starts_with(['!', '?']) && !opens_comment {
            copy.replace_range(offset..=offset, "_");
        }
    }
    copy
}

/// Elements are named by their index in `found`.
#[derive(Default)]
struct Scanner<'p> {
    page: &'p str,
    found: Vec<Element>,
    title: Option<usize>,
    /// For each tag name, the elements that await an end tag. None stands for one that is no target.
    open: HashMap<String, Vec<Option<usize>>>,
    /// For each tag name, the forms or selects that reach to the next such end tag.
    reaching: HashMap<String, Vec<usize>>,
    /// The option whose text runs to the next tag.
    option: Option<usize>,
}

impl Scanner<'_> {
    fn start_tag(&mut self, tag: &Tag, span: Span) {
        let name = self.any_tag(tag, span.start);
        let is_id = |attribute: &markup::Attribute| self.page[attribute.name.clone()].eq_ignore_ascii_case("id");
        let is_target =
            is_field(&name) || matches!(&*name, "title" | "form" | "option") || tag.attributes.iter().any(is_id);
        let (index, is_void) = (self.found.len(), tag.self_closing || VOID.contains(&&*name));
        match &*name {
            "title" if self.open.get("svg").is_none_or(Vec::is_empty) => _ = self.title.get_or_insert(index),
            "form" | "select" => self.reaching.entry(name.clone()).or_default().push(index),
            "option" => self.option = Some(index),
            _ => {}
        }
        if !is_void {
            self.open.entry(name.clone()).or_default().push(is_target.then_some(index));
        }
        if is_target {
            let attributes = tag.attributes.iter().map(|attribute| self.attribute(attribute)).collect();
            let content = if is_void { Content::Void } else { Content::Unended };
            self.found.push(Element {
                name,
                span,
                name_end: tag.name.end,
                attributes,
                content,
                reach: self.page.len(),
            });
        }
    }

    fn end_tag(&mut self, tag: &Tag, offset: usize) {
        let name = self.any_tag(tag, offset);
        if let Some(index) = self.open.get_mut(&name).and_then(Vec::pop).flatten() {
            self.found[index].content = Content::Until(offset);
        }
        for index in self.reaching.remove(&name).unwrap_or_default() {
            self.found[index].reach = offset;
        }
    }

    /// Ends an option's text, and gives the tag's name in lower case.
    fn any_tag(&mut self, tag: &Tag, offset: usize) -> String {
        if let Some(index) = self.option.take() {
            self.found[index].reach = offset;
        }
        self.page[tag.name.clone()].to_ascii_lowercase()
    }

    fn attribute(&self, attribute: &markup::Attribute) -> Attribute {
        let value = attribute.value.as_ref();
        Attribute {
            name: self.page[attribute.name.clone()].to_ascii_lowercase(),
            value: decode(value.map_or("", |value| &self.page[value.span.clone()]), Entities::Html5).into_owned(),
            span: attribute.span.clone(),
            name_end: attribute.name.end,
            spelling: value.map_or(Spelling::NameOnly, |value| match value.quote {
                Quote::Bare => Spelling::Bare,
                Quote::Single => Spelling::Quoted(value.span.start, Escape::SingleQuoted),
                Quote::Double => Spelling::Quoted(value.span.start, Escape::DoubleQuoted),
            }),
        }
    }
}
