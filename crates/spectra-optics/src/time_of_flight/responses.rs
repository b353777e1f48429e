//! Which instrument response belongs to which curve.

use alloc::vec::Vec;

use crate::sets::WAVELENGTH;
use crate::{Error, Spectra, SpectrumView};

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Responses {
    set: Spectra,
    /// The row of `set` for each curve.
    rows: Vec<usize>,
}

impl Responses {
    /// One response for all. If it is among the curves, it is taken out of them.
    pub fn named(set: Spectra, name: &str, curves: &mut Spectra) -> Result<Self, Error> {
        let Some(row) = set.names().iter().position(|found| found == name) else {
            return Err(Error::NoSuchResponse { name: name.into(), available: set.names() });
        };
        let differs = |&curve: &usize| curves.matrix().row(curve) != set.matrix().row(row);
        *curves = curves.select((0..curves.len()).filter(differs))?;
        Ok(Self { set, rows: alloc::vec![row; curves.len()] })
    }

    pub fn paired(set: Spectra, curves: &Spectra) -> Result<Self, Error> {
        Ok(Self { rows: pair(&set, curves)?, set })
    }

    pub fn of(&self, curve: usize) -> Option<SpectrumView<'_, f64>> {
        self.set.spectrum(*self.rows.get(curve)?).ok()
    }
}

fn pair(set: &Spectra, curves: &Spectra) -> Result<Vec<usize>, Error> {
    if set.len() == 1 {
        return Ok(alloc::vec![0; curves.len()]);
    }
    let first_curve = curves.matrix().iter_rows().next();
    if set.matrix().iter_rows().any(|row| Some(row) == first_curve) {
        return Err(Error::AmbiguousResponse { available: set.names() });
    }
    let wavelengths = set.numbers(WAVELENGTH).ok().zip(curves.numbers(WAVELENGTH).ok());
    let in_step = wavelengths.as_ref().is_none_or(|(known, wanted)| known == wanted);
    if set.len() == curves.len() && in_step {
        return Ok((0..set.len()).collect());
    }
    let Some((known, wanted)) = wavelengths else {
        return Err(Error::AmbiguousResponse { available: set.names() });
    };
    let only = |wavelength_nm: f64| {
        let rows: Vec<usize> =
            (0..known.len()).filter(|&row| known[row] == wavelength_nm).collect();
        match rows[..] {
            [row] => Ok(row),
            _ => Err(Error::ResponsesAtWavelength { count: rows.len(), wavelength_nm }),
        }
    };
    wanted.into_iter().map(only).collect()
}
