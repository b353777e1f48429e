//! The spectra libraries in one dependency: from Raman, near-infrared and infrared spectra of solids
//! to what they are, how much, where, and how certain.
//!
//! ```
//! use spectra_rs::prelude::*;
//!
//! # let path = spectra_testkit::shipped_data("tecator.csv");
//! let meat = spectra_rs::io::read(path)?;
//! let steps: Pipeline = "savgol(window=15,order=2,deriv=2) snv".parse()?;
//! let model = Calibration::pls().preprocess(steps).fit(&meat.select(0..170)?, "fat_pct")?;
//! assert!(model.test(&meat.select(170..215)?)?.accuracy.rmse < 3.0);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! # Features
//!
//! Each library is a module, and has a feature of the same name. All but `embedded` are on by
//! default. To build less, set `default-features = false` and name those that you use.
//!
//! | Feature | Its job | It also turns on |
//! |---|---|---|
//! | `io` | Files in and out | |
//! | `preprocess` | Baselines, filters, scatter correction and pipelines of them | |
//! | `multivariate` | PCA, PLS, unmixing, MCR-ALS and low rank | |
//! | `fit` | Peaks, decays and bounded least squares | |
//! | `imaging` | Maps, particles, uniformity, and jobs over cubes of any size | `fit`, `multivariate`, `preprocess` |
//! | `calibration` | Validated models, with intervals and outlier verdicts | `imaging` |
//! | `optics` | Powder optics and photon migration | |
//! | `report` | Charts, maps and pages for the libraries that are on | |
//! | `embedded` | Runs an exported model as firmware does | |
//!
//! | Feature | Adds |
//! |---|---|
//! | `wavelets` (default) | The wavelet step |
//! | `threads` | Batches on rayon's pool, with the same results. Without it no thread is started |
//! | `serde` | Saving and loading of settings and fitted results |
//! | `ndarray`, `nalgebra` | Their arrays in and out, with no copy where the layout allows |
//!
//! This crate needs `std`. Firmware depends on `spectra-embedded` directly.

#[cfg(feature = "calibration")]
pub use spectra_calibration as calibration;
pub use spectra_core as types;
#[cfg(feature = "embedded")]
pub use spectra_embedded as embedded;
#[cfg(feature = "fit")]
pub use spectra_fit as fit;
#[cfg(feature = "imaging")]
pub use spectra_imaging as imaging;
#[cfg(feature = "io")]
pub use spectra_io as io;
#[cfg(feature = "multivariate")]
pub use spectra_multivariate as multivariate;
#[cfg(feature = "optics")]
pub use spectra_optics as optics;
#[cfg(feature = "preprocess")]
pub use spectra_preprocess as preprocess;
#[cfg(feature = "report")]
pub use spectra_report as report;

/// The data types, and what most work begins with in each library that is on.
pub mod prelude {
    #[cfg(feature = "calibration")]
    pub use spectra_calibration::{
        Calibration, FittedRegression, Folds, GridSearch, Model, Prediction, Regression, Study,
        TwoPhase,
    };
    pub use spectra_core::Band;
    pub use spectra_core::prelude::*;
    #[cfg(feature = "fit")]
    pub use spectra_fit::{Peak, PeakFit, Shape};
    #[cfg(feature = "imaging")]
    pub use spectra_imaging::{Driver, DriverOptions, KnownComponents};
    #[cfg(feature = "io")]
    pub use spectra_io::{CubeFile, ReadOptions, SpectraWriter, TableWriter};
    #[cfg(feature = "multivariate")]
    pub use spectra_multivariate::{Cls, LowRank, Mcr, Pca, Pls, Resolver, Scaling};
    #[cfg(feature = "optics")]
    pub use spectra_optics::{
        Geometry, Length, PerLength, PhotonFit, Powder, ScatterCorrection, Time,
    };
    #[cfg(feature = "preprocess")]
    pub use spectra_preprocess::{Pipeline, Plan, Preprocessor};
    #[cfg(feature = "report")]
    pub use spectra_report::{Chart, Page};
}
