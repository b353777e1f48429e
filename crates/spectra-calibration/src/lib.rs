//! Preprocessing + regression + validation = a model that says how much, and how certain.
//!
//! Describe a [`Calibration`], fit it to spectra with reference values, and get a [`Model`]. The
//! model holds the axis and the steps, so it takes raw spectra, and it can be saved.
//!
//! ```
//! use spectra_calibration::{Calibration, Folds, Model};
//!
//! # let path = spectra_testkit::shipped_data("tecator.csv");
//! let meat = spectra_io::read(path)?;
//! let model = Calibration::pls()
//!     .preprocess("savgol(window=15,order=2,deriv=2) snv".parse()?)
//!     .folds(Folds::interleaved(10).duplicates_together())
//!     .fit(&meat, "fat_pct")?;
//! assert!(model.validation().cross_validation.rmse < 2.5);
//!
//! let reloaded = Model::from_bytes(&model.to_bytes()?)?;
//! let found = reloaded.predict(meat.spectrum(0)?)?;
//! assert!(found.lower < 22.5 && 22.5 < found.upper && !found.outlier);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! | To | Use |
//! |---|---|
//! | Calibrate by PLS, PCR, CLS, SVR or one band | [`Calibration`] |
//! | Choose among steps and settings | [`GridSearch`], [`SvrGrid`] |
//! | Do that with a test set, figures of merit and warnings | [`Study`] |
//! | Put a regression of your own through the same validation | [`Regression`], [`RegressionContract`] |
//! | Measure amorphous content | [`TwoPhase`], [`Comparison`], or both through [`AmorphousStudy`] |
//! | See what noise does to a result | [`Model::uncertainty`], [`Model::measure`] |
//! | State how little can be found | [`DetectionLimits`], [`Model::net_signal`], [`StraightLine`] |
//! | Move a model to another instrument | [`Model::transfer`] |
//! | Run a model in firmware | [`Model::export`] |
//!
//! # Features
//!
//! | Feature | Adds |
//! |---|---|
//! | `files` (default) | `Model::save` and `Model::load` |
//! | `wavelets` (default) | Models with a wavelet step |
//! | `threads` | Folds and batches on rayon's pool, with the same results |

mod calibration;
mod contract;
mod error;
mod export;
mod file;
mod merit;
mod methods;
mod model;
mod provenance;
mod regression;
mod steps;
mod study;
mod transfer;
mod two_phase;
mod uncertainty;
mod validation;
mod warning;

pub use calibration::{Calibration, GridSearch, Searched, Trial};
pub use contract::{RegressionClause, RegressionContract};
pub use error::{Error, ModelFileError};
pub use export::Exported;
pub use merit::{DetectionLimits, NetSignal, StraightLine};
pub use methods::SvrGrid;
pub use model::{Model, Predictions, Scratch, TestResult};
pub use regression::{FittedRegression, Regression, TrainingData};
pub use spectra_core::prelude::*;
pub use spectra_core::{Band, Limits, Prediction};
pub use spectra_fit::{Error as FitError, Estimate, FittedPeak, Peak, PeakFit, Shape};
pub use spectra_imaging::{Driver, DriverOptions, JobError, ResultTable};
#[cfg(feature = "files")]
pub use spectra_io::Error as FileError;
pub use spectra_multivariate::{
    ByComponents, Error as RegressionError, LatentModel, LowRank, Scaling, Svr, kennard_stone,
};
pub use spectra_preprocess::{
    BrokenContract, Error as PreprocessError, Pipeline, Plan, Recipe, SpectrumError, Transfer,
};
pub use study::{AmorphousFindings, AmorphousStudy, BandResponse, Findings, Study};
pub use transfer::{Standardisation, Transferred};
pub use two_phase::{
    Comparison, Contender, Level, LevelTable, MixingCurve, PeakMeasure, Phases, Places,
    RankedMeasure, Synthesis, TwoPhase,
};
pub use uncertainty::{Measurements, Propagation, Technique, Uncertainty};
pub use validation::{Accuracy, Choice, Folds, Skipped, TrainingSample, Validation};
pub use warning::CalibrationWarning;
