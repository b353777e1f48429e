//! What planning makes of a step.

use alloc::boxed::Box;
use alloc::sync::Arc;
use core::ops::Range;

use crate::kernels::{Kind, Layout, Stage};
use crate::{Axis, Real, Remarks, SpectrumError, kernels};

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
            // Only the small variant is touched, as copying a whole status is slow too.
            match work(&self.input[row * from..][..from], &mut self.output[row * to..][..to]) {
                Ok(remarks) => *earlier = earlier.and(remarks),
                Err(error) => *status = Err(error),
            }
        }
    }
}

type Work<T> = dyn Fn(&mut Rows<'_, T>, &mut [f64]) + Send + Sync;

pub(crate) struct Operation<T> {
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
    /// Works on several spectra together, with `work_len` of scratch for one and `batch_work_len` for more.
    pub fn on_rows(
        output_axis: &Axis,
        rows_at_once: usize,
        [work_len, batch_work_len]: [usize; 2],
        work: impl Fn(&mut Rows<'_, T>, &mut [f64]) + Send + Sync + 'static,
    ) -> Self {
        let (work, output_axis) = (Box::new(work), output_axis.clone());
        Self {
            work,
            output_axis,
            reads: None,
            work_len,
            batch_work_len,
            rows_at_once,
            rounding: None,
            stage: None,
        }
    }

    /// Works on one spectrum at a time, with `work_len` of scratch, and may have remarks.
    pub fn with_scratch(
        output_axis: &Axis,
        work_len: usize,
        work: impl Fn(&[T], &mut [T], &mut [f64]) -> Status + Send + Sync + 'static,
    ) -> Self {
        Self::on_rows(output_axis, 1, [work_len; 2], move |rows, scratch| {
            rows.each_good(|input, output| work(input, output, &mut scratch[..work_len]));
        })
    }

    /// Works on one spectrum at a time.
    pub fn new(
        output_axis: &Axis,
        work: impl Fn(&[T], &mut [T]) -> Result<(), SpectrumError> + Send + Sync + 'static,
    ) -> Self {
        Self::with_scratch(output_axis, 0, move |input, output, _| {
            work(input, output).map(|()| Remarks::default())
        })
    }

    /// Changes one spectrum at a time in place.
    pub fn in_place(
        axis: &Axis,
        work: impl Fn(&mut [T]) -> Result<(), SpectrumError> + Send + Sync + 'static,
    ) -> Self {
        Self::new(axis, move |input, output| {
            output.copy_from_slice(input);
            work(output)
        })
    }

    /// Runs a [`Stage`], which firmware can do too. `parts` are its coefficients, in order.
    pub fn staged(
        kind: Kind,
        (input_axis, output_axis): (&Axis, &Axis),
        sizes: &[usize],
        parts: &[&[f64]],
    ) -> Result<Self, spectra_core::Error> {
        let misfit = spectra_core::Error::Unsuitable("the step's coefficients do not fit its axes");
        let (layout, coefficients) = Self::describe(kind, (input_axis, output_axis), sizes, parts);
        Stage::new(layout, &coefficients).ok_or(misfit)?;
        let stage = Some((layout, Arc::clone(&coefficients)));
        let operation = Self::with_scratch(output_axis, 0, move |input, output, work| {
            Stage::new(layout, &coefficients).ok_or(misfit)?.apply(input, output, work)
        });
        Ok(Self { stage, ..operation })
    }

    /// Declares the stage that gives the same result for one spectrum.
    pub fn equal_to(self, kind: Kind, sizes: &[usize], coefficients: &[f64]) -> Self {
        let axes = (&self.output_axis, &self.output_axis);
        Self { stage: Some(Self::describe(kind, axes, sizes, &[coefficients])), ..self }
    }

    fn describe(
        kind: Kind,
        axes: (&Axis, &Axis),
        sizes: &[usize],
        parts: &[&[f64]],
    ) -> (Layout, Arc<[T]>) {
        let sizes = core::array::from_fn(|at| sizes.get(at).copied().unwrap_or(0));
        let coefficients = parts.iter().copied().flatten().map(|&value| T::of(value)).collect();
        (Layout { kind, inputs: axes.0.len(), outputs: axes.1.len(), sizes }, coefficients)
    }

    /// The stage with its coefficients and its tolerance for rounding, if there is one.
    pub fn stage(&self) -> Option<(Layout, &[T], Option<T>)> {
        self.stage.as_ref().map(|(layout, coefficients)| (*layout, &**coefficients, self.rounding))
    }

    /// Declares that only these points of the input are read.
    pub fn reading(self, points: Range<usize>) -> Self {
        Self { reads: Some(points), ..self }
    }

    /// Declares that the result can be nothing but rounding error, of up to `gain` times that of
    /// the input; see [`kernels::flush_rounding`].
    pub fn cancelling(self, gain: f64) -> Self {
        Self { rounding: Some(T::of(gain) * T::epsilon()), ..self }
    }

    /// Whether it checks for overflow itself.
    pub fn stays_finite(&self) -> bool {
        self.stage.as_ref().is_some_and(|(layout, _)| layout.kind == Kind::Snv)
    }

    pub fn output_axis(&self) -> &Axis {
        &self.output_axis
    }

    pub fn reads(&self) -> Option<Range<usize>> {
        self.reads.clone()
    }

    pub fn rows_at_once(&self) -> usize {
        self.rows_at_once
    }

    pub fn work_len(&self, rows: usize) -> usize {
        if rows == 1 { self.work_len } else { self.batch_work_len }
    }

    #[inline]
    pub fn run(&self, mut rows: Rows<'_, T>, scratch: &mut [f64]) {
        (self.work)(&mut rows, scratch);
        if let Some(tolerance) = self.rounding {
            rows.each_good(|input, output| {
                kernels::flush_rounding(input, output, tolerance);
                Ok(Remarks::default())
            });
        }
    }
}
