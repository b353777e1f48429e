//! Jobs that give a row of numbers for each spectrum.

use std::fmt::Display;

use spectra_core::Error as Core;

use super::{Chunk, Driver, JobError, ResultTable, SpectrumStatus, Tally};
use crate::Matrix;

/// Where a job puts what it finds in the [sound](Chunk::sound) spectra of one chunk, which count
/// from 0. A number that is not set stays NaN. [`Driver::tabulate`] has an example.
#[derive(Debug)]
pub struct Findings<'a> {
    sound_rows: &'a [usize],
    values: Matrix,
    statuses: Vec<SpectrumStatus>,
}

impl Findings<'_> {
    /// Sets a sound spectrum's numbers, in the order of the table's columns.
    ///
    /// # Errors
    /// [`JobError::Core`] for a spectrum that the chunk lacks, or another count of numbers.
    pub fn set(
        &mut self,
        spectrum: usize,
        numbers: impl IntoIterator<Item = f64>,
    ) -> Result<(), JobError> {
        let row = self.values.row_mut(self.row_of(spectrum)?);
        let mut count = 0;
        for number in numbers {
            if let Some(cell) = row.get_mut(count) {
                *cell = number;
            }
            count += 1;
        }
        Ok(Core::check_length("the numbers of a spectrum", row.len(), count)?)
    }

    /// Says that a sound spectrum has no result, and why.
    ///
    /// # Errors
    /// [`JobError::Core`] for a spectrum that the chunk lacks.
    pub fn fail(&mut self, spectrum: usize, cause: impl Display) -> Result<(), JobError> {
        let row = self.row_of(spectrum)?;
        self.values.row_mut(row).fill(f64::NAN);
        self.statuses[row] = SpectrumStatus::Failed(cause.to_string());
        Ok(())
    }

    /// Says that a sound spectrum's result is an estimate that did not converge.
    ///
    /// # Errors
    /// [`JobError::Core`] for a spectrum that the chunk lacks.
    pub fn unconverged(&mut self, spectrum: usize) -> Result<(), JobError> {
        let row = self.row_of(spectrum)?;
        if self.statuses[row].has_result() {
            self.statuses[row] = SpectrumStatus::Unconverged;
        }
        Ok(())
    }

    fn row_of(&self, spectrum: usize) -> Result<usize, Core> {
        Core::check_index("sound spectrum", spectrum, self.sound_rows.len())?;
        Ok(self.sound_rows[spectrum])
    }
}

impl Driver<'_> {
    /// Runs a job that gives each spectrum a number for each of `columns`. `work` is called for
    /// each chunk in order, even one with no sound spectrum. `task` names it in reports of progress.
    ///
    /// ```
    /// use spectra_imaging::{Axis, Cube, Driver, JobError, Matrix, Spectra};
    ///
    /// let pixels = Matrix::from_rows([[1.0, 3.0], [2.0, 2.0], [0.0, 5.0]])?;
    /// let cube = Cube::new(Spectra::new(Axis::channels(2)?, pixels)?, 1, 3)?;
    /// let table = Driver::new(&cube)?.tabulate("dividing", ["ratio"], |chunk, findings| {
    ///     for (at, pixel) in chunk.sound().matrix().iter_rows().enumerate() {
    ///         match pixel[0] {
    ///             0.0 => findings.fail(at, "the first channel is 0")?,
    ///             first => findings.set(at, [pixel[1] / first])?,
    ///         }
    ///     }
    ///     Ok::<_, JobError>(())
    /// })?;
    /// assert_eq!(table.column(0)?[0], 3.0);
    /// assert_eq!(table.tally().bad_rows(), [1, 2]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// As [`each`](Self::each); [`JobError::Spill`]; [`JobError::Core`] if there are no columns, or
    /// the results must stay in memory and do not fit there.
    pub fn tabulate<E: From<JobError>>(
        &self,
        task: &'static str,
        columns: impl IntoIterator<Item = impl Into<String>>,
        mut work: impl FnMut(Chunk<'_>, &mut Findings<'_>) -> Result<(), E>,
    ) -> Result<ResultTable, E> {
        let mut table = ResultTable::new(self, columns.into_iter().map(Into::into).collect())?;
        let mut tally = Tally::new(self.raw.spectra);
        self.each_uncounted(task, |chunk| {
            let values =
                Matrix::try_zeros("the results", chunk.rows().len(), table.columns().len());
            let mut findings = Findings {
                sound_rows: chunk.sound_rows(),
                values: values.map_err(JobError::from)?,
                statuses: chunk.statuses().to_vec(),
            };
            findings.values.as_mut_slice().fill(f64::NAN);
            work(chunk, &mut findings)?;
            tally.count_chunk(chunk, &findings.statuses, self);
            Ok::<_, E>(table.push(self, findings.values.view(), &findings.statuses)?)
        })?;
        Ok(table.with_tally(tally))
    }
}
