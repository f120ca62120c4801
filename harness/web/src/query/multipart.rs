//! A `multipart/form-data` body.

use memchr::memmem;

use super::form::split_at_first;
use super::{Params, header};
use crate::Error;

const CRLF: &[u8] = b"\r\n";

pub fn parse(boundary: Option<&[u8]>, body: &[u8]) -> Result<Params, Error> {
    let delimiter = match boundary.filter(|boundary| !boundary.is_empty()) {
        Some(boundary) => [b"--", boundary].concat(),
        None => unpadded(split_line(body).0).to_vec(),
    };
    let first = next_delimiter(body, &delimiter).filter(|_| !delimiter.is_empty());
    let (_, mut rest) =
        first.ok_or(Error::Multipart("its first delimiter; check the boundary, and that lines end in CRLF"))?;
    let mut fields = Vec::new();
    while let Some(text) = rest {
        let part;
        (part, rest) = next_delimiter(text, &delimiter)
            .ok_or(Error::Multipart("its last delimiter, which has a further `--` after the boundary"))?;
        fields.push(field(part)?);
    }
    Ok(fields.into_iter().collect())
}

/// The lines before the next delimiter, and the text after it unless it is the last.
fn next_delimiter<'a>(text: &'a [u8], delimiter: &[u8]) -> Option<(&'a [u8], Option<&'a [u8]>)> {
    let mut rest = text;
    while !rest.is_empty() {
        let before = &text[..text.len() - rest.len()];
        let line;
        (line, rest) = split_line(rest);
        match line.strip_prefix(delimiter).map(unpadded) {
            Some(b"") => return Some((before, Some(rest))),
            Some(b"--") => return Some((before, None)),
            // A body typed into a file or a shell often ends in a bare LF.
            Some(tail) if rest.is_empty() && tail.trim_ascii_end() == b"--" => return Some((before, None)),
            _ => {}
        }
    }
    None
}

/// RFC 2046 lets spaces and tabs follow a delimiter.
fn unpadded(line: &[u8]) -> &[u8] {
    &line[..line.iter().rposition(|byte| !b" \t".contains(byte)).map_or(0, |last| last + 1)]
}

/// A part's name and value. Each of its lines ends in CRLF.
fn field(part: &[u8]) -> Result<(String, String), Error> {
    let (headers, content) = split_headers(part)?;
    let disposition = headers.iter().find_map(|line| {
        let (name, value) = split_at_first(b':', line);
        name.trim_ascii().eq_ignore_ascii_case(b"Content-Disposition").then_some(value)
    });
    let parameter = |name| header::parameter(disposition.unwrap_or_default(), name).unwrap_or_default();
    let value = match parameter("filename") {
        b"" => content.strip_suffix(CRLF).unwrap_or(content),
        file_name => file_name,
    };
    Ok((String::from_utf8_lossy(parameter("name")).into_owned(), String::from_utf8_lossy(value).into_owned()))
}

/// The header lines, with folded ones joined, and what follows the empty line.
fn split_headers(mut rest: &[u8]) -> Result<(Vec<Vec<u8>>, &[u8]), Error> {
    let mut headers: Vec<Vec<u8>> = Vec::new();
    while !rest.is_empty() {
        let line;
        (line, rest) = split_line(rest);
        match (line, headers.last_mut()) {
            ([], _) => return Ok((headers, rest)),
            ([b' ' | b'\t', ..], Some(header)) => header.extend(line),
            _ => headers.push(line.to_vec()),
        }
    }
    Err(Error::Multipart("the empty line after a part's headers"))
}

fn split_line(text: &[u8]) -> (&[u8], &[u8]) {
    memmem::find(text, CRLF).map_or((text, &[]), |end| (&text[..end], &text[end + CRLF.len()..]))
}
