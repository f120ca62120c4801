//! Character references, such as `&amp;` and `&#233;`.

use std::borrow::Cow;
use std::collections::HashMap;
use std::sync::LazyLock;

/// Which names are known, and how numbers are read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Entities {
    /// The five of XML. A number must be that of a character other than NUL.
    Xml,
    /// Those, and the names of HTML 4.
    Html4,
    /// The whole HTML5 list. Numbers are read as browsers do: 128 is `€`, and 0 or a surrogate is U+FFFD.
    Html5,
}

/// The reference that the text starts with, semicolon and all: what it stands for, and its length in bytes.
pub fn parse(text: &str, entities: Entities) -> Option<(Cow<'static, str>, usize)> {
    let body = text.strip_prefix('&')?;
    let length = body.bytes().position(|byte| !byte.is_ascii_alphanumeric() && byte != b'#')?;
    let (name, rest) = body.split_at(length);
    if !rest.starts_with(';') {
        return None;
    }
    let decoded = match name.strip_prefix('#') {
        Some(number) => Cow::Owned(numbered(number, entities)?.to_string()),
        None => Cow::Borrowed(named(name, entities)?),
    };
    Some((decoded, length + 2))
}

/// Decodes each reference once. An `&` that starts none is itself.
pub fn decode(text: &str, entities: Entities) -> Cow<'_, str> {
    decode_with(text, entities, |_| Ok::<_, std::convert::Infallible>(())).unwrap_or_else(|never| match never {})
}

/// As [`decode`], but `stray` is given the offset of each `&` that starts no reference, and may refuse it.
pub fn decode_with<E>(
    text: &str,
    entities: Entities,
    mut stray: impl FnMut(usize) -> Result<(), E>,
) -> Result<Cow<'_, str>, E> {
    let (mut decoded, mut copied) = (String::new(), 0);
    for offset in memchr::memchr_iter(b'&', text.as_bytes()) {
        match parse(&text[offset..], entities) {
            Some((characters, length)) => {
                decoded.push_str(&text[copied..offset]);
                decoded.push_str(&characters);
                copied = offset + length;
            }
            None => stray(offset)?,
        }
    }
    Ok(if copied == 0 { Cow::Borrowed(text) } else { Cow::Owned(decoded + &text[copied..]) })
}

fn named(name: &str, entities: Entities) -> Option<&'static str> {
    static HTML5: LazyLock<HashMap<&str, &str>> = LazyLock::new(|| {
        let name = |entity: &'static entities::Entity| entity.entity.strip_prefix('&')?.strip_suffix(';');
        entities::ENTITIES.iter().filter_map(|entity| Some((name(entity)?, entity.characters))).collect()
    });
    static HTML4: LazyLock<Vec<&str>> = LazyLock::new(|| HTML4_NAMES.split(' ').collect());

    match (name, entities) {
        ("amp", _) => Some("&"),
        ("lt", _) => Some("<"),
        ("gt", _) => Some(">"),
        ("quot", _) => Some("\""),
        ("apos", _) => Some("'"),
        (_, Entities::Xml) => None,
        // The only two that HTML5 changed.
        ("lang", Entities::Html4) => Some("\u{2329}"),
        ("rang", Entities::Html4) => Some("\u{232A}"),
        (_, Entities::Html4) if HTML4.binary_search(&name).is_err() => None,
        _ => HTML5.get(name).copied(),
    }
}

fn numbered(number: &str, entities: Entities) -> Option<char> {
    let (digits, radix) = number.strip_prefix(['x', 'X']).map_or((number, 10), |digits| (digits, 16));
    if digits.is_empty() || !digits.chars().all(|digit| digit.is_digit(radix)) {
        return None;
    }
    let character = u32::from_str_radix(digits, radix).ok().filter(|&code| code != 0).and_then(char::from_u32);
    match (character, entities) {
        (Some(control @ '\u{80}'..='\u{9F}'), Entities::Html5) => WINDOWS_1252.chars().nth(control as usize - 0x80),
        (None, Entities::Html5) => Some(char::REPLACEMENT_CHARACTER),
        _ => character,
    }
}

/// What browsers take 128 to 159 for.
const WINDOWS_1252: &str = "\
    \u{20AC}\u{81}\u{201A}\u{192}\u{201E}\u{2026}\u{2020}\u{2021}\u{2C6}\u{2030}\u{160}\
    \u{2039}\u{152}\u{8D}\u{17D}\u{8F}\u{90}\u{2018}\u{2019}\u{201C}\u{201D}\u{2022}\
    \u{2013}\u{2014}\u{2DC}\u{2122}\u{161}\u{203A}\u{153}\u{9D}\u{17E}\u{178}";

/// Sorted.
const HTML4_NAMES: &str = "\
    AElig Aacute Acirc Agrave Alpha Aring Atilde Auml Beta Ccedil Chi Dagger Delta ETH Eacute Ecirc Egrave \
    Epsilon Eta Euml Gamma Iacute Icirc Igrave Iota Iuml Kappa Lambda Mu Ntilde Nu OElig Oacute Ocirc Ograve \
    Omega Omicron Oslash Otilde Ouml Phi Pi Prime Psi Rho Scaron Sigma THORN Tau Theta Uacute Ucirc Ugrave \
    Upsilon Uuml Xi Yacute Yuml Zeta aacute acirc acute aelig agrave alefsym alpha amp and ang aring asymp \
    atilde auml bdquo beta brvbar bull cap ccedil cedil cent chi circ clubs cong copy crarr cup curren dArr \
    dagger darr deg delta diams divide eacute ecirc egrave empty emsp ensp epsilon equiv eta eth euml euro exist \
    fnof forall frac12 frac14 frac34 frasl gamma ge gt hArr harr hearts hellip iacute icirc iexcl igrave image \
    infin int iota iquest isin iuml kappa lArr lambda lang laquo larr lceil ldquo le lfloor lowast loz lrm \
    lsaquo lsquo lt macr mdash micro middot minus mu nabla nbsp ndash ne ni not notin nsub ntilde nu oacute \
    ocirc oelig ograve oline omega omicron oplus or ordf ordm oslash otilde otimes ouml para part permil perp \
    phi pi piv plusmn pound prime prod prop psi quot rArr radic rang raquo rarr rceil rdquo real reg rfloor rho \
    rlm rsaquo rsquo sbquo scaron sdot sect shy sigma sigmaf sim spades sub sube sum sup sup1 sup2 sup3 supe \
    szlig tau there4 theta thetasym thinsp thorn tilde times trade uArr uacute uarr ucirc ugrave uml upsih \
    upsilon uuml weierp xi yacute yen yuml zeta zwj zwnj";
