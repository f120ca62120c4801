//! Where translations come from.

mod mo;
mod page;
mod po;

use std::collections::BTreeMap;

pub use page::TranslatePage;
use serde::{Deserialize, Serialize};

use super::language;
use crate::error::Details;
use crate::loader::{Charset, Content, Files, path};
use crate::value::Host;
use crate::{Error, Result};

pub const DEFAULT_DOMAIN: &str = "default";

/// A source of translations, for [`Options::translation_service`](super::Options::translation_service).
///
/// ```
/// use playtable_render::tal::{Options, Translator};
/// use playtable_render::{Loader, Result, Source};
///
/// struct French;
///
/// impl Translator for French {
///     fn translate(&self, _domain: &str, id: &str) -> Result<Option<String>> {
///         Ok((id == "Hello, ${who}").then(|| "Bonjour, ${who}".to_owned()))
///     }
/// }
///
/// let source = Source::Inline(r#"<p i18n:translate="">Hello, <b i18n:name="who">Ada</b></p>"#);
/// let template = Options::new().translation_service(French).compile(&Loader::new(), source)?;
/// assert_eq!(template.render(&())?, "<p>Bonjour, <b>Ada</b></p>");
/// # Ok::<(), playtable_render::Error>(())
/// ```
pub trait Translator: Send + Sync + 'static {
    /// The translation of a message, if there is one. The domain is `default` unless `i18n:domain` names another.
    ///
    /// The answer is trusted as the template is: it is not escaped, and its `${name}` and `\c` are interpreted.
    fn translate(&self, domain: &str, id: &str) -> Result<Option<String>>;
}

/// What the options name.
#[derive(Clone, Debug, Serialize)]
pub enum Provider {
    Gettext { locale_dir: String, target_lang: String },
    Own(Host<dyn Translator>),
}

/// What a program holds.
#[derive(Debug, Serialize, Deserialize)]
pub enum Service {
    /// By domain. A page can compute its domains, so all are read; a damaged one is an error only if it is used.
    Catalogues(BTreeMap<String, Result<Messages, Box<Details>>>),
    Own(Host<dyn Translator>),
}

/// Translations by id.
type Messages = BTreeMap<String, String>;

impl Service {
    pub fn new(provider: &Provider, files: &Files) -> Result<Self> {
        let (locale_dir, target_lang) = match provider {
            Provider::Own(translator) => return Ok(Self::Own(translator.clone())),
            Provider::Gettext { locale_dir, target_lang } => (locale_dir, target_lang.replacen('-', "_", 1)),
        };
        let mut catalogues = BTreeMap::new();
        // The most exact language comes last, so that its messages win.
        for code in language::fallbacks(&target_lang, &['-', '_'])?.into_iter().rev() {
            let folder = path::join(locale_dir, &format!("{code}/LC_MESSAGES"));
            let names = files.list(&folder, &[locale_dir])?.unwrap_or_default();
            for name in &names {
                let (domain, read): (_, fn(&str, Content) -> _) = match name.rsplit_once('.') {
                    Some((domain, "po")) => (domain, po::read),
                    Some((domain, "mo")) if !names.contains(&format!("{domain}.po")) => (domain, mo::read),
                    _ => continue,
                };
                let path = path::join(&folder, name);
                let Some(content) = files.content(&path, &[locale_dir]).transpose() else { continue };
                let catalogue = catalogues.entry(domain.to_owned()).or_insert(Ok(Messages::new()));
                match (catalogue.as_mut(), content.and_then(|content| read(&path, content))) {
                    (Ok(messages), Ok(more)) => messages.extend(more.into_iter().filter(|(_, text)| !text.is_empty())),
                    (_, Err(error)) => *catalogue = Err(error.0),
                    (Err(_), _) => {}
                }
            }
        }
        Ok(Self::Catalogues(catalogues))
    }

    pub fn translate(&self, domain: &str, id: &str) -> Result<Option<String>> {
        match self {
            // In a catalogue, the empty id is the header's.
            _ if id.is_empty() => Ok(None),
            Self::Own(translator) => translator.translate(domain, id),
            Self::Catalogues(catalogues) => match catalogues.get(domain) {
                None => Ok(None),
                Some(Ok(messages)) => Ok(messages.get(id).cloned()),
                Some(Err(details)) => Err(Error(details.clone())),
            },
        }
    }
}

/// The charset that a catalogue's header names, or else UTF-8.
fn declared_charset(header: &[u8]) -> Result<Charset> {
    let header = String::from_utf8_lossy(header);
    let declared = header.split_once("Content-Type:").and_then(|(_, rest)| rest.split_once("charset="));
    let name = declared.and_then(|(_, rest)| rest.split(|it: char| it.is_whitespace() || "\\\";".contains(it)).next());
    // A catalogue fresh from `xgettext` has a placeholder.
    name.filter(|name| !["", "CHARSET"].contains(name)).map_or(Ok(Charset::UTF_8), Charset::named)
}
