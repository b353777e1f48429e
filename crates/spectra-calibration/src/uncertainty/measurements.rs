use crate::model::{batch_warnings, verdict_columns};
use crate::steps::widened;
use crate::{
    Affected, CalibrationWarning, Column, Error, Model, Prediction, Propagation, Real, Spectra,
    SpectrumError, Task, Uncertainty,
};

/// The predictions for a set, each with what noise does to it; see [`Model::measure`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Measurements {
    /// Each spectrum's prediction, or why it has none.
    pub predictions: Vec<Result<Prediction, SpectrumError>>,
    /// Each spectrum's uncertainty, unless it or a noisy copy of it has no prediction.
    pub uncertainties: Vec<Option<Uncertainty>>,
    /// What went wrong with some of them.
    pub warnings: Vec<CalibrationWarning>,
    names: Vec<String>,
    target: String,
}

impl Measurements {
    /// A row for each spectrum: `sample`, the target, `sd`, `sd_end_points`, `sd_interior`, `lower`,
    /// `upper`, `t2`, `q`, `outlier` and `status`. A bad spectrum counts as an outlier.
    pub fn table(&self) -> Vec<Column> {
        let part = |name: &str, value: fn(Uncertainty) -> f64| {
            Column::numbers(name, self.uncertainties.iter().map(|found| found.map(value)))
        };
        let values = self.predictions.iter().map(|found| found.ok().map(|found| found.value));
        let mut columns = vec![
            Column::text("sample", &self.names),
            Column::numbers(&self.target, values),
            part("sd", |found| found.sd),
            part("sd_end_points", |found| found.end_points),
            part("sd_interior", |found| found.interior),
        ];
        columns.extend(verdict_columns(&self.predictions));
        columns
    }
}

impl Model {
    /// Predicts each spectrum of a set, with its [`uncertainty`](Self::uncertainty). A spectrum
    /// that lacks either gets a warning, and the rest go on.
    ///
    /// ```
    /// use spectra_calibration::{Model, Propagation};
    ///
    /// # let model = Model::from_bytes(spectra_testkit::STORED_MODEL)?;
    /// # let meat = spectra_io::read(spectra_testkit::shipped_data("tecator.csv"))?.select(0..3)?;
    /// let found = model.measure(&meat, &Propagation::new().noise_sd(1e-5))?;
    /// assert!(found.warnings.is_empty() && found.uncertainties.iter().all(Option::is_some));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// As [`predict_set`](Self::predict_set); [`Error::Core`] for a bad noise level.
    pub fn measure<T: Real>(
        &self,
        spectra: &Spectra<T>,
        propagation: &Propagation,
    ) -> Result<Measurements, Error> {
        propagation.check(self.axis().len())?;
        let spectra = &*widened(spectra)?;
        let predictions = self.predict_set(spectra)?;

        let task = Task::begin("propagating noise", spectra.len());
        let mut uncertainties = Vec::new();
        let mut too_noisy = Vec::new();
        for (row, spectrum) in spectra.view().iter().enumerate() {
            let found = self.uncertainty(spectrum, propagation);
            task.advance(1)?;
            match &found {
                Err(Error::Core(cause @ spectra_core::Error::TooLarge { .. })) => {
                    return Err((*cause).into());
                }
                Err(cause) if predictions[row].is_ok() => {
                    too_noisy.push((spectra.name(row), Some(cause.to_string())));
                }
                _ => {}
            }
            uncertainties.push(found.ok());
        }
        let too_noisy = Affected::among(spectra.len(), too_noisy).map(CalibrationWarning::TooNoisy);
        Ok(Measurements {
            warnings: batch_warnings(spectra, &predictions).chain(too_noisy).collect(),
            predictions,
            uncertainties,
            names: spectra.names(),
            target: self.target.clone(),
        })
    }
}
