//! Puts a page's local stylesheets, images and fonts into its text, since its frame can load nothing.

use std::sync::LazyLock;

use html5gum::emitters::default::DefaultEmitter;
use html5gum::{StartTag, Token, Tokenizer};
use regex::{Captures, Regex};

use super::roots::{Address, Roots, TooLarge};
use crate::report::markup::escaped;

const STYLESHEET: &str = "text/css";

/// No other kind of file is read, so a page cannot draw a key or a password into a report that is published.
const MEDIA_TYPES: [(&str, &str); 14] = [
    ("css", STYLESHEET),
    ("avif", "image/avif"),
    ("bmp", "image/bmp"),
    ("gif", "image/gif"),
    ("ico", "image/x-icon"),
    ("jpeg", "image/jpeg"),
    ("jpg", "image/jpeg"),
    ("png", "image/png"),
    ("svg", "image/svg+xml"),
    ("webp", "image/webp"),
    ("otf", "font/otf"),
    ("ttf", "font/ttf"),
    ("woff", "font/woff"),
    ("woff2", "font/woff2"),
];

const DEEPEST_IMPORT: usize = 8;

/// A comment, or else a URL in whichever group matched.
static CSS_URL: LazyLock<Regex> = LazyLock::new(|| {
    let pattern = r#"(?si)/\*.*?\*/|url\(\s*(?:"([^"]*)"|'([^']*)'|([^)\s]*))\s*\)|@import\s*(?:"([^"]*)"|'([^']*)')"#;
    Regex::new(pattern).expect("the pattern is sound")
});

pub struct Inliner<'a> {
    roots: Roots<'a>,
    /// How many more bytes of files may be read.
    pub room: usize,
    /// Whether a file was left out for want of room.
    pub is_short: bool,
    /// The stylesheets that are being read, outermost first.
    importers: Vec<Address>,
}

impl<'a> Inliner<'a> {
    pub fn new(roots: Roots<'a>, room: usize) -> Self {
        Self { roots, room, is_short: false, importers: Vec::new() }
    }

    pub fn page(&mut self, page: &str) -> String {
        let base = self.roots.page();
        let mut emitter = DefaultEmitter::<usize>::new_with_span();
        emitter.naively_switch_states(true);
        let (mut out, mut copied, mut style_start) = (String::new(), 0, None);
        for Ok(token) in Tokenizer::new_with_emitter(page, emitter) {
            let (range, inlined) = match token {
                Token::StartTag(tag) => {
                    style_start = (*tag.name == b"style").then_some(tag.span.end);
                    let inlined = if *tag.name == b"link" { self.link(&tag, &base) } else { self.tag(&tag, &base) };
                    (tag.span.start..tag.span.end, inlined)
                }
                Token::EndTag(tag) => {
                    let Some(range) = style_start.take().map(|start| start..tag.span.start) else { continue };
                    (range.clone(), page.get(range).map(|css| self.css(css, &base)))
                }
                _ => continue,
            };
            if let (Some(before), Some(inlined)) = (page.get(copied..range.start), inlined) {
                out.extend([before, &inlined]);
                copied = range.end;
            }
        }
        out + page.get(copied..).unwrap_or_default()
    }

    /// The `style` element that stands for it.
    fn link(&mut self, tag: &StartTag<usize>, base: &Address) -> Option<String> {
        let relations = attribute(tag, "rel")?.to_ascii_lowercase();
        let is = |relation| relations.split_ascii_whitespace().any(|word| word == relation);
        if !is("stylesheet") || is("alternate") || attribute(tag, "disabled").is_some() {
            return None;
        }
        let address = base.follow_url(&attribute(tag, "href")?).filter(|it| media_type(it) == Some(STYLESHEET))?;
        // In CSS the backslash changes nothing, and it keeps the text from ending its element.
        let css = self.stylesheet(address)?.replace("</", r"<\/");
        let media = attribute(tag, "media").map(|media| format!(r#" media="{}""#, escaped(&media)));
        Some(format!("<style{}>{css}</style>", media.unwrap_or_default()))
    }

    /// The tag written anew, if one of its attributes names a file.
    fn tag(&mut self, tag: &StartTag<usize>, base: &Address) -> Option<String> {
        let element = String::from_utf8_lossy(&tag.name);
        let (mut out, mut is_changed) = (format!("<{element}"), false);
        for (name, value) in &tag.attributes {
            let (name, value) = (String::from_utf8_lossy(name), String::from_utf8_lossy(value));
            let inlined = match (&*element, &*name) {
                ("img" | "input", "src") | ("image", "href" | "xlink:href") | (_, "background" | "poster") => {
                    self.data_url(&value, base)
                }
                ("img" | "source", "srcset") => self.candidates(&value, base),
                (_, "style") => Some(self.css(&value, base)).filter(|css| *css != value),
                _ => None,
            };
            is_changed |= inlined.is_some();
            out += &format!(r#" {name}="{}""#, escaped(inlined.as_deref().unwrap_or(&value)));
        }
        is_changed.then(|| out + if tag.self_closing { "/>" } else { ">" })
    }

    /// Those of a `srcset` that are local. With none left, the browser turns to `src`.
    fn candidates(&mut self, list: &str, base: &Address) -> Option<String> {
        if list.contains("data:") {
            return None;
        }
        let inlined = list.split(',').map(str::trim_ascii).filter_map(|candidate| {
            let (url, size) = candidate.split_at(candidate.find(char::is_whitespace).unwrap_or(candidate.len()));
            Some(self.data_url(url, base)? + size)
        });
        Some(inlined.collect::<Vec<_>>().join(", "))
    }

    fn css(&mut self, css: &str, base: &Address) -> String {
        if !css.contains(['(', '@']) {
            return css.to_owned();
        }
        let inlined = CSS_URL.replace_all(css, |found: &Captures<'_>| {
            let url = found.iter().skip(1).flatten().next();
            match url.and_then(|url| Some((url, self.data_url(url.as_str(), base)?))) {
                Some((url, data)) => {
                    let whole = found.get_match();
                    [&css[whole.start()..url.start()], &data, &css[url.end()..whole.end()]].concat()
                }
                None => found[0].to_owned(),
            }
        });
        inlined.into_owned()
    }

    fn stylesheet(&mut self, address: Address) -> Option<String> {
        if self.importers.len() > DEEPEST_IMPORT || self.importers.contains(&address) {
            return None;
        }
        let bytes = self.read(&address)?;
        self.importers.push(address.clone());
        let css = self.css(String::from_utf8_lossy(&bytes).trim_start_matches('\u{FEFF}'), &address);
        self.importers.pop();
        Some(css)
    }

    fn data_url(&mut self, url: &str, base: &Address) -> Option<String> {
        let address = base.follow_url(url)?;
        Some(match media_type(&address)? {
            STYLESHEET => {
                format!("data:text/css;charset=utf-8;base64,{}", base64(self.stylesheet(address)?.as_bytes()))
            }
            media_type => format!("data:{media_type};base64,{}", base64(&self.read(&address)?)),
        })
    }

    fn read(&mut self, address: &Address) -> Option<Vec<u8>> {
        /// What even an empty file is charged, so that stylesheets cannot import each other without end.
        const LEAST: usize = 64;
        match self.room.checked_sub(LEAST).map_or(Some(Err(TooLarge)), |most| self.roots.read(address, most))? {
            Ok(bytes) => {
                self.room = self.room.saturating_sub(bytes.len() + LEAST);
                Some(bytes)
            }
            Err(TooLarge) => {
                self.is_short = true;
                None
            }
        }
    }
}

fn attribute(tag: &StartTag<usize>, name: &str) -> Option<String> {
    tag.attributes.get(name.as_bytes()).map(|value| String::from_utf8_lossy(value).into_owned())
}

fn media_type(address: &Address) -> Option<&'static str> {
    let extension = address.extension()?;
    MEDIA_TYPES.iter().find(|(known, _)| *known == extension).map(|(_, media_type)| *media_type)
}

fn base64(bytes: &[u8]) -> String {
    const DIGITS: &[u8] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    let mut out = String::with_capacity(bytes.len().div_ceil(3) * 4);
    for group in bytes.chunks(3) {
        let bits = group.iter().fold(0, |bits, &byte| (bits << 8) | usize::from(byte)) << (8 * (3 - group.len()));
        for place in 0..4 {
            out.push(if place <= group.len() { DIGITS[(bits >> (18 - 6 * place)) & 63].into() } else { '=' });
        }
    }
    out
}
