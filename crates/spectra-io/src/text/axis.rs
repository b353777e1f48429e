//! Whether numbers look like an axis, and what the titles say of its unit.

use spectra_core::{Axis, AxisUnit, Quantity, Spectra};

use crate::source::Source;
use crate::units::{self, words};
use crate::{Error, Place};

/// Whether nine steps in ten go one way. Spliced detectors overlap a little.
pub(super) fn is_ordered(values: &[f64]) -> bool {
    let steps = values.len().saturating_sub(1);
    let rising = values.windows(2).filter(|pair| pair[0] < pair[1]).count();
    let falling = values.windows(2).filter(|pair| pair[0] > pair[1]).count();
    steps > 0 && 10 * rising.max(falling) >= 9 * steps
}

/// Whether no step is over three times its neighbour, as on an axis and seldom in a spectrum.
pub(super) fn is_smooth(values: &[f64]) -> bool {
    let ratio = |three: &[f64]| (three[2] - three[1]) / (three[1] - three[0]);
    values.windows(3).all(|three| (1.0 / 3.0..=3.0).contains(&ratio(three)))
}

/// Whether the values are 0, 1, 2, … or 1, 2, 3, …, as the numbers of samples are.
pub(super) fn is_counting(values: &[f64]) -> bool {
    matches!(values.first(), Some(0.0 | 1.0))
        && values.windows(2).all(|pair| pair[1] == pair[0] + 1.0)
}

/// Makes the axis, and warns at `place(point)` of a point out of order.
pub(super) fn checked(
    source: &Source,
    positions: Vec<f64>,
    unit: AxisUnit,
    place: impl Fn(usize) -> Place,
) -> Result<Axis, Error> {
    if let Some(point) = positions.iter().position(|position| !position.is_finite()) {
        return Err(source.invalid(place(point), "a position on the axis must be a finite number"));
    }
    let axis = Axis::new(positions, unit)?;
    if let Err(disorder @ spectra_core::Error::UnorderedAxis { index, .. }) =
        axis.view().direction()
    {
        source.warn(place(index), format!("{disorder}; it is kept as stored"));
    }
    Ok(axis)
}

/// Fills in the unit and the quantity from the metadata, and checks a stated number of points.
pub(super) fn with_stated_units(mut spectra: Spectra, source: &Source) -> Spectra {
    let mut unit = AxisUnit::Unknown;
    let mut quantity = Quantity::Unknown;
    for (key, value) in spectra.metadata() {
        let words = words(key);
        match words.iter().map(String::as_str).collect::<Vec<_>>()[..] {
            ["xunits" | "xunit" | "xaxisunit"] | ["x", "unit" | "units"] => {
                unit = units::axis_unit(value);
            }
            ["yunits" | "yunit" | "dataunit"] | ["y", "unit" | "units"] => {
                quantity = units::quantity(value);
            }
            // LabSpec, whose wavenumbers are shifts: AxisUnit[0] is the values', [1] the axis's.
            ["axisunit"] if key.ends_with("[0]") => quantity = units::quantity(value),
            ["axisunit"] if key.ends_with("[1]") => {
                unit = match units::axis_unit(value) {
                    AxisUnit::Wavenumber => AxisUnit::RamanShift,
                    other => other,
                };
            }
            ["xaxis", "mode"] if value == "Wavelengths" => unit = AxisUnit::Nanometre,
            ["npoints"] | ["number", "of", "pixels" | "points", ..] => {
                let found = spectra.axis().len();
                if value.parse().is_ok_and(|stated: usize| stated != found) {
                    let message = format!("\"{key}\" is {value}, but the file has {found} points");
                    source.warn(Place::File, message);
                }
            }
            _ => {}
        }
    }
    if spectra.axis().unit() == AxisUnit::Unknown {
        spectra = spectra.with_axis_unit(unit);
    }
    if spectra.quantity() == Quantity::Unknown {
        spectra = spectra.with_quantity(quantity);
    }
    spectra
}
