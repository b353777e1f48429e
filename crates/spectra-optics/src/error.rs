use spectra_core::{AxisUnit, Error as Core, Quantity};

/// Why a model gives no result. Positions count from 0.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A value, length, axis or setting breaks its rule.
    #[error(transparent)]
    Core(#[from] Core),
    /// A fit cannot start.
    #[cfg(feature = "std")]
    #[error(transparent)]
    Fit(#[from] spectra_fit::Error),
    /// More light leaves a layer than enters it.
    #[error(
        "a layer cannot reflect {reflectance} and transmit {transmittance}: the sum must be at most 1"
    )]
    #[non_exhaustive]
    Energy {
        /// R.
        reflectance: f64,
        /// T.
        transmittance: f64,
    },
    /// No light passes, so the measurement says nothing of the thickness.
    #[error("the layer is opaque, which fixes only the ratio K/S; measure a thinner one")]
    Opaque,
    /// The particles' surfaces alone reflect more than was measured.
    #[error(
        "the reflectance is {reflectance}, but must be above {least:.5}, which opaque particles of this index reflect"
    )]
    #[non_exhaustive]
    TooDark {
        /// What was measured.
        reflectance: f64,
        /// The surface's reflectance.
        least: f64,
    },
    /// More light was measured than would arrive with no absorption.
    #[error("the signal is {signal:e}, but only {most:e} arrives even with no absorption")]
    #[non_exhaustive]
    TooBright {
        /// What was measured.
        signal: f64,
        /// The model's value at µa = 0.
        most: f64,
    },
    /// A spectrum holds a value that no absorption explains.
    #[error("the transmittance at point {index} is {value}, but must be above 0")]
    #[non_exhaustive]
    NoLight {
        /// The first such point.
        index: usize,
        /// Its value.
        value: f64,
    },
    /// An axis has no unit, or one of the wrong kind.
    #[error("the axis must be {expected}, but its unit is {found:?}")]
    #[non_exhaustive]
    WrongUnit {
        /// What would do.
        expected: &'static str,
        /// The axis's unit.
        found: AxisUnit,
    },
    /// Spectra say that they hold something else.
    #[error("the spectra hold {found}, but {expected} is needed; convert them first")]
    #[non_exhaustive]
    WrongQuantity {
        /// What would do.
        expected: Quantity,
        /// What they hold.
        found: Quantity,
    },
}

pub(crate) fn check_not_negative(name: &'static str, value: f64) -> Result<(), Core> {
    Core::check_setting(name, value, value >= 0.0, "0 or above")
}

pub(crate) fn check_fraction(name: &'static str, value: f64) -> Result<(), Core> {
    let rule = if value > 2.0 { "from 0 to 1; is it in per cent?" } else { "from 0 to 1" };
    Core::check_setting(name, value, (0.0..=1.0).contains(&value), rule)
}

/// For the index of a transparent material. Germanium's, 4, is among the highest.
pub(crate) fn check_index(name: &'static str, index: f64) -> Result<(), Core> {
    Core::check_setting(name, index, (1.0..=10.0).contains(&index), "from 1 to 10")
}

pub(crate) fn finite(value: f64) -> Result<f64, Error> {
    if value.is_finite() { Ok(value) } else { Err(Core::Overflow.into()) }
}
