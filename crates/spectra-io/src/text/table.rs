//! The lines of a table with their dialect, and the one routine that turns them into numbers.

use spectra_core::{Column, Matrix, parallel};

use super::lines::{self, Cell, Cells, Line, SPACES};
use super::number::{Notation, could_be_grouped, is_missing, is_number};
use super::{dialect, escape};
use crate::error::excerpt;
use crate::source::Source;
use crate::{Error, Place};

/// Cells parsed by one task.
const CELLS_PER_BLOCK: usize = 1 << 15;

pub(super) struct Table<'a> {
    pub source: &'a Source<'a>,
    pub delimiter: u8,
    pub notation: Notation,
    /// The lines above the body. The last may hold the headings.
    pub titles: Vec<Line<'a>>,
    /// Never empty. It starts with the header, if that holds an axis.
    pub body: Vec<Line<'a>>,
    pub trailers: Vec<Line<'a>>,
    /// The cells of a typical line, up to its last filled one.
    pub width: usize,
    /// Whether the last line has no line end, and so may have been cut.
    pub open_ended: bool,
    /// Empty columns on the left, which are already cut from the lines.
    indent: usize,
}

/// What [`Table::parse`] finds.
pub(super) struct Parsed<'a> {
    /// A row for each line, a column for each numeric cell.
    pub numbers: Matrix,
    /// The other cells, line after line.
    others: Vec<Cell<'a>>,
    /// The place of the first cell that has no value, and how many there are.
    gaps: Option<(Place, usize)>,
}

impl<'a> Parsed<'a> {
    /// The cells of the `index`th column that is not numeric.
    pub fn other(&self, index: usize) -> Vec<Cell<'a>> {
        let per_line = self.others.len() / self.numbers.rows().max(1);
        self.others.iter().skip(index).step_by(per_line.max(1)).copied().collect()
    }
}

impl<'a> Table<'a> {
    /// Every line is in the body, until `locate` sorts them.
    pub fn new(source: &'a Source<'a>, text: &'a str) -> Result<Self, Error> {
        let chosen = dialect::chosen_delimiter(source)?;
        let mut body = lines::split(text, chosen);
        let declared = body.first().and_then(|&first| dialect::declared_delimiter(first));
        body.drain(..usize::from(declared.is_some()));
        if body.is_empty() {
            return Err(source.invalid(Place::File, "the file is empty"));
        }
        let found = || dialect::delimiter(&dialect::sample(&body), source.options.decimal);
        let delimiter = chosen.or(declared).unwrap_or_else(found);
        Ok(Self {
            source,
            delimiter,
            notation: Notation::POINT,
            titles: Vec::new(),
            body,
            trailers: Vec::new(),
            width: 0,
            open_ended: !text.ends_with(['\n', '\r']),
            indent: 0,
        })
    }

    /// Cuts off the columns on the left that are empty in every line of several cells.
    pub fn unindent(&mut self) {
        let delimiter = self.delimiter;
        let indent = |line: &Line| line.text.bytes().take_while(|&b| b == delimiter).count();
        let in_table =
            |line: &&Line| line.cells(delimiter).filter(|c| !c.is_empty()).nth(1).is_some();
        let indents = self.body.iter().filter(in_table).map(indent);
        if delimiter == SPACES || indents.clone().any(|indent| indent == 0) {
            return;
        }
        self.indent = indents.min().unwrap_or(0);
        for line in &mut self.body {
            line.text = &line.text[self.indent.min(indent(line))..];
        }
    }

    pub fn cells(&self, line: Line<'a>) -> Cells<'a> {
        line.cells(self.delimiter)
    }

    /// A line's cells up to its last filled one.
    pub fn filled(&self, line: Line<'a>) -> Vec<Cell<'a>> {
        let mut cells: Vec<Cell> = self.cells(line).collect();
        while cells.pop_if(|cell| cell.is_empty()).is_some() {}
        cells
    }

    pub fn cell(&self, line: Line<'a>, column: usize) -> &'a str {
        self.cells(line).nth(column).unwrap_or_default().trimmed()
    }

    pub fn place(&self, line: Line, column: usize) -> Place {
        Place::Cell { line: line.number, column: self.indent + column + 1 }
    }

    /// Parses the cells for which `numeric` is true, and keeps the others. Every line must have
    /// exactly that many cells, but for empty ones at its end. A missing number is NaN.
    pub fn parse(&self, lines: &[Line<'a>], numeric: &[bool]) -> Result<Parsed<'a>, Error> {
        // Each cell takes a byte at least, so the file's length bounds what is allocated.
        if let Some(&short) = lines.iter().find(|line| line.text.len() + 1 < numeric.len()) {
            return Err(self.ragged(short, numeric.len()));
        }
        let columns = numeric.iter().filter(|&&numeric| numeric).count();
        self.source.make_room(&[lines.len(), numeric.len()])?;
        let mut numbers = Matrix::zeros(lines.len(), columns);
        let per_block = (CELLS_PER_BLOCK / numeric.len()).max(1);
        let mut values = numbers.as_mut_slice().chunks_mut(per_block * columns.max(1));
        let tasks = lines.chunks(per_block).map(|lines| (lines, values.next().unwrap_or_default()));
        let blocks = parallel::map(tasks, |(lines, values)| {
            spectra_core::Task::checkpoint()?;
            let mut block = Block::default();
            for (i, &line) in lines.iter().enumerate() {
                self.parse_line(line, numeric, &mut values[i * columns..][..columns], &mut block)?;
            }
            Ok::<_, Error>(block)
        });
        let mut parsed = Parsed { numbers, others: Vec::new(), gaps: None };
        for block in blocks {
            let block = block?;
            parsed.others.extend(block.others);
            if let Some((place, count)) = block.gaps {
                parsed.gaps.get_or_insert((place, 0)).1 += count;
            }
        }
        Ok(parsed)
    }

    fn parse_line(
        &self,
        line: Line<'a>,
        numeric: &[bool],
        values: &mut [f64],
        block: &mut Block<'a>,
    ) -> Result<(), Error> {
        let ragged = || self.ragged(line, numeric.len());
        let mut cells = self.cells(line);
        let mut next = 0;
        for (column, &is_numeric) in numeric.iter().enumerate() {
            if !is_numeric {
                block.others.push(cells.next().ok_or_else(ragged)?);
                continue;
            }
            values[next] = match cells.next_number(self.notation).ok_or_else(ragged)? {
                Ok(value) => value,
                Err(cell) if is_missing(cell.trimmed()) => {
                    block.gaps.get_or_insert((self.place(line, column), 0)).1 += 1;
                    f64::NAN
                }
                Err(_) if self.filled(line).len() > numeric.len() => return Err(ragged()),
                Err(cell) => {
                    return Err(self.not_a_number(self.place(line, column), cell.trimmed()));
                }
            };
            next += 1;
        }
        if cells.all(Cell::is_empty) { Ok(()) } else { Err(ragged()) }
    }

    pub fn warn_of_gaps(&self, parsed: &Parsed) {
        if let Some((place, count)) = parsed.gaps {
            let message = format!("a cell with no value is read as NaN ({count} in all)");
            self.source.warn(place, message);
        }
    }

    pub fn ragged(&self, line: Line<'a>, width: usize) -> Error {
        let found = self.cells(line).count();
        let start = excerpt(line.text);
        let problem = format!("the table has {width} columns, but this line has {found}: {start}");
        self.source.invalid(line.place(), problem)
    }

    pub fn not_a_number(&self, place: Place, text: &str) -> Error {
        if !is_number(text) {
            return self.source.invalid(place, format!("{} is not a number", excerpt(text)));
        }
        let problem =
            format!("the decimal mark is '{}', unlike in {}", self.notation.decimal, excerpt(text));
        match could_be_grouped(text) {
            true => {
                self.source.ambiguous(place, problem + ", which may group thousands", "decimal")
            }
            false => self.source.invalid(place, problem),
        }
    }

    /// A column of numbers if every cell is one or is missing, else of text.
    pub fn reference(
        &self,
        name: &str,
        cells: &[Cell],
        place: impl Fn(usize) -> Place,
    ) -> Result<Column, Error> {
        // "007" is a code: as a number it would lose its zeros.
        let is_code = |text: &str| {
            text.len() > 1 && text.starts_with('0') && text.bytes().all(|b| b.is_ascii_digit())
        };
        let texts = cells.iter().map(|cell| cell.trimmed());
        let mut given = texts.clone().filter(|text| !is_missing(text));
        if !given.all(|text| is_number(text) && !is_code(text)) {
            return Ok(Column::text(name, cells.iter().map(|&cell| text_of(cell))));
        }
        let number = |(index, text)| match self.notation.parse_leniently(text) {
            None if !is_missing(text) => Err(self.not_a_number(place(index), text)),
            value => Ok(value),
        };
        let numbers: Result<Vec<_>, _> = texts.enumerate().map(number).collect();
        Ok(Column::numbers(name, numbers?))
    }

    /// Titles and trailers of the forms "key=value", "key: value" and "key,value".
    pub fn metadata(&self) -> impl Iterator<Item = (&'a str, &'a str)> {
        let delimiter = if self.delimiter == SPACES { '\t' } else { char::from(self.delimiter) };
        let padding = move |c: char| c.is_whitespace() || c == delimiter || c == '"';
        self.titles.iter().chain(&self.trailers).filter_map(move |&line| {
            let text = line.uncommented().text;
            let (key, value) = text.split_once(['=', ':', delimiter])?;
            let stated = text[key.len()..].starts_with(['=', ':']);
            let key = key.trim_matches(padding);
            let value = value.trim_matches(padding);
            let is_heading = !stated
                && self.filled(line).len() == self.width
                && super::heading::axis_kind(key).is_some();
            let is_pair = stated || !value.contains(delimiter) && !is_heading;
            (is_pair && !key.is_empty() && !value.is_empty()).then_some((key, value))
        })
    }
}

#[derive(Default)]
struct Block<'a> {
    others: Vec<Cell<'a>>,
    gaps: Option<(Place, usize)>,
}

/// A name or a remark as its author typed it.
pub(super) fn text_of(cell: Cell) -> String {
    escape::unescape(&cell.text()).into()
}

/// Numbers repeated names as "name (2)", so that no column hides another.
pub(super) fn distinct(source: &Source, place: Place, names: &mut [String]) {
    let mut seen = std::collections::HashMap::<String, usize>::new();
    for name in names.iter_mut().filter(|name| !name.is_empty()) {
        let original = name.clone();
        while let Some(count) = seen.get_mut(name) {
            *count += 1;
            *name = format!("{name} ({count})");
        }
        if *name != original {
            let message =
                format!("{} is there twice; the later is {}", excerpt(&original), excerpt(name));
            source.warn(place, message);
        }
        seen.insert(name.clone(), 1);
    }
}
