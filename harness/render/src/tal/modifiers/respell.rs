//! Rewrites what a regular expression means to Perl, where the crate would refuse it or take it another way.

/// The members of Perl's POSIX classes. The crate's own hold only ASCII.
const POSIX: [(&str, &str); 12] = [
    ("alpha", r"\p{Alphabetic}"),
    ("alnum", r"\p{Alphabetic}\d"),
    ("blank", r"\t\p{Zs}"),
    ("cntrl", r"\p{Cc}"),
    ("digit", r"\d"),
    ("graph", r"[^\s\p{Cc}\p{Cn}]"),
    ("lower", r"\p{Lowercase}"),
    ("print", r"[^\p{Zl}\p{Zp}\p{Cc}\p{Cn}]"),
    ("punct", r"\p{P}$+<=>^`|\~"),
    ("space", r"\s"),
    ("upper", r"\p{Uppercase}"),
    ("word", r"\w"),
];

/// The escapes that stand for many characters, so that a `-` beside one makes no range.
const SETS: [&str; 6] = [r"\w", r"\d", r"\s", r"\W", r"\D", r"\S"];

/// Perl's `$` also matches before a final line break. That takes the slower engine, so it is spelled only if needed.
pub fn respell(pattern: &str, has_final_break: bool) -> String {
    let mut out = String::with_capacity(pattern.len());
    let mut rest = pattern;
    // In a class: the length of `rest` at its first member, which may be `]`.
    let mut class = None;
    while let Some(first) = rest.chars().next() {
        if let Some((spelling, after)) = numbered_character(rest, class.is_some()).or(class.and(posix_class(rest))) {
            out.push_str(&spelling);
            rest = after;
            continue;
        }
        let length = match first {
            '\\' => 1 + rest[1..].chars().next().map_or(0, char::len_utf8),
            '[' if class.is_none() => 1 + usize::from(rest.starts_with("[^")),
            '[' if rest.starts_with("[:") => rest.find(']').map_or(1, |end| end + 1),
            _ => first.len_utf8(),
        };
        let (piece, after) = rest.split_at(length);
        let is_beside_set = || SETS.iter().any(|set| out.ends_with(set) || after.starts_with(set));
        out.push_str(match (piece, class) {
            ("\\<", _) => "<",
            ("\\>", _) => ">",
            ("\\h", _) => r"[\t\p{Zs}]",
            ("\\H", _) => r"[^\t\p{Zs}]",
            ("\\v", _) => r"[\n-\r\x{85}\x{2028}\x{2029}]",
            ("\\V", _) => r"[^\n-\r\x{85}\x{2028}\x{2029}]",
            ("\\Z", None) => r"(?=\n?\z)",
            ("$", None) if has_final_break => r"(?:$|(?=\n\z))",
            ("[", Some(_)) => r"\[",
            ("&", Some(_)) => r"\&",
            ("~", Some(_)) => r"\~",
            // To the crate, `--` takes one set from another.
            ("-", Some(at_first)) if at_first == rest.len() || out.ends_with('-') && !out.ends_with(r"\-") => r"\-",
            ("-", Some(_)) if is_beside_set() => r"\-",
            _ => piece,
        });
        class = match (piece, class) {
            ("[" | "[^", None) => Some(after.len()),
            ("]", Some(at_first)) if at_first != rest.len() => None,
            _ => class,
        };
        rest = after;
    }
    out
}

/// The spelling of a leading `[:alpha:]` or `[:^alpha:]`, and what follows it.
fn posix_class(text: &str) -> Option<(String, &str)> {
    let text = text.strip_prefix("[:")?;
    let (negation, text) = text.split_at(usize::from(text.starts_with('^')));
    POSIX.iter().find_map(|(name, members)| {
        let after = text.strip_prefix(name)?.strip_prefix(":]")?;
        Some((format!("[{negation}{members}]"), after))
    })
}

/// The spelling of a leading `\012`, `\o{12}`, `\xA`, `\N{U+A}` or `\cJ`, and what follows it.
fn numbered_character(text: &str, in_class: bool) -> Option<(String, &str)> {
    let escape = text.strip_prefix('\\')?;
    let closed = |(code, after)| Some((code, str::strip_prefix(after, '}')?));
    let (code, after) = match escape.as_bytes() {
        [b'c', letter @ b' '..=b'~', ..] => (u32::from(letter.to_ascii_uppercase() ^ 0x40), &escape[2..]),
        [b'x', ..] => leading_code(&escape[1..], 16, 2)?,
        [b'o', b'{', ..] => closed(leading_code(&escape[2..], 8, 8)?)?,
        [b'N', b'{', b'U', b'+', ..] => closed(leading_code(&escape[4..], 16, 8)?)?,
        // Outside a class, a shorter number refers to a group.
        [b'0', ..] | [b'1'..=b'7', b'0'..=b'7', b'0'..=b'7', ..] => leading_code(escape, 8, 3)?,
        _ if in_class => leading_code(escape, 8, 3)?,
        _ => return None,
    };
    Some((format!(r"\x{{{code:X}}}"), after))
}

fn leading_code(text: &str, radix: u32, most_digits: usize) -> Option<(u32, &str)> {
    let (digits, after) = text.split_at(text.chars().take(most_digits).take_while(|it| it.is_digit(radix)).count());
    Some((u32::from_str_radix(digits, radix).ok()?, after))
}
