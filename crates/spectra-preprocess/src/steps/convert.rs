//! Conversions of the measured quantity, and of the axis.

use super::arguments::Named;
use super::prelude::*;
use crate::{AxisUnit, Quantity};

impl Named for Quantity {
    const NAMES: &[(&str, Self)] = &[
        ("absorbance", Self::Absorbance),
        ("transmittance", Self::Transmittance),
        ("transmittance-pct", Self::PercentTransmittance),
        ("reflectance", Self::Reflectance),
        ("reflectance-pct", Self::PercentReflectance),
    ];
}

impl Named for AxisUnit {
    const NAMES: &[(&str, Self)] = &[
        ("nm", Self::Nanometre),
        ("um", Self::Micrometre),
        ("wavenumber", Self::Wavenumber),
        ("raman-shift", Self::RamanShift),
    ];
}

/// Converts among absorbance A, transmittance T and reflectance R: A = −log₁₀ T, or −log₁₀ R (the
/// apparent absorbance), with T and R as fractions or in per cent.
///
/// Text: `convert(from=transmittance-pct,to=absorbance)`; `to` may be left out for absorbance.
///
/// ```
/// use spectra_preprocess::{Axis, Convert, Pipeline, Quantity, Spectrum};
///
/// let measured = Spectrum::new(Axis::channels(3)?, [100.0, 10.0, 1.0])?;
/// let steps = Pipeline::new().then(Convert::new(Quantity::PercentTransmittance, Quantity::Absorbance));
/// assert_eq!(steps.apply(&measured)?.values(), [0.0, 1.0, 2.0]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// Planning fails for other quantities, and between T and R, which are different measurements. A set
/// that says it holds another quantity is [`WrongQuantity`](crate::Error::WrongQuantity). On the way
/// to absorbance, a value not above 0, or over twice full scale, is [`OutOfRange`](crate::SpectrumError::OutOfRange).
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Convert {
    from: Quantity,
    to: Quantity,
}

impl Convert {
    /// From what the spectra hold, to what they should.
    pub fn new(from: Quantity, to: Quantity) -> Self {
        Self { from, to }
    }
}

/// The fraction that `quantity` is a multiple of, and its value when all light arrives.
fn as_fraction(quantity: Quantity) -> Option<(Quantity, f64)> {
    match quantity {
        Quantity::Transmittance | Quantity::Reflectance => Some((quantity, 1.0)),
        Quantity::PercentTransmittance => Some((Quantity::Transmittance, 100.0)),
        Quantity::PercentReflectance => Some((Quantity::Reflectance, 100.0)),
        _ => None,
    }
}

impl Parse for Convert {
    fn parse(arguments: &mut Arguments<'_>) -> Result<Self, String> {
        let from = arguments.named("from")?.ok_or_else(|| arguments.missing("from"))?;
        Ok(Self::new(from, arguments.named("to")?.unwrap_or(Quantity::Absorbance)))
    }
}

impl Preprocessor for Convert {
    const NAME: &str = "convert";
    const NEEDS_ORDER: bool = false;
    const DIFFERENTIABLE: bool = true;

    fn settings(&self) -> Settings {
        Settings::of("from", self.from.name()).and("to", self.to.name())
    }

    fn effect(&self) -> Effect {
        Effect::Converts { from: self.from, to: self.to }
    }

    fn plan<T: Real>(&self, axis: &Axis) -> Result<Operation<T>, Error> {
        let each = |rule: fn(T, T) -> T, factor: f64| {
            Operation::in_place(axis, move |values| {
                values.iter_mut().for_each(|value| *value = rule(*value, T::of(factor)));
                Ok(())
            })
        };
        match (as_fraction(self.from), as_fraction(self.to)) {
            (Some((_, full)), None) if self.to == Quantity::Absorbance => {
                Operation::staged(Kind::Absorbance, (axis, axis), &[&[full]])
            }
            (None, Some((_, full))) if self.from == Quantity::Absorbance => {
                Ok(each(|value, full| full * T::of(10.0).powf(-value), full))
            }
            (Some(from), Some(to)) if from.0 == to.0 => {
                Ok(each(|value, factor| value * factor, to.1 / from.1))
            }
            _ => Err(Error::Unsuitable(
                "it converts to or from absorbance, or between a fraction and per cent",
            )),
        }
    }
}

/// Relabels the axis in another unit. With λ in nm, the wavenumber is 10⁷/λ in cm⁻¹, and the Raman
/// shift is the laser's wavenumber minus that.
///
/// Values and their order stay as they are: an absorbance needs no correction, but an intensity per
/// nm is not turned into one per cm⁻¹. An even axis becomes uneven. Text:
/// `axis(to=raman-shift,laser-nm=785)`, with `from=nm` if the axis does not state its unit.
///
/// ```
/// use spectra_preprocess::{Axis, AxisUnit, ConvertAxis, Pipeline};
///
/// let detector = Axis::new([500.0, 625.0], AxisUnit::Nanometre)?;
/// let plan = Pipeline::new().then(ConvertAxis::to(AxisUnit::RamanShift).laser_nm(500.0)).plan::<f64>(&detector)?;
/// assert_eq!(plan.output_axis().values(), [0.0, 4000.0]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// Planning fails if the old unit is unknown or is a time, if a Raman shift has no laser, or if a
/// wavelength or wavenumber is not above 0.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct ConvertAxis {
    from: Option<AxisUnit>,
    to: AxisUnit,
    laser_nm: Option<f64>,
}

impl ConvertAxis {
    /// Converts to this unit.
    pub fn to(unit: AxisUnit) -> Self {
        Self { from: None, to: unit, laser_nm: None }
    }

    /// Says what the old unit is, for an axis that does not.
    #[must_use]
    pub fn from(self, unit: AxisUnit) -> Self {
        Self { from: Some(unit), ..self }
    }

    /// The laser's wavelength, which a Raman shift needs.
    #[must_use]
    pub fn laser_nm(self, wavelength: f64) -> Self {
        Self { laser_nm: Some(wavelength), ..self }
    }

    /// Between a position in `unit` and a wavenumber. Each formula is its own inverse.
    fn exchange(&self, unit: AxisUnit, value: f64) -> Result<f64, Error> {
        match unit {
            AxisUnit::Nanometre => Ok(1e7 / value),
            AxisUnit::Micrometre => Ok(1e4 / value),
            AxisUnit::Wavenumber => Ok(value),
            AxisUnit::RamanShift => {
                let laser = self.laser_nm.ok_or(Error::Unsuitable(
                    "a Raman shift needs the laser's wavelength: give laser-nm",
                ))?;
                Error::check_positive("laser-nm", laser).map(|()| 1e7 / laser - value)
            }
            _ => Err(Error::Unsuitable(
                "the axis must be a wavelength, a wavenumber or a Raman shift; if it has no unit, give from",
            )),
        }
    }
}

impl Parse for ConvertAxis {
    fn parse(arguments: &mut Arguments<'_>) -> Result<Self, String> {
        let to = arguments.named("to")?.ok_or_else(|| arguments.missing("to"))?;
        Ok(Self { to, from: arguments.named("from")?, laser_nm: arguments.optional("laser-nm")? })
    }
}

impl Preprocessor for ConvertAxis {
    const NAME: &str = "axis";
    const NEEDS_ORDER: bool = false;
    const DIFFERENTIABLE: bool = true;

    fn settings(&self) -> Settings {
        Settings::default()
            .and_some("from", self.from.map(Named::name))
            .and("to", self.to.name())
            .and_some("laser-nm", self.laser_nm)
    }

    fn plan<T: Real>(&self, axis: &Axis) -> Result<Operation<T>, Error> {
        let from = self.from.unwrap_or(axis.unit());
        // Files often mark a Raman shift as plain cm⁻¹.
        if !(from.agrees_with(axis.unit())
            || (from, axis.unit()) == (AxisUnit::RamanShift, AxisUnit::Wavenumber))
        {
            return Err(Error::Unsuitable("from is not the unit that the axis states"));
        }
        let convert = |&position: &f64| {
            let wavenumber = self.exchange(from, position)?;
            Error::check_positive("the wavenumber of a point", wavenumber)?;
            self.exchange(self.to, wavenumber)
        };
        let positions = axis.values().iter().map(convert).collect::<Result<Vec<_>, _>>()?;
        Operation::staged(Kind::Crop { start: 0 }, (axis, &Axis::new(positions, self.to)?), &[])
    }
}
