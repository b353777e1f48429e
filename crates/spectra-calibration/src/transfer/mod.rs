//! Moving a model to a second instrument.

mod standardisation;

use std::collections::BTreeSet;

use spectra_core::{Error as CoreError, parallel, vector};
use spectra_multivariate::distributions::{box_limit, two_sided_t};
pub use standardisation::Standardisation;

use crate::error::unless_cancelled;
use crate::provenance::Provenance;
use crate::steps::Intake;
use crate::{
    Accuracy, CalibrationWarning, Error, Model, Pipeline, Prediction, Spectra, Spectrum, Task,
};

/// The share of the largest squared singular value that damps a fit, from which one is chosen.
const RIDGES: [f64; 6] = [1e-1, 1e-2, 1e-3, 1e-4, 1e-6, 1e-8];
const MOST_FOLDS: usize = 10;
/// Instruments that differ by more than this many times the RMSECV probably saw other samples.
const SUSPECT_DISAGREEMENT: f64 = 2.0;

/// A model for a second instrument, and how well the transfer works.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Transferred {
    /// It takes raw spectra from the second instrument.
    pub model: Model,
    /// The old model's result for each transfer sample on the first instrument.
    pub on_first: Vec<f64>,
    /// The same on the second, where there is a [`before`](Self::before).
    pub on_second: Option<Vec<f64>>,
    /// The results behind [`after`](Self::after).
    pub cross_validated: Vec<f64>,
    /// The old model on the second instrument's spectra, against its results on the first. It is
    /// `None` if the axes differ, or if a spectrum has no result.
    pub before: Option<Accuracy>,
    /// The same after the transfer, with each sample left out of the transfer that it goes through.
    pub after: Accuracy,
    /// The damping that was used; see [`Standardisation::ridge`].
    pub ridge: f64,
    /// Signs that the samples were not the same on both instruments.
    pub warnings: Vec<CalibrationWarning>,
}

impl Model {
    /// Makes a model for a second instrument, from the same samples measured on both. No reference values are needed.
    ///
    /// Rows are paired by name if the two sets have the same names, and otherwise in order. The
    /// axes may differ. A [`Standardisation`] goes in front of the steps. The cross-validated
    /// disagreement between the instruments is added to the interval, and the limit of Q is raised
    /// if transferred spectra need it. [`validation`](Self::validation) still describes the first instrument.
    ///
    /// ```
    /// use spectra_calibration::{Calibration, Standardisation};
    ///
    /// # let first = spectra_testkit::mixtures::Mixtures::simulate(60, 100, 3, 0.002, 1).spectra;
    /// # let mut second = first.clone();
    /// # second.values_mut().iter_mut().for_each(|value| *value = 0.05 + 0.8 * *value);
    /// let model = Calibration::pls().fit(&first, "c1")?;
    /// let moved = model.transfer(&first.select(0..12)?, &second.select(0..12)?, Standardisation::default())?;
    /// assert!(moved.model.test(&second)?.accuracy.rmse < 0.005);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Core`] if `first` is not on the model's axis, or the sets differ in size or have
    /// under 4 samples; [`Error::Sample`] for a bad spectrum; as [`Standardisation::fit`].
    pub fn transfer(
        &self,
        first: &Spectra,
        second: &Spectra,
        standardisation: Standardisation,
    ) -> Result<Transferred, Error> {
        unless_cancelled(self.transferred(first, second, standardisation))
    }

    fn transferred(
        &self,
        first: &Spectra,
        second: &Spectra,
        standardisation: Standardisation,
    ) -> Result<Transferred, Error> {
        CoreError::check_length("the second instrument's samples", first.len(), second.len())?;
        CoreError::check_setting(
            "the number of transfer samples",
            first.len() as f64,
            first.len() >= 4,
            "at least 4",
        )?;
        let second = paired(first, second)?;
        let wanted = self.values_of(first)?;
        standardisation.fit(first, &second)?;

        let ridges = standardisation.ridge.map_or(RIDGES.to_vec(), |ridge| vec![ridge]);
        let task = Task::begin("choosing the damping", ridges.len());
        let trial = |(): &mut (), ridge| {
            let found = self.held_out(first, &second, &standardisation.clone().ridge(ridge))?;
            let values: Vec<f64> = found.iter().map(|found| found.value).collect();
            Ok::<_, Error>((ridge, Accuracy::of(&values, &wanted)?, found))
        };
        let trials = parallel::map_counted(&task, ridges, || (), trial)?;
        let mut trials = trials.into_iter().collect::<Result<Vec<_>, _>>()?;
        // The most damping that is not clearly worse than the best, as for the number of components.
        let errors: Vec<f64> = trials.iter().map(|trial| trial.1.rmse).collect();
        let (ridge, after, found) =
            trials.swap_remove(crate::Choice::Parsimonious.pick(&errors, first.len())? - 1);

        let step = standardisation.ridge(ridge).fit(first, &second)?;
        let steps = Pipeline::new().then(step).then_all(self.plan().steps().clone());
        let plan = steps.plan(second.axis())?;
        let mut model = self.clone();
        model.provenance = Provenance::of(&plan);
        model.intake = Intake { quantity: second.quantity(), plan };
        model.interval.base +=
            (two_sided_t(self.confidence, first.len() as f64)? * after.rmse).powi(2);
        let q: Vec<f64> = found.iter().map(|found| found.q).collect();
        model.limits.q = self.limits.q.max(box_limit(&q, self.outlier_confidence)?);
        CoreError::check_finite("the transferred model", &[vector::sum(&q), model.interval.base])?;

        let on_second = self.values_of(&second).ok();
        let before = on_second.as_ref().map(|values| Accuracy::of(values, &wanted)).transpose()?;
        let mut warnings = Vec::new();
        if BTreeSet::from_iter(first.names()) != BTreeSet::from_iter(second.names()) {
            warnings.push(CalibrationWarning::PairedInOrder);
        }
        if after.rmse > SUSPECT_DISAGREEMENT * self.validation.cross_validation.rmse {
            warnings.push(CalibrationWarning::InstrumentsDisagree);
        }
        Ok(Transferred {
            model: model.with_example_from(&second),
            on_first: wanted,
            on_second,
            cross_validated: found.iter().map(|found| found.value).collect(),
            before,
            after,
            ridge,
            warnings,
        })
    }

    /// Each of the second instrument's spectra, through a transfer that was fitted without it.
    fn held_out(
        &self,
        first: &Spectra,
        second: &Spectra,
        standardisation: &Standardisation,
    ) -> Result<Vec<Prediction>, Error> {
        let samples = first.len();
        let folds = samples.min(MOST_FOLDS);
        let plan = |fold| {
            let kept = || (0..samples).filter(|row| row % folds != fold);
            Ok::<_, Error>(
                Pipeline::new()
                    .then(standardisation.fit(&first.select(kept())?, &second.select(kept())?)?)
                    .plan(second.axis())?,
            )
        };
        let plans = (0..folds).map(plan).collect::<Result<Vec<_>, _>>()?;
        let predict = |row: usize| {
            Task::checkpoint()?;
            let (standardised, _): (Spectrum, _) =
                plans[row % folds].apply_spectrum(second.spectrum(row)?)?;
            self.predict(&standardised)
        };
        (0..samples).map(predict).collect()
    }
}

/// The second set in the order of the first, if their names say what that is.
fn paired(first: &Spectra, second: &Spectra) -> Result<Spectra, Error> {
    let names = second.names();
    let rows: Option<Vec<usize>> =
        first.names().iter().map(|name| names.iter().position(|other| other == name)).collect();
    let is_permutation = |rows: &Vec<usize>| BTreeSet::from_iter(rows).len() == rows.len();
    Ok(second.select(rows.filter(is_permutation).unwrap_or_else(|| (0..second.len()).collect()))?)
}
