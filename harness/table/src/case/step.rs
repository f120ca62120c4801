//! What a row gains by being a step of a transcript.

use std::path::Path;
use std::sync::Arc;

use super::after::Extent;
use super::load::{Load, Purpose};
use super::{After, Case};
use crate::document::transcript::Transcript;
use crate::format::spot::target_of;
use crate::key::{Setting, Target};
use crate::matcher::{Convention, Like, Matcher};
use crate::value::node::NodeKind;

impl Case {
    /// Makes the case the step at `place`, with the files that lie beside the transcript's own, `file`.
    pub(crate) fn make_step(&mut self, transcript: &Arc<Transcript>, place: usize, own: &[Setting], file: &Path) {
        let beside = |extension| {
            let path = file.with_extension(extension);
            Some(path.file_name()?.to_string_lossy().into_owned()).filter(|_| path.symlink_metadata().is_ok())
        };
        let folder_beside = |extension| beside(extension).filter(|name| !file.with_file_name(name).is_file());
        for setting in own {
            let NodeKind::Map(entries) = &setting.node.kind else { continue };
            let target = target_of(setting.key);
            let shown =
                self.checks.iter_mut().find(|check| Some(check.target) == target && check.span == setting.node.span);
            if let (Some(check), Some(entry)) = (shown, entries.first()) {
                let pattern = entry.value.text(&entry.key).unwrap_or_default();
                check.matcher = Matcher::Loose(Arc::new(Like { pattern, convention: transcript.convention }));
            }
        }
        if transcript.has_stream_files {
            let output = |target| {
                let purpose = match transcript.convention {
                    Convention::Table => Purpose::Equals(target),
                    convention => Purpose::Like(target, convention),
                };
                Some(purpose).filter(|_| !own.iter().any(|it| target_of(it.key) == Some(target)))
            };
            let input = self.inputs.stdin.is_none().then_some(Purpose::Stdin);
            let streams = [("stdin", input), ("stdout", output(Target::Stdout)), ("stderr", output(Target::Stderr))];
            let load = |(stream, purpose): (_, Option<_>)| {
                Some(Load { purpose: purpose?, path: beside(stream)?, span: self.span })
            };
            self.loads.extend(streams.into_iter().filter_map(load));
        }
        self.inputs.files.get_or_insert_default();
        self.inputs.folder = transcript.folder.clone().or_else(|| folder_beside("in")).or(self.inputs.folder.take());
        if let Some(folder) = folder_beside("out").filter(|_| place == transcript.last_step) {
            self.after = Some(After::Tree(folder, Extent::Listed(Convention::Trycmd)));
        }
        self.transcript = Some(Arc::clone(transcript));
    }
}
