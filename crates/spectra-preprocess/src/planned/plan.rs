use alloc::sync::Arc;
use alloc::vec::Vec;
use core::fmt;

use spectra_core::Error as CoreError;

use crate::kernels::Layout;
use crate::steps::{Operation, Rows, Status};
use crate::{
    Axis, Error, Pipeline, Quantity, Real, Remarks, Spectrum, SpectrumError, SpectrumView, Step,
};

/// A [`Pipeline`] made ready for one axis, with all that it has learned. It is cheap to clone, and
/// threads can share it.
///
/// With the `serde` feature it is stored as its axis and steps, and planned again on loading.
#[derive(Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(try_from = "Stored", into = "Stored", bound = ""))]
pub struct Plan<T: Real = f64> {
    input_axis: Axis,
    steps: Pipeline,
    operations: Arc<[Operation<T>]>,
}

/// Working memory for [`Plan::apply`], from [`Plan::scratch`]. It carries nothing from one call to
/// the next. Any plan can use it: one that needs more room enlarges it, once.
#[derive(Clone, Debug, Default)]
pub struct Scratch<T: Real = f64> {
    pub(super) stages: [Vec<T>; 2],
    work: Vec<f64>,
}

impl<T: Real> Scratch<T> {
    /// Empty memory, which grows in its first use.
    pub fn new() -> Self {
        Self::default()
    }

    /// Shows up a step that reads its scratch before it writes it.
    #[cfg(feature = "std")]
    pub(crate) fn fill_with_nan(&mut self) {
        self.work.fill(f64::NAN);
    }
}

impl<T: Real> Plan<T> {
    /// Plans steps that have nothing left to learn.
    pub(super) fn new(input_axis: Axis, steps: Pipeline) -> Result<Self, Error> {
        let mut operations: Vec<Operation<T>> = Vec::new();
        for step in steps.steps() {
            let axis = operations.last().map_or(&input_axis, Operation::output_axis);
            operations.push(step.plan(axis)?);
        }
        let plan = Self { input_axis, steps, operations: operations.into() };
        plan.check_scratch(1)?;
        Ok(plan)
    }

    /// The same plan for `f32` or `f64` spectra.
    ///
    /// # Errors
    /// None in practice: the steps are planned again, and passed their checks before.
    pub fn cast<U: Real>(&self) -> Result<Plan<U>, Error> {
        Plan::new(self.input_axis.clone(), self.steps.clone())
    }

    /// The axis that spectra must be on.
    pub fn input_axis(&self) -> &Axis {
        &self.input_axis
    }

    /// The axis of the results.
    pub fn output_axis(&self) -> &Axis {
        self.operations.last().map_or(&self.input_axis, Operation::output_axis)
    }

    /// The steps, with what they have learned.
    pub fn steps(&self) -> &Pipeline {
        &self.steps
    }

    /// What the results measure, if the spectra measure `input`.
    ///
    /// # Errors
    /// [`Error::WrongQuantity`] if a step converts from another quantity.
    pub fn output_quantity(&self, input: Quantity) -> Result<Quantity, Error> {
        self.steps.steps().iter().try_fold(input, |quantity, step| step.output_quantity(quantity))
    }

    /// The input points that a result leans on most, in order: those that the first [`Line`](crate::Line)
    /// step takes its end values from, or else those at the two ends of the output.
    pub fn end_points(&self) -> Vec<usize> {
        let input = self.input_axis.view();
        let steps = self.steps.steps();
        let line = steps.iter().zip(&*self.operations).find_map(|(step, operation)| match step {
            Step::Line(line) => Some((operation.output_axis(), line.window())),
            _ => None,
        });
        let (range, window) = line.unwrap_or((self.output_axis(), 1));
        // After a change of unit, positions no longer lead back to the input.
        let same_unit = !steps.iter().any(|step| matches!(step, Step::ConvertAxis(_)));
        let ends = [(range.view().first(), 0), (range.view().last(), input.len() - 1)];
        let around = |(position, otherwise): (f64, usize)| {
            let end = input.nearest(position).ok().filter(|_| same_unit).unwrap_or(otherwise);
            let first = end.saturating_sub(window / 2).min(input.len().saturating_sub(window));
            first..input.len().min(first + window)
        };
        ends.into_iter()
            .flat_map(around)
            .collect::<alloc::collections::BTreeSet<_>>()
            .into_iter()
            .collect()
    }

    /// Working memory for [`apply`](Self::apply).
    pub fn scratch(&self) -> Scratch<T> {
        let mut scratch = Scratch::default();
        self.reserve(&mut scratch, 1);
        scratch
    }

    /// Runs the steps on one spectrum, and allocates nothing.
    ///
    /// A bare slice has no axis to check; [`apply_spectrum`](Self::apply_spectrum) checks it.
    /// Values that a first `crop` or `resample` step never reads may be NaN.
    ///
    /// # Errors
    /// [`SpectrumError`]: a wrong length, a value that is not finite, or a spectrum that a step is
    /// not defined for. If the lengths were right, `output` then holds NaN.
    pub fn apply(
        &self,
        input: &[T],
        output: &mut [T],
        scratch: &mut Scratch<T>,
    ) -> Result<Remarks, SpectrumError> {
        CoreError::check_length("the spectrum", self.input_axis.len(), input.len())?;
        CoreError::check_length("the output", self.output_axis().len(), output.len())?;
        let mut statuses = [Ok(Remarks::default())];
        self.reserve(scratch, 1);
        self.run_rows(input, output, &mut statuses, scratch);
        statuses[0]
    }

    /// Runs the steps on one spectrum, and allocates the result.
    ///
    /// # Errors
    /// As [`apply`](Self::apply), and for a spectrum on another axis.
    pub fn apply_spectrum<'a>(
        &self,
        spectrum: impl Into<SpectrumView<'a, T>>,
    ) -> Result<(Spectrum<T>, Remarks), SpectrumError> {
        let spectrum = spectrum.into();
        self.input_axis.view().check_same(spectrum.axis())?;
        let mut output = Spectrum::from_fn(self.output_axis(), |_| T::zero());
        let remarks = self.apply(spectrum.values(), output.values_mut(), &mut self.scratch())?;
        Ok((output, remarks))
    }

    /// Each step as firmware would run it, with its tolerance for rounding, or else the step that it cannot run.
    #[doc(hidden)]
    pub fn stages(&self) -> impl Iterator<Item = Result<(Layout, &[T], Option<T>), &Step>> {
        self.operations
            .iter()
            .zip(self.steps.steps())
            .map(|(operation, step)| operation.stage().ok_or(step))
    }

    /// The input points that are read, and so must be finite. A first `crop`, `line` or `resample`
    /// step reads only some.
    pub fn reads(&self) -> core::ops::Range<usize> {
        self.operations.first().and_then(Operation::reads).unwrap_or(0..self.input_axis.len())
    }

    pub(super) fn may_overflow(&self) -> bool {
        self.operations.last().is_none_or(|last| !last.stays_finite())
    }

    /// How many spectra should go through the steps together.
    pub(super) fn rows_at_once(&self) -> usize {
        self.operations.iter().map(Operation::rows_at_once).max().unwrap_or(1)
    }

    /// For this many spectra at once: the length of a result between two steps, and that of a step's work.
    fn scratch_lengths(&self, rows: usize) -> (usize, usize) {
        let between =
            self.operations.iter().rev().skip(1).map(|operation| operation.output_axis().len());
        let work = self.operations.iter().map(|operation| operation.work_len(rows));
        (rows * between.max().unwrap_or(0), work.max().unwrap_or(0))
    }

    pub(super) fn check_scratch(&self, rows: usize) -> Result<(), CoreError> {
        let (stage_len, work_len) = self.scratch_lengths(rows);
        let work_bytes = work_len.saturating_mul(size_of::<f64>());
        let bytes = work_bytes.saturating_add(stage_len.saturating_mul(2 * size_of::<T>()));
        CoreError::check_memory("the steps' scratch", bytes)
    }

    pub(super) fn reserve(&self, scratch: &mut Scratch<T>, rows: usize) {
        let (stage_len, work_len) = self.scratch_lengths(rows);
        for stage in &mut scratch.stages {
            stage.resize(stage.len().max(stage_len), T::zero());
        }
        scratch.work.resize(scratch.work.len().max(work_len), 0.0);
    }

    /// Takes one spectrum for each status through every step, while they are in cache.
    pub(super) fn run_rows(
        &self,
        input: &[T],
        output: &mut [T],
        statuses: &mut [Status],
        scratch: &mut Scratch<T>,
    ) {
        let rows = statuses.len();
        let mut width = self.input_axis.len();
        let read = self.reads();
        for (status, spectrum) in statuses.iter_mut().zip(input.chunks(width)) {
            *status = match CoreError::check_finite("the spectrum", &spectrum[read.clone()]) {
                Err(CoreError::NotFinite { what, index, value, .. }) => {
                    Err(CoreError::not_finite(what, index + read.start, value).into())
                }
                _ => Ok(Remarks::default()),
            };
        }

        if self.operations.is_empty() {
            output.copy_from_slice(input);
        }
        let [from, to] = &mut scratch.stages;
        let (mut from, mut to) = (from.as_mut_slice(), to.as_mut_slice());
        for (index, operation) in self.operations.iter().enumerate() {
            let input = if index == 0 { input } else { &from[..rows * width] };
            width = operation.output_axis().len();
            let output = if index + 1 == self.operations.len() {
                &mut *output
            } else {
                &mut to[..rows * width]
            };
            operation.run(Rows { input, output, statuses }, &mut scratch.work);
            core::mem::swap(&mut from, &mut to);
        }

        let may_overflow = self.may_overflow();
        for (status, result) in statuses.iter_mut().zip(output.chunks_mut(width)) {
            if may_overflow
                && status.is_ok()
                && CoreError::check_finite("the result", result).is_err()
            {
                *status = Err(CoreError::Overflow.into());
            }
            if status.is_err() {
                result.fill(T::nan());
            }
        }
    }
}

impl<T: Real> fmt::Debug for Plan<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Plan({} on {})", self.steps, self.input_axis.view().summary())
    }
}

impl<T: Real> PartialEq for Plan<T> {
    fn eq(&self, other: &Self) -> bool {
        self.input_axis == other.input_axis && self.steps == other.steps
    }
}

#[cfg(feature = "serde")]
#[derive(serde::Serialize, serde::Deserialize)]
struct Stored {
    axis: Axis,
    steps: Pipeline,
}

#[cfg(feature = "serde")]
impl<T: Real> From<Plan<T>> for Stored {
    fn from(plan: Plan<T>) -> Self {
        Self { axis: plan.input_axis, steps: plan.steps }
    }
}

#[cfg(feature = "serde")]
impl<T: Real> TryFrom<Stored> for Plan<T> {
    type Error = Error;

    fn try_from(stored: Stored) -> Result<Self, Error> {
        stored.steps.plan(&stored.axis)
    }
}
