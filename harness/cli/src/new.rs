//! `playtable new`.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Args;
use playtable::Error;
use playtable::driver::{complain, print};
use playtable_platform::{is_executable, set_executable};
use playtable_table::text::{self, one_line, unknown};

use crate::carried;
use crate::files::{cannot, folder_of, typed};
use crate::play::{PLAY_FOLDER, share};

const EXAMPLES: &str = "Templates:
  function    a table and a function, in one file
  csv         a function, with its table in a CSV file beside it
  render      a template, and data to render it with
  command     a script in any language, with its table in a TOML file beside it
  web         a web script, and a table of requests
  cgi         a whole CGI program, with settings and a form

Examples:
  playtable new primes                            writes play/primes.rs
  playtable new ./primes                          writes primes.rs, here
  playtable new words --template csv
  playtable new sieve --template play/primes.rs   starts from a file of your own";

/// Each one's name, and the file that is played.
const BUILT_IN: &[(&str, &str)] = &[
    ("function", "templates/function.rs"),
    ("csv", "templates/csv.rs"),
    ("render", "templates/render.rs"),
    ("command", if cfg!(windows) { "templates/batch.toml" } else { "templates/command.toml" }),
    ("web", "templates/web.rs"),
    ("cgi", "templates/skeleton.rs"),
];

/// The function of this name takes the experiment's.
const PLACEHOLDER: &str = "placeholder";
const TAKEN_NAMES: &str = "abstract as async await become box break const continue crate do dyn else enum extern false \
    final fn for gen if impl in let loop macro main match mod move mut override priv pub ref return self static struct \
    super trait true try type typeof unsafe unsized use virtual where while yield";

/// Write an experiment that works, to start from
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct New {
    /// The experiment's name, or a path for it
    name: PathBuf,

    /// What to start from: a template's name, or a file of your own
    #[arg(long, value_name = "NAME|FILE", default_value = "function")]
    template: PathBuf,
}

/// A file of a template. The first is the one that is played, and the others share its stem.
struct Part {
    name: String,
    content: Vec<u8>,
    is_program: bool,
}

impl New {
    pub fn carry_out(self) -> ExitCode {
        self.write().map_or_else(|error| complain(&[error]), |()| ExitCode::SUCCESS)
    }

    fn write(&self) -> Result<(), Error> {
        let parts = template(&self.template)?;
        let (folder, stem) = self.place(&parts[0])?;
        let paths: Vec<PathBuf> = parts.iter().map(|part| folder.join(part.name_for(stem))).collect();
        if let Some(taken) = paths.iter().find(|path| path.symlink_metadata().is_ok()) {
            return Err(Error::usage(format!(
                "{} exists, and is left as it is; choose another name",
                text::path(taken)
            )));
        }
        fs::create_dir_all(folder_of(&paths[0])).map_err(cannot("make the folder", folder))?;
        let mut written = String::new();
        for (index, (part, path)) in parts.iter().zip(&paths).enumerate() {
            create(path, &part.content_for(stem, &parts), part.is_program)
                .inspect_err(|_| paths[..index].iter().for_each(|path| drop(fs::remove_file(path))))?;
            written += &format!("wrote {}\n", one_line(&text::path(path)));
        }
        print(&format!("{written}next: playtable play {} --watch\n", one_line(&typed(&paths[0]))))
    }

    /// The experiment's folder and stem.
    fn place(&self, played: &Part) -> Result<(&Path, &str), Error> {
        // The name is written into string literals, and may be read as a glob.
        let is_sound = |stem: &&str| {
            !stem.is_empty()
                && !stem.starts_with('.')
                && stem.chars().all(|c| c.is_alphanumeric() || "_-+. ".contains(c))
        };
        let name = self.name.file_name().and_then(|name| name.to_str()).unwrap_or_default();
        let stem = name.strip_suffix(&played.name_for("")).filter(|stem| *stem != name);
        let stem = stem.or(name.strip_suffix(".rs")).or(Some(name)).filter(is_sound).ok_or_else(|| {
            let name = text::path(&self.name);
            Error::usage(format!("`{name}` cannot name an experiment; use letters, digits, `-` and `_`"))
        })?;
        let folder = self.name.parent().filter(|folder| !folder.as_os_str().is_empty());
        Ok((folder.unwrap_or(Path::new(PLAY_FOLDER)), stem))
    }
}

impl Part {
    fn name_for(&self, stem: &str) -> String {
        let extension = Path::new(&self.name).extension();
        extension.map_or_else(|| stem.to_owned(), |extension| format!("{stem}.{}", extension.display()))
    }

    /// With the names of the template's files and of its function changed to suit.
    fn content_for(&self, stem: &str, parts: &[Self]) -> Vec<u8> {
        let Ok(text) = str::from_utf8(&self.content) else { return self.content.clone() };
        let files = parts.iter().filter(|part| part.name.contains('.'));
        let mut text = files.fold(text.to_owned(), |text, part| replace_word(&text, &part.name, &part.name_for(stem)));
        if let Some(function) = function_name(stem)
            && text.contains(&format!("fn {PLACEHOLDER}("))
            && !text.contains(&format!("fn {function}("))
        {
            text = replace_word(&text, &format!("{PLACEHOLDER}("), &format!("{function}("));
        }
        text.into_bytes()
    }
}

fn template(choice: &Path) -> Result<Vec<Part>, Error> {
    let part = |path: &Path, content, is_program| Part {
        name: path.file_name().unwrap_or_default().to_string_lossy().into_owned(),
        content,
        is_program,
    };
    if let Some((_, played)) = BUILT_IN.iter().find(|(name, _)| choice == Path::new(name)) {
        let all = carried::FILES.iter().map(|(name, _)| PathBuf::from(name));
        let content = |path: &Path| carried::text(&text::path(path)).into();
        return Ok(family(Path::new(played), all).iter().map(|path| part(path, content(path), false)).collect());
    }
    if !choice.exists() && choice.extension().is_none() && choice.components().count() == 1 {
        let names = BUILT_IN.iter().map(|(name, _)| *name);
        return Err(Error::usage(unknown("template", &choice.to_string_lossy(), names) + " --help lists them"));
    }
    let beside = fs::read_dir(folder_of(choice)).into_iter().flatten().flatten();
    let beside = beside.map(|entry| choice.with_file_name(entry.file_name())).filter(|path| path.is_file());
    let read = |path: &PathBuf| {
        let content = fs::read(path).map_err(cannot("read the template", path))?;
        Ok(part(path, content, path.metadata().is_ok_and(|facts| is_executable(&facts))))
    };
    let mut parts = family(choice, beside).iter().map(read).collect::<Result<Vec<_>, Error>>()?;
    let played = String::from_utf8_lossy(&parts[0].content).into_owned();
    let first = parts[0].name.clone();
    parts.retain(|part| part.name == first || played.contains(&part.name));
    // What the template once printed is not what the new experiment does.
    if let Some(text) = share::without_comment(choice, &played) {
        parts[0].content = text.into_bytes();
    }
    Ok(parts)
}

/// `played`, then those of `others` that differ from it only in their extension.
fn family(played: &Path, others: impl Iterator<Item = PathBuf>) -> Vec<PathBuf> {
    let is_kin = |path: &PathBuf| {
        path != played && path.extension().is_some() && path.with_extension("") == played.with_extension("")
    };
    [played.to_owned()].into_iter().chain(others.filter(is_kin)).collect()
}

fn create(path: &Path, content: &[u8], is_program: bool) -> Result<(), Error> {
    let mut file = File::create_new(path).map_err(cannot("write", path))?;
    let mut write = || {
        file.write_all(content)?;
        if is_program { set_executable(path, true) } else { Ok(()) }
    };
    write().map_err(cannot("write", path)).inspect_err(|_| drop(fs::remove_file(path)))
}

/// The stem in snake case, if a function can be called that.
fn function_name(stem: &str) -> Option<String> {
    let words = stem.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    let name = words.collect::<Vec<_>>().join("_").to_lowercase();
    let is_free = !TAKEN_NAMES.split_whitespace().any(|taken| taken == name);
    (is_free && name.is_ascii() && name.starts_with(char::is_alphabetic)).then_some(name)
}

/// Replaces `old` wherever it is not part of a longer name.
fn replace_word(text: &str, old: &str, new: &str) -> String {
    let is_in_name = |c: char| c.is_alphanumeric() || "_-".contains(c);
    let (mut out, mut copied) = (String::new(), 0);
    for (start, _) in text.match_indices(old) {
        let end = start + old.len();
        let runs_on = old.ends_with(is_in_name) && text[end..].starts_with(is_in_name);
        if !text[..start].ends_with(is_in_name) && !runs_on {
            out.extend([&text[copied..start], new]);
            copied = end;
        }
    }
    out + &text[copied..]
}
