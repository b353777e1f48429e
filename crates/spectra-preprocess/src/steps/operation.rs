//! What planning makes of a step.

use alloc::boxed::Box;
use alloc::sync::Arc;
use core::fmt;
use core::ops::Range;

use crate::kernels::{Kind, Layout, Stage};
use crate::{Axis, CoreError, Real, Remarks, SpectrumError, Task, kernels};

pub(crate) type Status = Result<Remarks, SpectrumError>;

/// One spectrum for each status. Those that have already failed are skipped.
pub(crate) struct Rows<'a, T> {
    pub input: &'a [T],
    pub output: &'a mut [T],
    pub statuses: &'a mut [Status],
}

impl<T> Rows<'_, T> {
    fn each_good(&mut self, mut work: impl FnMut(&[T], &mut [T]) -> Status) {
        // One row is the common case, and a division is slow beside a short spectrum's work.
        let rows = self.statuses.len();
        let width = |len| if rows == 1 { len } else { len / rows };
        let (from, to) = (width(self.input.len()), width(self.output.len()));
        for (row, status) in self.statuses.iter_mut().enumerate() {
            let Ok(earlier) = status else { continue };
            // A group of spectra can take seconds in a slow step.
            if rows > 1 && Task::checkpoint().is_err() {
                *status = Err(CoreError::Cancelled.into());
                continue;
            }
            // Only the small variant is touched, as copying a whole status is slow too.
            match work(&self.input[row * from..][..from], &mut self.output[row * to..][..to]) {
                Ok(remarks) => *earlier = earlier.and(remarks),
                Err(error) => *status = Err(error),
            }
        }
    }
}

type Work<T> = dyn Fn(&mut Rows<'_, T>, &mut [f64]) + Send + Sync;

/// A step made ready for one axis: the work that it does on each spectrum, and the axis of the
/// result. [`Preprocessor::plan`](crate::Preprocessor::plan) makes one, and has an example.
///
/// The work gets one finite spectrum of the planned length, and must write every value of the
/// output. It may run on several threads at once, and should allocate nothing. A result that is
/// not finite becomes that spectrum's error.
pub struct Operation<T> {
    work: Box<Work<T>>,
    output_axis: Axis,
    reads: Option<Range<usize>>,
    work_len: usize,
    batch_work_len: usize,
    rows_at_once: usize,
    rounding: Option<T>,
    stage: Option<(Layout, Arc<[T]>)>,
}

impl<T: Real> Operation<T> {
    /// Does `work(input, output)` in the spectrum's own type, `f32` or `f64`.
    pub fn new(
        output_axis: &Axis,
        work: impl Fn(&[T], &mut [T]) -> Result<(), SpectrumError> + Send + Sync + 'static,
    ) -> Self {
        Self::with_scratch(output_axis, 0, move |input, output, _| {
            work(input, output).map(|()| Remarks::default())
        })
    }

    /// Does `work(input, output)` in `f64`, whatever the spectrum's type, at the cost of two copies.
    pub fn in_f64(
        input_axis: &Axis,
        output_axis: &Axis,
        work: impl Fn(&[f64], &mut [f64]) -> Result<(), SpectrumError> + Send + Sync + 'static,
    ) -> Self {
        let inputs = input_axis.len();
        Self::with_scratch(
            output_axis,
            inputs + output_axis.len(),
            move |input, output, scratch| {
                CoreError::check_length("the step's input", inputs, input.len())?;
                let (wide_input, wide_output) = scratch.split_at_mut(inputs);
                copy_converted(input, wide_input);
                work(wide_input, wide_output)?;
                copy_converted(wide_output, output);
                Ok(Remarks::default())
            },
        )
    }

    /// Does `work(input, output, scratch)` with `work_len` values of scratch, which may hold
    /// anything at first. Its [`Remarks`] can say that an iteration did not converge.
    pub fn with_scratch(
        output_axis: &Axis,
        work_len: usize,
        work: impl Fn(&[T], &mut [T], &mut [f64]) -> Result<Remarks, SpectrumError>
        + Send
        + Sync
        + 'static,
    ) -> Self {
        Self::on_rows(output_axis, 1, [work_len; 2], move |rows, scratch| {
            rows.each_good(|input, output| work(input, output, &mut scratch[..work_len]));
        })
    }

    /// Declares that the result can be nothing but rounding error, as a baseline leaves of a
    /// constant spectrum. A result that is everywhere within `gain` roundings of the input becomes
    /// exactly 0, so that a later normalisation refuses it instead of enlarging it.
    #[must_use]
    pub fn cancelling(self, gain: f64) -> Self {
        Self { rounding: Some(T::of(gain) * T::epsilon()), ..self }
    }

    /// Works on several spectra together, with `work_len` of scratch for one and `batch_work_len` for more.
    pub(crate) fn on_rows(
        output_axis: &Axis,
        rows_at_once: usize,
        [work_len, batch_work_len]: [usize; 2],
        work: impl Fn(&mut Rows<'_, T>, &mut [f64]) + Send + Sync + 'static,
    ) -> Self {
        Self {
            work: Box::new(work),
            output_axis: output_axis.clone(),
            reads: None,
            work_len,
            batch_work_len,
            rows_at_once,
            rounding: None,
            stage: None,
        }
    }

    /// Changes one spectrum at a time in place.
    pub(crate) fn in_place(
        axis: &Axis,
        work: impl Fn(&mut [T]) -> Result<(), SpectrumError> + Send + Sync + 'static,
    ) -> Self {
        Self::new(axis, move |input, output| {
            output.copy_from_slice(input);
            work(output)
        })
    }

    /// Runs a [`Stage`], which firmware can do too. `parts` are its coefficients, in order.
    pub(crate) fn staged(
        kind: Kind,
        (input_axis, output_axis): (&Axis, &Axis),
        parts: &[&[f64]],
    ) -> Result<Self, CoreError> {
        let misfit = CoreError::Unsuitable("the step's coefficients do not fit its axes");
        let layout = Layout { kind, inputs: input_axis.len(), outputs: output_axis.len() };
        let coefficients = joined(parts);
        Stage::new(layout, &coefficients).ok_or(misfit)?;
        let stage = Some((layout, Arc::clone(&coefficients)));
        let operation = Self::with_scratch(output_axis, 0, move |input, output, work| {
            Stage::new(layout, &coefficients).ok_or(misfit)?.apply(input, output, work)
        });
        Ok(Self { stage, ..operation })
    }

    /// Declares the stage that gives the same result for one spectrum.
    pub(crate) fn equal_to(self, kind: Kind, coefficients: &[f64]) -> Self {
        let points = self.output_axis.len();
        let layout = Layout { kind, inputs: points, outputs: points };
        Self { stage: Some((layout, joined(&[coefficients]))), ..self }
    }

    /// The stage with its coefficients and its tolerance for rounding, if there is one.
    pub(crate) fn stage(&self) -> Option<(Layout, &[T], Option<T>)> {
        self.stage.as_ref().map(|(layout, coefficients)| (*layout, &**coefficients, self.rounding))
    }

    /// Declares that only these points of the input are read.
    pub(crate) fn reading(self, points: Range<usize>) -> Self {
        Self { reads: Some(points), ..self }
    }

    /// Whether it checks for overflow itself.
    pub(crate) fn stays_finite(&self) -> bool {
        self.stage.as_ref().is_some_and(|(layout, _)| layout.kind == Kind::Snv)
    }

    pub(crate) fn output_axis(&self) -> &Axis {
        &self.output_axis
    }

    pub(crate) fn reads(&self) -> Option<Range<usize>> {
        self.reads.clone()
    }

    pub(crate) fn rows_at_once(&self) -> usize {
        self.rows_at_once
    }

    pub(crate) fn work_len(&self, rows: usize) -> usize {
        if rows == 1 { self.work_len } else { self.batch_work_len }
    }

    #[inline]
    pub(crate) fn run(&self, mut rows: Rows<'_, T>, scratch: &mut [f64]) {
        (self.work)(&mut rows, scratch);
        if let Some(tolerance) = self.rounding {
            rows.each_good(|input, output| {
                kernels::flush_rounding(input, output, tolerance);
                Ok(Remarks::default())
            });
        }
    }
}

impl<T> fmt::Debug for Operation<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Operation(onto {})", self.output_axis.view().summary())
    }
}

fn joined<T: Real>(parts: &[&[f64]]) -> Arc<[T]> {
    parts.iter().copied().flatten().map(|&value| T::of(value)).collect()
}

/// Copies as many values as both slices hold.
pub(crate) fn copy_converted<A: Real, B: Real>(from: &[A], to: &mut [B]) {
    to.iter_mut().zip(from).for_each(|(to, from)| *to = B::of(from.widen()));
}
