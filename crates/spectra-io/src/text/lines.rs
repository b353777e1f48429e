//! Text to lines, and a line to cells. Nothing is copied.
//!
//! Quoting is that of RFC 4180, except that a quote which opens no well-formed cell is an
//! ordinary character: titles are not CSV, and one stray quote must not swallow a table.

use std::borrow::Cow;

use memchr::{memchr, memchr2_iter, memchr3};

use super::number::{Notation, is_missing};
use crate::Place;

/// The delimiter that stands for any run of spaces and tabs.
pub(super) const SPACES: u8 = b' ';

#[derive(Clone, Copy, Debug)]
pub(super) struct Line<'a> {
    pub number: usize,
    pub text: &'a str,
}

impl<'a> Line<'a> {
    pub fn place(self) -> Place {
        Place::Line(self.number)
    }

    pub fn is_comment(self) -> bool {
        let text = self.text.trim_start_matches(' ');
        let first = text.split([',', ';', '\t', '|', ' ']).next().unwrap_or_default();
        text.starts_with('#') && !is_missing(first)
            || ["//", "% ", "; ", ">>>"].iter().any(|mark| text.starts_with(mark))
                && text
                    .trim_start_matches(['/', '%', ';', '>', ' '])
                    .starts_with(char::is_alphabetic)
                && !text[1..].contains(';')
    }

    /// Without the mark that NumPy and some instruments put before a header.
    pub fn uncommented(self) -> Self {
        Self { text: self.text.trim_start_matches('#'), ..self }
    }

    pub fn cells(self, delimiter: u8) -> Cells<'a> {
        Cells { rest: Some(self.text), delimiter }
    }
}

/// The lines that hold more than delimiters and spaces. Any line end will do.
pub(super) fn split(text: &str, delimiter: Option<u8>) -> Vec<Line<'_>> {
    let text = text.trim_end_matches(['\x1a', '\0']);
    let bytes = text.as_bytes();
    let is_boundary = |byte: u8| b",;\t| \r\n".contains(&byte) || Some(byte) == delimiter;
    let mut lines = Vec::new();
    let mut start = 0;
    let mut at = 0;
    let mut number = 1;
    let mut inner_breaks = 0;
    while start < bytes.len() {
        at += memchr3(b'\n', b'\r', b'"', &bytes[at..]).unwrap_or(bytes.len() - at);
        if bytes.get(at) == Some(&b'"') {
            let opens = at == start || is_boundary(bytes[at - 1]);
            let len = opens.then(|| quoted_len(&bytes[at..])).flatten();
            let len = len.filter(|len| bytes.get(at + len).is_none_or(|&next| is_boundary(next)));
            let len = len.filter(|&len| !spans_rows(&text[at..at + len])).unwrap_or(1);
            inner_breaks += line_breaks(&bytes[at..at + len]);
            at += len;
            continue;
        }
        let line = text[start..at].trim_start_matches('\u{feff}');
        if !line.chars().all(|c| c.is_whitespace() || matches!(c, ',' | ';' | '|' | '"')) {
            lines.push(Line { number, text: line });
        }
        at += if bytes[at..].starts_with(b"\r\n") { 2 } else { 1 };
        start = at;
        number = number + 1 + inner_breaks;
        inner_breaks = 0;
    }
    lines
}

/// Whether two stray quotes enclose whole lines of numbers, which no remark does.
fn spans_rows(quoted: &str) -> bool {
    let is_row = |line: &str| {
        let cells = line.split([',', ';', '\t', '|']);
        cells.filter(|cell| cell.trim().parse::<f64>().is_ok()).nth(2).is_some()
    };
    quoted.contains(['\n', '\r']) && quoted.split(['\n', '\r']).any(is_row)
}

fn line_breaks(bytes: &[u8]) -> usize {
    memchr2_iter(b'\n', b'\r', bytes).filter(|&at| !bytes[at..].starts_with(b"\r\n")).count()
}

/// The length of the quoted text that `bytes` starts with, both quotes included.
fn quoted_len(bytes: &[u8]) -> Option<usize> {
    let mut at = 1;
    loop {
        at += memchr(b'"', &bytes[at..])? + 1;
        if bytes.get(at) != Some(&b'"') {
            return Some(at);
        }
        at += 1;
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Cell<'a> {
    /// Without its quotes or, if it has none, without the spaces around it.
    raw: &'a str,
    pub quoted: bool,
}

impl<'a> Cell<'a> {
    /// For numbers and keywords.
    pub fn trimmed(self) -> &'a str {
        self.raw.trim()
    }

    pub fn is_empty(self) -> bool {
        self.trimmed().is_empty()
    }

    /// What the writer meant.
    pub fn text(self) -> Cow<'a, str> {
        // ="007" is how people keep a spreadsheet from dropping the zeros.
        let kept = self.raw.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"'));
        match self.quoted {
            true if self.raw.contains('"') => self.raw.replace("\"\"", "\"").into(),
            true => self.raw.into(),
            false => kept.unwrap_or(self.raw).into(),
        }
    }
}

#[derive(Clone)]
pub(super) struct Cells<'a> {
    rest: Option<&'a str>,
    delimiter: u8,
}

impl<'a> Cells<'a> {
    /// The next cell as a number, or the cell if it is none. Nearly all the time of reading is
    /// spent here, so a plain number is parsed in place, before its end has been looked for.
    #[inline]
    pub fn next_number(&mut self, notation: Notation) -> Option<Result<f64, Cell<'a>>> {
        let rest = self.unpadded(self.rest?);
        if notation.is_plain()
            && let Ok((value, len)) = fast_float2::parse_partial(rest)
            && rest.as_bytes().get(len).is_none_or(|&next| self.ends_cell(next))
        {
            self.rest = rest.get(len + 1..);
            return Some(Ok(value));
        }
        self.next().map(|cell| notation.parse(cell.trimmed()).ok_or(cell))
    }

    #[inline]
    fn ends_cell(&self, byte: u8) -> bool {
        byte == self.delimiter || self.delimiter == SPACES && byte == b'\t'
    }

    #[inline]
    fn unpadded(&self, text: &'a str) -> &'a str {
        let is_padding = |&byte: &u8| byte == b' ' || byte == b'\t' && self.delimiter != b'\t';
        &text[text.bytes().take_while(is_padding).count()..]
    }

    /// A well-formed quoted cell, and the text from its delimiter on.
    fn quoted(&self, text: &'a str) -> Option<(Cell<'a>, &'a str)> {
        let len = quoted_len(text.strip_prefix('"').map(|_| text.as_bytes())?)?;
        let after =
            if self.delimiter == SPACES { &text[len..] } else { self.unpadded(&text[len..]) };
        let ends = after.bytes().next().is_none_or(|next| self.ends_cell(next));
        ends.then(|| (Cell { raw: &text[1..len - 1], quoted: true }, after))
    }
}

impl<'a> Iterator for Cells<'a> {
    type Item = Cell<'a>;

    fn next(&mut self) -> Option<Cell<'a>> {
        let rest = self.unpadded(self.rest?);
        if self.delimiter == SPACES && rest.is_empty() {
            return None;
        }
        let (cell, after) = self.quoted(rest).unwrap_or_else(|| {
            let len = rest.bytes().position(|byte| self.ends_cell(byte)).unwrap_or(rest.len());
            (Cell { raw: rest[..len].trim(), quoted: false }, &rest[len..])
        });
        self.rest = after.get(1..);
        Some(cell)
    }
}
