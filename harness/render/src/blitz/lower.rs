//! Walks the page, matches the rules, and writes the program. All that needs no data becomes static text.

use regex::Regex;

use super::action::{Action, Content, Function, Repeat, Side, bad_rule};
use super::conflict::{self, Attribute, Edited, Replacement, Scoped};
use super::page::{self, Decoded, Element, Node};
use super::scopes::{Scope, Scopes, Usage};
use super::selector::Matcher;
use super::syntax::{DOCTYPE, Holds, check_attribute_name, fixed_attribute};
use super::transform::Written;
use super::{Insert, Options, RawText, Setting, Surrounded, Surroundings, Transformed};
use crate::error::shorten;
use crate::escape::Escape;
use crate::program::{Builder, Expr, Op, Place, Print, Unset, Variable};
use crate::source::SourceFile;
use crate::value::Truth;
use crate::{ErrorKind, Result, Template};

pub fn lower(options: &Options, file: &SourceFile, builder: &mut Builder) -> Result<()> {
    let limits = *builder.limits();
    let regex = |pattern: &Option<String>| pattern.as_ref().map(|it| limits.regex(it, ErrorKind::Options)).transpose();
    let (kept_comments, dummy_marker) = (regex(&options.keep_comments_re)?, regex(&options.dummy_marker_re)?);
    let file = page::normalize(file);
    let at = builder.source(&file, None)?.at(0);
    let nodes = page::parse(&file, &limits)?;
    let mut lowering = Lowering {
        builder,
        text: &file.text,
        keep_doctype: options.keep_doctype,
        kept_comments,
        dummy_marker,
        scopes: Scopes::default(),
        wrappers: Vec::new(),
        at,
    };
    lowering.nodes(&nodes, Escape::Text, vec![Matcher::new(&options.rules)])
}

struct Lowering<'r, 'b> {
    builder: &'b mut Builder,
    text: &'r str,
    keep_doctype: bool,
    kept_comments: Option<Regex>,
    dummy_marker: Option<Regex>,
    scopes: Scopes<'r>,
    /// What each of the open blocks is for.
    wrappers: Vec<Wrapper>,
    /// The start tag of the element being lowered.
    at: Place,
}

enum Wrapper {
    Unless(Expr),
    Loop,
}

impl<'r> Lowering<'r, '_> {
    /// There is a matcher for each scope.
    fn nodes(&mut self, nodes: &'r [Node], escape: Escape, mut matchers: Vec<Matcher<'r>>) -> Result<()> {
        let parent = self.at;
        for node in nodes {
            match node {
                Node::Text(decoded) => {
                    self.refuse_dummy(decoded)?;
                    self.builder.escaped(&decoded.text, escape);
                }
                Node::Comment(text) if self.kept_comments.as_ref().is_none_or(|kept| kept.is_match(text)) => {
                    self.builder.text(&format!("<!--{text}-->"));
                }
                Node::Doctype if self.keep_doctype => self.builder.text(DOCTYPE),
                Node::Comment(_) | Node::Doctype => {}
                Node::Element(element) => {
                    let at = parent.source.at(element.offset);
                    self.at = at;
                    self.element(element, &mut matchers).map_err(|error| self.builder.locate(error, at))?;
                }
            }
        }
        self.at = parent;
        Ok(())
    }

    fn element(&mut self, element: &'r Element, matchers: &mut [Matcher<'r>]) -> Result<()> {
        let (mut actions, mut inside) = (Vec::new(), Vec::new());
        for (scope, matcher) in matchers.iter_mut().enumerate() {
            inside.push(matcher.visit(element, |rule| actions.extend(rule.actions.iter().map(|it| (scope, it)))));
        }
        let depth = self.wrappers.len();
        if let Some(replacement) = self.wrap(element, &mut actions)? {
            self.replacement(replacement, Escape::Text, element.around)?;
        } else if element.self_closed && element.holds != Holds::Nothing && actions.iter().all(is_condition) {
            self.start_tag(element, &actions, " />")?;
        } else {
            self.start_tag(element, &actions, ">")?;
            self.content(element, &actions, inside)?;
            if element.holds != Holds::Nothing {
                self.builder.text(&format!("</{}>", element.name));
            }
        }
        self.close_to(depth)
    }

    /// Opens the conditions and loops around an element, and gives what replaces it, if anything does.
    ///
    /// A loop's actions on the element itself join the others, and are worked through in the same way inside it.
    fn wrap(&mut self, element: &Element, actions: &mut Vec<Scoped<'r, Action>>) -> Result<Option<Replacement<'r>>> {
        let mut done = 0;
        while done < actions.len() {
            let round = &actions[done..];
            for &(scope, action) in round {
                let test = match action {
                    Action::RemoveIf(name) => Expr::Variable(self.variable(scope, name, Usage::Condition)?),
                    Action::Separator => self.scopes.is_first_row(scope, self.builder),
                    _ => continue,
                };
                self.open(Wrapper::Unless(test))?;
            }
            if let Some(replacement) = conflict::replacement(element, round, Side::Outer)? {
                return Ok(Some(replacement));
            }
            let mut own = Vec::new();
            for (scope, repeat) in conflict::repeats(round, Side::Outer) {
                let row = self.open_loop(scope, repeat)?;
                own.extend(repeat.own_actions().map(|action| (row, action)));
            }
            done = actions.len();
            actions.extend(own);
        }
        Ok(None)
    }

    fn start_tag(&mut self, element: &'r Element, actions: &[Scoped<'r, Action>], ending: &str) -> Result<()> {
        self.builder.text("<");
        self.builder.text(&element.name);
        for (name, attribute) in conflict::attributes(element, actions)? {
            if matches!(&attribute, Attribute::Edited(Edited { text: None, functions }) if functions.is_empty()) {
                continue;
            }
            check_attribute_name(name, ErrorKind::Rules)?;
            match attribute {
                Attribute::Untouched(value) => {
                    self.refuse_dummy(value)?;
                    self.builder.text(&fixed_attribute(name, &value.text));
                }
                Attribute::Set((_, Setting::Text(text))) => self.builder.text(&fixed_attribute(name, text)),
                Attribute::Set((scope, Setting::Var(variable))) => {
                    self.builder.text(&format!(" {name}=\""));
                    self.print(scope, variable, Escape::Attribute)?;
                    self.builder.text("\"");
                }
                Attribute::Edited(Edited { text: Some(text), functions }) if functions.is_empty() => {
                    self.builder.text(&fixed_attribute(name, &text));
                }
                Attribute::Edited(edited) => self.transformed(edited, Written::Attribute(name.to_owned()))?,
            }
        }
        self.builder.text(ending);
        Ok(())
    }

    fn content(
        &mut self,
        element: &'r Element,
        actions: &[Scoped<'r, Action>],
        mut matchers: Vec<Matcher<'r>>,
    ) -> Result<()> {
        let replacement = conflict::replacement(element, actions, Side::Inner)?;
        let surroundings = element.surroundings();
        let raw = match element.holds {
            Holds::Raw(raw) if !surroundings.is_foreign() => Some(raw),
            _ => None,
        };
        if let Some(replacement) = &replacement {
            check_fit(replacement, element)?;
        }
        let is_changed = replacement.is_some() || conflict::repeats(actions, Side::Inner).next().is_some();
        let checked = raw.filter(|_| is_changed);
        if checked.is_some() {
            self.builder.open(self.at)?;
        }
        let depth = self.wrappers.len();
        for (scope, repeat) in conflict::repeats(actions, Side::Inner) {
            self.open_loop(scope, repeat)?;
        }
        let escape_unless = |is_raw| if is_raw { Escape::None } else { Escape::Text };
        if let Some(replacement) = replacement {
            self.replacement(replacement, escape_unless(raw.is_some()), surroundings)?;
        } else {
            matchers.extend(self.scopes.loops_from(matchers.len()).map(|repeat| Matcher::new(&repeat.rules)));
            self.nodes(&element.children, escape_unless(matches!(element.holds, Holds::Raw(_))), matchers)?;
        }
        self.close_to(depth)?;
        if let Some(element) = checked {
            let content = self.builder.close();
            self.builder.push(self.at, RawText { element, surroundings, content });
        }
        Ok(())
    }

    fn replacement(&mut self, replacement: Replacement<'r>, escape: Escape, surroundings: Surroundings) -> Result<()> {
        match replacement {
            Replacement::Content((_, Content::Text(text))) => self.builder.escaped(text, escape),
            Replacement::Content((scope, Content::Variable(name))) => self.print(scope, name, escape)?,
            Replacement::Content((_, Content::Template(template))) => self.embed(template, surroundings)?,
            Replacement::Content((scope, Content::Markup(name))) => {
                let variable = self.variable(scope, name, Usage::Markup)?;
                self.builder.push(self.at, Insert { name: name.clone(), variable, surroundings });
            }
            Replacement::Transformed(Edited { text, functions }) if functions.is_empty() => {
                self.builder.escaped(&text.unwrap_or_default(), escape);
            }
            Replacement::Transformed(edited) => self.transformed(edited, Written::Text(escape))?,
        }
        Ok(())
    }

    fn print(&mut self, scope: Scope, name: &'r str, escape: Escape) -> Result<()> {
        let value = Expr::Variable(self.variable(scope, name, Usage::Text)?);
        self.builder.push(self.at, Op::Print(Print { value, escape, unset: Unset::Refuse }));
        Ok(())
    }

    fn embed(&mut self, template: &Template, surroundings: Surroundings) -> Result<()> {
        let embed = Op::embed(template, Expr::Variable(self.scopes.innermost_map(self.builder)));
        if surroundings == Surroundings::default() {
            self.builder.push(self.at, embed);
        } else {
            self.builder.open(self.at)?;
            self.builder.push(self.at, embed);
            let body = self.builder.close();
            self.builder.push(self.at, Surrounded { surroundings, body });
        }
        Ok(())
    }

    fn transformed(&mut self, edited: Edited<'r>, written_as: Written) -> Result<()> {
        let functions = edited.functions.into_iter().map(|(scope, function)| match function {
            Function::Variable(name) => {
                Ok((name.clone(), Expr::Variable(self.variable(scope, name, Usage::Function)?)))
            }
            Function::AtCompile(closure) | Function::AtRender(closure) => {
                Ok(("closure".to_owned(), Expr::constant(closure.clone())))
            }
        });
        let functions = functions.collect::<Result<_>>()?;
        self.builder.push(self.at, Transformed { text: edited.text, functions, written_as });
        Ok(())
    }

    fn variable(&mut self, scope: Scope, name: &'r str, usage: Usage) -> Result<Variable> {
        self.scopes.variable(scope, name, usage, self.at, self.builder)
    }

    fn open(&mut self, wrapper: Wrapper) -> Result<()> {
        self.wrappers.push(wrapper);
        self.builder.open(self.at)
    }

    fn open_loop(&mut self, scope: Scope, repeat: &'r Repeat) -> Result<Scope> {
        let list = self.variable(scope, &repeat.list, Usage::List)?;
        self.open(Wrapper::Loop)?;
        Ok(self.scopes.enter(repeat, list, self.builder))
    }

    fn close_to(&mut self, depth: usize) -> Result<()> {
        for wrapper in self.wrappers.drain(depth..).rev() {
            let body = self.builder.close();
            match wrapper {
                Wrapper::Unless(test) => {
                    self.builder.push(self.at, Op::If { test, truth: Truth::Perl, then: None, otherwise: Some(body) });
                }
                Wrapper::Loop => self.scopes.leave(body, self.at, self.builder)?,
            }
        }
        Ok(())
    }

    fn refuse_dummy(&self, Decoded { text, span }: &Decoded) -> Result<()> {
        let Some(marker) = self.dummy_marker.as_ref().and_then(|marker| marker.find(text)) else { return Ok(()) };
        let shown = shorten(marker.as_str(), 80);
        let error = bad_rule(format!("the dummy marker `{shown}` is left in the page; add a rule that replaces it"));
        // References may have moved it, or may spell it.
        let rest = self.text[span.clone()].get(marker.start()..);
        let offset = rest.and_then(|rest| rest.find(marker.as_str())).map_or(0, |further| marker.start() + further);
        Err(self.builder.locate(error, self.at.source.at(span.start + offset)))
    }
}

fn is_condition((_, action): &Scoped<Action>) -> bool {
    matches!(action, Action::RemoveIf(_) | Action::Separator)
}

/// Refuses new content that the element cannot hold, as far as that is known before there is data.
fn check_fit(replacement: &Replacement, element: &Element) -> Result<()> {
    match (element.holds, replacement) {
        (Holds::Markup, _) => Ok(()),
        (Holds::Nothing, _) | (_, Replacement::Content((_, Content::Template(_) | Content::Markup(_)))) => {
            Err(element.holds.exceeded(&element.name, ErrorKind::Rules))
        }
        (Holds::Raw(raw), Replacement::Content((_, Content::Text(text)))) if !element.around.is_foreign() => {
            raw.check(text, ErrorKind::Rules)
        }
        _ => Ok(()),
    }
}
