//! The unit of an axis that states none, as that of a plain CSV file does not.

use crate::{AxisUnit, Error, Spectra};

/// No instrument has channels this narrow in ps, and most have in ns.
const NARROWEST_PS: f64 = 0.1;

/// Takes an axis that states no unit to be in nm, as
/// [`ScatterCorrection::correct_set`](crate::ScatterCorrection::correct_set) does.
pub fn assume_nanometres(spectra: Spectra) -> Spectra {
    match spectra.axis().unit() {
        AxisUnit::Unknown => spectra.with_axis_unit(AxisUnit::Nanometre),
        _ => spectra,
    }
}

/// Takes an axis that states no unit to be in ps, as [`PhotonBatch`](crate::PhotonBatch) does.
///
/// ```
/// use spectra_optics::{Axis, AxisUnit, Matrix, Spectra, assume_picoseconds};
///
/// let curve = |times: [f64; 2]| Spectra::new(Axis::new(times, AxisUnit::Unknown)?, Matrix::zeros(1, 2));
/// assert_eq!(assume_picoseconds(curve([0.0, 4.5])?)?.axis().unit(), AxisUnit::Picosecond);
/// assert!(assume_picoseconds(curve([0.0, 0.0045])?).is_err());
/// # Ok::<(), spectra_optics::Error>(())
/// ```
///
/// # Errors
/// [`Error::NarrowChannels`] if its channels would then be under 0.1 ps wide.
pub fn assume_picoseconds(curves: Spectra) -> Result<Spectra, Error> {
    if curves.axis().unit() != AxisUnit::Unknown {
        return Ok(curves);
    }
    let width = curves.axis().view().mean_spacing().abs();
    if 0.0 < width && width < NARROWEST_PS {
        return Err(Error::NarrowChannels { width });
    }
    Ok(curves.with_axis_unit(AxisUnit::Picosecond))
}
