//! One request, as an action sees it.

use std::cell::RefCell;
use std::fmt::Display;

use playtable_render::__private::Escape;
use playtable_render::{Loader, Source, Value, markers};

use super::Failure;
use crate::{Params, Response};

/// What an action reads from and writes to.
///
/// Writing needs only a shared reference, so parameters can be borrowed and shown in one call.
#[derive(Debug)]
pub struct Visit {
    method: String,
    params: Params,
    log: RefCell<Vec<String>>,
    output: RefCell<Option<Output>>,
}

#[derive(Debug)]
pub(super) enum Output {
    /// Markup for the page template's slot.
    Content(String),
    Whole(Response),
}

impl Visit {
    pub(super) fn new(method: &str, params: Params) -> Self {
        Self { method: method.to_owned(), params, log: RefCell::default(), output: RefCell::default() }
    }

    /// The request's method.
    pub fn method(&self) -> &str {
        &self.method
    }

    /// The request's parameters.
    pub fn params(&self) -> &Params {
        &self.params
    }

    /// Adds markup to the page, with each `<!-- NAME -->` in it replaced by that slot's text, escaped.
    ///
    /// A marker with no slot, or a slot with no marker, is an error. In a link, give a slot the text of
    /// [`Params::to_query_string`].
    pub fn show(&self, markup: &'static str, slots: &[(&str, &str)]) -> Result<(), Failure> {
        let template = markers::Options::new().strict(true).compile(&Loader::new(), Source::Inline(markup))?;
        self.show_trusted(&template.render(&slots.iter().copied().collect::<Value>())?);
        Ok(())
    }

    /// Adds markup to the page as it is, such as the output of a template that escapes its data.
    pub fn show_trusted(&self, markup: &str) {
        match &mut *self.output.borrow_mut() {
            Some(Output::Content(content)) => content.push_str(markup),
            output => *output = Some(Output::Content(markup.to_owned())),
        }
    }

    /// Answers with this in place of a page, as for a redirect or a download.
    pub fn answer(&self, response: Response) {
        self.output.replace(Some(Output::Whole(response)));
    }

    /// Adds a line of plain text to the debug log.
    pub fn log(&self, line: impl Display) {
        let line = line.to_string();
        self.log.borrow_mut().push(line);
    }

    pub(super) fn take_output(&self) -> Option<Output> {
        self.output.take()
    }

    /// The method, the parameters and the log, as markup.
    pub(super) fn debug_log(&self) -> String {
        let text = |text: &str| Escape::Html.apply(text);
        let mut markup = format!("<aside id=\"debug\">\n<hr>\n<p>Method: {}</p>\n", text(&self.method));
        if self.params.is_empty() {
            markup += "<p>No input received.</p>\n";
        } else {
            markup += "<table>\n";
            for (name, values) in self.params.iter() {
                let row = |value: &String| format!("<tr><th>{}</th><td>{}</td></tr>\n", text(name), text(value));
                markup.extend(values.iter().map(row));
            }
            markup += "</table>\n";
        }
        markup.extend(self.log.borrow().iter().map(|line| format!("<pre>{}</pre>\n", text(line))));
        markup + "</aside>\n"
    }
}
