//! Runs a model on the instrument: `no_std`, no allocator and no panic.
//!
//! `spectra export`, or `Model::export` in `spectra-calibration`, makes a block of bytes. [`Model`]
//! reads it where it lies, at any alignment, and predicts in `f32` with the kernels that the desk uses.
//!
//! ```
//! use spectra_embedded::Model;
//!
//! # let block = spectra_testkit::STORED_BLOCK;
//! // let block = include_bytes!("fat.bin");
//! let model = Model::parse(block)?;
//! let mut scratch = [0.0; 256]; // at least model.scratch_len()
//! model.self_test(&mut scratch)?;
//!
//! # let spectrum: Vec<f32> = model.known_spectrum().collect();
//! let found = model.predict(&spectrum, &mut scratch)?;
//! assert!(found.lower < found.value && found.value < found.upper && !found.outlier);
//! # Ok::<(), spectra_embedded::Error>(())
//! ```

#![no_std]

mod error;
mod model;
mod regression;
mod steps;

pub use error::Error;
pub use model::Model;
pub use spectra_core::Prediction;

// Shared with the exporter, and outside the promise of compatibility.
#[doc(hidden)]
pub mod block;
