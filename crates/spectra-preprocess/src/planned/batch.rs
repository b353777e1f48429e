use alloc::vec::Vec;
use core::sync::atomic::{AtomicUsize, Ordering};

use spectra_core::{Cube, Matrix, parallel};

use super::chain::Chain;
use crate::{
    Error, Plan, Progress, Real, Remarks, Scratch, Spectra, SpectraView, SpectrumError, Task,
};

/// About as many values as one thread takes at a time.
const VALUES_PER_TASK: usize = 1 << 16;

/// The spectra of a batch that need a word, by row. All others went through cleanly.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct BatchReport {
    /// The number of spectra.
    pub rows: usize,
    /// Spectra with no result. Their rows hold NaN.
    pub failures: Vec<(usize, SpectrumError)>,
    /// Spectra with a result and a remark.
    pub remarks: Vec<(usize, Remarks)>,
}

impl BatchReport {
    /// How it went with one spectrum.
    ///
    /// # Errors
    /// Its failure; [`SpectrumError::Core`] for a row that the batch does not have.
    pub fn status(&self, row: usize) -> Result<Remarks, SpectrumError> {
        fn find<V: Copy>(entries: &[(usize, V)], row: usize) -> Option<V> {
            entries.binary_search_by_key(&row, |entry| entry.0).ok().map(|at| entries[at].1)
        }
        spectra_core::Error::check_index("spectrum", row, self.rows)?;
        find(&self.failures, row)
            .map_or_else(|| Ok(find(&self.remarks, row).unwrap_or_default()), Err)
    }

    /// The rows that have a result.
    pub fn good_rows(&self) -> Vec<usize> {
        (0..self.rows).filter(|&row| self.status(row).is_ok()).collect()
    }

    /// The rows where an iterative step stopped at its limit.
    pub fn unconverged_rows(&self) -> Vec<usize> {
        self.remarks
            .iter()
            .filter(|(_, remarks)| remarks.unconverged)
            .map(|&(row, _)| row)
            .collect()
    }
}

/// Preprocessed spectra, in the form that they came in: [`Spectra`], a [`Cube`] or a [`Matrix`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Processed<S = Spectra> {
    /// The results. A set keeps the names and reference columns of the input.
    pub spectra: S,
    /// Which spectra failed, and why.
    pub report: BatchReport,
}

/// Many spectra at once, on threads with the `threads` feature. Each result equals that of
/// [`apply`](Self::apply). A bad spectrum gets a row of NaN and an entry in the [`BatchReport`],
/// and the rest go on. Under a `Control`, a batch reports its spectra and can be cancelled.
/// Results for which there is no room give [`TooLarge`](crate::CoreError::TooLarge).
impl<T: Real> Plan<T> {
    /// Runs the steps on a set, and keeps its names and reference columns.
    ///
    /// ```
    /// use spectra_preprocess::{Axis, Matrix, Pipeline, Snv, Spectra};
    ///
    /// let one_is_flat = Matrix::from_rows([[1.0, 2.0, 3.0], [5.0, 5.0, 5.0]])?;
    /// let spectra = Spectra::new(Axis::channels(3)?, one_is_flat)?;
    /// let found = Pipeline::new().then(Snv).plan::<f64>(spectra.axis())?.apply_set(&spectra)?;
    /// assert_eq!(found.report.good_rows(), [0]);
    /// assert!(found.report.status(1).is_err() && found.spectra.matrix()[(1, 0)].is_nan());
    /// assert!(found.report.status(2).is_err(), "there is no such row");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Core`] for another axis; [`Error::WrongQuantity`].
    pub fn apply_set(&self, spectra: &Spectra<T>) -> Result<Processed<Spectra<T>>, Error> {
        self.apply_set_with_progress(spectra, &|_, _| ())
    }

    /// As [`apply_set`](Self::apply_set), telling `progress` how many spectra are done.
    ///
    /// # Errors
    /// As [`apply_set`](Self::apply_set).
    pub fn apply_set_with_progress(
        &self,
        spectra: &Spectra<T>,
        progress: Progress<'_>,
    ) -> Result<Processed<Spectra<T>>, Error> {
        let quantity = self.output_quantity(spectra.quantity())?;
        let mut values = self.room_for(spectra.len())?;
        let report = self.run_batch(spectra.view(), values.as_mut_slice(), progress)?;
        let spectra =
            spectra.with_values(self.output_axis().clone(), values)?.with_quantity(quantity);
        Ok(Processed { spectra, report })
    }

    /// Runs the steps on every pixel. The report counts pixels row by row.
    ///
    /// # Errors
    /// As [`apply_set`](Self::apply_set).
    pub fn apply_cube(&self, cube: &Cube<T>) -> Result<Processed<Cube<T>>, Error> {
        let Processed { spectra, report } = self.apply_set(cube.unfold())?;
        Ok(Processed { spectra: Cube::on(cube.grid(), spectra)?, report })
    }

    /// Runs the steps on borrowed spectra, and allocates the results: samples × output channels.
    ///
    /// # Errors
    /// [`Error::Core`] for another axis.
    pub fn apply_batch<'a>(
        &self,
        spectra: impl Into<SpectraView<'a, T>>,
    ) -> Result<Processed<Matrix<T>>, Error> {
        let spectra = spectra.into();
        let mut values = self.room_for(spectra.len())?;
        let report = self.apply_batch_into(spectra, values.as_mut_slice())?;
        Ok(Processed { spectra: values, report })
    }

    /// As [`apply_batch`](Self::apply_batch), into the caller's memory.
    ///
    /// # Errors
    /// [`Error::Core`] for another axis, or an `output` of the wrong length.
    pub fn apply_batch_into<'a>(
        &self,
        spectra: impl Into<SpectraView<'a, T>>,
        output: &mut [T],
    ) -> Result<BatchReport, Error> {
        self.run_batch(spectra.into(), output, &|_, _| ())
    }

    fn room_for(&self, rows: usize) -> Result<Matrix<T>, Error> {
        Ok(Matrix::try_zeros("the preprocessed spectra", rows, self.output_axis().len())?)
    }

    fn run_batch(
        &self,
        spectra: SpectraView<'_, T>,
        output: &mut [T],
        progress: Progress<'_>,
    ) -> Result<BatchReport, Error> {
        self.input_axis().view().check_same(spectra.axis())?;
        let rows = spectra.len();
        let width = self.output_axis().len();
        spectra_core::Error::check_length("the output", rows * width, output.len())?;

        let at_once = self.rows_at_once().min(rows.max(1));
        self.check_scratch(at_once)?;
        let per_task = VALUES_PER_TASK.div_ceil(self.input_axis().len()).next_multiple_of(at_once);
        let blocks = parallel::blocks(rows, per_task).zip(output.chunks_mut(per_task * width));
        let workspace = || {
            let mut scratch = Scratch::default();
            self.reserve(&mut scratch, at_once);
            (scratch, alloc::vec![Ok(Remarks::default()); at_once])
        };
        let chain = Chain::of(self);
        let task = Task::begin("preprocessing", rows);
        let done = AtomicUsize::new(0);

        let parts =
            parallel::map_with(blocks, workspace, |(scratch, statuses), (block, output)| {
                Task::checkpoint()?;
                let mut report = BatchReport::default();
                let mut rest = output;
                for first in block.clone().step_by(at_once) {
                    let [end, next_end] =
                        [1, 2].map(|groups| block.end.min(first + groups * at_once));
                    let [input, next] =
                        [first..end, end..next_end].map(|rows| spectra.matrix().slice_rows(rows));
                    let output;
                    (output, rest) = rest.split_at_mut(input.rows() * width);
                    if let Some(chain) = &chain
                        && chain.run(input.as_slice(), output, [next.as_slice(), rest], scratch)
                    {
                        continue;
                    }
                    Task::checkpoint()?;
                    let statuses = &mut statuses[..input.rows()];
                    self.run_rows(input.as_slice(), output, statuses, scratch);
                    for (row, status) in (first..).zip(statuses) {
                        match status {
                            Ok(remarks) if *remarks == Remarks::default() => {}
                            Ok(remarks) => report.remarks.push((row, *remarks)),
                            Err(error) => report.failures.push((row, *error)),
                        }
                    }
                }
                progress(done.fetch_add(block.len(), Ordering::Relaxed) + block.len(), rows);
                task.advance(block.len()).map(|()| report)
            });

        let mut all = BatchReport { rows, ..BatchReport::default() };
        for part in parts {
            let part = part?;
            all.failures.extend(part.failures);
            all.remarks.extend(part.remarks);
        }
        Ok(all)
    }
}
