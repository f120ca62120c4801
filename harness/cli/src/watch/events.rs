//! Hearing from the operating system that something happened in a folder.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use notify::event::ModifyKind;
use notify::{Config, ErrorKind, Event, EventKind, EventKindMask, PathOp, RecommendedWatcher, Watcher};

pub struct Events {
    /// `None` if the system has none to spare.
    source: Option<RecommendedWatcher>,
    heard: Receiver<notify::Result<Event>>,
    followed: BTreeSet<PathBuf>,
    /// Whether anything may have happened since `follow`.
    has_news: bool,
}

impl Events {
    pub fn new() -> Self {
        let (sender, heard) = mpsc::channel();
        // Reading is left out, or each scan would call for the next.
        let source = RecommendedWatcher::new(sender, Config::default().with_event_kinds(EventKindMask::CORE)).ok();
        Self { source, heard, followed: BTreeSet::new(), has_news: false }
    }

    /// Listens to just these folders, and to none below them. If one is new, that is news: it was not heard until now.
    /// Once the system has refused, there is always news, which leaves the caller polling.
    pub fn follow(&mut self, folders: BTreeSet<PathBuf>) {
        self.has_news = self.source.is_none() || folders != self.followed;
        let Some(source) = self.source.as_mut().filter(|_| self.has_news) else { return };
        for gone in self.followed.difference(&folders) {
            let _ = source.unwatch(gone);
        }
        let new = folders.difference(&self.followed).map(PathOp::watch_non_recursive).collect();
        match source.update_paths(new) {
            Ok(()) => self.followed = folders,
            // The next scan will not list it.
            Err(failure) if matches!(failure.source.kind, ErrorKind::PathNotFound) => {}
            // What it holds is given back, since other programs draw on the same allowance.
            Err(_) => self.source = None,
        }
    }

    /// Whether anything happened since `follow`. If not, waits this long for it.
    pub fn has_news_within(&mut self, patience: Duration) -> bool {
        let first = if self.has_news { None } else { self.heard.recv_timeout(patience).ok() };
        for event in first.into_iter().chain(self.heard.try_iter()) {
            self.has_news = true;
            // A folder that takes the place of another must be followed anew.
            if let Ok(Event { kind: EventKind::Remove(_) | EventKind::Modify(ModifyKind::Name(_)), paths, .. }) = event
            {
                for path in paths {
                    self.followed.remove(&path);
                }
            }
        }
        self.has_news
    }
}

/// The watcher also looks unprompted, so from the outside lost events would show only as a delay.
#[cfg(test)]
mod tests {
    use std::fs;
    use std::path::Path;

    use super::*;

    const PATIENCE: Duration = Duration::from_secs(60);

    fn follow_until_quiet(events: &mut Events, folder: &Path) {
        let is_quiet = |_| {
            events.follow([folder.to_owned()].into());
            !events.has_news_within(Duration::from_millis(100))
        };
        assert!((0..50).any(is_quiet));
    }

    #[test]
    fn a_write_is_heard_even_in_a_folder_that_was_made_again() {
        let scratch = tempfile::tempdir().unwrap();
        let (folder, mut events) = (scratch.path().canonicalize().unwrap().join("cases"), Events::new());
        fs::create_dir(&folder).unwrap();
        for _ in 0..2 {
            follow_until_quiet(&mut events, &folder);
            fs::write(folder.join("t.csv"), "").unwrap();
            assert!(events.has_news_within(PATIENCE));
            fs::remove_dir_all(&folder).and_then(|()| fs::create_dir(&folder)).unwrap();
            while events.followed.contains(&folder) {
                events.has_news = false;
                assert!(events.has_news_within(PATIENCE));
            }
        }
    }

    #[test]
    fn with_no_events_to_be_had_there_is_always_news() {
        let mut events = Events { source: None, ..Events::new() };
        for _ in 0..2 {
            events.follow([PathBuf::from("cases")].into());
            assert!(events.has_news_within(Duration::ZERO));
        }
    }
}
