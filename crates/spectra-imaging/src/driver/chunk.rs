//! A run of spectra after the steps, and the one rule that sets bad ones aside.

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;

use spectra_core::Error as Core;
use spectra_preprocess::{BatchReport, Processed};

use super::{Driver, JobError};
use crate::{Axis, Fault, Grid, Map, Matrix, MatrixView, Spectra};

/// How it went with one spectrum of a job. `Display` gives the `status` column of a table.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SpectrumStatus {
    /// It has a result.
    Ok,
    /// It has a result, but a step or a fit stopped at its limit.
    Unconverged,
    /// It is a dead or saturated pixel, and has no result.
    ConstantPixel,
    /// A step or the job refused it for this reason, so it has no result.
    Failed(String),
}

impl SpectrumStatus {
    /// Whether the spectrum has a result.
    pub fn has_result(&self) -> bool {
        matches!(self, Self::Ok | Self::Unconverged)
    }
}

impl fmt::Display for SpectrumStatus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Ok => f.write_str("ok"),
            Self::Unconverged => f.write_str("unconverged"),
            Self::ConstantPixel => Fault::Constant.fmt(f),
            Self::Failed(cause) => f.write_str(cause),
        }
    }
}

/// What the steps and the rule make of some spectra.
#[derive(Debug)]
pub(super) struct Sorted {
    /// `None` if the raw spectra serve as they are.
    sound: Option<Spectra>,
    sound_rows: Vec<usize>,
    statuses: Vec<SpectrumStatus>,
    report: BatchReport,
}

impl Sorted {
    /// `row_of` gives the row, among all the driver's, of each of the `raw` spectra.
    pub fn of(
        driver: &Driver<'_>,
        raw: &Spectra,
        row_of: impl Fn(usize) -> usize,
    ) -> Result<Self, JobError> {
        let is_finite = || Core::check_finite("the spectra", raw.matrix().as_slice()).is_ok();
        let has_steps = !driver.plan.steps().steps().is_empty();
        let (mut sound, report) = if !has_steps && (driver.keeps_not_finite || is_finite()) {
            (None, BatchReport::default())
        } else {
            let Processed { spectra, report, .. } = driver.plan.apply_set(raw)?;
            (has_steps.then_some(spectra), report)
        };

        let mut statuses = vec![SpectrumStatus::Ok; raw.len()];
        for at in report.unconverged_rows() {
            statuses[at] = SpectrumStatus::Unconverged;
        }
        for (at, cause) in &report.failures {
            statuses[*at] = SpectrumStatus::Failed(cause.to_string());
        }
        for (at, values) in raw.matrix().iter_rows().enumerate() {
            if driver.is_dead(row_of(at), values) {
                statuses[at] = SpectrumStatus::ConstantPixel;
            }
        }

        let sound_rows: Vec<usize> =
            (0..raw.len()).filter(|&at| statuses[at].has_result()).collect();
        if sound_rows.len() < raw.len() {
            let all = sound.as_ref().unwrap_or(raw);
            Core::check_memory("the sound spectra", size_of_val(all.matrix().as_slice()))?;
            sound = Some(all.select(sound_rows.iter().copied())?);
        }
        Ok(Self { sound, sound_rows, statuses, report })
    }

    pub fn into_sound(self, raw: Spectra) -> Spectra {
        self.sound.unwrap_or(raw)
    }
}

impl Driver<'_> {
    /// Judged on the raw values, as a step may turn a constant into rounding error that would pass
    /// for a spectrum.
    pub(super) fn is_dead(&self, row: usize, values: &[f64]) -> bool {
        !self.options.keeps_constant
            && values.first() == values.last()
            && Fault::of(values) == Some(Fault::Constant)
            && self.stack.is_pixel(row)
    }
}

/// A run of spectra that a [`Driver`] gives to a job. [`Driver::each`] has an example.
#[derive(Clone, Copy, Debug)]
pub struct Chunk<'a> {
    first: usize,
    raw: &'a Spectra,
    sorted: &'a Sorted,
}

impl<'a> Chunk<'a> {
    pub(super) fn new(first: usize, raw: &'a Spectra, sorted: &'a Sorted) -> Self {
        Self { first, raw, sorted }
    }

    /// Where the chunk stands among all the spectra.
    pub fn rows(self) -> Range<usize> {
        self.first..self.first + self.raw.len()
    }

    /// Every spectrum of the chunk, as it was read.
    pub fn raw(self) -> &'a Spectra {
        self.raw
    }

    /// The spectra that are not bad, after the steps. There may be none.
    pub fn sound(self) -> &'a Spectra {
        self.sorted.sound.as_ref().unwrap_or(self.raw)
    }

    /// Where each sound spectrum stands within the chunk.
    pub fn sound_rows(self) -> &'a [usize] {
        &self.sorted.sound_rows
    }

    /// The status of every spectrum of the chunk.
    pub fn statuses(self) -> &'a [SpectrumStatus] {
        &self.sorted.statuses
    }

    /// Turns a row on `axis` for each sound spectrum into spectra with the names and reference
    /// columns of the whole chunk. The bad ones are NaN, and the quantity is unknown.
    ///
    /// # Errors
    /// [`JobError::Core`] for another number of rows or of channels.
    pub fn spread(self, axis: &Axis, values: MatrixView<'_>) -> Result<Spectra, JobError> {
        Core::check_length("a row for each sound spectrum", self.sound().len(), values.rows())?;
        let mut all = Matrix::try_zeros("the results", self.raw.len(), values.columns())?;
        all.as_mut_slice().fill(f64::NAN);
        for (&row, values) in self.sound_rows().iter().zip(values.iter_rows()) {
            all.row_mut(row).copy_from_slice(values);
        }
        Ok(self.raw.with_values(axis.clone(), all)?)
    }

    /// Turns a value for each sound spectrum of a [whole](Driver::whole) cube into a map, with NaN
    /// for the bad ones.
    ///
    /// # Errors
    /// [`JobError::Core`] for another number of values, or of pixels.
    pub fn map(self, grid: Grid, values: &[f64]) -> Result<Map, JobError> {
        Core::check_length("a value for each sound spectrum", self.sound().len(), values.len())?;
        let mut all = vec![f64::NAN; self.raw.len()];
        self.sound_rows().iter().zip(values).for_each(|(&row, &value)| all[row] = value);
        Ok(Map::on(grid, all)?)
    }

    /// Every spectrum after the steps, with NaN for the bad ones.
    ///
    /// # Errors
    /// [`JobError::Core`] if there is no room for them.
    pub fn processed(self) -> Result<Cow<'a, Spectra>, JobError> {
        let sound = self.sound();
        if sound.len() == self.raw.len() {
            return Ok(Cow::Borrowed(sound));
        }
        Ok(Cow::Owned(self.spread(sound.axis(), sound.matrix())?.with_quantity(sound.quantity())))
    }

    pub(super) fn status(self, at: usize) -> &'a SpectrumStatus {
        &self.sorted.statuses[at]
    }

    pub(super) fn report(self) -> &'a BatchReport {
        &self.sorted.report
    }
}
