use spectra_core::vector;

use super::checks;
use super::standards::Standards;
use crate::error::unless_cancelled;
use crate::steps::widened;
use crate::{
    Band, BandResponse, CalibrationWarning, DetectionLimits, Error, Findings, GridSearch, Model,
    Propagation, Real, Searched, Spectra, StraightLine,
};

/// A calibration or a search, with its test, its figures of merit and the checks of all three. It
/// is all that `spectra calibrate` does, and `spectra_report::calibration::study` draws its result.
///
/// ```
/// use spectra_calibration::{Calibration, Folds, Study};
///
/// # let meat = spectra_io::read(spectra_testkit::shipped_data("tecator.csv"))?;
/// let (training, test) = (meat.select(0..129)?, meat.select(129..215)?);
/// let pls = Calibration::pls().folds(Folds::default().duplicates_together());
/// let findings = Study::of(pls).test_on(&test).noise_sd(1e-4).run(&training, "fat_pct")?;
/// for warning in &findings.warnings {
///     println!("{warning}");
/// }
/// assert!(findings.tested.is_some_and(|tested| tested.accuracy.rmse < 3.5));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Study<'a, T: Real = f64> {
    search: GridSearch,
    test: Option<&'a Spectra<T>>,
    blank: Option<Blank<'a, T>>,
    linear_range_only: bool,
}

/// What tells the scatter of a blank's result.
#[derive(Clone, Copy, Debug)]
enum Blank<'a, T: Real> {
    Measured(&'a Spectra<T>),
    NoiseSd(f64),
}

impl<'a, T: Real> Study<'a, T> {
    /// The study of a [`Calibration`](crate::Calibration), or of the best point of a [`GridSearch`].
    pub fn of(search: impl Into<GridSearch>) -> Self {
        Self { search: search.into(), test: None, blank: None, linear_range_only: false }
    }

    /// Tests the model on these samples, and warns of any that it was also trained on.
    pub fn test_on(self, test: &'a Spectra<T>) -> Self {
        Self { test: Some(test), ..self }
    }

    /// Finds the limits of detection [from these blanks](Model::detection_limits_from_blanks).
    pub fn blanks(self, blanks: &'a Spectra<T>) -> Self {
        Self { blank: Some(Blank::Measured(blanks)), ..self }
    }

    /// Finds them instead [from this noise](Model::detection_limits_from_noise) in each raw channel
    /// of the standard with the least amount, taking the reference values as exact.
    pub fn noise_sd(self, sd: f64) -> Self {
        Self { blank: Some(Blank::NoiseSd(sd)), ..self }
    }

    /// For a line on one band: fits again without the standards above its
    /// [linear range](StraightLine::fit_linear_range).
    pub fn within_linear_range(self) -> Self {
        Self { linear_range_only: true, ..self }
    }

    /// Fits the column `target` of `training`, and works out all that was asked for.
    ///
    /// # Errors
    /// As [`GridSearch::fit`]; [`Error::TestSet`]; [`Error::Blanks`]; for the linear range,
    /// [`Error::NoBand`] or as [`StraightLine::fit_linear_range`]; for a noise level, as
    /// [`Model::detection_limits_from_noise`].
    pub fn run(&self, training: &Spectra<T>, target: &str) -> Result<Findings, Error> {
        unless_cancelled(self.findings(&*widened(training)?, target))
    }

    fn findings(&self, training: &Spectra, target: &str) -> Result<Findings, Error> {
        let (searched, standards) = self.fit(training, target)?;
        let model = &searched.model;
        let mut warnings = checks::of_training(model.validation());
        warnings.extend(checks::of_search(&searched));

        let band = match best_band(&searched) {
            Some(band) => Some(band_response(band, &standards, &mut warnings)?),
            None => None,
        };
        let detection_limits = self.detection_limits(model, &standards)?;
        let mut tested = None;
        if let Some(test) = self.test {
            let test = &*widened(test)?;
            let found = model.test(test).map_err(|cause| Error::TestSet(cause.into()))?;
            warnings.extend(checks::of_test(training, test, &found));
            tested = Some(found);
        }
        Ok(Findings {
            sensitivity: model.linear().map(|it| 1.0 / vector::norm(it.coefficients().row(0))),
            selectivity: standards.mean_selectivity(model),
            model: searched.model,
            trials: searched.trials,
            best: searched.best,
            standards: standards.raw,
            processed: standards.processed,
            band,
            detection_limits,
            tested,
            warnings,
        })
    }

    fn fit(&self, training: &Spectra, target: &str) -> Result<(Searched, Standards), Error> {
        let fit = |training: &Spectra| {
            let searched = self.search.fit(training, target)?;
            Standards::of(&searched.model, training).map(|standards| (searched, standards))
        };
        let (searched, standards) = fit(training)?;
        if !self.linear_range_only {
            return Ok((searched, standards));
        }
        fit(&standards.within_linear_range(best_band(&searched).ok_or(Error::NoBand)?)?)
    }

    fn detection_limits(
        &self,
        model: &Model,
        standards: &Standards,
    ) -> Result<Option<DetectionLimits>, Error> {
        let limits = match self.blank {
            None => return Ok(None),
            Some(Blank::Measured(blanks)) => model
                .detection_limits_from_blanks(&*widened(blanks)?)
                .map_err(|cause| Error::Blanks(cause.into())),
            Some(Blank::NoiseSd(sd)) => {
                let noise = Propagation::new().noise_sd(sd);
                model.detection_limits_from_noise(standards.lowest()?, &noise, 0.0)
            }
        };
        limits.map(Some)
    }
}

fn best_band(searched: &Searched) -> Option<Band> {
    searched.trials[searched.best].calibration.band_read()
}

fn band_response(
    band: Band,
    standards: &Standards,
    warnings: &mut Vec<CalibrationWarning>,
) -> Result<BandResponse, Error> {
    let responses = standards.responses(band)?;
    let line = StraightLine::fit_linear_range(&standards.amounts, &responses);
    match &line {
        Err(cause) => warnings.push(CalibrationWarning::NoLinearRange { cause: cause.to_string() }),
        Ok(line) if line.samples < responses.len() => {
            warnings.push(CalibrationWarning::BeyondLinearRange { top: line.range.1 });
        }
        Ok(_) => {}
    }
    Ok(BandResponse { band, responses, line: line.ok() })
}
