//! Making users' text safe to show, and other small jobs on strings.

use std::borrow::Cow;
use std::fmt::Write;
use std::time::Duration;

/// The bytes as text, with `\xNN` for each one that is not UTF-8.
pub fn from_bytes(bytes: &[u8]) -> Cow<'_, str> {
    if let Ok(text) = std::str::from_utf8(bytes) {
        return Cow::Borrowed(text);
    }
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        for byte in chunk.invalid() {
            let _ = write!(text, "\\x{byte:02X}");
        }
    }
    Cow::Owned(text)
}

/// The path as messages and names spell it. Paths that differ in bytes which are not UTF-8 stay apart.
pub fn path(path: &std::path::Path) -> Cow<'_, str> {
    match path.to_str() {
        Some(path) => with_slashes(path.into()),
        None => Cow::Owned(
            path.as_os_str()
                .as_encoded_bytes()
                .split(|&byte| std::path::is_separator(byte.into()))
                .map(from_bytes)
                .collect::<Vec<_>>()
                .join("/"),
        ),
    }
}

/// A path with `/` between its steps, so that it reads the same on every system. After `\\?\`, Windows takes no `/`.
pub fn with_slashes(path: Cow<'_, str>) -> Cow<'_, str> {
    if cfg!(windows) && path.contains('\\') && !path.starts_with(r"\\?\") {
        path.replace('\\', "/").into()
    } else {
        path
    }
}

/// Whether `c` could drive a terminal, end a line, reorder what follows it, or go unseen.
pub fn is_unprintable(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{200B}' | '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
        || matches!(c, '\u{FEFF}' | '\u{FFFE}' | '\u{FFFF}')
}

/// Appends the escape that spells `c`.
pub fn push_escape(out: &mut String, c: char) {
    let _ = match c {
        '\n' => out.write_str("\\n"),
        '\r' => out.write_str("\\r"),
        '\t' => out.write_str("\\t"),
        '\0'..='\x7F' => write!(out, "\\x{:02X}", c as u32),
        _ => write!(out, "\\u{{{:X}}}", c as u32),
    };
}

fn escape_where(text: &str, needs_escape: impl Fn(char) -> bool) -> Cow<'_, str> {
    if is_printable_ascii(text) || !text.contains(&needs_escape) {
        return Cow::Borrowed(text);
    }
    let mut out = String::with_capacity(text.len() + 8);
    for c in text.chars() {
        if needs_escape(c) { push_escape(&mut out, c) } else { out.push(c) }
    }
    Cow::Owned(out)
}

/// The text with everything unprintable spelled out, but for line feeds and tabs.
pub fn printable(text: &str) -> Cow<'_, str> {
    escape_where(text, |c| is_unprintable(c) && c != '\n' && c != '\t')
}

/// The text with everything unprintable spelled out.
pub fn one_line(text: &str) -> Cow<'_, str> {
    escape_where(text, is_unprintable)
}

/// Whether the text holds only ASCII letters, digits, punctuation and spaces.
pub fn is_printable_ascii(text: &str) -> bool {
    let mut rest = text.as_bytes();
    while let [b' '..=b'~', tail @ ..] = rest {
        rest = tail;
    }
    rest.is_empty()
}

/// The first `count` characters.
pub fn head(text: &str, count: usize) -> &str {
    if text.len() <= count {
        return text;
    }
    text.char_indices().nth(count).map_or(text, |(end, _)| &text[..end])
}

/// The offset, or the start of the character that it falls in, or the end.
pub fn boundary(text: &str, offset: usize) -> usize {
    (0..=offset.min(text.len())).rfind(|&offset| text.is_char_boundary(offset)).unwrap_or(0)
}

/// At most `count` characters, and an ellipsis if there were more.
pub fn shorten(text: &str, count: usize) -> Cow<'_, str> {
    match head(text, count) {
        head if head.len() == text.len() => Cow::Borrowed(text),
        head => Cow::Owned(format!("{head}…")),
    }
}

/// "1 row", "2 rows".
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// The text as one word of a POSIX shell.
pub fn shell_word(text: &str) -> Cow<'_, str> {
    let is_inert = |c: char| c.is_alphanumeric() || "_-+=/.,:@%".contains(c);
    if !text.is_empty() && text.chars().all(is_inert) {
        return Cow::Borrowed(text);
    }
    Cow::Owned(format!("'{}'", text.replace('\'', r"'\''")))
}

/// FNV-1a. Row names and snapshot file names end in it, so it can never change.
pub fn stable_hash(mut bytes: &[u8]) -> u64 {
    let mut hash = 0xcbf2_9ce4_8422_2325_u64;
    while let [byte, rest @ ..] = bytes {
        hash = (hash ^ *byte as u64).wrapping_mul(0x0100_0000_01b3);
        bytes = rest;
    }
    hash
}

/// The known word that is most like `word`, if any is near: a slip in every three letters away, or a part of it.
pub fn nearest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    // Comparing is quadratic.
    let comparable = |word: &str| head(word, 200).to_lowercase();
    let word = comparable(word);
    let unlikeness = |known: &'a str| {
        let other = comparable(known);
        let (short, long) = if word.len() < other.len() { (&word, &other) } else { (&other, &word) };
        let slips = strsim::damerau_levenshtein(&word, &other);
        let is_part = short.len() >= 3 && 3 * short.len() >= long.len() && long.starts_with(short.as_str());
        let shared_start = word.bytes().zip(other.bytes()).take_while(|(a, b)| a == b).count();
        (is_part || 3 * slips <= long.chars().count()).then_some(((slips, usize::MAX - shared_start), known))
    };
    known.into_iter().filter_map(unlikeness).min_by_key(|(unlikeness, _)| *unlikeness).map(|(_, known)| known)
}

/// Whether one letter added, dropped, changed or swapped turns `word` into `known`.
pub fn is_one_slip(word: &str, known: &str) -> bool {
    // No letter has more bytes, and most words are told apart by this or by both of their ends.
    let (typed, meant) = (word.as_bytes(), known.as_bytes());
    let is_same = |a: Option<&u8>, b: Option<&u8>| a.map(u8::to_ascii_lowercase) == b.copied();
    typed.len().abs_diff(meant.len()) <= 4
        && (meant.len() < 3 || is_same(typed.first(), meant.first()) || is_same(typed.last(), meant.last()))
        && strsim::damerau_levenshtein(&word.to_lowercase(), known) == 1
}

/// "unknown key `expcted`; did you mean `expected`?" If no known word is near, they are listed.
pub fn unknown<'a>(noun: &str, word: &str, known: impl IntoIterator<Item = &'a str>) -> String {
    const MOST_LISTED: usize = 40;
    let (shown, known) = (shorten(word, 60), Vec::from_iter(known));
    match (nearest(word, known.iter().copied()), known.len()) {
        (Some(nearest), _) => format!("unknown {noun} `{shown}`; did you mean `{nearest}`?"),
        (None, 1) => format!("unknown {noun} `{shown}`; there is only `{}`", known[0]),
        (None, 2..=MOST_LISTED) => format!("unknown {noun} `{shown}`; there are {}", listing(known)),
        (None, _) => format!("unknown {noun} `{shown}`"),
    }
}

/// "`a`, `b`".
pub fn listing<T: AsRef<str>>(words: impl IntoIterator<Item = T>) -> String {
    words.into_iter().map(|word| format!("`{}`", word.as_ref())).collect::<Vec<_>>().join(", ")
}

/// A path with `/` between its steps, less its extension.
pub fn stem(path: &str) -> &str {
    let bytes = path.as_bytes();
    let mut at = bytes.len();
    while at > 1 && bytes[at - 1] != b'/' {
        at -= 1;
        if bytes[at] == b'.' && bytes[at - 1] != b'/' {
            return &path[..at];
        }
    }
    path
}

/// The time that a number and a unit spell, such as `250ms`.
pub fn duration(text: &str) -> Option<Duration> {
    let (amount, unit) = text.split_at(text.find(char::is_alphabetic)?);
    let scale = match unit.trim().to_ascii_lowercase().as_str() {
        "ns" => 1e-9,
        "us" | "µs" => 1e-6,
        "ms" => 1e-3,
        "s" | "sec" | "secs" => 1.0,
        "m" | "min" | "mins" => 60.0,
        "h" => 3600.0,
        _ => return None,
    };
    Duration::try_from_secs_f64(amount.trim().parse::<f64>().ok()? * scale).ok()
}

/// The text with LF for each CRLF. A CR alone stays.
pub fn with_line_feeds(bytes: &[u8]) -> Cow<'_, [u8]> {
    if !bytes.contains(&b'\r') {
        return Cow::Borrowed(bytes);
    }
    let ends_line = |at: usize| bytes[at..].starts_with(b"\r\n");
    (0..bytes.len()).filter(|&at| !ends_line(at)).map(|at| bytes[at]).collect()
}

/// Whether Windows can have a file of this name. It drops a final dot or space, and keeps some names for devices.
pub fn is_legal_on_windows(name: &str) -> bool {
    let stem = name.split('.').next().unwrap_or_default().trim_end().to_ascii_lowercase();
    let is_device = matches!(&*stem, "con" | "prn" | "aux" | "nul" | "conin$" | "conout$")
        || matches!(stem.as_bytes(), [b'c', b'o', b'm', b'0'..=b'9'] | [b'l', b'p', b't', b'0'..=b'9']);
    !is_device && !name.ends_with(['.', ' ']) && !name.contains(|c: char| c < ' ' || r#"<>:"/\|?*"#.contains(c))
}

/// `to_owned` at half the cost, for code that every row passes through. These two calls come optimised with the
/// standard library, whereas that one is compiled with the user's tests.
pub fn owned(text: &str) -> String {
    let Ok(copy) = String::from_utf8(Vec::from(text)) else { unreachable!("it is a copy of text") };
    copy
}
