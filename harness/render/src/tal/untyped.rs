//! The options as data, from a table or a command line.

use std::collections::BTreeMap;

use super::expression::OwnModifier;
use super::expression::answers::MARK;
use super::translation::Provider;
use super::{Format, Options};
use crate::fields::{Fields, structured};
use crate::{ErrorKind, Map, Result, Value};

/// Options of the original that change nothing in a page.
const IGNORED: &[&str] = &["taint", "disk_cache", "memory_cache", "debug_dump", "encode_charset"];

impl Options {
    pub(super) fn read(options: &Value) -> Result<Self> {
        let (options, mut own_modifiers) = split_off_modifiers(options);
        let (mut fields, defaults) = (Fields::options(&options)?, Self::default());
        let listed = fields.read("modifiers", "a map of names to answers", |it| structured(it).as_map().cloned())?;
        own_modifiers.extend(listed.iter().flat_map(Map::iter).map(answered));
        let mut format = |key| {
            fields.read(key, "`XML`, `HTML` or `XHTML`", |value| match value.as_str()? {
                "XML" => Some(Format::Xml),
                "HTML" | "XHTML" => Some(Format::Html),
                _ => None,
            })
        };
        let options = Self {
            input: format("input")?.unwrap_or(defaults.input),
            output: format("output")?.unwrap_or(defaults.output),
            base_dir: fields.texts("base_dir")?.unwrap_or_default(),
            language: filled(&mut fields, "language")?.or(filled(&mut fields, "lang")?),
            default_language: filled(&mut fields, "default_language")?.unwrap_or(defaults.default_language),
            error_on_undef_var: fields.flag("error_on_undef_var")?.unwrap_or(defaults.error_on_undef_var),
            error_on_include_error: fields.flag("error_on_include_error")?.unwrap_or(defaults.error_on_include_error),
            lenient: fields.flag("lenient")?.unwrap_or(defaults.lenient),
            max_includes: fields.count("max_includes")?.unwrap_or(defaults.max_includes),
            decode_charset: filled(&mut fields, "decode_charset")?.unwrap_or(defaults.decode_charset),
            translation: read_translation(&mut fields)?,
            own_modifiers,
            ..defaults
        };
        fields.ignore(IGNORED);
        fields.finish().map(|()| options)
    }
}

/// The other options, and the modifiers that keys such as `money()` answer.
fn split_off_modifiers(options: &Value) -> (Value, BTreeMap<String, OwnModifier>) {
    let Value::Map(options) = structured(options) else { return (options.clone(), BTreeMap::new()) };
    let (modifiers, others): (Vec<_>, Vec<_>) = options.iter().partition(|(key, _)| key.ends_with(MARK));
    let others = others.into_iter().map(|(key, value)| (key, value.clone())).collect();
    (others, modifiers.into_iter().map(answered).collect())
}

fn answered((key, answers): (&str, &Value)) -> (String, OwnModifier) {
    let name = key.strip_suffix(MARK).unwrap_or(key).trim_end_matches(':');
    // Empty text is an answer like any other.
    let answers =
        if answers.as_str().is_some_and(|text| text.trim().is_empty()) { answers.clone() } else { structured(answers) };
    (name.to_owned(), OwnModifier::Answered(answers))
}

fn filled(fields: &mut Fields, key: &'static str) -> Result<Option<String>> {
    Ok(fields.text(key)?.filter(|text| !text.is_empty()))
}

fn read_translation(options: &mut Fields) -> Result<Option<Provider>> {
    let Some(service) = options.value("translation_service").filter(|it| it.as_str() != Some("")) else {
        return Ok(None);
    };
    let mut fields = Fields::new(ErrorKind::Options, "translation setting", &service)?;
    let locale_dir = filled(&mut fields, "locale_dir")?.unwrap_or_else(|| "/usr/share/locale".to_owned());
    let target_lang = filled(&mut fields, "target_lang")?.unwrap_or_else(|| "en".to_owned());
    fields.finish().map(|()| Some(Provider::Gettext { locale_dir, target_lang }))
}
