//! The code around a template in a small CGI script.
//!
//! ```
//! use playtable_web::{Failure, Request, Script, Source, Visit};
//!
//! fn greet(visit: &Visit) -> Result<(), Failure> {
//!     let name = visit.params().get("name").unwrap_or("stranger");
//!     visit.show("Hello, <!-- NAME -->!", &[("NAME", name)])
//! }
//!
//! let script = Script::new(Source::Inline("<main><!-- HERE --></main>")).action("greet", greet);
//! // A real script calls `script.run()`.
//! let response = script.respond(&Request::new("GET").query_string("a=greet&name=%3CAda%3E"), std::io::empty());
//! assert_eq!(response.body(), b"<main>Hello, &lt;Ada&gt;!</main>");
//! ```
//!
//! The parts also work alone: a [`Request`] gives [`Params`], a [`Pager`] gives links, and a [`Response`] is sent.

#![forbid(unsafe_code)]

mod error;
mod pager;
mod query;
mod response;
mod script;

pub use error::Error;
pub use pager::{Pager, Paging};
pub use playtable_render::Source;
pub use query::{Params, Request};
pub use response::{Response, Status};
pub use script::{Failure, Script, Visit, script_folder};

/// Runs the examples in the manual.
#[cfg(doctest)]
#[doc = include_str!("../../../docs/web.md")]
struct Manual;
