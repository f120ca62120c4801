//! What `#[playtable::test]` says about a function.

use std::path::{Path, PathBuf};

use playtable_table::case::{Insta, Returns};
use playtable_table::find;
use playtable_table::rows::Owner;
use playtable_table::subject::{Signature, Subject};

use super::dispatch::Feed;
use super::experiment::is_experiment;
use super::session::Session;
use crate::binaries;
use crate::function::call::{Call, Reply};
use crate::function::code::{CodeCase, Maker};
use crate::report::Rerun;
use crate::run::{Host, Launch};
use crate::suite::{Options, Order, Tables};

/// A function and its tables.
#[derive(Debug)]
pub struct Registration {
    /// The function's name.
    pub name: &'static str,
    /// Its `module_path!()`, which starts with the crate.
    pub module: &'static str,
    /// Its `file!()`.
    pub file: &'static str,
    /// Its line, so that tables run in the order of the source.
    pub line: u32,
    /// The Cargo package's name.
    pub package: &'static str,
    /// The Cargo package's folder when it was compiled.
    pub root: &'static str,
    /// The reason of its `#[ignore]`, which may be empty.
    pub ignored: Option<&'static str>,
    /// The attribute's arguments.
    pub tables: fn() -> Vec<Tables>,
    /// With none, as for `commands!`, each table has its own subject.
    pub has_function: bool,
    /// The fields of `given` that it takes by name.
    pub fields: fn() -> Vec<&'static str>,
    /// How many parameters a row feeds.
    pub parameters: usize,
    /// Whether one of them is `expected`.
    pub takes_expected: bool,
    /// What its result is.
    pub returns: fn() -> Returns,
    /// What insta's macros need, in a function with that kind of result.
    pub insta: fn(Returns) -> Insta,
    /// Runs a row while the user's own insta, if there is one, ends the names of snapshots with this.
    pub with_snapshot_suffix: fn(&str, &mut dyn FnMut() -> Reply) -> Reply,
    /// Its `rows = …`.
    pub made: Option<Maker>,
    /// Its cases.
    pub cases: &'static [CodeCase],
    /// Whether they count on being in one process.
    pub shares_state: bool,
    /// Calls it with a row of a table.
    pub call: fn(&Call<'_>) -> Reply,
    /// Calls the function that it is held to.
    pub against: Option<fn(&Call<'_>) -> Reply>,
}

/// Every function of this program that carries the attribute. The linker gathers them.
#[cfg(not(target_family = "wasm"))]
#[linkme::distributed_slice]
pub static REGISTRATIONS: [Registration];

/// This target's linker cannot gather them.
#[cfg(target_family = "wasm")]
pub static REGISTRATIONS: [Registration; 0] = [];

impl Registration {
    /// That of a function with no rows of any kind.
    pub const BLANK: Self = Self {
        name: "",
        module: "",
        file: "",
        line: 0,
        package: "",
        root: "",
        ignored: None,
        tables: Vec::new,
        has_function: true,
        fields: Vec::new,
        parameters: 0,
        takes_expected: false,
        returns: || Returns::Verdict,
        insta: |_| Insta::Nothing,
        with_snapshot_suffix: |_, row| row(),
        made: None,
        cases: &[],
        shares_state: false,
        call: |_| unreachable!("a function with no table is given no row of one"),
        against: None,
    };

    /// What libtest calls the test of this case.
    pub(crate) fn test_name(&self, case: &CodeCase) -> String {
        let function = self.path_of(self.name);
        if case.path().is_empty() { function } else { format!("{function}::{}", case.path()) }
    }

    pub(crate) fn crate_name(&self) -> &'static str {
        self.module.split("::").next().unwrap_or_default()
    }

    /// The path within the crate of an item beside the function, as libtest names it.
    pub(crate) fn path_of(&self, item: &str) -> String {
        self.module.split_once("::").map_or_else(|| item.to_owned(), |(_, modules)| format!("{modules}::{item}"))
    }

    /// The package's folder now, which differs when tests were built elsewhere, as with nextest's archives.
    /// An experiment has no package of the user's, and takes the working folder.
    fn current_root(&self) -> PathBuf {
        if is_experiment(self.package) {
            return std::env::current_dir().unwrap_or_default();
        }
        let is_same_package = std::env::var_os("CARGO_PKG_NAME").is_some_and(|package| package == self.package);
        std::env::var_os("CARGO_MANIFEST_DIR")
            .filter(|_| is_same_package)
            .map_or_else(|| self.root.into(), PathBuf::from)
    }

    /// The folders, from `root`, where its tables are looked for. A test and an experiment both try the package's root
    /// and the source's folder, so that a file can be either.
    fn homes(&self, root: &Path) -> Vec<PathBuf> {
        let from_root = |folder: &Path| folder.strip_prefix(root).unwrap_or(folder).to_owned();
        // `file!()` starts from the workspace, which may lie above the package.
        let source = root.ancestors().map(|start| start.join(self.file)).find(|source| source.is_file());
        let beside = source.as_deref().and_then(Path::parent);
        if !is_experiment(self.package) {
            return [root].into_iter().chain(beside).map(from_root).collect();
        }
        let real = beside.and_then(|folder| playtable_platform::real_path(folder).ok()).unwrap_or_default();
        let package = real.ancestors().find(|folder| folder.join("Cargo.toml").is_file());
        beside.into_iter().chain(package).chain([root]).map(from_root).collect()
    }
}

/// The run of these feeds, of which there must be at least one.
pub(super) fn session(feeds: &[Feed], launch: Launch, options: Options, rerun: Rerun) -> Session {
    let (mut functions, mut orders) = (Vec::new(), Vec::new());
    let root = feeds[0].registration.current_root();
    binaries::look_in(&root);
    for (index, feed) in feeds.iter().enumerate() {
        let registration = feed.registration;
        let Some(tables) = feed.tables.clone() else {
            functions.push(Signature { name: String::new(), fields: Vec::new() });
            continue;
        };
        let homes = registration.homes(&root);
        let (tables, folder) = match tables {
            Tables::Path(pattern) => (Tables::Path(find::locate(&root, &homes, &pattern)), None),
            Tables::Inline(table) => {
                (tables, table.first_glob().and_then(|glob| find::home(&root, &homes, glob.as_ref())))
            }
        };
        if !registration.has_function {
            functions.push(Signature { name: String::new(), fields: Vec::new() });
            orders.push(Order::of_commands(tables));
            continue;
        }
        let is_held = registration.against.is_some() && feed.is_data();
        let owner = Owner {
            path: registration.path_of(registration.name),
            ignored: registration.ignored,
            folder: folder.unwrap_or(&homes[0]).clone(),
            reference: is_held.then(|| (index..feeds.len()).find(|&later| feeds[later].tables.is_none())).flatten(),
            manner: feed.manner(),
        };
        let name = if feed.is_data() { owner.path.clone() } else { String::new() };
        functions.push(Signature { name, fields: (registration.fields)().into_iter().map(str::to_owned).collect() });
        orders.push(Order {
            tables,
            subject: Some(Subject::Function(index)),
            owner: Some(owner),
            wants_transcripts: false,
        });
    }
    Session { root, orders, host: Host::new(functions, launch), options, rerun }
}

/// Runs an `async fn` to its end on a tokio runtime of its own, as `#[tokio::test]` would.
#[cfg(feature = "tokio")]
pub fn block_on<F: Future>(future: F) -> F::Output {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
    runtime.expect("a tokio runtime can be built").block_on(future)
}

/// Runs an `async fn` to its end on this thread, with no runtime.
#[cfg(not(feature = "tokio"))]
pub fn block_on<F: Future>(future: F) -> F::Output {
    use std::task::{Context, Poll, Wake};

    struct Unpark(std::thread::Thread);

    impl Wake for Unpark {
        fn wake(self: std::sync::Arc<Self>) {
            self.0.unpark();
        }
    }

    let waker = std::sync::Arc::new(Unpark(std::thread::current())).into();
    let mut future = std::pin::pin!(future);
    loop {
        match future.as_mut().poll(&mut Context::from_waker(&waker)) {
            Poll::Ready(output) => return output,
            Poll::Pending => std::thread::park(),
        }
    }
}
