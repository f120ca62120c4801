//! From a path on the command line to a request for the engine, which alone decodes and compiles.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use playtable::Error;
use playtable_render::{Dialect, ErrorKind, Limits, Loader, Map, Request, Source, Value};
use playtable_table::encoding::Encoding;
use playtable_table::text;

use super::options::folders;
use crate::files::{cannot, folder_of};
use crate::render_limits;

const CHARSET_OPTIONS: [&str; 3] = ["open_mode", "utf8", "decode_charset"];

/// What all the templates of one call share.
pub struct Site {
    pub dialect: Dialect,
    pub root: Option<PathBuf>,
    pub loader: Loader,
    pub limits: Limits,
    pub options: Map,
    pub data: Value,
    pub rules: Value,
}

/// One template of a site.
pub struct Page<'a> {
    site: &'a Site,
    pub root: PathBuf,
    /// Where the user would look for it.
    pub path: PathBuf,
    /// Whether it was read as Windows-1252, for want of an option that names its charset.
    pub is_guessed: bool,
    /// What the engine is asked for.
    name: String,
    options: Map,
    loader: Loader,
}

impl Site {
    /// Where a path on the command line leads. With `--root`, it may start from there or from here.
    pub fn locate(&self, path: &Path) -> PathBuf {
        self.root.as_ref().map_or_else(|| path.to_owned(), |root| root.join(path.strip_prefix(root).unwrap_or(path)))
    }

    /// A template that was asked for by name.
    pub fn named(&self, template: &Path) -> Result<Page<'_>, Error> {
        let mut page = self.page(self.root.as_deref().unwrap_or(folder_of(template)), template);
        // The loader would refuse a pipe, or a link that leaves the root.
        if page.path.exists() && !page.path.is_dir() && (!page.path.is_file() || page.path.is_symlink()) {
            page.read_ahead()?;
        } else if !CHARSET_OPTIONS.iter().any(|option| self.options.get(option).is_some()) {
            page.read_as_saved();
        }
        page.read_if_unspellable()
    }

    /// A file that was found in a folder. The dialect's search must come to this very file.
    pub fn found(&self, folder: &Path, file: &Path) -> Result<Page<'_>, Error> {
        let mut page = self.page(self.root.as_deref().unwrap_or(folder), file);
        match self.dialect {
            Dialect::Tal => page.search_own_base_first(),
            Dialect::Instrumented if !self.options.is_empty() => page.name_in_full(),
            _ => {}
        }
        page.read_if_unspellable()
    }

    fn page(&self, root: &Path, template: &Path) -> Page<'_> {
        let name = template.strip_prefix(root).unwrap_or(template);
        let mut page = Page {
            site: self,
            root: root.to_owned(),
            path: if template.starts_with(root) { template.to_owned() } else { root.join(name) },
            is_guessed: false,
            name: name_of(name),
            options: self.options.clone(),
            loader: self.loader.clone().root(root),
        };
        // This dialect searches its `path` before the root, where it could find another file of the same name.
        let meant = page.path.canonicalize().ok();
        let is_hiding =
            |folder: &String| root.join(folder).join(name).canonicalize().is_ok_and(|other| Some(other) != meant);
        if self.dialect == Dialect::HtmlTemplate && folders(&self.options, "path").iter().any(is_hiding) {
            page.name_in_full();
        }
        page
    }
}

impl Page<'_> {
    pub fn request(&self) -> Request<'_> {
        Request::new(self.site.dialect, Source::File(&self.name))
            .loader(self.loader.clone())
            .options(self.options.clone().into())
            .data(self.site.data.clone())
            .rules(self.site.rules.clone())
    }

    /// The error's text, and the flag or variable that bears on it.
    pub fn explain(&self, error: &playtable_render::Error) -> String {
        match error.kind() {
            ErrorKind::NotFound | ErrorKind::Forbidden => {
                format!("{error}\npaths start from `{}`; choose another folder with --root", text::path(&self.root))
            }
            _ => render_limits::explain(error),
        }
    }

    fn name_in_full(&mut self) {
        if let Some(path) = std::path::absolute(&self.path).ok().filter(|path| path.exists()) {
            self.name = name_of(&path);
        }
    }

    /// In `tal` a name starts from `base_dir`, and not from the root.
    fn search_own_base_first(&mut self) {
        let mut bases = folders(&self.options, "base_dir");
        let real = |path: &Path| path.canonicalize().ok();
        let below = |base: &String| {
            let inside = real(folder_of(&self.path))?.strip_prefix(real(&self.root.join(base))?).ok()?.to_owned();
            Some(inside.join(self.path.file_name()?))
        };
        match bases.iter().enumerate().find_map(|(index, base)| Some((index, below(base)?))) {
            Some((index, name)) => {
                self.name = name_of(&name);
                bases[..=index].rotate_right(1);
            }
            None => bases.insert(0, String::new()),
        }
        self.options.insert("base_dir", bases);
    }

    /// The engine's names are text, so it cannot open a file whose name is not.
    fn read_if_unspellable(mut self) -> Result<Self, Error> {
        if self.name.contains(char::REPLACEMENT_CHARACTER) && self.path.is_file() && !self.path.is_symlink() {
            self.read_ahead()?;
        }
        Ok(self)
    }

    /// Takes a file that is not plain UTF-8 as an editor may have saved it, like the data beside it.
    fn read_as_saved(&mut self) {
        let is_small = self.path.metadata().is_ok_and(|facts| facts.len() <= self.site.limits.template_size as u64);
        let saved = is_small.then(|| Encoding::decode(fs::read(&self.path).ok()?, "").ok()).flatten();
        if let Some((text, encoding)) = saved.filter(|(_, encoding)| *encoding != Encoding::default()) {
            self.is_guessed = encoding.is_windows_1252();
            self.loader = self.loader.clone().file(&self.name, &text);
        }
    }

    /// Hands the file's bytes to the loader. One byte past the limit is enough for the engine to refuse it.
    fn read_ahead(&mut self) -> Result<(), Error> {
        let (mut bytes, most) = (Vec::new(), (self.site.limits.template_size as u64).saturating_add(1));
        let read = File::open(&self.path).and_then(|file| file.take(most).read_to_end(&mut bytes));
        read.map_err(cannot("read", &self.path))?;
        self.loader = self.loader.clone().encoded_file(&self.name, bytes);
        Ok(())
    }
}

/// What the engine calls the file.
fn name_of(path: &Path) -> String {
    text::with_slashes(path.to_string_lossy()).into_owned()
}
