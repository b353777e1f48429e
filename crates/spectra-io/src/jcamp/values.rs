//! The numbers on a data line, in any mix of the standard's forms: plain (AFFN), packed by their
//! signs (PAC), squeezed (SQZ), as differences (DIF), and with repeat counts (DUP).

use super::blocks::Line;
use crate::error::excerpt;
use crate::source::Source;
use crate::{Error, Place};

#[derive(Clone, Copy)]
pub(super) enum Token {
    /// NaN for "?".
    Value(f64),
    Difference(f64),
    /// How often the token before occurs in all.
    Count(f64),
}

/// Whether a table uses letters for digits. "E" and "e" may also mark exponents, and are taken so
/// only if every one of them can be.
pub(super) fn is_compressed(lines: &[Line]) -> bool {
    let is_plain = |line: &str| {
        let mut words = 0;
        let mut has_exponent = false;
        for word in line.split([' ', '\t', ',', ';']).filter(|word| !word.is_empty()) {
            let mut rest = word.as_bytes();
            while !rest.is_empty() {
                let len = if rest[0] == b'?' { 1 } else { plain_len(rest, true) };
                if len == 0 {
                    return false;
                }
                has_exponent |= rest[..len].iter().any(u8::is_ascii_alphabetic);
                rest = &rest[len..];
                words += 1;
            }
        }
        words > 1 || !has_exponent
    };
    // One stray letter in a long plain table is damage, not a squeezed digit.
    let lettered = lines.iter().filter(|(_, line)| !is_plain(line)).count();
    lettered > 0 && (lines.len() < 8 || lettered > 1)
}

/// The length of the plain number that `bytes` starts with; 0 if there is none.
fn plain_len(bytes: &[u8], any_exponent: bool) -> usize {
    let run = |from: usize, wanted: fn(&u8) -> bool| {
        from + bytes[from..].iter().take_while(|b| wanted(b)).count()
    };
    let sign = |at: usize| at + usize::from(matches!(bytes.get(at), Some(b'+' | b'-')));
    let end = run(sign(0), |&byte| byte.is_ascii_digit() || byte == b'.');
    if end == sign(0) {
        return 0;
    }
    if !matches!(bytes.get(end), Some(b'E' | b'e')) {
        return end;
    }
    let digits = sign(end + 1);
    let exponent_end = run(digits, u8::is_ascii_digit);
    // Among squeezed digits, only the standard's own form 1.5E+03 is an exponent.
    let is_standard = digits > end + 1 && bytes[..end].contains(&b'.');
    if exponent_end > digits && (any_exponent || is_standard) { exponent_end } else { end }
}

/// Replaces `tokens` by those of the line.
pub(super) fn tokenise(
    source: &Source,
    (number, line): Line,
    compressed: bool,
    tokens: &mut Vec<Token>,
) -> Result<(), Error> {
    let bytes = line.as_bytes();
    let mut at = 0;
    let mut spelled = Vec::new();
    tokens.clear();
    while let Some(&byte) = bytes.get(at) {
        let bad = || {
            let problem = format!("no number starts at {}", excerpt(&line[at..]));
            source.invalid(Place::Line(number), problem)
        };
        let finite = |text: &[u8]| fast_float2::parse(text).ok().filter(|v: &f64| v.is_finite());
        let (token, negative, digit): (fn(f64) -> Token, _, _) = match byte {
            b' ' | b'\t' | b',' | b';' => {
                at += 1;
                continue;
            }
            b'?' => {
                tokens.push(Token::Value(f64::NAN));
                at += 1;
                continue;
            }
            b'@'..=b'I' if compressed => (Token::Value, false, byte - b'@'),
            b'a'..=b'i' if compressed => (Token::Value, true, byte - b'a' + 1),
            b'%' if compressed => (Token::Difference, false, 0),
            b'J'..=b'R' if compressed => (Token::Difference, false, byte - b'J' + 1),
            b'j'..=b'r' if compressed => (Token::Difference, true, byte - b'j' + 1),
            b'S'..=b'Z' if compressed => (Token::Count, false, byte - b'S' + 1),
            b's' if compressed => (Token::Count, false, 9),
            _ => {
                let len = plain_len(&bytes[at..], !compressed);
                tokens.push(Token::Value(finite(&bytes[at..at + len]).ok_or_else(bad)?));
                at += len;
                continue;
            }
        };
        let digits = bytes[at + 1..].iter().take_while(|&&b| b.is_ascii_digit() || b == b'.');
        spelled.clear();
        spelled.push(b'0' + digit);
        spelled.extend(digits);
        let size = finite(&spelled).ok_or_else(bad)?;
        tokens.push(token(if negative { -size } else { size }));
        at += spelled.len();
    }
    Ok(())
}

/// The ordinates of an `(X++(Y..Y))` table, before their factor.
#[derive(Default)]
pub(super) struct Ordinates {
    pub values: Vec<f64>,
    /// For each line: its number, its abscissa, and the index of the value that this belongs to.
    pub starts: Vec<(usize, f64, usize)>,
    /// How many check values were dropped.
    pub checks: usize,
    /// The lines whose check value differs from the value that it repeats.
    pub failed: Vec<usize>,
}

impl Ordinates {
    /// After a line that ends in a difference, the next starts with the same value again. That is
    /// compared and dropped, if `checked`. Repeats may bring the table to `most` values.
    pub fn decode(
        source: &Source,
        lines: &[Line],
        checked: bool,
        most: u64,
    ) -> Result<Self, Error> {
        let mut table = Self::default();
        let mut tokens = Vec::new();
        let compressed = is_compressed(lines);
        let mut difference = None;
        for &line in lines {
            let invalid = |problem: &str| Err(source.invalid(Place::Line(line.0), problem));
            tokenise(source, line, compressed, &mut tokens)?;
            let (x, ordinates) = match tokens[..] {
                [] | [Token::Value(_)] => continue,
                [Token::Value(x), Token::Value(_) | Token::Difference(_), ..] => (x, &tokens[1..]),
                _ => return invalid("a line must start with an abscissa and an ordinate"),
            };
            let is_check =
                checked && difference.is_some() && matches!(ordinates[0], Token::Value(_));
            table.starts.push((line.0, x, table.values.len() - usize::from(is_check)));
            let mut after_count = false;
            for (index, &token) in ordinates.iter().enumerate() {
                match (token, table.values.last().copied()) {
                    (Token::Value(value), Some(last)) if is_check && index == 0 => {
                        if (value - last).abs() > 1e-9 * value.abs().max(1.0) {
                            table.failed.push(line.0);
                        }
                        // The line's own differences count from its own first value.
                        table.values.pop();
                        table.values.push(value);
                        difference = None;
                        table.checks += 1;
                    }
                    (Token::Value(value), _) => {
                        table.values.push(value);
                        difference = None;
                    }
                    (Token::Difference(step), Some(last)) => {
                        table.values.push(last + step);
                        difference = Some(step);
                    }
                    (Token::Count(count), Some(last)) if !after_count && count.fract() == 0.0 => {
                        let total = (count as u64 - 1).saturating_add(table.values.len() as u64);
                        source.check_limit("values from repeat counts", total, most)?;
                        let step = difference.unwrap_or(0.0);
                        table.values.extend((1..count as u64).map(|i| last + i as f64 * step));
                    }
                    _ => return invalid("a difference or a repeat count follows no value"),
                }
                after_count = matches!(token, Token::Count(_));
            }
        }
        Ok(table)
    }
}
