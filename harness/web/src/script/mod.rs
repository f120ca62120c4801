//! The steps that every small script takes, from its request to its response.

mod failure;
mod visit;

use std::io::{self, Read};
use std::panic::{self, AssertUnwindSafe};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::{env, fmt};

pub use failure::Failure;
use indexmap::IndexMap;
use playtable_render::{Loader, Source, Template, Value, markers};
use subtle::ConstantTimeEq;
use visit::Output;
pub use visit::Visit;

use crate::{Params, Request, Response, Status};

/// The page template's slot.
const SLOT: &str = "HERE";

type Action<'a> = Box<dyn Fn(&Visit) -> Result<(), Failure> + 'a>;

/// The folder of `SCRIPT_FILENAME`, where a script keeps its files. With no server, it is the working folder.
pub fn script_folder() -> PathBuf {
    let script = PathBuf::from(env::var_os("SCRIPT_FILENAME").unwrap_or_default());
    script.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new(".")).to_owned()
}

/// A script's settings and actions.
///
/// With no parameters it shows the start page. Otherwise it checks the shared code, if it has one, and calls the action
/// that the request names. What that shows, or else a numbered [`Failure`], goes into the page template.
#[must_use]
pub struct Script<'a> {
    page: Source<'a>,
    debug: bool,
    body_limit: u64,
    code: Option<&'a str>,
    code_param: &'a str,
    action_param: &'a str,
    start: Option<Action<'a>>,
    actions: IndexMap<&'a str, Action<'a>>,
}

impl<'a> Script<'a> {
    /// A script whose output replaces `<!-- HERE -->` in this page. A file is looked for in the [`script_folder`].
    pub fn new(page: Source<'a>) -> Self {
        Self {
            page,
            debug: false,
            body_limit: Request::DEFAULT_BODY_LIMIT,
            code: None,
            code_param: "c",
            action_param: "a",
            start: None,
            actions: IndexMap::new(),
        }
    }

    /// Shows the method, the parameters and the debug log at the foot of the page. Default: off.
    pub fn debug(self, debug: bool) -> Self {
        Self { debug, ..self }
    }

    /// The most bytes of body to accept. Default: [`Request::DEFAULT_BODY_LIMIT`].
    pub fn body_limit(self, body_limit: u64) -> Self {
        Self { body_limit, ..self }
    }

    /// A code that every request with parameters must carry. Default: none.
    ///
    /// This is a deterrent, **not authentication**: anyone can read the code in the form. Changing it breaks copies of
    /// the form on other sites. The time taken to compare it depends only on its length.
    pub fn code(self, code: &'a str) -> Self {
        Self { code: Some(code), ..self }
    }

    /// The parameter that carries the code. Default: `c`.
    pub fn code_param(self, code_param: &'a str) -> Self {
        Self { code_param, ..self }
    }

    /// The parameter that names the action. Default: `a`.
    pub fn action_param(self, action_param: &'a str) -> Self {
        Self { action_param, ..self }
    }

    /// What to do when there are no parameters.
    pub fn start(self, action: impl Fn(&Visit) -> Result<(), Failure> + 'a) -> Self {
        Self { start: Some(Box::new(action)), ..self }
    }

    /// Adds an action, in place of any other of that name.
    pub fn action(mut self, name: &'a str, action: impl Fn(&Visit) -> Result<(), Failure> + 'a) -> Self {
        self.actions.insert(name, Box::new(action));
        self
    }

    /// Answers the web server's request, and gives what `main` should return.
    pub fn run(&self) -> ExitCode {
        let request = Request::from_env();
        self.respond(&request, io::stdin().lock()).send(&request)
    }

    /// The response to any request, whose body is read from `input`.
    pub fn respond(&self, request: &Request, input: impl Read) -> Response {
        // The template comes first, so that no action has its effect and then no page to tell of it.
        let response = self.template().and_then(|template| {
            let (visit, outcome) = self.visit(request, input);
            let (status, content) = match outcome {
                Ok(Output::Whole(response)) => return Ok(response),
                Ok(Output::Content(content)) => (Status::Ok, content),
                Err(failure) => {
                    failure.log();
                    failure.cause.iter().for_each(|cause| visit.log(cause));
                    (failure.status(), failure.markup())
                }
            };
            let mut page = fill(&template, &content)?;
            if self.debug {
                let foot = page.to_ascii_lowercase().rfind("</body>").unwrap_or(page.len());
                page.insert_str(foot, &visit.debug_log());
            }
            Ok(Response::new(status, page))
        });
        response.unwrap_or_else(|failure| failure.report())
    }

    fn template(&self) -> Result<Template, Failure> {
        const PROBE: &str = "\0content\0";
        let template = markers::Options::new().raw([SLOT]).compile(&Loader::new().root(script_folder()), self.page)?;
        if !fill(&template, PROBE)?.contains(PROBE) {
            return Err(Failure::internal(format!("the page template needs a `<!-- {SLOT} -->` for the content")));
        }
        Ok(template)
    }

    fn visit(&self, request: &Request, input: impl Read) -> (Visit, Result<Output, Failure>) {
        match request.read(input, self.body_limit) {
            Ok(params) => {
                let visit = Visit::new(request.method(), params);
                let outcome = self.act(&visit);
                (visit, outcome)
            }
            Err(error) => (Visit::new(request.method(), Params::new()), Err(error.into())),
        }
    }

    fn act(&self, visit: &Visit) -> Result<Output, Failure> {
        let action = self.choose(visit.params())?;
        panic::catch_unwind(AssertUnwindSafe(|| action(visit))).map_err(|payload| {
            let message = payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref().copied());
            Failure::internal(format!("the action panicked: {}", message.unwrap_or("no message")))
        })??;
        visit.take_output().ok_or_else(Failure::no_page)
    }

    fn choose(&self, params: &Params) -> Result<&Action<'a>, Failure> {
        if params.is_empty() {
            return self.start.as_ref().ok_or_else(Failure::no_action);
        }
        if let Some(code) = self.code {
            let is_right = |sent: &str| sent.as_bytes().ct_eq(code.as_bytes()).into();
            if !params.get(self.code_param).is_some_and(is_right) {
                return Err(Failure::wrong_code());
            }
        }
        let name = params.get(self.action_param).filter(|name| !name.is_empty()).ok_or_else(Failure::no_action)?;
        self.actions.get(name).ok_or_else(|| Failure::unknown_action(name))
    }
}

impl fmt::Debug for Script<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Script").field("actions", &self.actions.keys()).finish_non_exhaustive()
    }
}

fn fill(template: &Template, content: &str) -> playtable_render::Result<String> {
    template.render(&Value::from_iter([(SLOT, content)]))
}
