//! Text that is read as whatever type is asked of it.

use std::sync::{Arc, OnceLock};

use super::{Amount, Value, json};

/// A cell of a flat table, a bare YAML scalar, or a file that a row loads.
#[derive(Debug, Clone)]
pub struct Untyped {
    /// As it was written, less any quotes.
    pub text: String,
    /// How it spells other types.
    pub spelling: Spelling,
    /// Kept, so that a `&str` parameter can borrow from inside it.
    structure: OnceLock<Option<Box<Value>>>,
    /// It is there if the text is a file's.
    content: Option<Arc<Content>>,
}

/// What a file holds, beyond its text.
#[derive(Debug)]
pub enum Content {
    /// Nothing more.
    Text,
    /// The data that it spells.
    Data(Value),
    /// Its name says that it spells data, and this is why it does not.
    BadData(String),
    /// Bytes that are not UTF-8, which the text only shows.
    Binary(Vec<u8>),
}

/// Which rules turn untyped text into other types.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Spelling {
    /// A cell of a flat table.
    Cell,
    /// A cell of a file with semicolons between its cells, where `1,5` is a number.
    DecimalComma,
    /// A bare YAML scalar.
    Yaml,
}

impl Spelling {
    /// Each, at the place of its number.
    pub const ALL: &[Self] = &[Self::Cell, Self::DecimalComma, Self::Yaml];
}

impl Untyped {
    /// Text that has not been read as anything yet.
    pub fn new(text: String, spelling: Spelling) -> Self {
        Self { text, spelling, structure: OnceLock::new(), content: None }
    }

    /// The whole of a file.
    pub fn of_file(text: String, content: Content) -> Self {
        Self { content: Some(Arc::new(content)), ..Self::new(text, Spelling::Cell) }
    }

    /// What else is known of it, if it is a file.
    pub fn content(&self) -> Option<&Content> {
        self.content.as_deref()
    }

    /// The very bytes of it.
    pub fn bytes(&self) -> &[u8] {
        if let Some(Content::Binary(bytes)) = self.content() { bytes } else { self.text.as_bytes() }
    }

    /// Whether it is a file that a list of bytes is held to as it is, since it spells no list.
    pub fn holds_bytes(&self) -> bool {
        matches!(self.content(), Some(Content::Text | Content::Binary(_))) && self.as_structure().is_none()
    }

    /// Whether it is a flat table's cell with nothing in it.
    pub fn is_empty_cell(&self) -> bool {
        self.text.is_empty() && self.spelling != Spelling::Yaml && self.content.is_none()
    }

    /// Whether it spells null.
    pub fn is_null(&self) -> bool {
        match self.spelling {
            _ if self.content.is_some() => matches!(self.content(), Some(Content::Data(data)) if data.is_null()),
            Spelling::Cell | Spelling::DecimalComma => self.text.is_empty(),
            Spelling::Yaml => matches!(&*self.text, "" | "~" | "null" | "Null" | "NULL"),
        }
    }

    /// `true` or `false`, in any letter case.
    pub fn as_bool(&self) -> Option<bool> {
        let word = self.text.trim();
        [("true", true), ("false", false)].iter().find(|(name, _)| word.eq_ignore_ascii_case(name)).map(|pair| pair.1)
    }

    /// The number that it spells.
    pub fn as_amount(&self) -> Option<Amount> {
        Amount::parse(&self.text).or_else(|| {
            let text = self.text.trim();
            Amount::parse(text).or_else(|| match self.spelling {
                Spelling::Cell => None,
                Spelling::DecimalComma => with_decimal_comma(text),
                Spelling::Yaml => yaml_amount(text),
            })
        })
    }

    /// The list or map that the text spells as JSON.
    pub fn as_structure(&self) -> Option<&Value> {
        match self.content() {
            Some(Content::Data(data @ (Value::List(_) | Value::Map(_)))) => return Some(data),
            Some(Content::Data(_) | Content::BadData(_) | Content::Binary(_)) => return None,
            Some(Content::Text) | None => {}
        }
        let parse = || {
            let is_structure = self.text.trim_start().starts_with(['[', '{']);
            is_structure.then(|| json::parse(&self.text).ok().map(Box::new))?
        };
        self.structure.get_or_init(parse).as_deref()
    }

    /// What the text is to a reader that takes any type, if that is not text. `007` and `1.10` are, or digits would be lost.
    pub fn resolved(&self) -> Option<Value> {
        if let Some(Content::Data(data)) = self.content() {
            return Some(data.clone());
        }
        if self.spelling != Spelling::Yaml {
            return None;
        }
        match &*self.text {
            _ if self.is_null() => Some(Value::Null),
            "true" | "True" | "TRUE" => Some(Value::Bool(true)),
            "false" | "False" | "FALSE" => Some(Value::Bool(false)),
            text if text.contains(char::is_alphabetic) => None,
            text => {
                // Few readers of any type take an integer of more than 64 bits.
                let fits = |amount: &Amount| match *amount {
                    Amount::Int(number) => (i64::MIN as i128..=u64::MAX as i128).contains(&number),
                    Amount::Huge(_) | Amount::Long(_) => false,
                    Amount::Single(_) | Amount::Float(_) => true,
                };
                let amount = Amount::parse(text).filter(fits).filter(|amount| amount.to_string() == text)?;
                Some(Value::Number(amount.into()))
            }
        }
    }
}

/// `1,5`, or `1.234,5` with its thousands marked.
fn with_decimal_comma(text: &str) -> Option<Amount> {
    const MARKS: [char; 4] = ['.', ' ', '\u{A0}', '\u{202F}'];
    let (whole, fraction) = text.split_once(',')?;
    let is_grouped = whole.split(MARKS).skip(1).all(|group| group.len() == 3);
    let has_digits =
        whole.ends_with(|c: char| c.is_ascii_digit()) && fraction.starts_with(|c: char| c.is_ascii_digit());
    (is_grouped && has_digits).then(|| Amount::parse(&format!("{}.{fraction}", whole.replace(MARKS, ""))))?
}

/// The numbers that YAML spells in its own way.
fn yaml_amount(text: &str) -> Option<Amount> {
    let in_radix = |digits: &str, radix| u128::from_str_radix(digits, radix).ok().map(Amount::unsigned);
    match text.to_ascii_lowercase().as_str() {
        ".inf" | "+.inf" => Some(Amount::Float(f64::INFINITY)),
        "-.inf" => Some(Amount::Float(f64::NEG_INFINITY)),
        ".nan" => Some(Amount::Float(f64::NAN)),
        _ => match text.split_at_checked(2)? {
            ("0x", digits) => in_radix(digits, 16),
            ("0o", digits) => in_radix(digits, 8),
            _ => None,
        },
    }
}
