//! Dividing by an area, a length or a peak.

use super::prelude::*;

/// Divides by the size of the trapezoid area, |Σ (yᵢ + yᵢ₊₁)/2·|xᵢ₊₁ − xᵢ||. The result is per axis
/// unit, and is the same whichever way the axis runs.
///
/// Source: Pazesh, methods A to C. Text: `area`, or `area(from=319,to=491)` to divide the whole
/// spectrum by the area of one range.
///
/// ```
/// use spectra_preprocess::{Area, Axis, AxisUnit, Pipeline, Spectrum};
///
/// let band = Spectrum::new(Axis::new([14.0, 12.0, 10.0], AxisUnit::Wavenumber)?, [0.0, 8.0, 0.0])?;
/// assert_eq!(Pipeline::new().then(Area::new()).apply(&band)?.values(), [0.0, 0.5, 0.0]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// Planning fails for fewer than 2 points. An area of 0 is [`Degenerate`](crate::SpectrumError::Degenerate).
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Area {
    span: Span,
}

impl Area {
    /// The area of the whole spectrum.
    pub fn new() -> Self {
        Self::default()
    }

    /// The area of this range.
    pub fn between(from: f64, to: f64) -> Self {
        Self { span: Span::new(from, to) }
    }
}

impl Parse for Area {
    fn parse(arguments: &mut Arguments<'_>) -> Result<Self, String> {
        Ok(Self { span: Span::parse(arguments)? })
    }
}

impl Preprocessor for Area {
    const NAME: &str = "area";
    const DIFFERENTIABLE: bool = true;

    fn settings(&self) -> Settings {
        self.span.settings()
    }

    fn effect(&self) -> Effect {
        Effect::Loses
    }

    fn plan<T: Real>(&self, axis: &Axis) -> Result<Operation<T>, Error> {
        let points = self.span.points(axis)?;
        check_count("the number of points", points.len(), 2, usize::MAX, "at least 2")?;
        let mut widths = alloc::vec![0.0; axis.len()];
        let within = axis.view().slice(points.clone())?.trapezoid_widths();
        widths[points].iter_mut().zip(within).for_each(|(all, width)| *all = width);
        Operation::staged(Kind::Area, (axis, axis), &[&widths])
    }
}

/// Divides by the Euclidean length, √Σyᵢ², so that the result has no unit.
///
/// It is also called vector normalisation, and is what Keles et al. apply to each pixel. Text: `unit-length`.
///
/// ```
/// use spectra_preprocess::{Axis, Pipeline, Spectrum, UnitLength};
///
/// let spectrum = Spectrum::new(Axis::channels(4)?, [2.0, -2.0, 2.0, 2.0])?;
/// assert_eq!(Pipeline::new().then(UnitLength).apply(&spectrum)?.values(), [0.5, -0.5, 0.5, 0.5]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// A spectrum of zeros is [`Degenerate`](crate::SpectrumError::Degenerate).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct UnitLength;

impl Parse for UnitLength {
    fn parse(_: &mut Arguments<'_>) -> Result<Self, String> {
        Ok(Self)
    }
}

impl Preprocessor for UnitLength {
    const NAME: &str = "unit-length";
    const NEEDS_ORDER: bool = false;
    const DIFFERENTIABLE: bool = true;

    fn effect(&self) -> Effect {
        Effect::Loses
    }

    fn plan<T: Real>(&self, axis: &Axis) -> Result<Operation<T>, Error> {
        Operation::staged(Kind::UnitLength, (axis, axis), &[])
    }
}

/// Divides by the greatest value, of the whole spectrum or of an internal standard's band:
/// yᵢ / max y. The result has no unit. Text: `peak`, or `peak(from=995,to=1010)`.
///
/// ```
/// use spectra_preprocess::{Axis, Pipeline, Spectrum, UnitPeak};
///
/// let spectrum = Spectrum::new(Axis::channels(4)?, [1.0, 2.0, 1.0, 8.0])?;
/// assert_eq!(Pipeline::new().then(UnitPeak::between(0.0, 2.0)).apply(&spectrum)?.values(), [0.5, 1.0, 0.5, 4.0]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// Planning fails if the range holds no point. A peak that is not above 0 is
/// [`OutOfRange`](crate::SpectrumError::OutOfRange).
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct UnitPeak {
    span: Span,
}

impl UnitPeak {
    /// The greatest value of the whole spectrum.
    pub fn new() -> Self {
        Self::default()
    }

    /// The greatest value in this range.
    pub fn between(from: f64, to: f64) -> Self {
        Self { span: Span::new(from, to) }
    }
}

impl Parse for UnitPeak {
    fn parse(arguments: &mut Arguments<'_>) -> Result<Self, String> {
        Ok(Self { span: Span::parse(arguments)? })
    }
}

impl Preprocessor for UnitPeak {
    const NAME: &str = "peak";
    const NEEDS_ORDER: bool = false;

    fn settings(&self) -> Settings {
        self.span.settings()
    }

    fn effect(&self) -> Effect {
        Effect::Loses
    }

    fn plan<T: Real>(&self, axis: &Axis) -> Result<Operation<T>, Error> {
        let points = self.span.points(axis)?;
        Operation::staged(
            Kind::UnitPeak { start: points.start, end: points.end },
            (axis, axis),
            &[],
        )
    }
}
