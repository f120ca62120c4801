//! From a request to its parameters, as Perl's CGI.pm reads them.

pub(crate) mod form;
mod header;
mod multipart;
mod params;

use std::env;
use std::io::Read;

pub use params::Params;

use crate::Error;

/// A request, less its body.
///
/// ```
/// use playtable_web::Request;
///
/// let params = Request::new("POST").parse(b"c=red&n=1&c=light+blue")?;
/// assert_eq!(params.all("c"), ["red", "light blue"]);
///
/// // From a web server:
/// let params = Request::from_env().read(std::io::stdin(), Request::DEFAULT_BODY_LIMIT)?;
/// # Ok::<(), playtable_web::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Request {
    method: String,
    query_string: Vec<u8>,
    content_type: Vec<u8>,
    /// As stated, since a bad one matters only to a method that has a body.
    content_length: String,
}

impl Request {
    /// 1 MiB.
    pub const DEFAULT_BODY_LIMIT: u64 = 1 << 20;

    /// A request with this method, in which letter case matters, and nothing else.
    pub fn new(method: impl Into<String>) -> Self {
        Self {
            method: method.into(),
            query_string: Vec::new(),
            content_type: Vec::new(),
            content_length: String::new(),
        }
    }

    /// The request that a web server describes in `REQUEST_METHOD` (by default `GET`), `QUERY_STRING`, `CONTENT_TYPE`
    /// and `CONTENT_LENGTH`.
    pub fn from_env() -> Self {
        let bytes = |name| env::var_os(name).unwrap_or_default().into_encoded_bytes();
        let text = |name| env::var_os(name).map(|value| value.to_string_lossy().into_owned());
        Self {
            method: text("REQUEST_METHOD").unwrap_or_else(|| "GET".to_owned()),
            query_string: bytes("QUERY_STRING"),
            content_type: bytes("CONTENT_TYPE"),
            content_length: text("CONTENT_LENGTH").unwrap_or_default(),
        }
    }

    /// What follows the URL's `?`.
    pub fn query_string(self, text: impl Into<Vec<u8>>) -> Self {
        Self { query_string: text.into(), ..self }
    }

    /// The body's type, with its parameters.
    pub fn content_type(self, text: impl Into<Vec<u8>>) -> Self {
        Self { content_type: text.into(), ..self }
    }

    /// How many bytes [`read`](Self::read) takes. Default: none.
    pub fn content_length(self, bytes: u64) -> Self {
        Self { content_length: bytes.to_string(), ..self }
    }

    /// The method, such as `GET`.
    pub fn method(&self) -> &str {
        &self.method
    }

    /// The parameters, given the whole body. Only a malformed multipart body is an error.
    pub fn parse(&self, body: &[u8]) -> Result<Params, Error> {
        if !self.has_body() {
            let has_query = matches!(self.method(), "GET" | "HEAD" | "DELETE");
            return Ok(if has_query { form::parse(&self.query_string) } else { Params::new() });
        }
        match header::main_value(&self.content_type).to_ascii_lowercase().as_slice() {
            b"" | b"application/x-www-form-urlencoded" => Ok(form::parse(body)),
            b"multipart/form-data" => multipart::parse(header::parameter(&self.content_type, "boundary"), body),
            _ => Ok(Params::from_iter([(format!("{}DATA", self.method), String::from_utf8_lossy(body))])),
        }
    }

    /// The parameters, taking the stated length of body from `input` if the method has a body.
    ///
    /// A length over `limit` bytes is refused before anything is read, and a body that ends early is an error.
    pub fn read(&self, input: impl Read, limit: u64) -> Result<Params, Error> {
        let stated = if self.has_body() { self.length_within(limit)? } else { 0 };
        let mut body = Vec::new();
        let received = input.take(stated).read_to_end(&mut body).map_err(Error::Io)? as u64;
        if received < stated {
            return Err(Error::ShortBody { stated, received });
        }
        self.parse(&body)
    }

    fn has_body(&self) -> bool {
        matches!(self.method(), "POST" | "PUT" | "PATCH")
    }

    fn length_within(&self, limit: u64) -> Result<u64, Error> {
        match self.content_length.trim() {
            "" => Ok(0),
            digits if digits.bytes().all(|byte| byte.is_ascii_digit()) => {
                digits.parse().ok().filter(|&length| length <= limit).ok_or(Error::TooLarge { limit })
            }
            other => Err(Error::BadLength(other.to_owned())),
        }
    }
}
