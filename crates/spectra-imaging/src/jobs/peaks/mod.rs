//! Peak fits of any number of spectra.

mod doubts;
mod layout;
mod results;
mod rows;

use doubts::Doubts;
use layout::Layout;
pub use layout::PeakMeasure;
pub use results::PeakResults;
use spectra_core::ChunkSink;
use spectra_fit::{FittedSpectra, PeakBatchPlan, PeakFit};

use super::copy::pour;
use crate::{Chunk, Driver, JobError, Matrix, Spectra};

impl Driver<'_> {
    /// Fits peaks in each spectrum, with the results of [`PeakFit::fit_batch`] on all the sound
    /// spectra. Finding the bands takes up to four passes before the one that fits.
    ///
    /// `residuals` gets each spectrum less its fit, on the driver's axis, with NaN where there is
    /// no fit.
    ///
    /// ```
    /// use spectra_fit::{Line, PeakFit, Shape};
    /// use spectra_imaging::{Axis, Cube, Driver, Matrix, PeakMeasure, Spectra};
    ///
    /// let band = Line::gaussian(1.0, 20.0, 6.0)?;
    /// let values = Matrix::from_fn(2, 41, |pixel, x| (pixel + 1) as f64 * band.at(x as f64));
    /// let cube = Cube::new(Spectra::new(Axis::channels(41)?, values)?, 1, 2)?;
    /// let found = Driver::new(&cube)?.fit_peaks(&PeakFit::new(Shape::Gaussian), None)?;
    /// let heights = found.map(0, PeakMeasure::Height)?;
    /// assert!((heights.matrix()[(0, 1)] - 2.0).abs() < 1e-6 && found.warnings().is_empty());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// [`JobError::Fit`] as for [`PeakFit::learn`]; [`JobError::NoUsableSpectrum`];
    /// [`JobError::Sink`]; as [`tabulate`](Self::tabulate).
    pub fn fit_peaks(
        &self,
        settings: &PeakFit,
        mut residuals: Option<&mut dyn ChunkSink>,
    ) -> Result<PeakResults, JobError> {
        let plan = self.survey(settings)?;
        let layout = Layout::of(&plan);
        let mut doubts = Doubts::new(self);
        let table = self.tabulate("fitting", layout.columns(), |chunk, findings| {
            let found = plan.fit(chunk.sound())?;
            for (at, fit) in found.fits().iter().enumerate() {
                match fit {
                    Ok(fit) => {
                        findings.set(at, layout.numbers(fit))?;
                        if !fit.summary().stop.is_converged() {
                            findings.unconverged(at)?;
                        }
                    }
                    Err(cause) => findings.fail(at, cause)?,
                }
            }
            doubts.add(chunk, &found);
            match &mut residuals {
                Some(sink) => pour(&residuals_of(chunk, &found)?, *sink),
                None => Ok(()),
            }
        })?;
        let mut warnings = table.tally().warnings();
        warnings.extend(doubts.warnings(self, settings));
        Ok(PeakResults { plan, layout, table, warnings })
    }

    fn survey(&self, settings: &PeakFit) -> Result<PeakBatchPlan, JobError> {
        let mut survey = settings.survey(self.axis())?;
        loop {
            let tally = self.each("finding the bands", |chunk| {
                survey.add(chunk.sound()).map_err(JobError::from)
            })?;
            tally.check_usable()?;
            if let Some(plan) = survey.end_pass()? {
                return Ok(plan);
            }
        }
    }
}

fn residuals_of(chunk: Chunk<'_>, found: &FittedSpectra) -> Result<Spectra, JobError> {
    let sound = chunk.sound();
    let mut left = Matrix::try_zeros("the residuals", sound.len(), sound.axis().len())?;
    for ((left, spectrum), fit) in left.iter_rows_mut().zip(sound.view().iter()).zip(found.fits()) {
        match fit {
            Ok(fit) => left.copy_from_slice(&fit.residuals(spectrum)),
            Err(_) => left.fill(f64::NAN),
        }
    }
    chunk.spread(sound.axis(), left.view())
}
