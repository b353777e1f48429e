//! Spectrum in, spectrum out: smoothing, derivatives, baselines, scatter correction and more.
//!
//! Chain [steps](Step) in a [`Pipeline`], make a [`Plan`] of it for one axis, and apply the plan
//! as often as you like. Planning checks the settings and does all that can be done ahead;
//! applying allocates nothing.
//!
//! ```
//! use spectra_preprocess::{Axis, AxisUnit, Pipeline, SavitzkyGolay, Snv};
//!
//! let axis = Axis::evenly_spaced(1100.0, 1298.0, 100, AxisUnit::Nanometre)?;
//! let steps = Pipeline::new().then(SavitzkyGolay::new(15, 2).derivative(1)).then(Snv);
//! assert_eq!(steps, "savgol(window=15,order=2,deriv=1) snv".parse()?);
//!
//! let plan = steps.plan::<f32>(&axis)?;
//! let spectrum: Vec<f32> = (0..100).map(|i| (i as f32 / 9.0).sin()).collect();
//! let (mut output, mut scratch) = ([0.0; 100], plan.scratch());
//! plan.apply(&spectrum, &mut output, &mut scratch)?;
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Some steps learn from data, as [`Msc`] learns the mean spectrum. Plan those with
//! [`Pipeline::fit`], on the training spectra alone. A step of your own implements
//! [`Preprocessor`], and is tested by `StepContract`.
//!
//! # Features
//!
//! | Feature | Adds |
//! |---|---|
//! | none | Only the arithmetic that `spectra-embedded` runs: `no_std`, no heap |
//! | `alloc` | Steps, pipelines and plans |
//! | `std` (default) | Vector instructions, chosen at run time; `StepContract` |
//! | `wavelets` (default) | The filters that [`WaveletFilter`] needs |
//! | `threads` | Batches on rayon's pool |
//! | `serde` | Saving and loading pipelines and plans |

#![no_std]

#[cfg(feature = "alloc")]
extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

// Shared by the workspace's crates, and outside the promise of compatibility.
#[doc(hidden)]
pub mod kernels;
mod status;

pub use spectra_core::noise_sd;
pub use spectra_core::prelude::*;
pub use status::{Remarks, SpectrumError};

#[cfg(feature = "std")]
mod contract;
#[cfg(feature = "std")]
pub use contract::{BrokenContract, StepClause, StepContract};

#[cfg(feature = "alloc")]
mod planned;
#[cfg(feature = "alloc")]
mod replicates;
#[cfg(feature = "alloc")]
mod steps;
#[cfg(feature = "alloc")]
pub use {
    planned::*,
    replicates::{Noise, Replicates, signal_to_noise},
    steps::*,
};
