#[cfg(feature = "std")]
use alloc::{
    boxed::Box,
    string::{String, ToString},
    vec::Vec,
};

use spectra_core::{AxisUnit, Error as Core, Quantity};

/// Why a model gives no result. Positions count from 0.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A value, length, axis or setting breaks its rule, or the work was cancelled.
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
    /// A reference column is missing, or holds the wrong kind of value.
    #[cfg(feature = "std")]
    #[error(transparent)]
    Column(#[from] spectra_core::ColumnError),
    /// A time axis states no unit, and its channels are too narrow to be in ps.
    #[cfg(feature = "std")]
    #[error("the channels are {width:.4} wide, which is unlikely in ps")]
    #[non_exhaustive]
    NarrowChannels {
        /// Their width.
        width: f64,
    },
    /// No curve has the name that was given for the response.
    #[cfg(feature = "std")]
    #[error("there is no \"{name}\" among {}", first_few(.available))]
    #[non_exhaustive]
    NoSuchResponse {
        /// The name asked for.
        name: String,
        /// The names there are.
        available: Vec<String>,
    },
    /// There are several responses, and nothing pairs them with the curves.
    #[cfg(feature = "std")]
    #[error("any of {} could be the response", first_few(.available))]
    #[non_exhaustive]
    AmbiguousResponse {
        /// Their names.
        available: Vec<String>,
    },
    /// A curve's wavelength has no response, or several.
    #[cfg(feature = "std")]
    #[error("{count} responses are for {wavelength_nm} nm")]
    #[non_exhaustive]
    ResponsesAtWavelength {
        /// How many it has.
        count: usize,
        /// The wavelength.
        wavelength_nm: f64,
    },
    /// The sensitivity is not one curve.
    #[cfg(feature = "std")]
    #[error("the sensitivity is one curve, not {count}")]
    #[non_exhaustive]
    SensitivityCount {
        /// How many were given.
        count: usize,
    },
    /// No curve of a set has a fit.
    #[cfg(feature = "std")]
    #[error("no curve can be fitted: {}", .first.as_ref().map_or("there is only the response".into(), ToString::to_string))]
    #[non_exhaustive]
    NoCurveFitted {
        /// The error of the first curve, if there is a curve.
        first: Option<Box<Error>>,
    },
    /// No channel of a set of sieve fractions has a fit that converged.
    #[cfg(feature = "std")]
    #[error("no channel can be fitted; at {position}: {cause}")]
    #[non_exhaustive]
    NoChannelFitted {
        /// Where the first channel is on the axis.
        position: f64,
        /// What is wrong with it.
        cause: String,
    },
    /// A table of time-resolved values has no usable row with a tablet's name.
    #[cfg(feature = "std")]
    #[error("the time-resolved table has no values for it")]
    NotMeasured,
    /// No tablet of a set can be corrected.
    #[cfg(feature = "std")]
    #[error("no tablet can be corrected; \"{name}\": {first}")]
    #[non_exhaustive]
    NoTabletCorrected {
        /// The name of the first tablet.
        name: String,
        /// Its error.
        first: Box<Error>,
    },
}

#[cfg(feature = "std")]
fn first_few(names: &[String]) -> String {
    const SHOWN: usize = 8;
    let quoted = names.iter().take(SHOWN).map(|name| alloc::format!("\"{name}\""));
    quoted.chain((names.len() > SHOWN).then(|| "…".into())).collect::<Vec<_>>().join(", ")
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
