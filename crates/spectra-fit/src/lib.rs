//! Peak fitting for spectra and images, and the least-squares solver under it.
//!
//! | To | Use |
//! |---|---|
//! | Fit peaks in a spectrum, a set or a cube | [`PeakFit`] |
//! | Find peaks without fitting them | [`find_peaks`], [`default_delta`], [`tune_delta`] |
//! | Draw or measure a line shape | [`Line`] |
//! | Get a rate constant | [`FirstOrder`], [`Decay`] |
//! | Fit a model of your own, within bounds | [`LeastSquares`] |
//!
//! # Features
//!
//! | Feature | Adds |
//! |---|---|
//! | `threads` | [`PeakFit::fit_batch`] on rayon's pool, with the same results |
//! | `serde` | Saving and loading a [`PeakFit`], which is checked when it is next used |

mod decay;
mod detect;
mod error;
mod peaks;
mod shapes;
mod solver;
mod table;

pub use decay::{Decay, FirstOrder};
pub use detect::{Maximum, default_delta, find_peaks, tune_delta};
pub use error::Error;
pub use peaks::{
    FittedPeak, FittedSpectra, FittedSpectrum, Peak, PeakBatchPlan, PeakFit, PeakPlan, PeakScratch,
    PeakStatus, PeakSurvey,
};
pub use shapes::{Line, Shape};
pub use solver::{
    Estimate, Jacobian, LeastSquares, Model, Parameter, Solution, Summary, Workspace,
};
pub use spectra_core::Stop;
pub use spectra_core::prelude::*;
