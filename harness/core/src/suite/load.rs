//! From paths to tables that are bound to their subjects.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use playtable_table::find::{self, TableFile};
use playtable_table::format::Clues;
use playtable_table::rows::{Owner, Rows};
use playtable_table::scan::{self, Named};
use playtable_table::sheet::Sheet;
use playtable_table::subject::Subject;
use playtable_table::{Error, sheet, text};

use super::index::Index;
use super::{Options, PassedOver};
use crate::bless;
use crate::function::inline::Inline;
use crate::run::{Host, script};

/// Where tables are to be found.
#[derive(Debug, Clone)]
pub enum Tables {
    /// A file, a folder or a glob.
    Path(PathBuf),
    /// A table in Rust code.
    Inline(Inline),
}

/// Tables, and what to run them against.
#[derive(Debug, Clone)]
pub struct Order {
    pub(crate) tables: Tables,
    pub(crate) subject: Option<Subject>,
    pub(crate) owner: Option<Owner>,
    /// As with `--transcripts`.
    pub(crate) wants_transcripts: bool,
}

impl Order {
    /// With no `subject`, each table names its own.
    pub fn new(path: PathBuf, subject: Option<Subject>) -> Self {
        Self { tables: Tables::Path(path), subject, owner: None, wants_transcripts: false }
    }

    /// For `commands!`, which asks for a page's console blocks by naming it.
    pub(crate) fn of_commands(tables: Tables) -> Self {
        let wants_transcripts = matches!(&tables, Tables::Path(path) if path.extension().is_some_and(|it| it == "md"));
        Self { tables, subject: None, owner: None, wants_transcripts }
    }

    fn owner_path(&self) -> &str {
        self.owner.as_ref().map_or("", |owner| &owner.path)
    }
}

/// Reads and binds each table that the options could choose from, or gives every error. Paths start from `root`.
///
/// Beside the tables come the files that a scan passed over.
pub fn load(
    root: &Path,
    orders: &[Order],
    host: &Host,
    options: &Options,
) -> Result<(Vec<Arc<Rows>>, PassedOver), Vec<Error>> {
    let mut errors = Vec::new();
    let mut files: Vec<Vec<TableFile>> = Vec::new();
    for order in orders {
        files.push(match &order.tables {
            Tables::Path(pattern) => find::files(root, pattern).map_err(|error| errors.push(error)).unwrap_or_default(),
            Tables::Inline(table) => vec![table.table_file(order.owner_path())],
        });
    }
    if !errors.is_empty() {
        return Err(errors);
    }
    name_apart(orders, &mut files);

    // Two paths may lead to one file, whose rows still run once.
    let (mut read, mut named, mut homes) = (HashMap::new(), Named::default(), HashSet::new());
    let has_scan = files.iter().flatten().any(|file| file.is_scanned) && files.iter().flatten().count() > 1;
    let mut readings: Vec<_> = orders.iter().zip(&files).collect();
    readings.sort_by_key(|(order, _)| !order.wants_transcripts);
    for (order, files) in readings {
        for file in
            Named::order(files.iter().filter(|file| options.selection.may_choose_from(&file.name, order.owner_path())))
        {
            let key = (order.owner_path(), file.name.as_str());
            if !named.holds(file) && !read.contains_key(&key) {
                let tables = bind_wanted(root, order, file, host, options);
                tables.iter().flatten().filter(|_| has_scan).for_each(|rows| named.add(rows));
                read.insert(key, tables);
                homes.insert(file.path.parent());
            }
        }
    }

    let (mut loaded, mut passed_over) = (Vec::new(), PassedOver::default());
    let mut row_counts: HashMap<(&str, &str), Option<usize>> = HashMap::new();
    for (order, files) in orders.iter().zip(&files) {
        let mut total = Some(0);
        for file in files {
            if named.holds(file) {
                let is_table = homes.contains(&file.path.parent()) && scan::is_runnable(&file.path);
                passed_over.named_tables.extend(is_table.then(|| file.label.clone()));
                passed_over.named.push(file.label.clone());
                continue;
            }
            let key = (order.owner_path(), file.name.as_str());
            let count = row_counts.entry(key).or_insert_with(|| {
                let mut tables = read.remove(&key)?.map_err(|error| errors.push(error)).ok()?;
                // A function runs no transcript.
                tables.retain(|rows| !rows.is_transcript() || !matches!(order.subject, Some(Subject::Function(_))));
                let count = tables.iter().map(|rows| rows.len()).sum();
                passed_over.others.extend(tables.is_empty().then(|| file.label.clone()));
                loaded.extend(tables);
                Some(count)
            });
            total = total.zip(*count).map(|(total, count)| total + count);
        }
        if total == Some(0) {
            errors.push(no_rows(match &order.tables {
                Tables::Path(pattern) => pattern,
                Tables::Inline(table) => Path::new(table.file),
            }));
        }
    }
    errors.extend(bless::known::shared_list(&loaded));
    errors.extend(loaded.iter().filter_map(|rows| bless::known::misnamed_list(rows)));
    if errors.is_empty() { Ok((loaded, passed_over)) } else { Err(errors) }
}

pub fn no_rows(path: &Path) -> Error {
    Error::usage("no rows were found here; add a table with a row, or mend the path").in_file(&text::path(path))
}

/// As `bind`; but where one test is asked for by name, the file's index may spare reading the other rows.
fn bind_wanted(
    root: &Path,
    order: &Order,
    file: &TableFile,
    host: &Host,
    options: &Options,
) -> Result<Vec<Arc<Rows>>, Error> {
    let wanted = options.lone_test().filter(|_| matches!(order.tables, Tables::Path(_)));
    let Some((name, index)) = wanted.and_then(|name| Some((name, Index::of(file)?))) else {
        return bind(root, order, file, host, options);
    };
    if let Some(excerpt) = index.find(name) {
        let folder = sheet::folder_of(&excerpt.source)?;
        return Ok(vec![Arc::new(Rows::of_excerpt(excerpt, folder, order.subject.clone(), order.owner.clone()))]);
    }
    bind(root, order, file, host, options).inspect(|tables| _ = index.write(tables))
}

fn bind(root: &Path, order: &Order, file: &TableFile, host: &Host, options: &Options) -> Result<Vec<Arc<Rows>>, Error> {
    let sheets = match &order.tables {
        Tables::Inline(table) => {
            let folder: PathBuf = root.iter().chain(order.owner.iter().flat_map(|owner| &owner.folder)).collect();
            vec![table.sheet(&file.name, folder)?]
        }
        Tables::Path(_) => {
            let fields = order.subject.as_ref().map(|subject| subject.fields(&host.functions));
            let (fields, wants_transcripts) =
                (&fields.unwrap_or_default(), options.wants_transcripts || order.wants_transcripts);
            Sheet::load_with(file, &Clues { is_scanned: file.is_scanned, fields, wants_transcripts })?
        }
    };
    let bind = |sheet| script::bind(sheet, order.subject.as_ref(), order.owner.as_ref(), &host.functions);
    sheets.into_iter().map(bind).collect()
}

/// Gives each table a name of its own. One that several functions run is named after each.
fn name_apart(orders: &[Order], files: &mut [Vec<TableFile>]) {
    find::disambiguate(&mut files.iter_mut().flatten().collect::<Vec<_>>());
    let mut owners: HashMap<String, HashSet<&str>> = HashMap::new();
    for (order, files) in orders.iter().zip(&*files) {
        for file in files {
            owners.entry(file.name.clone()).or_default().insert(order.owner_path());
        }
    }
    for (order, files) in orders.iter().zip(files) {
        for file in files.iter_mut().filter(|file| owners[&file.name].len() > 1 && order.owner.is_some()) {
            file.name = format!("{}::{}", order.owner_path(), file.name);
        }
    }
}
