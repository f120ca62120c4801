//! What a script sends back.

use std::fmt;
use std::io::{self, Write};
use std::process::ExitCode;

use crate::{Error, Request};

/// Declares each status once: its variant, its code and its phrase.
macro_rules! statuses {
    ($($variant:ident = $code:literal $phrase:literal,)*) => {
        /// An HTTP status. It prints as `404 Not Found`.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum Status {
            $(#[doc = concat!($code, " ", $phrase)] $variant,)*
        }

        impl fmt::Display for Status {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(match self {
                    $(Self::$variant => concat!($code, " ", $phrase),)*
                })
            }
        }
    };
}

statuses! {
    Ok = 200 "OK",
    Created = 201 "Created",
    MovedPermanently = 301 "Moved Permanently",
    SeeOther = 303 "See Other",
    BadRequest = 400 "Bad Request",
    Forbidden = 403 "Forbidden",
    NotFound = 404 "Not Found",
    MethodNotAllowed = 405 "Method Not Allowed",
    Conflict = 409 "Conflict",
    ContentTooLarge = 413 "Content Too Large",
    UnprocessableContent = 422 "Unprocessable Content",
    InternalServerError = 500 "Internal Server Error",
    ServiceUnavailable = 503 "Service Unavailable",
}

/// A CGI response. It always carries `Status`, `Content-Type` and an exact `Content-Length`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[must_use]
pub struct Response {
    status: Status,
    content_type: String,
    headers: Vec<(String, String)>,
    body: Vec<u8>,
}

impl Response {
    /// A response whose body is HTML in UTF-8, unless a [`header`](Self::header) sets another `Content-Type`.
    pub fn new(status: Status, body: impl Into<Vec<u8>>) -> Self {
        Self { status, content_type: "text/html; charset=utf-8".to_owned(), headers: Vec::new(), body: body.into() }
    }

    /// Adds a header. A value with a line break or another control character is refused, so a visitor's text can
    /// start neither another header nor the body.
    pub fn header(mut self, name: &str, value: &str) -> Result<Self, Error> {
        let refuse = |reason| Err(Error::BadHeader { name: name.to_owned(), reason });
        if name.is_empty() || !name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte)) {
            return refuse("a name holds only letters, digits, `-` and `_`");
        }
        if value.contains(|character: char| character.is_control() && character != '\t') {
            return refuse("its value has a control character; percent-encode it");
        }
        match name.to_ascii_lowercase().as_str() {
            "status" | "content-length" | "transfer-encoding" => return refuse("the status and the body decide it"),
            "content-type" => value.clone_into(&mut self.content_type),
            _ => self.headers.push((name.to_owned(), value.to_owned())),
        }
        Ok(self)
    }

    /// The status.
    pub fn status(&self) -> Status {
        self.status
    }

    /// The body.
    pub fn body(&self) -> &[u8] {
        &self.body
    }

    /// Writes the headers, and the body unless the request is a `HEAD`.
    pub fn write_to(&self, mut output: impl Write, request: &Request) -> io::Result<()> {
        write!(output, "Status: {}\r\nContent-Type: {}\r\n", self.status, self.content_type)?;
        for (name, value) in &self.headers {
            write!(output, "{name}: {value}\r\n")?;
        }
        write!(output, "Content-Length: {}\r\n\r\n", self.body.len())?;
        if request.method() != "HEAD" {
            output.write_all(&self.body)?;
        }
        output.flush()
    }

    /// Writes to standard output, and gives what `main` should return: success if the server took the response.
    pub fn send(&self, request: &Request) -> ExitCode {
        match self.write_to(io::stdout().lock(), request) {
            Ok(()) => ExitCode::SUCCESS,
            Err(cause) => {
                eprintln!("cannot send the response: {cause}");
                ExitCode::FAILURE
            }
        }
    }
}
