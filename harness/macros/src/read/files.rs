//! `#[files(…)]` and the attributes that go with it. The files are found when the test is compiled.

use std::collections::BTreeSet;
use std::path::{Component, Path, PathBuf};

use regex_lite::Regex;
use syn::spanned::Spanned;
use syn::{Attribute, Error, Expr, Ident, LitStr, Result, parse_quote, parse_quote_spanned};

use super::parameter::Choice;
use super::{names, take, take_one};

/// A choice for each file, or `None` if the parameter has no `#[files]`.
pub fn read(attributes: &mut Vec<Attribute>) -> Result<Option<Vec<Choice>>> {
    let patterns = take(attributes, "files");
    if patterns.is_empty() {
        return Ok(None);
    }
    let mut has = |name| take_one(attributes, name).map(|found| found.is_some());
    let (takes_folders, takes_dot_files) = (has("dirs")?, has("include_dot_files")?);
    let forgives_variables = has("ignore_missing_env_vars")?;
    let exclusions = take(attributes, "exclude").iter().map(exclusion).collect::<Result<Vec<_>>>()?;
    let mode = take_one(attributes, "mode")?.map(|mode| value_of::<Ident>(&mode)).transpose()?;

    let mut base = PathBuf::from(std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default());
    if let Some(folder) = take_one(attributes, "base_dir")? {
        base.push(with_variables(&value_of(&folder)?, forgives_variables)?);
    }
    let base = real(&base).map_err(|cause| Error::new_spanned(&patterns[0], cause))?;

    let mut paths = BTreeSet::new();
    for attribute in &patterns {
        let fault = |cause: String| Error::new_spanned(attribute, cause);
        let pattern = with_variables(&attribute.parse_args()?, forgives_variables)?;
        let pattern = Path::new(&glob::Pattern::escape(&base.to_string_lossy())).join(pattern);
        for found in
            glob::glob(&pattern.to_string_lossy()).map_err(|cause| fault(format!("bad glob: {}", cause.msg)))?
        {
            let path = real(&found.map_err(|cause| fault(cause.to_string()))?).map_err(fault)?;
            let steps = steps(&base, &path);
            let is_hidden = steps.iter().any(|step| step.starts_with('.') && step != "..");
            let is_excluded = exclusions.iter().any(|exclusion| exclusion.is_match(&steps.join("/")));
            if (takes_folders || !path.is_dir()) && (takes_dot_files || !is_hidden) && !is_excluded {
                paths.insert(path);
            }
        }
    }
    if paths.is_empty() {
        return Err(Error::new_spanned(&patterns[0], format!("no file in {} matches; mend the glob", base.display())));
    }
    paths.iter().map(|path| choice(&base, path, mode.as_ref(), &patterns[0])).collect::<Result<_>>().map(Some)
}

fn choice(base: &Path, path: &Path, mode: Option<&Ident>, attribute: &Attribute) -> Result<Choice> {
    let text = path.to_str().ok_or_else(|| {
        Error::new_spanned(attribute, format!("the name of {} is not UTF-8; rename or exclude it", path.display()))
    })?;
    let span = attribute.span();
    let value: Expr = match mode {
        Some(mode) if mode == "str" => parse_quote_spanned!(span=> ::core::include_str!(#text)),
        Some(mode) if mode == "bytes" => parse_quote_spanned!(span=> ::core::include_bytes!(#text)),
        Some(mode) if mode != "path" => return Err(Error::new(mode.span(), "the modes are `path`, `str` and `bytes`")),
        _ => parse_quote!(::playtable::__private::PathBuf::from(#text)),
    };
    let steps = steps(base, path);
    let words: Vec<&str> = steps.iter().map(|step| if step == ".." { "_UP" } else { step }).collect();
    Ok(Choice { label: names::label(&words.join("/")), shown: steps.join("/"), value, conditions: Vec::new() })
}

/// The path with no links and no `..`, and without the prefix that Windows adds, which no glob may have.
fn real(path: &Path) -> std::result::Result<PathBuf, String> {
    let real = path.canonicalize().map_err(|cause| format!("cannot find {}: {cause}", path.display()))?;
    let plain = real.to_str().and_then(|real| real.strip_prefix(r"\\?\")).filter(|rest| !rest.starts_with("UNC"));
    Ok(plain.map_or_else(|| real.clone(), PathBuf::from))
}

/// The way from `base` to `path`.
fn steps(base: &Path, path: &Path) -> Vec<String> {
    let shared = base.components().zip(path.components()).take_while(|(a, b)| a == b).count();
    let up = base.components().skip(shared).map(|_| Component::ParentDir);
    up.chain(path.components().skip(shared)).map(|step| step.as_os_str().to_string_lossy().into_owned()).collect()
}

fn exclusion(attribute: &Attribute) -> Result<Regex> {
    let pattern: LitStr = attribute.parse_args()?;
    Regex::new(&pattern.value()).map_err(|cause| Error::new(pattern.span(), format!("bad pattern: {cause}")))
}

/// What stands after the `=`.
fn value_of<T: syn::parse::Parse>(attribute: &Attribute) -> Result<T> {
    syn::parse2(quote::ToTokens::to_token_stream(&attribute.meta.require_name_value()?.value))
}

/// The text with each `$NAME`, `${NAME}` and `${NAME:-default}` filled in.
fn with_variables(literal: &LitStr, forgives: bool) -> Result<String> {
    let text = literal.value();
    let (mut filled, mut rest) = (String::new(), text.as_str());
    while let Some((before, after)) = rest.split_once('$') {
        let (variable, after) = match after.strip_prefix('{').and_then(|inside| inside.split_once('}')) {
            Some(parts) => parts,
            None => after.split_at(after.find(|c: char| !c.is_alphanumeric() && c != '_').unwrap_or(after.len())),
        };
        let (name, default) = variable.split_once(":-").map_or((variable, None), |(name, text)| (name, Some(text)));
        let value = if name.is_empty() { Some("$".to_owned()) } else { std::env::var(name).ok() };
        let value = value.or(default.or(forgives.then_some("")).map(str::to_owned)).ok_or_else(|| {
            Error::new(literal.span(), format!("`{name}` is not set; set it, or write `${{{name}:-default}}`"))
        })?;
        filled.extend([before, &value]);
        rest = after;
    }
    Ok(filled + rest)
}
