//! Finds the templates in a folder.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use playtable::Error;
use playtable_render::Dialect;
use playtable_table::find::{is_build_output, is_litter};
use playtable_table::walk::{Entry, Walk};

use crate::files::cannot;

/// A file with one of these extensions is a template, whatever it holds.
const PAGES: [&str; 9] = ["htm", "html", "pt", "tal", "template", "thtml", "tmpl", "tpl", "xhtml"];

/// A file with one of these is not, although it may quote one.
const PROGRAMS_AND_MANUALS: [&str; 10] = ["cgi", "compiled", "md", "pl", "pm", "pod", "py", "rs", "t", "toml"];

/// How much of any other file is searched for a dialect's marks.
const MOST_SEARCHED: u64 = 32 << 20;

#[derive(Default)]
pub struct Scan {
    pub templates: Vec<PathBuf>,
    /// How many other files, and links to folders, there are.
    pub passed_over: usize,
}

impl Scan {
    /// Adds what is in the folder at any depth, in order, less what is hidden or built.
    pub fn add(&mut self, folder: &Path, dialect: Dialect) -> Result<(), Error> {
        let mut walk = Walk::of(folder).map_err(cannot("read", folder))?;
        while let Some(Entry { path, kind }) = walk.find(|it| !is_litter(&it.path) && !is_build_output(&it.path)) {
            match path.is_dir() {
                true if kind.is_dir() => walk.enter(&path).map_err(cannot("read", &path))?,
                false if is_template(&path, dialect) => self.templates.push(path),
                _ => self.passed_over += 1,
            }
        }
        Ok(())
    }
}

fn is_template(file: &Path, dialect: Dialect) -> bool {
    let extension = file.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    PAGES.contains(&&*extension) || (!PROGRAMS_AND_MANUALS.contains(&&*extension) && has_marks(file, dialect))
}

/// A file that cannot be read may be a template, so it is checked, and reported.
fn has_marks(file: &Path, dialect: Dialect) -> bool {
    let marks: &[&str] = match dialect {
        Dialect::HtmlTemplate => &["<tmpl_", "</tmpl_", "<!--tmpl_", "<!-- tmpl_"],
        Dialect::Tal => {
            &["petal:", "metal:", "purl.org/petal", "<xi:include", "<?var ", "<?if ", "<?for ", "<?include "]
        }
        _ => return false,
    };
    let mut bytes = Vec::new();
    // Opening a named pipe could block.
    if file.is_file() && File::open(file).and_then(|file| file.take(MOST_SEARCHED).read_to_end(&mut bytes)).is_err() {
        return true;
    }
    if matches!(bytes[..], [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..]) {
        // In UTF-16, the marks have a zero beside each letter.
        bytes.retain(|&byte| byte != 0);
    }
    let text = String::from_utf8_lossy(&bytes).to_ascii_lowercase();
    !bytes.contains(&0) && marks.iter().any(|mark| text.contains(mark))
}
