//! The tables that one method writes and another reads.

use alloc::vec::Vec;

use spectra_core::{Column, median};

use crate::Error;

pub const SAMPLE: &str = "sample";
pub const WAVELENGTH: &str = "wavelength_nm";
pub const ABSORPTION: &str = "mua_per_mm";
pub const SCATTERING: &str = "musp_per_mm";
pub const STATUS: &str = "status";
/// The status of a fit that ended short of its optimum.
pub const UNCONVERGED: &str = "unconverged";

/// A figure of each outcome, with an empty cell for an error.
pub fn figures<T>(name: &str, outcomes: &[Result<T, Error>], of: fn(&T) -> Option<f64>) -> Column {
    Column::numbers(name, outcomes.iter().map(|outcome| outcome.as_ref().ok().and_then(of)))
}

/// The median of a figure over the outcomes that are no error, if there are any.
pub fn median_of<T>(outcomes: &[Result<T, Error>], figure: impl Fn(&T) -> f64) -> Option<f64> {
    let mut values: Vec<f64> = outcomes.iter().flatten().map(figure).collect();
    (!values.is_empty()).then(|| median(&mut values))
}
