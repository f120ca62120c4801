//! The pass over the finished page that carries out the `i18n:` attributes.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{DEFAULT_DOMAIN, Service};
use crate::Result;
use crate::markup::{Tag, TokenKind};
use crate::program::{BlockId, Operation};
use crate::run::Run;
use crate::source::SourceFile;
use crate::tal::expression::words::{Piece, first_word, interpolation, without_backslashes};
use crate::tal::read::tree::{self, Branch, local_name};

const NAMESPACE: &str = "http://xml.zope.org/namespaces/i18n";

#[derive(Debug, Serialize, Deserialize)]
pub struct TranslatePage {
    pub body: BlockId,
    pub service: Arc<Service>,
}

impl Operation for TranslatePage {
    fn run<'a>(&'a self, run: &mut Run<'a>, out: &mut String) -> Result<()> {
        let rendered = run.capture(self.body, out)?;
        let text = Some(rendered.trim_ascii_start()).filter(|it| it.starts_with('<')).unwrap_or(&rendered);
        let file = SourceFile::new("<page to translate>", tree::without_closing_space(text));
        let branches = tree::parse(&file.text, 0, &file, |offset| offset, Err)?;
        let page = Page { text: &file.text, branches: &branches, service: &self.service };

        let outermost = Context { prefix: "i18n", domain: DEFAULT_DOMAIN };
        let mut pending: Vec<Work> = page.siblings(0, branches.len()).map(|it| Work::Branch(it, outermost)).collect();
        pending.reverse();
        while let Some(work) = pending.pop() {
            match work {
                Work::Text(text) => out.push_str(&text),
                Work::Branch(index, context) => match &branches[index].token.kind {
                    TokenKind::Start(tag) => pending.extend(page.element(index, tag, context, out)?.into_iter().rev()),
                    _ => out.push_str(page.written(index)),
                },
            }
            // A translation can repeat a child, so the page may grow.
            run.check_size(out)?;
        }
        Ok(())
    }
}

struct Page<'p> {
    text: &'p str,
    branches: &'p [Branch],
    service: &'p Service,
}

/// What an element inherits.
#[derive(Clone, Copy)]
struct Context<'p> {
    prefix: &'p str,
    domain: &'p str,
}

/// Something still to be written.
enum Work<'p> {
    Text(String),
    Branch(usize, Context<'p>),
}

impl<'p> Page<'p> {
    fn written(&self, index: usize) -> &'p str {
        &self.text[self.branches[index].token.span.clone()]
    }

    fn siblings(&self, first: usize, end: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(first), |&index| self.branches.get(index).map(|branch| branch.end))
            .take_while(move |&index| index < end)
    }

    fn attributes(&self, tag: &Tag) -> impl Iterator<Item = (&'p str, &'p str)> {
        tree::attributes(tag).map(|(name, value)| (&self.text[name], &self.text[value]))
    }

    /// Writes the start tag, and gives what follows it.
    fn element(&self, index: usize, tag: &Tag, mut context: Context<'p>, out: &mut String) -> Result<Vec<Work<'p>>> {
        let mut written: BTreeMap<&str, &str> = self.attributes(tag).collect();
        written.retain(|name, value| {
            let declared = local_name(name, "xmlns").filter(|_| *value == NAMESPACE);
            context.prefix = declared.unwrap_or(context.prefix);
            declared.is_none()
        });
        let [domain, listed, id, _] = ["domain", "attributes", "translate", "name"]
            .map(|name| written.remove(&*format!("{}:{name}", context.prefix)));
        context.domain = domain.filter(|domain| !domain.is_empty()).unwrap_or(context.domain);

        let mut attributes: BTreeMap<&str, Cow<str>> =
            written.into_iter().map(|(it, value)| (it, value.into())).collect();
        for (name, id) in listed.unwrap_or_default().split(';').map(|piece| first_word(piece.trim_ascii())) {
            let value = collapse(attributes.get(name).map_or("", |value| value));
            let translation = self.service.translate(context.domain, if id.is_empty() { value.trim() } else { id })?;
            attributes.extend(translation.map(|text| (name, text.into())));
        }

        let name = &self.text[tag.name.clone()];
        out.extend(["<", name]);
        for (name, value) in attributes {
            out.extend([" ", name, "=\"", &value.replace('"', "&quot;"), "\""]);
        }
        if tag.self_closing {
            out.push_str(" />");
            return Ok(Vec::new());
        }
        out.push('>');
        let children: Vec<usize> = self.siblings(index + 1, self.branches[index].end).collect();
        let mut content = match id {
            Some(id) => self.translated(id, &children, context)?,
            None => children.into_iter().map(|child| Work::Branch(child, context)).collect(),
        };
        content.push(Work::Text(format!("</{name}>")));
        Ok(content)
    }

    /// The content of an element with `i18n:translate`.
    fn translated(&self, id: &str, children: &[usize], context: Context<'p>) -> Result<Vec<Work<'p>>> {
        let (mut message, mut untranslated) = (String::new(), Vec::new());
        let (mut named, mut position) = (HashMap::new(), 0);
        for (index, &child) in children.iter().enumerate() {
            if self.branches[child].token.kind == TokenKind::Text {
                let text = self.written(child);
                let text = if index == 0 { text.trim_start() } else { text };
                let text = collapse(if index + 1 == children.len() { text.trim_end() } else { text });
                message.push_str(&text);
                untranslated.push(Work::Text(text));
            } else {
                position += 1;
                let name = self.name_of(child, context).map_or_else(|| position.to_string(), String::from);
                message.extend(["${", &name, "}"]);
                named.insert(name, child);
                untranslated.push(Work::Branch(child, context));
            }
        }
        let Some(text) = self.service.translate(context.domain, if id.is_empty() { &message } else { id })? else {
            return Ok(untranslated);
        };
        let work = |piece| match piece {
            Piece::Literal(span) => Some(Work::Text(without_backslashes(&text[span]))),
            Piece::Expression(span) => named.get(&text[span]).map(|&child| Work::Branch(child, context)),
        };
        Ok(interpolation(&text).into_iter().filter_map(work).collect())
    }

    fn name_of(&self, child: usize, context: Context) -> Option<&'p str> {
        let TokenKind::Start(tag) = &self.branches[child].token.kind else { return None };
        let names = self.attributes(tag).filter(|(name, _)| local_name(name, context.prefix) == Some("name"));
        names.last().map(|(_, value)| value).filter(|value| !value.is_empty())
    }
}

/// Makes each run of Unicode space one blank.
fn collapse(text: &str) -> String {
    let mut characters: Vec<char> = text.chars().map(|it| if it.is_whitespace() { ' ' } else { it }).collect();
    characters.dedup_by(|next, previous| *next == ' ' && *previous == ' ');
    characters.into_iter().collect()
}
