//! What planning makes of a step.

use alloc::boxed::Box;
use core::ops::Range;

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
            if let Ok(earlier) = *status {
                let found =
                    work(&self.input[row * from..][..from], &mut self.output[row * to..][..to]);
                *status = found.map(|remarks| earlier.and(remarks));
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

    /// Declares that only these points of the input are read.
    pub fn reading(self, points: Range<usize>) -> Self {
        Self { reads: Some(points), ..self }
    }

    /// Declares that the result can be nothing but rounding error, of up to `gain` times that of
    /// the input; see [`kernels::flush_rounding`].
    pub fn cancelling(self, gain: f64) -> Self {
        Self { rounding: Some(T::of(gain) * T::epsilon()), ..self }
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
