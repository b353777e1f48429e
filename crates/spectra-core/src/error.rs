use crate::room::{Shortage, Size};
use crate::{AxisSummary, Real};

/// Why values do not make an axis, a spectrum or a prediction. Positions count from 0.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// An axis needs a point.
    #[error("the axis has no points")]
    EmptyAxis,
    /// The work needs an axis that only rises or only falls.
    #[error("the axis must only rise or only fall, but point {index} is {value} after {previous}")]
    #[non_exhaustive]
    UnorderedAxis {
        /// The first point out of order.
        index: usize,
        /// Its position.
        value: f64,
        /// The position before it.
        previous: f64,
    },
    /// Two axes that must be the same are not.
    #[error("the axes differ: expected {expected}, found {found}{}", DifferenceNote(*.first_difference))]
    #[non_exhaustive]
    AxisMismatch {
        /// The axis of the model, plan or set.
        expected: AxisSummary,
        /// The axis that was offered.
        found: AxisSummary,
        /// For axes of one length: the first point that differs, as (index, expected, found).
        first_difference: Option<(usize, f64, f64)>,
    },
    /// A range or position holds no point of the axis.
    #[error("no point lies between {from} and {to}: the axis has {axis}")]
    #[non_exhaustive]
    OutsideAxis {
        /// One end of the range.
        from: f64,
        /// The other end.
        to: f64,
        /// The axis.
        axis: AxisSummary,
    },
    /// Two images that must have the same rows and columns do not.
    #[error("the images differ: expected {} × {} pixels, found {} × {}", .expected.0, .expected.1, .found.0, .found.1)]
    #[non_exhaustive]
    GridMismatch {
        /// The rows and columns needed.
        expected: (usize, usize),
        /// Those given.
        found: (usize, usize),
    },
    /// A stage position lies between the pixels that the others define.
    #[error(
        "spectrum {index} was measured at x = {x_um}, y = {y_um} µm, off the grid of the others"
    )]
    #[non_exhaustive]
    OffGrid {
        /// The first such spectrum.
        index: usize,
        /// Its x.
        x_um: f64,
        /// Its y.
        y_um: f64,
    },
    /// Two stage positions fall in one pixel.
    #[error("spectra {first} and {second} fall in the same pixel; average repeats first")]
    #[non_exhaustive]
    SamePixel {
        /// The earlier spectrum.
        first: usize,
        /// The later one.
        second: usize,
    },
    /// A slice has the wrong length.
    #[error("{what}: expected {expected} values, found {found}")]
    #[non_exhaustive]
    Length {
        /// Which slice.
        what: &'static str,
        /// The length needed.
        expected: usize,
        /// The length given.
        found: usize,
    },
    /// A flat slice does not divide into rows.
    #[error("{len} values do not divide into rows of {columns}")]
    #[non_exhaustive]
    Ragged {
        /// The slice's length.
        len: usize,
        /// The length of a row.
        columns: usize,
    },
    /// An index is past the end.
    #[error("{what} {index} does not exist: there are {len}, counted from 0")]
    #[non_exhaustive]
    Index {
        /// What is counted.
        what: &'static str,
        /// The index asked for.
        index: usize,
        /// How many there are.
        len: usize,
    },
    /// A value is NaN or infinite.
    #[error("{what} holds {value} at point {index}; values must be finite")]
    #[non_exhaustive]
    NotFinite {
        /// Which slice.
        what: &'static str,
        /// The first such value's position.
        index: usize,
        /// The value.
        value: f64,
    },
    /// Finite input gave a result too large for the number type.
    #[error("the values are too large: the result overflows")]
    Overflow,
    /// The settings do not go together, or do not suit the data.
    #[error("{0}")]
    Unsuitable(&'static str),
    /// A setting breaks its rule.
    #[error("{name} is {value}, but must be {rule}")]
    #[non_exhaustive]
    Setting {
        /// The setting.
        name: &'static str,
        /// Its value.
        value: f64,
        /// What it must be.
        rule: &'static str,
    },
    /// The caller's `Control` was cancelled.
    #[error("the work was cancelled")]
    Cancelled,
    /// The data or a setting asks for more memory than there is.
    #[error("{what} would take {} of memory, {}", Size(*.bytes), Shortage(*.available_bytes))]
    #[non_exhaustive]
    TooLarge {
        /// What would be held.
        what: &'static str,
        /// Its size.
        bytes: usize,
        /// The most that can be had, where that is known.
        available_bytes: Option<usize>,
    },
}

/// The variants and the checks behind them, for the workspace's crates.
#[doc(hidden)]
impl Error {
    #[inline]
    pub const fn index(what: &'static str, index: usize, len: usize) -> Self {
        Self::Index { what, index, len }
    }

    #[inline]
    pub const fn outside_axis(from: f64, to: f64, axis: AxisSummary) -> Self {
        Self::OutsideAxis { from, to, axis }
    }

    #[inline]
    pub const fn length(what: &'static str, expected: usize, found: usize) -> Self {
        Self::Length { what, expected, found }
    }

    #[inline]
    pub const fn not_finite(what: &'static str, index: usize, value: f64) -> Self {
        Self::NotFinite { what, index, value }
    }

    #[inline]
    pub const fn setting(name: &'static str, value: f64, rule: &'static str) -> Self {
        Self::Setting { name, value, rule }
    }

    #[inline]
    pub fn check_length(what: &'static str, expected: usize, found: usize) -> Result<(), Self> {
        if expected == found {
            return Ok(());
        }
        Err(Self::Length { what, expected, found })
    }

    #[inline]
    pub fn check_index(what: &'static str, index: usize, len: usize) -> Result<(), Self> {
        if index < len {
            return Ok(());
        }
        Err(Self::Index { what, index, len })
    }

    #[inline]
    pub fn check_finite<T: Real>(what: &'static str, values: &[T]) -> Result<(), Self> {
        // A NaN or an infinity survives a sum, which is much faster than a search.
        if crate::vector::sum(values).is_finite() {
            return Ok(());
        }
        match values.iter().enumerate().find(|(_, v)| !v.is_finite()) {
            Some((index, value)) => Err(Self::NotFinite { what, index, value: value.widen() }),
            None => Ok(()),
        }
    }

    /// Refuses `value` unless it is finite and `holds`.
    #[inline]
    pub fn check_setting(
        name: &'static str,
        value: f64,
        holds: bool,
        rule: &'static str,
    ) -> Result<(), Self> {
        if holds && value.is_finite() {
            return Ok(());
        }
        Err(Self::Setting { name, value, rule })
    }

    #[inline]
    pub fn check_positive(name: &'static str, value: f64) -> Result<(), Self> {
        Self::check_setting(name, value, value > 0.0, "above 0")
    }
}

struct DifferenceNote(Option<(usize, f64, f64)>);

impl core::fmt::Display for DifferenceNote {
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        match self.0 {
            Some((index, expected, found)) => {
                write!(f, " (point {index} is {found}, not {expected})")
            }
            None => Ok(()),
        }
    }
}
