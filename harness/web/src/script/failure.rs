//! Numbered errors.

use std::any::Any;
use std::fmt::Display;

use playtable_render::__private::Escape;

use crate::{Error, Response, Status};

/// A numbered error, which ends an action and is shown in place of its page.
///
/// | Number | Status | Meaning |
/// | --- | --- | --- |
/// | 1 | 500 | The action made no page |
/// | 2 | 403 | The shared code is missing or wrong |
/// | 3 | 400 | No action is named |
/// | 4 | 400 | There is no such action |
/// | 5 | 400 | The request's body is short or malformed |
/// | 6 | 413 | The request's body is over the limit |
/// | 7 | 500 | A panic, or any other error |
///
/// `?` turns any error into one of the last three. The details of error 7 are not shown to the visitor.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Failure {
    number: u32,
    status: Status,
    message: String,
    pub(super) cause: Option<String>,
}

impl Failure {
    /// An error of the script's own. Numbers below 10 are kept for the library. The message is plain text.
    pub fn new(number: u32, status: Status, message: impl Into<String>) -> Self {
        Self { number, status, message: message.into(), cause: None }
    }

    /// Adds details for the server's error log and the debug log.
    pub fn because(self, cause: impl Display) -> Self {
        Self { cause: Some(format!("{cause:#}")), ..self }
    }

    /// A plain page that needs no template. Any details go to standard error, which is the server's error log.
    pub fn report(&self) -> Response {
        self.log();
        let head = "<!DOCTYPE html>\n<html lang=\"en\">\n<head><title>Error</title></head>";
        Response::new(self.status, format!("{head}\n<body>\n{}\n</body>\n</html>\n", self.markup()))
    }

    pub(super) fn no_page() -> Self {
        Self::new(1, Status::InternalServerError, "The script made no page.")
    }

    pub(super) fn wrong_code() -> Self {
        Self::new(2, Status::Forbidden, "The form's code is missing or wrong.")
    }

    pub(super) fn no_action() -> Self {
        Self::new(3, Status::BadRequest, "The request names no action.")
    }

    pub(super) fn unknown_action(name: &str) -> Self {
        Self::new(4, Status::BadRequest, format!("There is no action called \u{201C}{name}\u{201D}."))
    }

    pub(super) fn internal(cause: impl Display) -> Self {
        Self::new(7, Status::InternalServerError, "The script failed. The server's error log says why.").because(cause)
    }

    pub(super) fn status(&self) -> Status {
        self.status
    }

    pub(super) fn markup(&self) -> String {
        format!("<h1>Error {}</h1>\n<p>{}</p>", self.number, Escape::Angles.apply(&self.message))
    }

    pub(super) fn log(&self) {
        if let Some(cause) = &self.cause {
            // Later lines are indented, so that a visitor's text cannot pass for an entry of the log.
            eprintln!("error {}: {}", self.number, cause.replace(['\r', '\n'], "\n    "));
        }
    }
}

impl<E: std::error::Error + 'static> From<E> for Failure {
    fn from(error: E) -> Self {
        let refuse = |number, status| Self::new(number, status, format!("Refused: {error}."));
        match (&error as &dyn Any).downcast_ref() {
            Some(Error::ShortBody { .. } | Error::BadLength(_) | Error::Multipart(_)) => refuse(5, Status::BadRequest),
            Some(Error::TooLarge { .. }) => refuse(6, Status::ContentTooLarge),
            Some(Error::Io(_) | Error::BadHeader { .. }) | None => Self::internal(error),
        }
    }
}
