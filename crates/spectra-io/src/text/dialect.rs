//! Finds the delimiter and the decimal mark from a sample of the lines.

use super::lines::{Line, SPACES};
use super::number::{Notation, could_be_grouped, is_number};
use crate::Error;
use crate::error::excerpt;
use crate::source::Source;

/// In order of preference: the rarer a character is inside a cell, the earlier.
const DELIMITERS: [u8; 4] = *b"\t;|,";

/// Cells of a line that are enough to tell the delimiter by.
const CELLS_SEEN: usize = 200;

/// The first two lines and others evenly spread, about 256 KiB in all.
pub(super) fn sample<'a>(lines: &[Line<'a>]) -> Vec<Line<'a>> {
    let bytes: usize = lines.iter().map(|line| line.text.len()).sum();
    let step = (bytes >> 18).clamp(1, (lines.len() / 4).max(1));
    lines.iter().take(2).chain(lines.iter().skip(2).step_by(step)).copied().collect()
}

/// The option's delimiter.
pub(super) fn chosen_delimiter(source: &Source) -> Result<Option<u8>, Error> {
    let Some(delimiter) = source.options.delimiter else { return Ok(None) };
    let usable = delimiter.is_ascii_punctuation() && !"\".+-".contains(delimiter);
    if usable || delimiter == ' ' || delimiter == '\t' {
        return Ok(Some(delimiter as u8));
    }
    let rule = "a space, a tab, or ASCII punctuation that is no part of a number or a quote";
    Err(Error::Setting { name: "delimiter", value: delimiter.into(), rule })
}

/// The delimiter that Excel's "sep=;" line names.
pub(super) fn declared_delimiter(first: Line) -> Option<u8> {
    match first.text.trim_matches('"').as_bytes() {
        [b's' | b'S', b'e', b'p', b'=', delimiter] if delimiter.is_ascii() => Some(*delimiter),
        _ => None,
    }
}

/// The delimiter that cuts out the most numbers and leaves the fewest run together.
pub(super) fn delimiter(sample: &[Line], decimal: Option<char>) -> u8 {
    // Our own header is proof against names and remarks that are full of other delimiters.
    let ours = sample.first().and_then(|line| line.text.strip_prefix("sample")?.bytes().next());
    let everywhere = |delimiter: &u8| {
        let width = |line: &Line| line.cells(*delimiter).count();
        sample.iter().all(|line| width(line) == width(&sample[0]))
    };
    if let Some(delimiter) = ours.filter(|next| DELIMITERS.contains(next)).filter(everywhere) {
        return delimiter;
    }
    let score = |delimiter| sample.iter().map(|&line| score(line, delimiter)).sum::<isize>();
    let present = |&delimiter: &u8| sample.iter().any(|l| l.text.as_bytes().contains(&delimiter));
    let candidates = DELIMITERS.into_iter().rev().filter(present);
    let best = candidates.map(|delimiter| (score(delimiter), delimiter)).max_by_key(|best| best.0);
    match best {
        // Spaces also occur in names, so they compete only with the comma, which may be decimal.
        Some((points, delimiter)) if points > 0 && delimiter != b',' => delimiter,
        Some((_, b',')) if decimal == Some(',') && !sample.iter().any(|l| l.text.contains('"')) => {
            SPACES
        }
        Some((points, _)) if score(SPACES) > points.max(0) => SPACES,
        Some((_, delimiter)) => delimiter,
        None if score(SPACES) > 0 => SPACES,
        None => b',',
    }
}

fn score(line: Line, delimiter: u8) -> isize {
    let run_together = |text: &str| {
        text.contains([',', ';', '\t', '|', ' '])
            && text.contains(|c: char| c.is_ascii_digit())
            && text.bytes().all(|byte| byte.is_ascii_digit() || b"+-.eE,;\t| ".contains(&byte))
    };
    let mut points = 0;
    let mut cells = 0;
    for text in line.cells(delimiter).take(CELLS_SEEN).map(|cell| cell.trimmed()) {
        let number = !text.ends_with(',') && is_number(text);
        points += isize::from(number) - isize::from(!number && run_together(text));
        cells += 1;
    }
    if cells > 1 { points } else { 0 }
}

/// The notation that most numbers in these lines can only be in. Quoted cells count if
/// `quoted_too`.
pub(super) fn notation(
    source: &Source,
    lines: &[Line],
    delimiter: u8,
    quoted_too: bool,
) -> Result<Notation, Error> {
    match source.options.decimal {
        Some(decimal @ ('.' | ',')) => return Ok(Notation { decimal, grouped: true }),
        Some(other) => {
            return Err(Error::Setting { name: "decimal", value: other.into(), rule: ". or ," });
        }
        None => {}
    }
    let mut evidence = Evidence::default();
    evidence.gather(&sample(lines), delimiter, quoted_too);
    if evidence.points + evidence.commas == 0 && evidence.doubtful_comma.is_some() {
        evidence.gather(lines, delimiter, quoted_too);
    }
    let Evidence { points, commas, grouped, doubtful_comma, doubtful_point } = evidence;
    let doubt = |text| format!("the mark in {} may be decimal or group thousands", excerpt(text));
    match (points + commas, doubtful_comma, doubtful_point) {
        (0, Some((line, text)), _) => {
            return Err(source.ambiguous(line.place(), doubt(text), "decimal"));
        }
        // Semicolons come from the countries where a point groups thousands.
        (0, _, Some((line, text))) if delimiter == b';' => {
            let message = doubt(text) + "; it is read as decimal unless the decimal option is set";
            source.warn(line.place(), message);
        }
        _ => {}
    }
    Ok(Notation { decimal: if commas > points { ',' } else { '.' }, grouped })
}

#[derive(Default)]
struct Evidence<'a> {
    points: usize,
    commas: usize,
    /// Some number has both marks.
    grouped: bool,
    doubtful_comma: Option<(Line<'a>, &'a str)>,
    doubtful_point: Option<(Line<'a>, &'a str)>,
}

impl<'a> Evidence<'a> {
    fn gather(&mut self, lines: &[Line<'a>], delimiter: u8, quoted_too: bool) {
        for &line in lines {
            let cells = line.cells(delimiter).filter(|cell| quoted_too || !cell.quoted);
            for text in cells.map(|cell| cell.trimmed()) {
                let point = text.contains('.');
                let comma = text.contains(',');
                if could_be_grouped(text) {
                    let first =
                        if point { &mut self.doubtful_point } else { &mut self.doubtful_comma };
                    first.get_or_insert((line, text));
                } else if (point || comma) && is_number(text) {
                    let by_point = Notation::POINT.parse(text).is_some();
                    *(if by_point { &mut self.points } else { &mut self.commas }) += 1;
                    self.grouped |= point && comma;
                }
            }
        }
    }
}
