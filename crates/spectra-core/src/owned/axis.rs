use alloc::sync::Arc;
use alloc::vec::Vec;

use crate::{AxisUnit, AxisView, Error};

/// Channel positions with their unit. Clones share the positions.
///
/// Searching and comparing are on its [`view`](Self::view).
///
/// ```
/// use spectra_core::{Axis, AxisUnit};
///
/// let axis = Axis::evenly_spaced(1100.0, 1108.0, 5, AxisUnit::Nanometre)?;
/// assert_eq!(axis.view().even_spacing(), Some(2.0));
/// # Ok::<(), spectra_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(try_from = "Stored", into = "Stored"))]
pub struct Axis {
    values: Arc<[f64]>,
    unit: AxisUnit,
}

#[expect(clippy::len_without_is_empty, reason = "an axis is never empty")]
impl Axis {
    /// Takes positions.
    ///
    /// # Errors
    /// [`Error::EmptyAxis`], [`Error::NotFinite`].
    pub fn new(values: impl Into<Vec<f64>>, unit: AxisUnit) -> Result<Self, Error> {
        Ok(AxisView::new(&values.into(), unit)?.into())
    }

    /// `len` points from `first` to `last`.
    ///
    /// # Errors
    /// As [`new`](Self::new).
    pub fn evenly_spaced(first: f64, last: f64, len: usize, unit: AxisUnit) -> Result<Self, Error> {
        let spacing = (last - first) / len.saturating_sub(1).max(1) as f64;
        let position = |i| if i > 0 && i == len - 1 { last } else { first + spacing * i as f64 };
        Self::new((0..len).map(position).collect::<Vec<_>>(), unit)
    }

    /// The channel numbers 0, 1, 2, …, for data that comes with no axis.
    ///
    /// # Errors
    /// [`Error::EmptyAxis`] if `len` is 0.
    pub fn channels(len: usize) -> Result<Self, Error> {
        Self::evenly_spaced(0.0, len as f64 - 1.0, len, AxisUnit::Unknown)
    }

    /// The same positions, declared to be in `unit`. Nothing is converted.
    #[must_use]
    pub fn with_unit(self, unit: AxisUnit) -> Self {
        Self { unit, ..self }
    }

    /// Borrows the axis.
    pub fn view(&self) -> AxisView<'_> {
        AxisView { values: &self.values, unit: self.unit }
    }

    /// The positions, in stored order.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The unit of the positions.
    pub fn unit(&self) -> AxisUnit {
        self.unit
    }

    /// The number of points, at least 1.
    pub fn len(&self) -> usize {
        self.values.len()
    }
}

impl<'a> From<&'a Axis> for AxisView<'a> {
    fn from(axis: &'a Axis) -> Self {
        axis.view()
    }
}

impl From<AxisView<'_>> for Axis {
    fn from(view: AxisView<'_>) -> Self {
        Self { values: view.values.into(), unit: view.unit }
    }
}

#[cfg(feature = "serde")]
#[derive(serde::Serialize, serde::Deserialize)]
struct Stored {
    unit: AxisUnit,
    values: Vec<f64>,
}

#[cfg(feature = "serde")]
impl From<Axis> for Stored {
    fn from(axis: Axis) -> Self {
        Self { unit: axis.unit, values: axis.values.to_vec() }
    }
}

#[cfg(feature = "serde")]
impl TryFrom<Stored> for Axis {
    type Error = Error;

    fn try_from(stored: Stored) -> Result<Self, Error> {
        Self::new(stored.values, stored.unit)
    }
}
