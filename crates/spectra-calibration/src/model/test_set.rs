use crate::{Accuracy, Error, Model, Prediction, Real, Spectra, SpectrumError};

/// How a model does on samples with known values.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct TestResult {
    /// RMSEP, bias and R², over every sample with a prediction and a reference value, outliers too.
    pub accuracy: Accuracy,
    /// The share of those samples whose interval holds the reference value, 0 to 1.
    pub coverage: f64,
    /// The number of outliers among all predictions.
    pub outliers: usize,
    /// Each sample's prediction.
    pub predictions: Vec<Result<Prediction, SpectrumError>>,
    /// Each sample's reference value.
    pub reference: Vec<Option<f64>>,
}

impl Model {
    /// Predicts a test set, and compares with its column of the target's name.
    ///
    /// ```
    /// # let meat = spectra_io::read(spectra_testkit::shipped_data("tecator.csv"))?;
    /// let model = spectra_calibration::Calibration::pls().fit(&meat.select(0..129)?, "fat_pct")?;
    /// let found = model.test(&meat.select(129..215)?)?;
    /// assert!(found.accuracy.rmse < 3.5 && found.coverage > 0.85);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// As [`predict_set`](Self::predict_set); [`Error::Column`]; [`Error::Core`] if no sample has
    /// both a prediction and a reference value.
    pub fn test<T: Real>(&self, spectra: &Spectra<T>) -> Result<TestResult, Error> {
        let predictions = self.predict_set(spectra)?;
        TestResult::of(predictions, spectra.optional_numbers(&self.target)?)
    }
}

impl TestResult {
    /// Compares predictions that are at hand with their reference values.
    ///
    /// # Errors
    /// [`Error::Core`] if the lengths differ, or no sample has both.
    pub fn of(
        predictions: Vec<Result<Prediction, SpectrumError>>,
        reference: Vec<Option<f64>>,
    ) -> Result<Self, Error> {
        spectra_core::Error::check_length(
            "the reference values",
            predictions.len(),
            reference.len(),
        )?;
        let pairs = || {
            predictions.iter().zip(&reference).filter_map(|(found, known)| found.ok().zip(*known))
        };
        let (values, known): (Vec<f64>, Vec<f64>) =
            pairs().map(|(found, known)| (found.value, known)).unzip();
        let covered =
            pairs().filter(|(found, known)| (found.lower..=found.upper).contains(known)).count();
        Ok(Self {
            accuracy: Accuracy::of(&values, &known)?,
            coverage: covered as f64 / known.len() as f64,
            outliers: predictions.iter().flatten().filter(|found| found.outlier).count(),
            predictions,
            reference,
        })
    }
}
