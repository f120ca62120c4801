//! The bytes that pass between a parent and its worker. Both are the same program, so the layout is free to change.

use std::time::Duration;

use playtable_platform as platform;
use playtable_table::case::{Exit, Signal};
use playtable_table::key::Target;
use playtable_table::text;
use playtable_table::value::{Amount, Number, Spelling, Untyped, Value};
use playtable_table::words::Word;

use crate::outcome::{Doubt, Ending, Left, Outcome, Panic, Relevance};

/// A type that can be sent. Reading gives `None` for damaged bytes, which a row with a wild pointer can cause.
pub trait Wire: Sized {
    fn put(&self, out: &mut Vec<u8>);
    fn take(input: &mut &[u8]) -> Option<Self>;
}

impl Wire for u8 {
    fn put(&self, out: &mut Vec<u8>) {
        out.push(*self);
    }

    fn take(input: &mut &[u8]) -> Option<Self> {
        let [byte, rest @ ..] = *input else { return None };
        *input = rest;
        Some(*byte)
    }
}

/// Seven bits a byte, low ones first.
impl Wire for u128 {
    fn put(&self, out: &mut Vec<u8>) {
        let mut rest = *self;
        while rest >= 0x80 {
            out.push(rest as u8 | 0x80);
            rest >>= 7;
        }
        out.push(rest as u8);
    }

    fn take(input: &mut &[u8]) -> Option<Self> {
        let (mut number, mut shift) = (0, 0);
        while let ([byte, rest @ ..], ..128) = (*input, shift) {
            *input = rest;
            number |= ((*byte & 0x7F) as u128) << shift;
            if *byte < 0x80 {
                return Some(number);
            }
            shift += 7;
        }
        None
    }
}

macro_rules! wire_as_number {
    ($($type:ty: $put:expr, $take:expr;)*) => {$(
        impl Wire for $type {
            fn put(&self, out: &mut Vec<u8>) {
                ($put(*self) as u128).put(out);
            }

            fn take(input: &mut &[u8]) -> Option<Self> {
                match u128::take(input) {
                    Some(number) => Some($take(number)),
                    None => None,
                }
            }
        }
    )*};
}

wire_as_number! {
    u64: |number| number, |number| number as u64;
    i32: |number| number, |number| number as i32;
    i128: |number| number, |number| number as i128;
    f64: f64::to_bits, |bits| f64::from_bits(bits as u64);
    Duration: |time: Duration| time.as_nanos().min(u64::MAX.into()), |nanos| Duration::from_nanos(nanos as u64);
}

/// Most are lengths that fit in a byte, and every row has a dozen.
impl Wire for usize {
    fn put(&self, out: &mut Vec<u8>) {
        if *self < 0x80 { out.push(*self as u8) } else { (*self as u128).put(out) }
    }

    fn take(input: &mut &[u8]) -> Option<Self> {
        if let [small @ 0..0x80, rest @ ..] = *input {
            *input = rest;
            return Some(*small as usize);
        }
        u128::take(input).map(|number| number as usize)
    }
}

impl Wire for bool {
    fn put(&self, out: &mut Vec<u8>) {
        out.push(*self as u8);
    }

    fn take(input: &mut &[u8]) -> Option<Self> {
        let [byte, rest @ ..] = *input else { return None };
        *input = rest;
        Some(*byte != 0)
    }
}

pub fn put_bytes(mut bytes: &[u8], out: &mut Vec<u8>) {
    bytes.len().put(out);
    // Unoptimised, one copy costs as much as eight pushes.
    if bytes.len() > 8 {
        return out.extend_from_slice(bytes);
    }
    while let [byte, rest @ ..] = bytes {
        out.push(*byte);
        bytes = rest;
    }
}

pub fn take_bytes<'a>(input: &mut &'a [u8]) -> Option<&'a [u8]> {
    match usize::take(input) {
        Some(length) if length <= input.len() => {
            let bytes = &input[..length];
            *input = &input[length..];
            Some(bytes)
        }
        _ => None,
    }
}

impl Wire for String {
    fn put(&self, out: &mut Vec<u8>) {
        put_bytes(self.as_bytes(), out);
    }

    fn take(input: &mut &[u8]) -> Option<Self> {
        match std::str::from_utf8(take_bytes(input)?) {
            Ok(text) => Some(text::owned(text)),
            Err(_) => None,
        }
    }
}

impl Wire for std::path::PathBuf {
    fn put(&self, out: &mut Vec<u8>) {
        put_bytes(self.as_os_str().as_encoded_bytes(), out);
    }

    fn take(input: &mut &[u8]) -> Option<Self> {
        Some(platform::path_from_bytes(take_bytes(input)?.to_vec()))
    }
}

impl<T: Wire> Wire for Option<T> {
    fn put(&self, out: &mut Vec<u8>) {
        match self {
            None => out.push(0),
            Some(value) => tagged(1, value, out),
        }
    }

    fn take(input: &mut &[u8]) -> Option<Self> {
        match u8::take(input) {
            Some(0) => Some(None),
            _ => Some(Some(T::take(input)?)),
        }
    }
}

impl<T: Wire> Wire for Vec<T> {
    fn put(&self, out: &mut Vec<u8>) {
        self.len().put(out);
        for item in self {
            item.put(out);
        }
    }

    fn take(input: &mut &[u8]) -> Option<Self> {
        let count = usize::take(input)?;
        let mut items = Vec::with_capacity(count.min(input.len()));
        while items.len() < count {
            items.push(T::take(input)?);
        }
        Some(items)
    }
}

impl<A: Wire, B: Wire> Wire for (A, B) {
    fn put(&self, out: &mut Vec<u8>) {
        self.0.put(out);
        self.1.put(out);
    }

    fn take(input: &mut &[u8]) -> Option<Self> {
        Some((A::take(input)?, B::take(input)?))
    }
}

pub fn tagged(tag: u8, content: &impl Wire, out: &mut Vec<u8>) {
    out.push(tag);
    content.put(out);
}

impl Wire for Amount {
    fn put(&self, out: &mut Vec<u8>) {
        match self {
            Self::Int(number) => tagged(0, number, out),
            Self::Huge(number) => tagged(1, number, out),
            Self::Float(number) => tagged(2, number, out),
            Self::Single(number) => tagged(3, &f64::from(*number), out),
            Self::Long(digits) => tagged(4, &digits.to_string(), out),
        }
    }

    fn take(input: &mut &[u8]) -> Option<Self> {
        Some(match u8::take(input)? {
            0 => Self::Int(Wire::take(input)?),
            1 => Self::Huge(Wire::take(input)?),
            2 => Self::Float(Wire::take(input)?),
            3 => Self::Single(f64::take(input)? as f32),
            _ => Self::parse(&String::take(input)?)?,
        })
    }
}

impl Wire for Value {
    fn put(&self, out: &mut Vec<u8>) {
        match self {
            Self::Null => out.push(0),
            Self::Bool(flag) => tagged(1, flag, out),
            Self::Number(Number { amount, spelling: None }) => tagged(2, amount, out),
            Self::Number(Number { amount, spelling: Some(spelling) }) => {
                tagged(3, amount, out);
                put_bytes(spelling.as_bytes(), out);
            }
            Self::Text(text) => tagged(4, text, out),
            Self::Untyped(file) if file.content().is_some() => {
                tagged(10, &file.text, out);
                file.content().inspect(|content| content.put(out));
            }
            Self::Untyped(untyped) => {
                tagged(5, &untyped.text, out);
                out.push(untyped.spelling as u8);
            }
            Self::Printed(bytes) => {
                out.push(6);
                put_bytes(bytes, out);
            }
            Self::List(items) => tagged(7, items, out),
            Self::Map(entries) => tagged(8, entries, out),
            Self::Some(inner) => tagged(9, &**inner, out),
        }
    }

    fn take(input: &mut &[u8]) -> Option<Self> {
        Some(match u8::take(input)? {
            0 => Self::Null,
            1 => Self::Bool(Wire::take(input)?),
            2 => Self::Number(Amount::take(input)?.into()),
            3 => Self::Number(Number::spelled(Wire::take(input)?, &String::take(input)?)),
            4 => Self::Text(Wire::take(input)?),
            5 => Self::Untyped(Untyped::new(Wire::take(input)?, *Spelling::ALL.get(u8::take(input)? as usize)?)),
            6 => Self::Printed(take_bytes(input)?.to_vec()),
            7 => Self::List(Wire::take(input)?),
            8 => Self::Map(Wire::take(input)?),
            9 => Self::Some(Box::new(Wire::take(input)?)),
            10 => Self::Untyped(Untyped::of_file(Wire::take(input)?, Wire::take(input)?)),
            _ => return None,
        })
    }
}

impl Wire for Exit {
    fn put(&self, out: &mut Vec<u8>) {
        match self {
            Self::Code(code) => tagged(0, code, out),
            Self::Signal(signal) => tagged(1, &(*signal as u8), out),
            Self::NamelessSignal(number) => tagged(2, number, out),
        }
    }

    fn take(input: &mut &[u8]) -> Option<Self> {
        Some(match u8::take(input)? {
            0 => Self::Code(Wire::take(input)?),
            1 => Self::Signal(*Signal::ALL.get(u8::take(input)? as usize)?),
            _ => Self::NamelessSignal(Wire::take(input)?),
        })
    }
}

impl Wire for Ending {
    fn put(&self, out: &mut Vec<u8>) {
        match self {
            Self::Returned(value) => tagged(0, value, out),
            Self::Failed(message) => tagged(1, message, out),
            Self::Panicked(panic) => {
                tagged(2, &panic.message, out);
                panic.location.put(out);
                panic.backtrace.put(out);
            }
            Self::Exited(exit) => tagged(3, exit, out),
            Self::Finished(exit, result) => {
                tagged(4, exit, out);
                result.put(out);
            }
            Self::TimedOut => out.push(5),
            Self::Flooded(target) => tagged(6, &(*target as u8), out),
            Self::Refused(message) => tagged(7, message, out),
        }
    }

    fn take(input: &mut &[u8]) -> Option<Self> {
        Some(match u8::take(input)? {
            0 => Self::Returned(Wire::take(input)?),
            1 => Self::Failed(Wire::take(input)?),
            2 => {
                let (message, (location, backtrace)) = Wire::take(input)?;
                Self::Panicked(Box::new(Panic { message, location, backtrace }))
            }
            3 => Self::Exited(Wire::take(input)?),
            4 => Self::Finished(Wire::take(input)?, Wire::take(input)?),
            5 => Self::TimedOut,
            6 => Self::Flooded(*Target::ALL.get(u8::take(input)? as usize)?),
            7 => Self::Refused(Wire::take(input)?),
            _ => return None,
        })
    }
}

impl Wire for Doubt {
    fn put(&self, out: &mut Vec<u8>) {
        self.topic.put(out);
        self.message.put(out);
        out.push(self.relevance as u8);
    }

    fn take(input: &mut &[u8]) -> Option<Self> {
        let (topic, message) = Wire::take(input)?;
        Some(Self { topic, message, relevance: *Relevance::ALL.get(u8::take(input)? as usize)? })
    }
}

impl Wire for Outcome {
    fn put(&self, out: &mut Vec<u8>) {
        self.ending.put(out);
        put_bytes(&self.stdout, out);
        put_bytes(&self.stderr, out);
        self.duration.put(out);
        self.reference.as_deref().cloned().put(out);
        self.doubts.put(out);
        self.left.as_ref().map(|left| (left.found.clone(), left.stored.clone())).put(out);
        self.findings.put(out);
    }

    fn take(input: &mut &[u8]) -> Option<Self> {
        let ending = Wire::take(input)?;
        let outcome = Self::new(ending, [take_bytes(input)?.to_vec(), take_bytes(input)?.to_vec()], Wire::take(input)?);
        Some(Self {
            reference: <Option<Self> as Wire>::take(input)?.map(Box::new),
            doubts: Wire::take(input)?,
            left: <Option<_> as Wire>::take(input)?.map(|(found, stored)| Box::new(Left { found, stored })),
            findings: Wire::take(input)?,
            ..outcome
        })
    }
}
