//! Writes tables as UTF-8 text, each number in the fewest digits that read back exactly.

use std::io::Write;
use std::path::Path;

use spectra_core::{Column, MatrixView, Spectra, parallel};

use super::{escape, heading};
use crate::Error;
use crate::atomic::Staged;

/// Cells printed by one task, and tasks between two writes.
const CELLS_PER_BLOCK: usize = 1 << 14;
const BLOCKS_PER_ROUND: usize = 16;

/// A text file that grows by rows. The first of them bring the header.
#[derive(Debug)]
pub(crate) struct Lines {
    file: Staged,
    delimiter: u8,
    /// The cells in a row, once there is a header.
    width: Option<usize>,
}

impl Lines {
    pub fn create(path: &Path, delimiter: u8) -> Result<Self, Error> {
        Ok(Self { file: Staged::create(path)?, delimiter, width: None })
    }

    pub fn spectra(&mut self, spectra: &Spectra, names: &[String]) -> Result<(), Error> {
        let width = 1 + spectra.columns().len() + spectra.axis().len();
        self.header(width, |header| {
            header.text("sample");
            for column in spectra.columns() {
                header.quoted(&escape::escape_heading(&without_zeros(column.name())));
            }
            header.numbers(spectra.axis().values());
        })?;
        self.rows(spectra.len(), width, |line, row| {
            line.name(&names[row]);
            spectra.columns().iter().for_each(|column| line.cell(column, row));
            line.numbers(spectra.matrix().row(row));
        })
    }

    pub fn grid(&mut self, grid: MatrixView<f64>) -> Result<(), Error> {
        self.rows(grid.rows(), grid.columns(), |line, row| line.numbers(grid.row(row)))
    }

    pub fn table(&mut self, columns: &[Column]) -> Result<(), Error> {
        let rows = columns.first().map_or(0, Column::len);
        for column in columns {
            spectra_core::Error::check_length("each column of the table", rows, column.len())?;
        }
        self.header(columns.len(), |header| {
            columns.iter().for_each(|column| header.text(column.name()));
        })?;
        self.rows(rows, columns.len(), |line, row| {
            columns.iter().for_each(|column| line.cell(column, row));
        })
    }

    pub fn finish(self) -> Result<(), Error> {
        self.file.commit()
    }

    fn header(&mut self, width: usize, print: impl FnOnce(&mut Printer)) -> Result<(), Error> {
        if let Some(earlier) = self.width {
            return Ok(spectra_core::Error::check_length("each row of the table", earlier, width)?);
        }
        self.width = Some(width);
        let mut header = Printer::new(self.delimiter);
        print(&mut header);
        header.end_line();
        self.file.fill(|file| file.write_all(&header.bytes))
    }

    fn rows(
        &mut self,
        rows: usize,
        width: usize,
        print: impl Fn(&mut Printer, usize) + Sync,
    ) -> Result<(), Error> {
        let blocks: Vec<_> = parallel::blocks(rows, CELLS_PER_BLOCK / width.max(1)).collect();
        let mut printers = vec![Printer::new(self.delimiter); BLOCKS_PER_ROUND];
        for round in blocks.chunks(BLOCKS_PER_ROUND) {
            parallel::map(printers.iter_mut().zip(round), |(printer, block)| {
                printer.bytes.clear();
                for row in block.clone() {
                    print(printer, row);
                    printer.end_line();
                }
            });
            for printed in &printers[..round.len()] {
                self.file.fill(|file| file.write_all(&printed.bytes))?;
            }
        }
        Ok(())
    }
}

/// Instruments pad names with zero bytes, which would make the file pass for a binary one. They go
/// before the text is escaped, so that none can hide a formula.
fn without_zeros(text: &str) -> String {
    text.replace('\0', "")
}

/// Puts a delimiter after every cell; the last of a line becomes the line end.
#[derive(Clone)]
struct Printer {
    bytes: Vec<u8>,
    delimiter: u8,
}

impl Printer {
    fn new(delimiter: u8) -> Self {
        Self { bytes: Vec::new(), delimiter }
    }

    fn numbers(&mut self, values: &[f64]) {
        let mut buffer = zmij::Buffer::new();
        for &value in values {
            let digits = buffer.format(value).as_bytes();
            self.bytes.extend_from_slice(digits.strip_suffix(b".0").unwrap_or(digits));
            self.bytes.push(self.delimiter);
        }
    }

    /// Quotes keep a sample called "mean" from being taken for a spreadsheet's last row.
    fn name(&mut self, name: &str) {
        let name = &without_zeros(name);
        if !heading::names_summary(name) {
            return self.text(name);
        }
        self.bytes.extend(format!("\"{name}\"").bytes());
        self.bytes.push(self.delimiter);
    }

    fn text(&mut self, text: &str) {
        self.quoted(&escape::escape(&without_zeros(text)));
    }

    /// Quotes wherever any reader might split or trim the cell, or take it for a comment.
    fn quoted(&mut self, text: &str) {
        let special = text.contains([',', ';', '\t', '|', '"', '\n', '\r']);
        if special || text.starts_with('#') || text.trim() != text {
            self.bytes.extend(format!("\"{}\"", text.replace('"', "\"\"")).bytes());
        } else {
            self.bytes.extend(text.bytes());
        }
        self.bytes.push(self.delimiter);
    }

    fn cell(&mut self, column: &Column, row: usize) {
        match (column.as_numbers().and_then(|numbers| numbers[row]), column.as_text()) {
            (Some(number), _) => self.numbers(&[number]),
            (None, Some(texts)) => self.text(&texts[row]),
            (None, None) => self.bytes.push(self.delimiter),
        }
    }

    fn end_line(&mut self) {
        self.bytes.pop_if(|last| *last == self.delimiter);
        self.bytes.push(b'\n');
    }
}
