use serde::{Deserialize, Serialize};

use crate::Accuracy;

/// What was learned about a model while it was fitted. It is saved with the model.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Validation {
    /// The cross-validated error with 1, 2, … components. A method with no components has one entry.
    pub rmsecv: Vec<f64>,
    /// The error on the training set, likewise.
    pub rmsec: Vec<f64>,
    /// The chosen model on its own training set.
    pub calibration: Accuracy,
    /// The chosen model in cross-validation.
    pub cross_validation: Accuracy,
    /// Each sample that was used.
    pub samples: Vec<TrainingSample>,
    /// Each sample that was not.
    pub skipped: Vec<Skipped>,
    /// How many spectra have an identical twin in another fold. If any has, the RMSECV is too
    /// hopeful: see [`Folds::duplicates_together`](crate::Folds::duplicates_together).
    pub split_duplicates: usize,
    /// For how many spectra an iterative step stopped at its limit.
    pub unconverged: usize,
}

/// One training sample, as the model sees it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct TrainingSample {
    /// Its name.
    pub name: String,
    /// Its reference value.
    pub reference: f64,
    /// What the model gives for it.
    pub fitted: f64,
    /// What a model that never saw its fold gives for it.
    pub cross_validated: f64,
    /// Its fold, counted from 0.
    pub fold: usize,
    /// Its T² in the model.
    pub t2: f64,
    /// Its Q in the model.
    pub q: f64,
    /// Whether either is past its limit.
    pub outlier: bool,
}

/// A sample that was left out of a calibration.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Skipped {
    /// Its name.
    pub name: String,
    /// Why, in words.
    pub reason: String,
}
