//! The arithmetic of the steps, on borrowed coefficients and with no heap.
//!
//! Plans call these, and so does `spectra-embedded`. The step of the same name gives the equation, the source
//! and an example. Kernels expect finite values: a plan checks that once, before its first step.

mod filter;
mod kind;
mod linear;
mod normalise;
mod penalised;
mod remission;
mod scatter;
mod stage;
mod weighting;
mod whittaker;

pub use filter::Filter;
pub use kind::{BaselineRule, Kind};
pub use linear::{Banded, Removal, subtract_line};
pub use normalise::{absorbance, unit_area, unit_length, unit_peak};
pub use penalised::Penalised;
pub use remission::kubelka_munk;
pub use scatter::{ScatterModel, snv};
pub use stage::{Layout, Stage};
pub use weighting::Weighting;

use crate::{Real, SpectrumError};

/// Sets `output` to zero if every value is within `tolerance` × the size of `input` there.
///
/// The derivative of a constant is rounding error, which a later normalisation would blow up
/// into a plausible spectrum. Exact zeros make that step refuse it instead.
pub fn flush_rounding<T: Real>(input: &[T], output: &mut [T], tolerance: T) {
    let (Some(first), Some(last)) = (input.first(), input.last()) else { return };
    let ends = first.abs().max(last.abs());
    if output.iter().zip(input).all(|(y, x)| y.abs() <= tolerance * x.abs().max(ends)) {
        output.fill(T::zero());
    }
}

/// 1 / `value`, unless that is lost in the rounding of numbers as large as `scale`.
fn reciprocal<T: Real>(
    step: &'static str,
    divisor: &'static str,
    value: T,
    scale: T,
) -> Result<T, SpectrumError> {
    if !(value.is_finite() && scale.is_finite()) {
        return Err(spectra_core::Error::Overflow.into());
    }
    if value.abs() <= (T::of(16.0) * T::epsilon() * scale.abs()).max(T::min_positive_value()) {
        return Err(SpectrumError::Degenerate { step, divisor, value: value.widen() });
    }
    Ok(value.recip())
}
