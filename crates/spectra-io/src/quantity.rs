//! What a file's values measure, and whether that is what was asked for.

use spectra_core::{Quantity, Spectra};

use crate::source::Source;
use crate::{Error, Place};

/// The metadata key for the file's own word for its values.
pub(crate) const LABEL: &str = "y unit";

/// Declares the quantity and the file's word for it. Many formats have one word for fractions and
/// for per cent, so values of which a tenth exceed 2 are taken to be in per cent.
pub(crate) fn labelled(spectra: Spectra, stated: Quantity, label: &str) -> Spectra {
    let values = spectra.matrix().as_slice();
    let is_percent = || 10 * values.iter().filter(|&&value| value > 2.0).count() > values.len();
    let quantity = match stated {
        Quantity::Transmittance if is_percent() => Quantity::PercentTransmittance,
        Quantity::Reflectance if is_percent() => Quantity::PercentReflectance,
        other => other,
    };
    let spectra = spectra.with_quantity(quantity);
    if label.is_empty() { spectra } else { spectra.with_metadata(LABEL, label) }
}

/// Refuses spectra that hold something else. Those that say nothing are taken at the caller's word.
pub(crate) fn require(
    source: &Source,
    spectra: Spectra,
    wanted: Quantity,
) -> Result<Spectra, Error> {
    let found = spectra.quantity();
    if found == wanted || wanted == Quantity::Unknown {
        return Ok(spectra);
    }
    let label = spectra.metadata().get(LABEL);
    let label = match (found, label.filter(|label| !label.to_lowercase().starts_with("arb"))) {
        (Quantity::Unknown, None) => {
            let message = format!("the file names no quantity, and is taken to hold {wanted}");
            source.warn(Place::File, message);
            return Ok(spectra.with_quantity(wanted));
        }
        (Quantity::Unknown, Some(label)) => crate::error::excerpt(label),
        _ => found.to_string(),
    };
    Err(Error::WrongQuantity { path: source.path.into(), expected: wanted, found, label })
}
