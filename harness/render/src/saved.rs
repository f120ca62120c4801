//! Saving a compiled template, and loading it without its dialect's parser.
//!
//! The saved form is text: a line of `playtable-template`, the format's number and a checksum; then the program as
//! JSON. The disk cache keeps its entries in the same envelope.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;
use std::process;
use std::sync::atomic::{AtomicUsize, Ordering};

use serde::de::DeserializeOwned;
use serde::{Deserialize, Deserializer, Serialize, Serializer};
use xxhash_rust::xxh3::xxh3_128;

use crate::{Error, ErrorKind, Limits, Result, Template};

const MAGIC: &str = "playtable-template";

/// Raise this whenever what a saved program means changes, and have `unseal` convert the formats before it.
const FORMAT: u32 = 1;

/// Reading JSON recurses. Blocks are flat, so only expressions and embedded templates nest.
const MOST_NESTED: usize = 512;

/// When [`Template::save_file`] returns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Durability {
    /// Once the operating system has the file.
    Buffered,
    /// Once the file is on the disk, and would survive a loss of power.
    Synced,
}

impl Template {
    /// The compiled template as text, with all that it includes, for [`load`](Self::load).
    ///
    /// A template that holds closures or objects cannot be saved.
    ///
    /// ```
    /// use playtable_render::{Template, Value, html_template};
    ///
    /// let saved = html_template::compile("Hello, <TMPL_VAR who>!")?.save()?;
    /// let page = Template::load(&saved)?.render(&Value::from_iter([("who", "Ada")]))?;
    /// assert_eq!(page, "Hello, Ada!");
    /// # Ok::<(), playtable_render::Error>(())
    /// ```
    pub fn save(&self) -> Result<String> {
        seal(&*self.program)
    }

    /// Saves to a writer.
    pub fn save_to(&self, mut writer: impl Write) -> Result<()> {
        writer.write_all(self.save()?.as_bytes()).map_err(|error| failed("write the saved template", &error))
    }

    /// Saves to a file. If that fails, a file that was there before is left whole.
    pub fn save_file(&self, path: impl AsRef<Path>, durability: Durability) -> Result<()> {
        replace_file(path.as_ref(), &self.save()?, durability)
    }

    /// Loads a saved template, with the default [`Limits`]. One of a newer format, or damaged, is refused.
    ///
    /// Trust it as you would its source: it decides what is escaped.
    pub fn load(saved: &str) -> Result<Self> {
        unseal(saved.as_bytes()).map(|program| Self::new(program, Limits::default()))
    }

    /// Loads from a reader, which is read to its end.
    pub fn load_from(mut reader: impl Read) -> Result<Self> {
        let mut saved = Vec::new();
        reader.read_to_end(&mut saved).map_err(|error| failed("read the saved template", &error))?;
        unseal(&saved).map(|program| Self::new(program, Limits::default()))
    }

    /// Loads from a file.
    pub fn load_file(path: impl AsRef<Path>) -> Result<Self> {
        let name = path.as_ref().display();
        let file = File::open(&path).map_err(|error| failed(&format!("read `{name}`"), &error))?;
        Self::load_from(file).map_err(|error| Error::new(error.kind(), format!("{name}: {}", error.message())))
    }
}

/// As one string: the text that [`Template::save`] gives.
impl Serialize for Template {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&self.save().map_err(serde::ser::Error::custom)?)
    }
}

impl<'de> Deserialize<'de> for Template {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Self::load(&String::deserialize(deserializer)?).map_err(serde::de::Error::custom)
    }
}

pub fn seal(content: &impl Serialize) -> Result<String> {
    let refuse = |why: &str| Error::new(ErrorKind::Saved, format!("this template cannot be saved: {why}"));
    let json = serde_json::to_string(content).map_err(|error| refuse(&error.to_string()))?;
    if nests_too_deeply(json.as_bytes()) {
        return Err(refuse("its expressions or sub-templates are nested too deeply"));
    }
    Ok(format!("{MAGIC} {FORMAT} {:032x}\n{json}\n", xxh3_128(json.as_bytes())))
}

pub fn unseal<T: DeserializeOwned>(saved: &[u8]) -> Result<T> {
    let refuse = |why: &str| Error::new(ErrorKind::Saved, format!("{why}; compile it again from its source"));
    let (header, json) = saved.split_at(memchr::memchr(b'\n', saved).unwrap_or(saved.len()));
    let header = String::from_utf8_lossy(header);
    let mut words = header.split_ascii_whitespace();
    let (Some(MAGIC), Some(Ok(format))) = (words.next(), words.next().map(str::parse::<u32>)) else {
        return Err(refuse("this is not a saved template"));
    };
    if format != FORMAT {
        let age = if format > FORMAT { "newer" } else { "older" };
        return Err(refuse(&format!(
            "the saved template has the {age} format {format}, but this engine reads {FORMAT}"
        )));
    }
    // Line ends may have been converted on the way.
    let json = json.trim_ascii();
    if words.next() != Some(&format!("{:032x}", xxh3_128(json))) || nests_too_deeply(json) {
        return Err(refuse("the saved template is damaged"));
    }
    let mut reader = serde_json::Deserializer::from_slice(json);
    reader.disable_recursion_limit();
    T::deserialize(&mut reader)
        .and_then(|content| reader.end().map(|()| content))
        .map_err(|error| refuse(&format!("the saved template is damaged, or from a newer engine ({error})")))
}

fn nests_too_deeply(json: &[u8]) -> bool {
    let (mut depth, mut in_string, mut bytes) = (0_usize, false, json.iter());
    while let Some(byte) = bytes.next().filter(|_| depth <= MOST_NESTED) {
        match (byte, in_string) {
            (b'"', _) => in_string = !in_string,
            (b'\\', true) => _ = bytes.next(),
            (b'[' | b'{', false) => depth += 1,
            (b']' | b'}', false) => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    depth > MOST_NESTED
}

/// Writes beside the file and renames, so that a reader sees the old content or the new, whole.
pub fn replace_file(path: &Path, content: &str, durability: Durability) -> Result<()> {
    static DRAFTS: AtomicUsize = AtomicUsize::new(0);
    let target = path.canonicalize().unwrap_or_else(|_| Path::new(".").join(path));
    let draft = target.with_file_name(format!(".{}-{}.tmp", process::id(), DRAFTS.fetch_add(1, Ordering::Relaxed)));
    let written = match fs::metadata(&target) {
        // A device or a pipe is written to, not replaced.
        Ok(existing) if !existing.is_file() => fs::write(&target, content),
        _ => write_and_rename(&draft, &target, content, durability).inspect_err(|_| _ = fs::remove_file(&draft)),
    };
    written.map_err(|error| failed(&format!("write `{}`", path.display()), &error))
}

fn write_and_rename(draft: &Path, target: &Path, content: &str, durability: Durability) -> io::Result<()> {
    let mut file = File::create_new(draft)?;
    if let Ok(existing) = fs::metadata(target) {
        file.set_permissions(existing.permissions())?;
    }
    file.write_all(content.as_bytes())?;
    if durability == Durability::Buffered {
        return fs::rename(draft, target);
    }
    file.sync_all()?;
    fs::rename(draft, target)?;
    // The new name lasts only once its folder is synced too, where a folder can be opened at all.
    target.parent().and_then(|folder| File::open(folder).ok()).map_or(Ok(()), |folder| folder.sync_all())
}

fn failed(action: &str, error: &io::Error) -> Error {
    Error::new(ErrorKind::Io, format!("cannot {action}: {error}"))
}
