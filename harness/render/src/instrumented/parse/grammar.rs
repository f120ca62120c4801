//! The rules of XML that the tokenizer leaves to its caller.

use std::sync::LazyLock;

use regex::Regex;

use crate::error::shorten;
use crate::markup::{Syntax, TokenKind, Tokenizer};
use crate::{Error, ErrorKind, Result};

pub fn syntax(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::Syntax, message)
}

pub fn is_allowed(character: char) -> bool {
    matches!(character, '\t' | '\n' | '\r' | ' '..='\u{FFFD}' | '\u{10000}'..)
}

pub fn is_name(name: &str) -> bool {
    let starts = |it: char| {
        matches!(it, ':' | '_' | 'A'..='Z' | 'a'..='z' | 'À'..='Ö' | 'Ø'..='ö' | 'ø'..='\u{2FF}')
            || (it >= '\u{370}' && it.is_alphabetic())
    };
    let continues = |it| starts(it) || matches!(it, '-' | '.' | '0'..='9' | '·' | '\u{300}'..='\u{1FFF}');
    name.starts_with(starts) && name.chars().all(continues)
}

pub fn check_name(name: &str) -> Result<()> {
    if is_name(name) { Ok(()) } else { Err(syntax(format!("`{}` is not a name that XML allows", shorten(name, 80)))) }
}

pub fn check_comment(content: &str) -> Result<()> {
    if content.contains("--") || content.ends_with('-') {
        return Err(syntax("a comment cannot hold `--`, or end in `--->`; put a space between the hyphens"));
    }
    Ok(())
}

/// Checks what is between `<?` and `?>`.
pub fn check_instruction(content: &str, starts_the_page: bool) -> Result<()> {
    static DECLARATION: LazyLock<Regex> = LazyLock::new(|| {
        let pair = |name: &str, value: &str| format!(r#"\s+{name}\s*=\s*(?:"(?:{value})"|'(?:{value})')"#);
        let [version, encoding] = ["version", "encoding"].map(|name| pair(name, r"[\w.-]+"));
        pattern(&format!(r"(?-u)^xml{version}(?:{encoding})?(?:{})?\s*$", pair("standalone", "yes|no")))
    });
    let target = content.split(|it: char| it.is_ascii_whitespace()).next().unwrap_or_default();
    if !target.eq_ignore_ascii_case("xml") {
        check_name(target)
    } else if !starts_the_page {
        Err(syntax("the XML declaration must be the very first thing in the page"))
    } else if DECLARATION.is_match(content) {
        Ok(())
    } else {
        Err(syntax(r#"the XML declaration is ill-formed; write `<?xml version="1.0" encoding="UTF-8"?>`"#))
    }
}

/// Checks a whole doctype, and says whether it names an external DTD.
pub fn read_doctype(doctype: &str) -> Result<bool> {
    static DOCTYPE: LazyLock<Regex> = LazyLock::new(|| {
        let (space, literal) = (r"[ \t\r\n]", r#"(?:"[^"]*"|'[^']*')"#);
        let external = format!("{space}+(?:SYSTEM|PUBLIC{space}+{literal}){space}+{literal}");
        pattern(&format!(r"(?s)^<!DOCTYPE{space}+([^ \t\r\n\[]+)({external})?{space}*(?:\[(.*)\]{space}*)?>$"))
    });
    let Some(parts) = DOCTYPE.captures(doctype) else {
        return Err(syntax("the doctype is ill-formed; the simplest is `<!DOCTYPE html>`, in that letter case"));
    };
    check_name(&parts[1])?;
    let subset = parts.get(3).map_or("", |subset| subset.as_str());
    for token in Tokenizer::new(subset, Syntax::Xml) {
        match token.kind {
            TokenKind::Comment(content) => check_comment(&subset[content])?,
            TokenKind::Instruction(content) => check_instruction(&subset[content], false)?,
            TokenKind::Declaration(content) if subset[content.clone()].starts_with("NOTATION") => {}
            TokenKind::Text if subset[token.span].trim_ascii().is_empty() => {}
            _ => return Err(syntax("the doctype cannot declare elements, attributes or entities; remove them")),
        }
    }
    Ok(parts.get(2).is_some())
}

fn pattern(source: &str) -> Regex {
    Regex::new(source).expect("the pattern is fixed")
}
