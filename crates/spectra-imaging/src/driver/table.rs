//! The numbers that a job gives each spectrum, in memory or in a file.

use std::ops::Range;
use std::sync::Mutex;

use spectra_core::{Column, Error as Core, Task, parallel};

use super::store::Store;
use super::{Driver, JobError, SpectrumStatus, Tally};
use crate::{Grid, Map, MatrixView};

/// About as many numbers as one run of rows has. Its text, once printed, takes a few megabytes.
const NUMBERS_IN_A_RUN: usize = 1 << 17;

const NUMBER: usize = size_of::<f64>();

/// Named numbers and a status for each spectrum of a job, to be read by column or by runs of rows.
/// A bad spectrum's numbers are NaN. [`Driver::tabulate`] makes one, and has an example.
#[derive(Debug)]
pub struct ResultTable {
    columns: Vec<String>,
    /// `None` if the spectra are only numbered.
    samples: Option<Vec<String>>,
    parts: Vec<(Range<usize>, Option<Grid>)>,
    runs: Vec<Run>,
    store: Store,
    tally: Tally,
}

/// Where some rows are in the store. Their numbers lie column after column.
#[derive(Debug)]
struct Run {
    rows: Range<usize>,
    numbers: Range<u64>,
    statuses: Range<u64>,
}

impl ResultTable {
    /// The names of the columns of numbers.
    pub fn columns(&self) -> &[String] {
        &self.columns
    }

    /// How many spectra there are, and which need a word.
    pub fn tally(&self) -> &Tally {
        &self.tally
    }

    /// As [`Driver::parts`].
    pub fn parts(&self) -> &[(Range<usize>, Option<Grid>)] {
        &self.parts
    }

    /// One column's number for every spectrum.
    ///
    /// # Errors
    /// [`JobError::Core`] for a column that the table lacks, or work that is cancelled or too
    /// large; [`JobError::Spill`].
    pub fn column(&self, index: usize) -> Result<Vec<f64>, JobError> {
        Core::check_index("column", index, self.columns.len())?;
        Core::check_memory("a column of results", self.tally.spectra().saturating_mul(NUMBER))?;
        let mut values = Vec::with_capacity(self.tally.spectra());
        for run in &self.runs {
            let len = (run.rows.len() * NUMBER) as u64;
            let start = run.numbers.start + index as u64 * len;
            values.extend(self.numbers_at(start..start + len)?);
        }
        Ok(values)
    }

    /// One column as a map, if the spectra are those of one cube.
    ///
    /// # Errors
    /// [`JobError::NotACube`], and as [`column`](Self::column).
    pub fn map(&self, index: usize) -> Result<Map, JobError> {
        self.folded(self.column(index)?)
    }

    /// A map of one column for each source that is a cube. It has the column's name, and with
    /// several sources the number of its own, as in `water-2`.
    ///
    /// # Errors
    /// As [`column`](Self::column).
    pub fn maps_of(&self, index: usize) -> Result<Vec<(String, Map)>, JobError> {
        if self.parts.iter().all(|(_, grid)| grid.is_none()) {
            return Ok(Vec::new());
        }
        let values = self.column(index)?;
        let name = &self.columns[index];
        if let [(_, Some(grid))] = self.parts[..] {
            return Ok(vec![(name.clone(), Map::on(grid, values)?)]);
        }
        let mut maps = Vec::new();
        for ((rows, grid), number) in self.parts.iter().zip(1..) {
            if let Some(grid) = grid {
                let map = Map::on(*grid, values[rows.clone()].to_vec())?;
                maps.push((format!("{name}-{number}"), map));
            }
        }
        Ok(maps)
    }

    /// The maps of these columns, one column at a time, so that they need not be held together.
    pub fn maps(
        &self,
        columns: Range<usize>,
    ) -> impl Iterator<Item = Result<(String, Map), JobError>> {
        columns.flat_map(|index| match self.maps_of(index) {
            Ok(maps) => maps.into_iter().map(Ok).collect(),
            Err(error) => vec![Err(error)],
        })
    }

    /// The whole table from the top down, some thousands of rows at a time.
    pub fn runs(&self) -> impl Iterator<Item = Result<ResultRows<'_>, JobError>> {
        self.runs.iter().map(|run| {
            let text = self.store.read(run.statuses.clone()).map_err(JobError::Spill)?;
            Ok(ResultRows {
                table: self,
                rows: run.rows.clone(),
                numbers: self.numbers_at(run.numbers.clone())?,
                statuses: String::from_utf8_lossy(&text)
                    .split_terminator('\n')
                    .map(decoded)
                    .collect(),
            })
        })
    }

    pub(crate) fn folded(&self, values: Vec<f64>) -> Result<Map, JobError> {
        match self.parts[..] {
            [(_, Some(grid))] => Ok(Map::on(grid, values)?),
            _ => Err(JobError::NotACube),
        }
    }

    pub(super) fn new(driver: &Driver<'_>, columns: Vec<String>) -> Result<Self, JobError> {
        Core::check_positive("the number of columns", columns.len() as f64)?;
        let spectra = driver.raw.spectra;
        let bytes = spectra.saturating_mul(columns.len() * NUMBER + 1);
        let store = match driver.options.spill_file(bytes) {
            Some(file) => Store::File(Mutex::new(file.map_err(JobError::Spill)?)),
            None => {
                Core::check_memory("the results", bytes)?;
                Store::Memory(Vec::with_capacity(bytes))
            }
        };
        Ok(Self {
            columns,
            samples: None,
            parts: driver.parts().to_vec(),
            runs: Vec::new(),
            store,
            tally: Tally::new(spectra),
        })
    }

    /// Adds the next rows.
    pub(super) fn push(
        &mut self,
        driver: &Driver<'_>,
        values: MatrixView<'_>,
        statuses: &[SpectrumStatus],
    ) -> Result<(), JobError> {
        let first = self.runs.last().map_or(0, |run| run.rows.end);
        self.keep_names(driver, first..first + values.rows());
        let mut bytes = Vec::new();
        for rows in parallel::blocks(values.rows(), NUMBERS_IN_A_RUN / values.columns()) {
            Task::checkpoint()?;
            let run = values.slice_rows(rows.clone());
            bytes.clear();
            for column in 0..run.columns() {
                run.column(column).for_each(|value| bytes.extend_from_slice(&value.to_ne_bytes()));
            }
            let numbers = self.store.push(&bytes).map_err(JobError::Spill)?;
            bytes.clear();
            statuses[rows.clone()].iter().for_each(|status| encode(status, &mut bytes));
            let statuses = self.store.push(&bytes).map_err(JobError::Spill)?;
            self.runs.push(Run { rows: first + rows.start..first + rows.end, numbers, statuses });
        }
        Ok(())
    }

    pub(super) fn with_tally(self, tally: Tally) -> Self {
        Self { tally, ..self }
    }

    /// Millions of pixels that are only numbered should not take a string each.
    fn keep_names(&mut self, driver: &Driver<'_>, rows: Range<usize>) {
        if let Some(samples) = &mut self.samples {
            samples.extend(rows.map(|row| driver.name(row)));
        } else if rows.clone().any(|row| driver.name(row) != number_of(row)) {
            self.samples = Some((0..rows.end).map(|row| driver.name(row)).collect());
        }
    }

    fn numbers_at(&self, place: Range<u64>) -> Result<Vec<f64>, JobError> {
        Task::checkpoint()?;
        let bytes = self.store.read(place).map_err(JobError::Spill)?;
        Ok(bytes.as_chunks().0.iter().copied().map(f64::from_ne_bytes).collect())
    }
}

fn number_of(row: usize) -> String {
    (row + 1).to_string()
}

/// A line for each status, which is empty for the usual one.
fn encode(status: &SpectrumStatus, bytes: &mut Vec<u8>) {
    match status {
        SpectrumStatus::Ok => {}
        SpectrumStatus::Unconverged => bytes.push(b'u'),
        SpectrumStatus::ConstantPixel => bytes.push(b'c'),
        SpectrumStatus::Failed(cause) => {
            bytes.push(b'!');
            bytes.extend(cause.bytes().map(|byte| if byte == b'\n' { b' ' } else { byte }));
        }
    }
    bytes.push(b'\n');
}

fn decoded(line: &str) -> SpectrumStatus {
    match line {
        "" => SpectrumStatus::Ok,
        "u" => SpectrumStatus::Unconverged,
        "c" => SpectrumStatus::ConstantPixel,
        _ => SpectrumStatus::Failed(line.strip_prefix('!').unwrap_or(line).into()),
    }
}

/// A run of rows of a [`ResultTable`].
#[derive(Clone, Debug)]
pub struct ResultRows<'a> {
    table: &'a ResultTable,
    rows: Range<usize>,
    /// Column after column.
    numbers: Vec<f64>,
    statuses: Vec<SpectrumStatus>,
}

impl ResultRows<'_> {
    /// Where the run stands among all the spectra.
    pub fn rows(&self) -> Range<usize> {
        self.rows.clone()
    }

    /// One column's numbers, or none if the table has no such column.
    pub fn numbers(&self, column: usize) -> &[f64] {
        self.numbers.chunks_exact(self.rows.len()).nth(column).unwrap_or_default()
    }

    /// How it went with each spectrum.
    pub fn statuses(&self) -> &[SpectrumStatus] {
        &self.statuses
    }

    /// The name of each spectrum.
    pub fn samples(&self) -> impl Iterator<Item = String> {
        let names = self.table.samples.as_ref();
        self.rows().map(move |row| names.map_or_else(|| number_of(row), |names| names[row].clone()))
    }

    /// The start of a table for people: `sample`, and then these columns under their names.
    pub fn columns(&self, columns: Range<usize>) -> Vec<Column> {
        let names = self.table.columns.iter().enumerate();
        let chosen = names.filter(|(index, _)| columns.contains(index));
        let numbers =
            chosen.map(|(index, name)| Column::numbers(name, self.numbers(index).iter().copied()));
        [Column::text("sample", self.samples())].into_iter().chain(numbers).collect()
    }

    /// The `status` column, with which such a table ends.
    pub fn status_column(&self) -> Column {
        Column::text("status", self.statuses.iter().map(ToString::to_string))
    }
}
