use serde::{Deserialize, Serialize};
use spectra_core::{Error, vector};

/// How far predictions ŷ lie from reference values y, in the unit of y unless stated.
///
/// The [`rmse`](Self::rmse) is called RMSEC on the training set, RMSECV in cross-validation and
/// RMSEP on a test set. All three divide by n, as R's pls package does.
///
/// ```
/// let found = spectra_calibration::Accuracy::of(&[11.0, 21.0, 31.0], &[10.0, 20.0, 30.0])?;
/// assert_eq!((found.rmse, found.bias, found.relative_rmse_pct), (1.0, 1.0, Some(5.0)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Accuracy {
    /// n
    pub samples: usize,
    /// √(Σ(ŷ − y)²/n)
    pub rmse: f64,
    /// 100·RMSE/|ȳ|, unless ȳ is 0.
    pub relative_rmse_pct: Option<f64>,
    /// Σ(ŷ − y)/n: positive if predictions run high.
    pub bias: f64,
    /// 1 − Σ(ŷ − y)²/Σ(y − ȳ)², unless all y are the same. It has no unit, and can be negative.
    #[serde(rename = "r2")]
    pub r_squared: Option<f64>,
    /// The largest |ŷ − y|.
    pub largest_error: f64,
}

impl Accuracy {
    /// Compares predictions with their reference values.
    ///
    /// # Errors
    /// If the slices are empty or differ in length, or a value is not finite.
    pub fn of(predicted: &[f64], reference: &[f64]) -> Result<Self, Error> {
        Error::check_length("the predictions", reference.len(), predicted.len())?;
        Error::check_positive(
            "the number of samples with a prediction and a reference value",
            reference.len() as f64,
        )?;
        Error::check_finite("the predictions", predicted)?;
        Error::check_finite("the reference values", reference)?;
        let errors: Vec<f64> =
            predicted.iter().zip(reference).map(|(found, known)| found - known).collect();
        let squares = vector::dot(&errors, &errors);
        let mean = vector::mean(reference);
        if !squares.is_finite() {
            return Err(Error::Overflow);
        }
        let rmse = (squares / errors.len() as f64).sqrt();
        let varies = reference.iter().any(|&known| known != reference[0]);
        Ok(Self {
            samples: errors.len(),
            rmse,
            relative_rmse_pct: Some(100.0 * rmse / mean.abs()).filter(|value| value.is_finite()),
            bias: vector::mean(&errors),
            r_squared: Some(1.0 - squares / vector::squares_about(reference, mean))
                .filter(|value| varies && value.is_finite()),
            largest_error: errors.iter().fold(0.0, |largest, error| error.abs().max(largest)),
        })
    }
}
