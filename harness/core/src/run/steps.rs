//! Running the steps of a transcript, in order and in one folder.

use std::io;
use std::path::{Component, Path};

use playtable_table::case::Case;
use playtable_table::document::transcript::Start;
use playtable_table::subject::Subject;

use super::executor::{Executor, Task};
use super::fixture::{self, Copy, Writing};
use super::locks;
use crate::outcome::Outcome;

impl Executor<'_> {
    /// Gives an outcome for each of the first `count` steps. All have a say in what the folder starts with.
    pub fn run_steps(&self, steps: &[Task<'_>], count: usize, table_folder: &Path) -> Vec<Outcome> {
        let Some((_, first)) = steps.first() else { return Vec::new() };
        let prepare = || {
            // Every step has the same, from the defaults.
            let locks = (!first.locks.is_empty()).then(|| locks::take(self.context, &first.locks)).transpose()?;
            let is_furnished = steps.iter().any(|(_, case)| has_own_folder(case));
            if !is_furnished && first.transcript.as_ref().is_some_and(|transcript| transcript.start == Start::InPlace) {
                let here =
                    std::env::current_dir().map_err(|cause| format!("cannot find the working folder: {cause}"))?;
                return Ok((here, (None, locks)));
            }
            let folder = self.context.fresh_folder(first, table_folder)?;
            if !is_furnished {
                copy_what_is_named(steps, folder.path(), table_folder)
                    .map_err(|cause| format!("cannot copy what the steps name: {cause}"))?;
            }
            Ok::<_, String>((folder.path().to_owned(), (Some(folder), locks)))
        };
        let (folder, _held) = match prepare() {
            Ok(prepared) => prepared,
            Err(cause) => return steps[..count].iter().map(|_| Outcome::refused(cause.clone())).collect(),
        };
        let run = |&(subject, case): &Task<'_>| match fixture::write_files(
            &folder,
            case.inputs.files.as_deref().unwrap_or_default(),
            Writing::Append,
        ) {
            _ if self.context.is_cancelled() => Outcome::refused("the run was stopped"),
            Ok(()) => self.run_in((subject, case), table_folder, Some(&folder)),
            Err(cause) => Outcome::refused(format!("cannot write the files above this step: {cause}")),
        };
        steps[..count].iter().map(run).collect()
    }
}

/// Whether the step says what the folder holds. A stray file must not stand in for one that `NAME.out` asks for.
fn has_own_folder(case: &Case) -> bool {
    case.inputs.folder.is_some()
        || case.after.is_some()
        || case.inputs.files.as_ref().is_some_and(|files| !files.is_empty())
        || case.transcript.as_ref().is_some_and(|transcript| transcript.start == Start::Empty)
}

/// With no `.in` folder, trycmd runs steps in the working folder itself. That could be large, so the copy has only
/// the paths that the steps name, from there or else from beside the transcript.
fn copy_what_is_named(steps: &[Task<'_>], folder: &Path, table_folder: &Path) -> io::Result<()> {
    let here = Path::new(".");
    if steps.iter().flat_map(|(_, case)| case.inputs.argv.iter().flatten()).any(|word| Path::new(word) == here) {
        Copy::new(here, folder, here)?.all()?;
    }
    let mut words = Vec::new();
    for (subject, case) in steps {
        let program = if let Subject::Command(line) = subject { line.words.first() } else { None };
        let variables = case.inputs.env.iter().filter_map(|(_, value)| value.as_ref());
        for word in
            program.filter(|it| it.contains('/')).into_iter().chain(case.inputs.argv.iter().flatten()).chain(variables)
        {
            words.push(word.as_str());
            words.extend(word.split(|c: char| c.is_whitespace() || "=,;<>|'\"".contains(c)));
        }
    }
    let is_inside = |path: &&Path| {
        path.file_name().is_some()
            && path.components().all(|step| matches!(step, Component::Normal(_) | Component::CurDir))
    };
    let mut paths: Vec<&Path> =
        words.into_iter().map(|word| Path::new(word.trim_start_matches("./"))).filter(is_inside).collect();
    // A folder comes before what is in it.
    paths.sort_unstable();
    paths.dedup();
    for home in [here, table_folder] {
        let copy = Copy::new(home, folder, home)?;
        paths.iter().try_for_each(|path| copy.part(path))?;
    }
    Ok(())
}
