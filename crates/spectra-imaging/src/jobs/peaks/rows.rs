//! The fits of a set as a table with a row for each spectrum and band.

use spectra_core::Column;

use super::PeakResults;
use super::layout::{ABSENT, AT_LIMIT, PeakMeasure, STATISTICS};
use crate::{JobError, ResultRows, SpectrumStatus};

/// A spectrum within a run, and one of its bands.
#[derive(Clone, Copy)]
struct Cell {
    at: usize,
    band: usize,
}

impl PeakResults {
    /// A row for each spectrum and band, in runs, with each spectrum's peaks by rising centre.
    ///
    /// The columns are `sample`, `peak`, the four measures, `status`, the measures' standard errors,
    /// the shape's own parameters, `r2`, `f_statistic` and `rss`. A peak's status is `absent` or
    /// `at-limit`, or else that of its spectrum. A spectrum with no fit has empty numbers.
    pub fn peak_rows(&self) -> impl Iterator<Item = Result<Vec<Column>, JobError>> {
        self.table.runs().map(|run| Ok(self.rows_of(&run?)))
    }

    fn rows_of(&self, run: &ResultRows<'_>) -> Vec<Column> {
        let layout = &self.layout;
        let cells = self.cells(run);
        let numbers = |name: String, column_of: &dyn Fn(usize) -> usize| {
            Column::numbers(
                name,
                cells.iter().map(|cell| run.numbers(column_of(cell.band))[cell.at]),
            )
        };
        let samples: Vec<String> = run.samples().collect();
        let statuses = cells.iter().map(|&cell| self.status_of(run, cell));

        let mut columns = vec![
            Column::text("sample", cells.iter().map(|cell| &samples[cell.at])),
            Column::numbers("peak", cells.iter().map(|cell| cell.band as f64 + 1.0)),
        ];
        for &measure in PeakMeasure::ALL {
            columns.push(numbers(measure.to_string(), &|band| layout.value(band, measure)));
        }
        columns.push(Column::text("status", statuses));
        for &measure in PeakMeasure::ALL {
            let name = format!("{measure}_se");
            columns.push(numbers(name, &|band| layout.standard_error(band, measure)));
        }
        for (index, &name) in layout.parameters.iter().enumerate() {
            columns.push(numbers(name.into(), &|band| layout.parameter(band, index)));
        }
        for (index, name) in STATISTICS.into_iter().enumerate() {
            columns.push(numbers(name.into(), &|_| index));
        }
        columns
    }

    fn cells(&self, run: &ResultRows<'_>) -> Vec<Cell> {
        let centre =
            |cell: &Cell| run.numbers(self.layout.value(cell.band, PeakMeasure::Centre))[cell.at];
        let mut cells = Vec::new();
        for at in 0..run.rows().len() {
            let first = cells.len();
            cells.extend((0..self.layout.bands).map(|band| Cell { at, band }));
            cells[first..].sort_by(|a, b| centre(a).total_cmp(&centre(b)));
        }
        cells
    }

    fn status_of(&self, run: &ResultRows<'_>, Cell { at, band }: Cell) -> String {
        match (&run.statuses()[at], run.numbers(self.layout.status(band))[at]) {
            (SpectrumStatus::Ok, ABSENT) => "absent".into(),
            (SpectrumStatus::Ok, AT_LIMIT) => "at-limit".into(),
            (status, _) => status.to_string(),
        }
    }
}
