use std::ops::Range;
use std::sync::atomic::{AtomicUsize, Ordering};

use spectra_core::{Matrix, MatrixView, parallel};
use spectra_preprocess::{Processed, Remarks};

use super::outcomes::Outcome;
use crate::error::unless_cancelled;
use crate::steps::{Denoised, Denoiser, IntakeScratch};
use crate::{
    CoreError, Error, Model, Prediction, Progress, Real, Spectra, SpectraView, SpectrumError,
    SpectrumView, Task,
};

const SPECTRA_PER_TASK: usize = 64;

/// Working memory for [`Model::predict_values`]. It carries nothing from one call to the next, and
/// any model can use it: one that needs more room enlarges it, once.
#[derive(Clone, Debug, Default)]
pub struct Scratch {
    intake: IntakeScratch,
    regression: Vec<f64>,
}

impl Scratch {
    /// Empty memory, which grows in its first use.
    pub fn new() -> Self {
        Self::default()
    }
}

impl Model {
    /// Predicts from a raw spectrum, given as `f32` or `f64`: the amount, its interval, T², Q and
    /// the outlier verdict. [`Calibration::fit`](crate::Calibration::fit) gives the equations.
    ///
    /// ```
    /// # let meat = spectra_io::read(spectra_testkit::shipped_data("tecator.csv"))?;
    /// let model = spectra_calibration::Calibration::pls().fit(&meat.select(0..129)?, "protein_pct")?;
    /// let found = model.predict(meat.spectrum(150)?)?;
    /// assert!(found.lower < found.value && found.value < found.upper);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Core`] for another axis, which names both; [`Error::Spectrum`] for NaN, or a
    /// spectrum that a step refuses.
    pub fn predict<'a, T: Real>(
        &self,
        spectrum: impl Into<SpectrumView<'a, T>>,
    ) -> Result<Prediction, Error> {
        let spectrum = spectrum.into();
        self.axis().view().check_same(spectrum.axis())?;
        Ok(self.predict_values(spectrum.values(), &mut Scratch::default())?)
    }

    /// As [`predict`](Self::predict), for a bare slice, which has no axis to check. After the first
    /// call with a scratch, it allocates nothing, unless the model fits peaks or a low-rank estimate.
    ///
    /// ```
    /// use spectra_calibration::{Model, Scratch};
    ///
    /// # let model = Model::from_bytes(spectra_testkit::STORED_MODEL)?;
    /// # let meat = spectra_io::read(spectra_testkit::shipped_data("tecator.csv"))?;
    /// let mut scratch = Scratch::new();
    /// for values in meat.matrix().iter_rows() {
    ///     let found = model.predict_values(values, &mut scratch)?;
    ///     assert!(found.lower < found.value && found.value < found.upper);
    /// }
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// A wrong length, NaN, or a spectrum that a step refuses.
    pub fn predict_values<T: Real>(
        &self,
        values: &[T],
        scratch: &mut Scratch,
    ) -> Result<Prediction, SpectrumError> {
        let (processed, remarks) = self.intake.prepare(values, &mut scratch.intake)?;
        let Some(denoiser) = &self.denoiser else {
            return self.regress(processed, remarks, &mut scratch.regression);
        };
        let denoised = denoiser.apply_to_checked(MatrixView::from_row(processed))?;
        self.regress_denoised(&denoised, 0, remarks, &mut scratch.regression)
    }

    fn regress(
        &self,
        spectrum: &[f64],
        remarks: Remarks,
        scratch: &mut Vec<f64>,
    ) -> Result<Prediction, SpectrumError> {
        let estimator = &*self.regression.estimator;
        scratch.resize(estimator.scratch_len(spectrum.len()), 0.0);
        let mut found = estimator.estimate(spectrum, self.interval, self.limits, scratch)?;
        found.converged &= !remarks.unconverged;
        Ok(found)
    }

    fn regress_denoised(
        &self,
        denoised: &Denoised,
        row: usize,
        remarks: Remarks,
        scratch: &mut Vec<f64>,
    ) -> Result<Prediction, SpectrumError> {
        let mut found = self.regress(denoised.values.row(row), remarks, scratch)?;
        found.q += denoised.removed[row];
        found.outlier |= found.q > self.limits.q;
        found.converged &= denoised.converged;
        Ok(found)
    }

    /// A batch that shares one low-rank estimate.
    fn predict_together<T: Real>(
        &self,
        denoiser: &Denoiser,
        spectra: SpectraView<'_, T>,
    ) -> Result<Vec<Result<Prediction, SpectrumError>>, Error> {
        let wide: Matrix = spectra.matrix().try_cast("a copy of the spectra")?;
        let Processed { spectra: processed, report, .. } =
            self.plan().apply_batch(SpectraView::new(spectra.axis(), wide.as_slice())?)?;
        let good = report.good_rows();
        let mut scratch = Vec::new();
        let denoised = denoiser.apply(processed.view().select_rows(&good)?.view())?;
        let predict = |row| {
            self.regress_denoised(
                &denoised,
                good.partition_point(|&good| good < row),
                report.status(row)?,
                &mut scratch,
            )
        };
        Ok((0..spectra.len()).map(predict).collect())
    }

    /// The value of each spectrum of a set that must be complete.
    pub(crate) fn values_of(&self, spectra: &Spectra) -> Result<Vec<f64>, Error> {
        let found = self.predict_set(spectra)?.into_iter().enumerate();
        found
            .map(|(row, found)| {
                found
                    .map(|found| found.value)
                    .map_err(|cause| Error::in_sample(spectra, row, cause))
            })
            .collect()
    }

    /// Predicts each spectrum of a set. A bad one gets its error, and the rest go on. Under a
    /// [`Control`](crate::Control), it reports its spectra and can be cancelled.
    ///
    /// # Errors
    /// [`Error::Core`] for another axis; [`Error::WrongQuantity`].
    pub fn predict_set<T: Real>(
        &self,
        spectra: &Spectra<T>,
    ) -> Result<Vec<Result<Prediction, SpectrumError>>, Error> {
        self.predict_set_with_progress(spectra, &|_, _| ())
    }

    /// As [`predict_set`](Self::predict_set), telling `progress` how many spectra are done.
    ///
    /// # Errors
    /// As [`predict_set`](Self::predict_set).
    pub fn predict_set_with_progress<T: Real>(
        &self,
        spectra: &Spectra<T>,
        progress: Progress<'_>,
    ) -> Result<Vec<Result<Prediction, SpectrumError>>, Error> {
        self.intake.check_quantity(spectra.quantity())?;
        self.run_batch(spectra.view(), progress)
    }

    /// As [`predict_set`](Self::predict_set), for borrowed spectra or the pixels of a cube.
    ///
    /// # Errors
    /// [`Error::Core`] for another axis.
    pub fn predict_batch<'a, T: Real>(
        &self,
        spectra: impl Into<SpectraView<'a, T>>,
    ) -> Result<Vec<Result<Prediction, SpectrumError>>, Error> {
        self.run_batch(spectra.into(), &|_, _| ())
    }

    fn run_batch<T: Real>(
        &self,
        spectra: SpectraView<'_, T>,
        progress: Progress<'_>,
    ) -> Result<Vec<Result<Prediction, SpectrumError>>, Error> {
        self.axis().view().check_same(spectra.axis())?;
        if let Some(denoiser) = self.denoiser.as_ref().filter(|denoiser| denoiser.together) {
            return unless_cancelled(self.predict_together(denoiser, spectra));
        }
        let total = spectra.len();
        CoreError::check_memory("the predictions", total.saturating_mul(2 * size_of::<Outcome>()))?;
        let task = Task::begin("predicting", total);
        let done = AtomicUsize::new(0);
        let predict_block = |scratch: &mut Scratch, rows: Range<usize>| {
            let mut found = Vec::with_capacity(rows.len());
            for row in rows {
                Task::checkpoint()?;
                found.push(self.predict_values(spectra.matrix().row(row), scratch));
            }
            progress(done.fetch_add(found.len(), Ordering::Relaxed) + found.len(), total);
            task.advance(found.len()).map(|()| found)
        };
        let per_task = if self.fits_each_spectrum() { 1 } else { SPECTRA_PER_TASK };
        let blocks = parallel::blocks(total, per_task);
        let parts = parallel::map_with(blocks, Scratch::default, predict_block);
        Ok(parts.into_iter().collect::<Result<Vec<_>, _>>()?.concat())
    }
}
