use alloc::vec::Vec;

use crate::{Axis, Error, Real, SpectraView, SpectrumView};

/// One spectrum with its axis.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(try_from = "Stored<T>"))]
pub struct Spectrum<T: Real = f64> {
    axis: Axis,
    values: Vec<T>,
}

impl<T: Real> Spectrum<T> {
    /// Pairs values with their axis.
    ///
    /// # Errors
    /// [`Error::Length`] unless there is one value for each point.
    pub fn new(axis: Axis, values: impl Into<Vec<T>>) -> Result<Self, Error> {
        let values = values.into();
        SpectrumView::new(&axis, &values)?;
        Ok(Self { axis, values })
    }

    /// The spectrum that holds `value(position)` at each point of `axis`.
    pub fn from_fn(axis: &Axis, value: impl FnMut(f64) -> T) -> Self {
        Self { axis: axis.clone(), values: axis.values().iter().copied().map(value).collect() }
    }

    /// Borrows the spectrum.
    pub fn view(&self) -> SpectrumView<'_, T> {
        SpectrumView { axis: self.axis.view(), values: &self.values }
    }

    /// The channel positions.
    pub fn axis(&self) -> &Axis {
        &self.axis
    }

    /// One value for each point of the axis.
    pub fn values(&self) -> &[T] {
        &self.values
    }

    /// The values, to change.
    pub fn values_mut(&mut self) -> &mut [T] {
        &mut self.values
    }

    /// Gives up the values.
    pub fn into_values(self) -> Vec<T> {
        self.values
    }
}

impl<T: Real> SpectrumView<'_, T> {
    /// An owned copy, as `f32` or `f64`.
    pub fn cast<U: Real>(self) -> Spectrum<U> {
        let values = self.values.iter().map(|value| U::of(value.widen())).collect();
        Spectrum { axis: self.axis.into(), values }
    }
}

impl<T: Real> From<SpectrumView<'_, T>> for Spectrum<T> {
    fn from(view: SpectrumView<'_, T>) -> Self {
        view.cast()
    }
}

impl<'a, T: Real> From<&'a Spectrum<T>> for SpectrumView<'a, T> {
    fn from(spectrum: &'a Spectrum<T>) -> Self {
        spectrum.view()
    }
}

impl<'a, T: Real> From<&'a Spectrum<T>> for SpectraView<'a, T> {
    fn from(spectrum: &'a Spectrum<T>) -> Self {
        spectrum.view().into()
    }
}

#[cfg(feature = "serde")]
#[derive(serde::Deserialize)]
struct Stored<T> {
    axis: Axis,
    values: Vec<T>,
}

#[cfg(feature = "serde")]
impl<T: Real> TryFrom<Stored<T>> for Spectrum<T> {
    type Error = Error;

    fn try_from(stored: Stored<T>) -> Result<Self, Error> {
        Self::new(stored.axis, stored.values)
    }
}
