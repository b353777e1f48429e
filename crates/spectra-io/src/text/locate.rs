//! Finds the table between titles and trailers.
//!
//! The body runs from the first line that is like a typical row to the last, and takes in
//! neighbours that look like damaged rows. So damage is refused later, and never skipped here.

use std::collections::BTreeMap;

use super::dialect;
use super::heading::{self, Label};
use super::lines::Line;
use super::number::{is_missing, is_number};
use super::table::Table;
use crate::error::excerpt;
use crate::{Error, Place};

/// Lines above the first sound row among which a header is looked for.
const LOOK_BACK: usize = 8;

#[derive(Clone, Copy, Default)]
struct Shape {
    cells: usize,
    /// Up to the last filled cell.
    filled: usize,
    numbers: usize,
    words: usize,
    starts_with_number: bool,
}

impl Shape {
    fn of<'a>(table: &Table<'a>, line: Line<'a>) -> Self {
        let mut shape = Self::default();
        for text in table.cells(line).map(|cell| cell.trimmed()) {
            let number = is_number(text);
            shape.starts_with_number |= number && shape.cells == 0;
            shape.cells += 1;
            shape.numbers += usize::from(number);
            shape.words += usize::from(!number && !is_missing(text));
            if !text.is_empty() {
                shape.filled = shape.cells;
            }
        }
        shape
    }

    /// The middle line of those with the width that holds the most numbers.
    fn typical(table: &Table) -> Option<Self> {
        let mut by_width = BTreeMap::<usize, Vec<Self>>::new();
        for line in dialect::sample(&table.body)
            .into_iter()
            .filter(|line| !line.is_comment() || !line.text.contains('='))
        {
            let shape = Self::of(table, line);
            if shape.numbers > 0 {
                by_width.entry(shape.filled).or_default().push(shape);
            }
        }
        // Lines of one number are mostly settings, so any line of two outweighs them all.
        let weight = |shapes: &Vec<Self>| {
            (shapes.iter().map(|s| s.numbers).filter(|&n| n > 1).sum::<usize>(), shapes.len())
        };
        let mut shapes = by_width.into_values().max_by_key(weight)?;
        if shapes.iter().any(|shape| shape.numbers > 1) {
            shapes.retain(|shape| shape.numbers > 1);
        }
        Some(shapes[shapes.len() / 2])
    }

    fn fits(self, typical: Self) -> bool {
        self.cells == typical.cells || self.filled == typical.filled
    }
}

struct Finder<'t, 'a> {
    table: &'t Table<'a>,
    typical: Shape,
}

impl<'a> Finder<'_, 'a> {
    fn is_setting(&self, line: Line<'a>) -> bool {
        self.table.cell(line, 0).ends_with([':', '='])
    }

    /// "#12" names a sample where the rows have names; elsewhere it starts a comment.
    fn is_comment(&self, line: Line<'a>) -> bool {
        let named = || {
            let name = self.table.cell(line, 0);
            let shape = Shape::of(self.table, line);
            name.len() > 1
                && !name.starts_with("# ")
                && shape.fits(self.typical)
                && shape.numbers > 1
        };
        line.is_comment() && (self.typical.starts_with_number || !named())
    }

    fn is_row(&self, line: Line<'a>) -> bool {
        let shape = Shape::of(self.table, line);
        shape.fits(self.typical)
            && 2 * shape.numbers > self.typical.numbers
            && !self.is_comment(line)
            && !self.is_setting(line)
    }

    fn is_damaged_row(&self, line: Line<'a>) -> bool {
        let shape = Shape::of(self.table, line);
        let numbered = shape.starts_with_number && self.typical.starts_with_number;
        numbered && (shape.cells == self.typical.cells || shape.words == 0 && shape.numbers > 1)
    }

    /// Whether a line under the last sound row may be a row too.
    fn continues(&self, line: Line<'a>, is_last: bool) -> bool {
        let shape = Shape::of(self.table, line);
        let named_rows = !self.typical.starts_with_number;
        let cut_off = is_last
            && self.table.open_ended
            && named_rows
            && shape.numbers > 0
            && shape.words <= self.typical.words;
        !self.is_comment(line)
            && !self.is_setting(line)
            && (self.is_damaged_row(line)
                || shape.starts_with_number && shape.words == 0
                || shape.numbers > 1 && shape.words <= self.typical.words.max(1)
                || named_rows && shape.numbers > 0 && shape.filled == self.typical.filled
                || cut_off)
    }

    /// Whether a line heads channels. It may lack cells above names or positions.
    fn is_header(&self, line: Line<'a>) -> bool {
        let cells = self.table.filled(line.uncommented());
        let marked =
            heading::labels(&cells).into_iter().flatten().filter(|l| Label::marks_channel(*l));
        let channels = marked.count();
        let lacking = self.typical.filled.saturating_sub(cells.len());
        let fits = cells.len() >= self.typical.filled
            || lacking <= 3 && channels == cells.len() && channels > lacking
            || lacking == 1 && !self.typical.starts_with_number
            || 2 * channels > self.typical.numbers
                && heading::names_samples(self.table.cell(line, 0));
        let all_labels = !line.is_comment() || 2 * channels > cells.len();
        channels > 1 && fits && all_labels && !self.is_setting(line)
    }

    fn start(&self) -> Option<usize> {
        let lines = &self.table.body;
        let top = self.table.filled(lines[0]);
        if top.len() == self.typical.filled
            && top.first().is_some_and(|cell| cell.trimmed() == "sample")
            && top.last().is_some_and(|cell| is_number(cell.trimmed()))
        {
            return Some(0);
        }
        let first = lines.iter().position(|&line| self.is_row(line))?;
        let damaged = lines[..first].iter().rev().take_while(|&&line| self.is_damaged_row(line));
        let first = first - damaged.count();
        if heading::names_samples(self.table.cell(lines[first], 0)) {
            return Some(first);
        }
        let mut above = (first.saturating_sub(LOOK_BACK)..first).rev();
        let near = |i: usize| {
            let between = lines[i + 1..first].iter().filter(|line| !line.is_comment());
            between
                .map(|&line| Shape::of(self.table, line))
                .all(|s| s.fits(self.typical) || s.numbers > 0)
        };
        let header = above.find(|&i| self.is_header(lines[i]) && near(i));
        Some(header.or_else(|| self.under_headings(first)).unwrap_or(first))
    }

    /// The line under the headings, where rows with gaps lie between those and the first full row.
    fn under_headings(&self, first: usize) -> Option<usize> {
        let shape = |i: usize| Shape::of(self.table, self.table.body[i]);
        let has_gaps = |&i: &usize| {
            let shape = shape(i);
            shape.cells == self.typical.cells
                && shape.numbers > 0
                && shape.words <= self.typical.words + usize::from(shape.cells > 2)
        };
        let top = (0..first).rev().take_while(has_gaps).last()?;
        let above = shape(top.checked_sub(1)?);
        (above.numbers == 0 && above.filled == self.typical.filled).then_some(top)
    }

    fn end(&self, start: usize) -> usize {
        let lines = &self.table.body;
        let last = lines.iter().rposition(|&line| self.is_row(line)).unwrap_or(start).max(start);
        let continues = |&i: &usize| self.continues(lines[i], i + 1 == lines.len());
        last + 1 + (last + 1..lines.len()).take_while(continues).count()
    }
}

/// Sorts the lines into titles, body and trailers, and finds the notation.
pub(super) fn spectra(mut table: Table) -> Result<Table, Error> {
    if is_canonical(&table) {
        drop_summaries(&mut table);
        table.width = table.cells(table.body[0]).count();
        table.notation = dialect::notation(table.source, &table.body, table.delimiter, false)?;
        return Ok(table);
    }
    table.unindent();
    let source = table.source;
    let nothing = || {
        let problem = format!(
            "no table of numbers is found; the text starts {}",
            excerpt(table.body[0].text)
        );
        source.invalid(Place::File, problem)
    };
    let finder = Finder { table: &table, typical: Shape::typical(&table).ok_or_else(nothing)? };
    let start = finder.start().ok_or_else(nothing)?;
    let end = finder.end(start);

    let (comments, mut body): (Vec<Line>, Vec<Line>) =
        table.body[start + 1..end].iter().partition(|&&line| finder.is_comment(line));
    let first = table.body[start];
    body.insert(0, if finder.is_comment(first) { first.uncommented() } else { first });
    let around = comments.iter().chain(&table.body[end..]).filter(|line| line.is_comment());
    let mut hidden = around.filter(|line| finder.is_row(line.uncommented()));
    if let Some(line) = hidden.next() {
        let message =
            format!("a row that starts with # is left out ({} in all)", 1 + hidden.count());
        source.warn(line.place(), message);
    }

    table.width = finder.typical.filled;
    table.trailers = table.body.split_off(end);
    table.body.truncate(start);
    table.titles = std::mem::replace(&mut table.body, body);
    drop_summaries(&mut table);
    table.notation = dialect::notation(source, &table.body, table.delimiter, true)?;
    check_headings(&table)?;
    warn_of_neighbours(&table);
    Ok(table)
}

/// Leaves out the rows such as "Total" and "Mean" that a spreadsheet has under its samples. A name
/// in quotes is meant as one, and so are such names with no samples above them.
fn drop_summaries(table: &mut Table) {
    let is_summary = |&&line: &&Line| {
        let name = table.cells(line).find(|cell| !cell.is_empty()).unwrap_or_default();
        !name.quoted && heading::names_summary(name.trimmed())
    };
    let kept = table.body.len() - table.body.iter().rev().take_while(is_summary).count();
    for line in table.body.split_off(if kept > 2 { kept } else { table.body.len() }) {
        let message = format!(
            "{} is taken for a summary, and is left out; put a sample's name in quotes to keep it",
            excerpt(line.text)
        );
        table.source.warn(line.place(), message);
    }
}

/// Whether the file is laid out as we write it. Then nothing is guessed, so that no name or remark
/// can pass for a comment, a setting or a number.
fn is_canonical(table: &Table) -> bool {
    let is_row = |line: &Line| {
        let last = line.text.rsplit_once(char::from(table.delimiter));
        !line.text.starts_with('#') && last.is_some_and(|(_, last)| is_number(last))
    };
    table.cell(table.body[0], 0) == "sample"
        && table.cells(table.body[0]).count()
            >= table.filled(table.body[table.body.len() - 1]).len()
        && table.body.iter().all(is_row)
}

/// Decimal commas between commas show only as headings that are too few for the rows.
fn check_headings(table: &Table) -> Result<(), Error> {
    let Some(&line) = table.titles.last() else { return Ok(()) };
    let cells = table.filled(line);
    let first = table.cell(line, 0);
    let are_headings = cells.len() > 1
        && heading::axis_kind(first).is_some()
        && !first.contains([':', '='])
        && !cells.iter().any(|cell| is_number(cell.trimmed()));
    if table.delimiter == b',' && are_headings && table.cells(line).count() < table.width {
        return Err(table.ragged(table.body[0], cells.len()));
    }
    Ok(())
}

fn warn_of_neighbours(table: &Table) {
    let like_a_row = |&&line: &&Line| {
        let shape = Shape::of(table, line);
        shape.starts_with_number || shape.numbers > 0 && shape.words == 0
    };
    if let Some(&line) = table.titles.last().filter(like_a_row) {
        let message =
            format!("{} does not fit the table, and is taken for a title", excerpt(line.text));
        table.source.warn(line.place(), message);
    }
    if let Some(line) = table.trailers.iter().find(|line| !line.is_comment()) {
        let message = format!("the table ends before {}; the rest is left out", excerpt(line.text));
        table.source.warn(line.place(), message);
    }
}
