//! What to make of something that starts like a tag, under `strict` and `lenient`.

use super::tag::{self, Malformed, Tag};
use super::{Options, lenient};

pub struct Reading<'s> {
    /// None if it is plain text.
    pub tag: Option<Tag<'s>>,
    /// What to warn of.
    pub doubt: Option<String>,
}

/// Reads the start of the text. An error is its message.
pub fn read<'s>(text: &'s str, options: &Options) -> Result<Reading<'s>, String> {
    match tag::parse(text) {
        None => Ok(Reading { tag: None, doubt: None }),
        Some(exact) if options.lenient => leniently(text, exact, options),
        Some(exact) => exactly(text, exact, options),
    }
}

type Exact<'s> = Result<Tag<'s>, Malformed<'s>>;

fn exactly<'s>(text: &'s str, exact: Exact<'s>, options: &Options) -> Result<Reading<'s>, String> {
    let fault = match exact {
        Ok(tag) => match tag.fault() {
            Some(fault) => fault,
            None => {
                // In `href="<TMPL_VAR NAME="a>">`, the name's quote is closed by the attribute's.
                let doubt = tag.name.filter(|name| name.contains('>')).map(|_| {
                    format!("this is read as {tag}; if a quote was left open, close it, or turn `lenient` on")
                });
                return Ok(Reading { tag: Some(tag), doubt });
            }
        },
        Err(_) if !options.strict => return Ok(Reading { tag: None, doubt: None }),
        Err(malformed) => malformed.to_string(),
    };
    Err(match lenient::parse(text).filter(|tag| tag.fault().is_none()) {
        Some(tag) => {
            format!("{fault}\nwith the option `lenient`, it is read as HTML::Template 2.97 reads it: as {tag}")
        }
        None => fault,
    })
}

fn leniently<'s>(text: &'s str, exact: Exact<'s>, options: &Options) -> Result<Reading<'s>, String> {
    let Some(tag) = lenient::parse(text) else {
        let fault = match exact {
            Ok(_) => "under `lenient`, a quoted value cannot hold `<` or `>`; write `&lt;` or `&gt;`".to_owned(),
            Err(malformed) => malformed.to_string(),
        };
        let doubt = Some(format!("this is left in the page as text: {fault}"));
        return if options.strict { Err(fault) } else { Ok(Reading { tag: None, doubt }) };
    };
    if let Some(fault) = tag.fault() {
        return Err(fault);
    }
    let is_sound = exact.is_ok_and(|exact| exact.means_the_same(&tag));
    let doubt = (!is_sound).then(|| format!("this tag is mistyped, and `lenient` reads it as {tag}; mend it"));
    Ok(Reading { tag: Some(tag), doubt })
}
