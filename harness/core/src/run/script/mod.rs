//! Functions in other languages, each called by a long-lived worker that speaks JSON over its standard streams.
//!
//! A worker is sent one row at a time. So all that it has printed when it answers is that row's, and if it dies or
//! hangs there is no doubt which row did it.

mod message;
mod worker;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use playtable_table::Error;
use playtable_table::case::{Case, Inputs};
use playtable_table::document::{Body, Document};
use playtable_table::rows::{Owner, Rows};
use playtable_table::sheet::Sheet;
use playtable_table::subject::{Language, Script, Signature, Subject};
use worker::{LOAD_TIME, Worker};

use super::executor::WORKERS_LOST_TO_A_POOL;
use super::{Context, Host, Launch};
use crate::outcome::Outcome;

/// How many functions a lane keeps loaded. A subject and its reference are two.
const MOST_POSTS: usize = 8;

/// The workers of one lane, the latest used last.
#[derive(Default)]
pub struct Crew<'a> {
    posts: Vec<Post<'a>>,
}

/// One function, and the worker that calls it for now.
struct Post<'a> {
    script: Script,
    table_folder: PathBuf,
    /// The error is why none starts, which is not found out again for each row.
    worker: Result<Option<Worker<'a>>, String>,
    short_lived_workers: usize,
}

impl<'a> Crew<'a> {
    /// Runs a row that can share its process.
    pub fn run(&mut self, context: &'a Context<'a>, script: &Script, case: &Case, table_folder: &Path) -> Outcome {
        let is_its = |post: &Post<'_>| post.script == *script && post.table_folder.as_os_str() == table_folder;
        let mut post = match self.posts.iter().rposition(is_its) {
            Some(place) => self.posts.remove(place),
            None => Post {
                script: script.clone(),
                table_folder: table_folder.to_owned(),
                worker: Ok(None),
                short_lived_workers: 0,
            },
        };
        let outcome = post.run(context, case);
        self.posts.push(post);
        if self.posts.len() > MOST_POSTS {
            self.posts.remove(0);
        }
        outcome
    }
}

impl<'a> Post<'a> {
    fn run(&mut self, context: &'a Context<'a>, case: &Case) -> Outcome {
        let suits = |worker: &mut Worker<'_>| worker.is_fit() && !(worker.has_leftovers && case.checks_output());
        let worker =
            self.worker.as_mut().map_err(|cause| cause.clone()).and_then(|kept| match kept.take().take_if(suits) {
                Some(worker) => Ok(worker),
                None => start(context, &self.script, case, [&self.table_folder; 2].map(PathBuf::as_path)),
            });
        let mut worker = match worker {
            Ok(worker) => worker,
            Err(cause) => {
                self.worker = Err(cause.clone());
                return Outcome::unstarted(cause);
            }
        };
        let outcome = worker.run(case, &context.partings);
        if worker.has_leftovers && self.short_lived_workers < WORKERS_LOST_TO_A_POOL {
            self.short_lived_workers = if worker.rows == 1 { self.short_lived_workers + 1 } else { 0 };
        } else {
            self.worker = Ok(Some(worker));
        }
        outcome
    }
}

/// Runs a row in a worker of its own. `folders` are the table's, and the one to run in.
pub fn run_alone<'a>(context: &'a Context<'a>, script: &Script, case: &Case, folders: [&Path; 2]) -> Outcome {
    context.partings.blaming(|partings| {
        start(context, script, case, folders).map_or_else(Outcome::unstarted, |mut worker| worker.run(case, partings))
    })
}

fn start<'a>(
    context: &'a Context<'a>,
    script: &Script,
    case: &Case,
    folders: [&Path; 2],
) -> Result<Worker<'a>, String> {
    Worker::start(context, script, &case.inputs, folders, case.timeout.max(LOAD_TIME))
}

/// `Rows::bind`, for a table whose subject may be a script.
pub fn bind(
    sheet: Sheet,
    chosen: Option<&Subject>,
    owner: Option<&Owner>,
    functions: &[Signature],
) -> Result<Arc<Rows>, Error> {
    learn_fields(&sheet, chosen);
    Rows::bind(Arc::new(sheet), chosen.cloned(), owner.cloned(), functions).map(Arc::new)
}

/// Asks a flat table's script which fields it takes by name, since they say what the header means. One that does not
/// start takes none, and its rows will say why. `chosen` overrides the table's own subject.
fn learn_fields(sheet: &Sheet, chosen: Option<&Subject>) {
    let Document { settings, body: Body::Grid(_), .. } = &sheet.document else { return };
    let Some(Subject::Script(script)) = chosen.or(settings.subject.as_ref()) else { return };
    let script = script.under(&settings.script);
    if script.worker.is_some() || script.language() == Some(Language::Python) {
        script.fields.get_or_init(|| {
            let host = Host::new(Vec::new(), Launch::Main);
            let context = Context::new(&host);
            let worker = Worker::start(
                &context,
                &script,
                &Inputs::default(),
                [&sheet.folder; 2].map(PathBuf::as_path),
                LOAD_TIME,
            );
            worker.map(|worker| worker.greeting.fields.clone()).unwrap_or_default()
        });
    }
}
