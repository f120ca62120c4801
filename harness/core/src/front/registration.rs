//! What `#[playtable::test]` says about a function.

use std::path::{Path, PathBuf};

use playtable_table::find;
use playtable_table::rows::Owner;
use playtable_table::subject::{Signature, Subject};

use super::experiment::is_experiment;
use super::session::Session;
use crate::function::call::{Call, Reply};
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
    /// The fields of `given` that it takes by name.
    pub fields: fn() -> Vec<&'static str>,
    /// Calls it.
    pub call: fn(&Call<'_>) -> Reply,
    /// Calls the function that it is held to.
    pub against: Option<fn(&Call<'_>) -> Reply>,
}

/// Every function of this program that carries the attribute. The linker gathers them.
#[linkme::distributed_slice]
pub static REGISTRATIONS: [Registration];

impl Registration {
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
        let real = beside.and_then(|folder| folder.canonicalize().ok()).unwrap_or_default();
        let package = real.ancestors().find(|folder| folder.join("Cargo.toml").is_file());
        beside.into_iter().chain(package).chain([root]).map(from_root).collect()
    }
}

/// Calls the function that has this place in the host of [`session`].
pub fn dispatch(registrations: &[&Registration], index: usize, call: &Call<'_>) -> Reply {
    match index.checked_sub(registrations.len()) {
        None => (registrations[index].call)(call),
        Some(index) => registrations[index].against.expect("only a function with a reference is held to one")(call),
    }
}

/// The run of these functions' tables. There must be at least one.
pub fn session(registrations: &[&Registration], launch: Launch, options: Options, rerun: Rerun) -> Session {
    let (mut functions, mut orders) = (Vec::new(), Vec::new());
    let root = registrations[0].current_root();
    for (index, registration) in registrations.iter().enumerate() {
        let homes = registration.homes(&root);
        let (path, folder) = (registration.path_of(registration.name), homes[0].clone());
        let owner = Owner {
            path,
            ignored: registration.ignored,
            folder,
            reference: registration.against.map(|_| registrations.len() + index),
        };
        let locate = |tables| match tables {
            Tables::Path(pattern) => Tables::Path(find::locate(&root, &homes, &pattern)),
            inline => inline,
        };
        let order = |tables| Order { tables, subject: Some(Subject::Function(index)), owner: Some(owner.clone()) };
        orders.extend((registration.tables)().into_iter().map(locate).map(order));
        functions.push(Signature {
            name: owner.path,
            fields: (registration.fields)().into_iter().map(str::to_owned).collect(),
        });
    }
    // Each function's reference stands as far after them all as the function stands from the start.
    functions.resize(2 * functions.len(), Signature { name: String::new(), fields: Vec::new() });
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
