//! The options, under the original's names.

use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;

use super::expression::{OwnModifier, Scope};
use super::lower::lower;
use super::translation::{Provider, Translator};
use super::{Modifier, ModifierSet};
use crate::value::Host;
use crate::{Dialect, Loader, Result, Source, Template, Value};

/// The kind of markup that is read or written. Either kind must be well-formed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub enum Format {
    /// Every element is written with an end tag.
    Xml,
    /// Names such as `&nbsp;` are known. As output, void elements are written as `<br />`.
    Html,
}

/// How to compile a template. Names and defaults are the original's.
#[derive(Clone, Debug, Serialize)]
pub struct Options {
    pub(super) input: Format,
    pub(super) output: Format,
    pub(super) base_dir: Vec<String>,
    pub(super) language: Option<String>,
    pub(super) default_language: String,
    pub(super) error_on_undef_var: bool,
    pub(super) error_on_include_error: bool,
    pub(super) lenient: bool,
    pub(super) methods_in_data: bool,
    pub(super) max_includes: usize,
    pub(super) decode_charset: String,
    pub(super) translation: Option<Provider>,
    pub(super) modifiers: BTreeSet<Modifier>,
    pub(super) own_modifiers: BTreeMap<String, OwnModifier>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            input: Format::Xml,
            output: Format::Xml,
            base_dir: Vec::new(),
            language: None,
            default_language: "en".to_owned(),
            error_on_undef_var: true,
            error_on_include_error: true,
            lenient: false,
            methods_in_data: false,
            max_includes: 30,
            decode_charset: "UTF-8".to_owned(),
            translation: None,
            modifiers: ModifierSet::Default.into_iter().collect(),
            own_modifiers: BTreeMap::new(),
        }
    }
}

impl Options {
    /// The defaults.
    pub fn new() -> Self {
        Self::default()
    }

    /// What the template is written in. Default: XML.
    pub fn input(self, input: Format) -> Self {
        Self { input, ..self }
    }

    /// What the page is written in. Default: XML.
    pub fn output(self, output: Format) -> Self {
        Self { output, ..self }
    }

    /// The folders to search for files, from the loader's root. No path may leave them. Default: the root.
    pub fn base_dir(self, folders: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { base_dir: folders.into_iter().map(Into::into).collect(), ..self }
    }

    /// Lets a path name a folder, from which the file of this language is picked: `fr-CA.html`, or else `fr.html`.
    pub fn language(self, code: impl Into<String>) -> Self {
        Self { language: Some(code.into()), ..self }
    }

    /// The language to pick when a folder has no file for [`language`](Self::language). Default: `en`.
    pub fn default_language(self, code: impl Into<String>) -> Self {
        Self { default_language: code.into(), ..self }
    }

    /// A path that steps into null or a scalar is an error, and not empty text. Default: `true`.
    pub fn error_on_undef_var(self, on: bool) -> Self {
        Self { error_on_undef_var: on, ..self }
    }

    /// An include, macro or fill that fails is an error, and does not render as nothing. Default: `true`.
    pub fn error_on_include_error(self, on: bool) -> Self {
        Self { error_on_include_error: on, ..self }
    }

    /// An end tag of the wrong name closes the innermost element, as in Petal, with a [warning](Template::warnings).
    /// Default: `false`.
    pub fn lenient(self, on: bool) -> Self {
        Self { lenient: on, ..self }
    }

    /// How deeply includes, macros and fills may nest, the main template counting as 0. Default: 30.
    pub fn max_includes(self, max_includes: usize) -> Self {
        Self { max_includes, ..self }
    }

    /// The encoding of template files on disk, such as `latin1` or `Shift_JIS`. Default: UTF-8.
    pub fn decode_charset(self, name: impl Into<String>) -> Self {
        Self { decode_charset: name.into(), ..self }
    }

    /// Translates with the catalogues `locale_dir/LANG/LC_MESSAGES/DOMAIN.po` or `.mo`, from the loader's root.
    ///
    /// They are read when the template is compiled, and are saved with it.
    pub fn gettext(self, locale_dir: impl Into<String>, target_lang: impl Into<String>) -> Self {
        let (locale_dir, target_lang) = (locale_dir.into(), target_lang.into());
        Self { translation: Some(Provider::Gettext { locale_dir, target_lang }), ..self }
    }

    /// Translates with a service of your own, in place of [`gettext`](Self::gettext). It is asked at each render.
    pub fn translation_service(self, service: impl Translator) -> Self {
        Self { translation: Some(Provider::Own(Host::new(Box::new(service)))), ..self }
    }

    /// Chooses the modifiers of Petal::Utils: a [`ModifierSet`], or single ones. Default: [`ModifierSet::Default`].
    ///
    /// ```
    /// use playtable_render::tal::{Modifier, ModifierSet, Options};
    ///
    /// let options = Options::new().modifiers(ModifierSet::Text).install([Modifier::Date]).install(ModifierSet::Debug);
    /// ```
    pub fn modifiers(self, modifiers: impl IntoIterator<Item = Modifier>) -> Self {
        Self { modifiers: modifiers.into_iter().collect(), ..self }
    }

    /// Adds to the [`modifiers`](Self::modifiers).
    pub fn install(mut self, modifiers: impl IntoIterator<Item = Modifier>) -> Self {
        self.modifiers.extend(modifiers);
        self
    }

    /// Adds a modifier of your own, which hides any other of its name. The name is given with no colon.
    ///
    /// It gets a value for each word: `'text'`, `"text"` and `--text` are text, `12` and `-0.5` are numbers, and any
    /// other word is evaluated.
    ///
    /// ```
    /// use playtable_render::{Error, ErrorKind, Loader, Source, Value, tal::Options};
    ///
    /// let options = Options::new().modifier("truncate", |arguments| match arguments {
    ///     [Value::Text(text), Value::Int(most)] => Ok(text.chars().take(*most as usize).collect::<String>().into()),
    ///     _ => Err(Error::new(ErrorKind::Host, "give `truncate:` text and a length")),
    /// });
    /// let template = options.compile(&Loader::new(), Source::Inline("${truncate: title 4}"))?;
    /// assert_eq!(template.render(&Value::from_iter([("title", "Moby-Dick")]))?, "Moby");
    /// # Ok::<(), playtable_render::Error>(())
    /// ```
    pub fn modifier(
        mut self,
        name: impl Into<String>,
        modifier: impl Fn(&[Value]) -> Result<Value> + Send + Sync + 'static,
    ) -> Self {
        self.own_modifiers.insert(name.into(), OwnModifier::Parsed(Host::new(Box::new(modifier))));
        self
    }

    /// As [`modifier`](Self::modifier), but it gets all the text after its colon, and evaluates what it chooses.
    ///
    /// ```
    /// use playtable_render::{Loader, Source, Value, tal::Options};
    ///
    /// let options = Options::new().raw_modifier("either", |text, scope| {
    ///     let (first, second) = text.split_once('|').unwrap_or((text, "string:"));
    ///     scope.evaluate(first).or_else(|_| scope.evaluate(second))
    /// });
    /// let template = options.compile(&Loader::new(), Source::Inline("${either: user/name | string:a guest}"))?;
    /// assert_eq!(template.render(&())?, "a guest");
    /// # Ok::<(), playtable_render::Error>(())
    /// ```
    pub fn raw_modifier(
        mut self,
        name: impl Into<String>,
        modifier: impl Fn(&str, &Scope) -> Result<Value> + Send + Sync + 'static,
    ) -> Self {
        self.own_modifiers.insert(name.into(), OwnModifier::Raw(Host::new(Box::new(modifier))));
        self
    }

    /// As [`modifier`](Self::modifier), but answered from data, as a [method](Self::methods_in_data) is.
    pub fn answered_modifier(mut self, name: impl Into<String>, answers: impl Into<Value>) -> Self {
        self.own_modifiers.insert(name.into(), OwnModifier::Answered(answers.into()));
        self
    }

    /// In the data, a key that ends in `()` is a method. Paths are slower for it. Default: `false`.
    ///
    /// Its value is the answer; or a map from the arguments, joined by a space, to answers, with `"*"` for any others.
    /// A [`Request`](crate::Request) turns this on when its data has such a key.
    ///
    /// ```
    /// use playtable_render::{Loader, Source, tal::Options};
    ///
    /// let source = Source::Inline("${user/name} ${user/may 'edit'} ${user/may 'fly'}");
    /// let template = Options::new().methods_in_data(true).compile(&Loader::new(), source)?;
    /// let data = serde_json::json!({ "user": { "name()": "Ada", "may()": { "edit": "yes", "*": "no" } } });
    /// assert_eq!(template.render(&data)?, "Ada yes no");
    /// # Ok::<(), playtable_render::Error>(())
    /// ```
    pub fn methods_in_data(self, on: bool) -> Self {
        Self { methods_in_data: on, ..self }
    }

    /// Compiles a template and all that it may include. A file's name may end in `#macro`.
    pub fn compile(&self, loader: &Loader, source: Source) -> Result<Template> {
        loader.compile(Dialect::Tal, self, source, |files, builder| lower(self, source, files, builder))
    }
}
