//! Perl's mode for opening a file, such as `<:encoding(ISO-8859-7)`.

use crate::error::shorten;
use crate::loader::{Charset, Found};
use crate::source::SourceFile;
use crate::{Error, ErrorKind, Result};

const EXAMPLE: &str = "`<:encoding(ISO-8859-7)`";

#[derive(Clone, Copy, Default)]
pub struct OpenMode {
    charset: Option<Charset>,
    /// Whether CRLF is read as LF.
    crlf: bool,
}

impl OpenMode {
    pub fn parse(written: &str) -> Result<Self> {
        let mut mode = Self::default();
        let layers = written.trim().trim_start_matches('<').split(':').map(str::trim);
        for layer in layers.filter(|layer| !layer.is_empty()) {
            match (layer, layer.strip_prefix("encoding(").and_then(|rest| rest.strip_suffix(')'))) {
                (_, Some(name)) => mode.charset = Some(Charset::named(name.trim())?),
                ("utf8", _) => mode.charset = Some(Charset::UTF_8),
                ("crlf", _) => mode.crlf = true,
                ("raw", _) => mode = Self::default(),
                ("bytes" | "unix" | "perlio" | "stdio" | "mmap", _) => {}
                _ => {
                    let layer = shorten(layer, 80);
                    let message = format!("`open_mode` has the unknown layer `{layer}`; write one such as {EXAMPLE}");
                    return Err(Error::new(ErrorKind::Options, message));
                }
            }
        }
        Ok(mode)
    }

    pub fn read(self, found: Found) -> Result<SourceFile> {
        let file = found.decode(self.charset.unwrap_or(Charset::UTF_8));
        let file =
            file.map_err(|error| error.advise(ErrorKind::Io, &format!(", or set `open_mode`, as to {EXAMPLE}")))?;
        Ok(if self.crlf { SourceFile::new(&file.name, file.text.replace("\r\n", "\n")) } else { file })
    }
}
