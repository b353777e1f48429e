//! The correction of a set of tablets, which may share a collection factor.

use alloc::vec::Vec;
use core::sync::atomic::{AtomicUsize, Ordering};

use spectra_core::{Error as Core, median, parallel, vector};

use super::tablet::Study;
use super::{Collection, Corrected, ScatterCorrection, Tablet};
use crate::{AxisUnit, Error, Matrix, Progress, Quantity, Spectra};

/// What a [`ScatterCorrection`] found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Correction {
    /// µa per mm, with the names and reference columns of the input. A tablet with an error has NaN
    /// throughout; one that disagrees keeps its values.
    pub absorption: Spectra,
    /// How it went with each tablet.
    pub tablets: Vec<Result<Corrected, Error>>,
    /// The known factor, or else the median of the tablets' own; none if every tablet failed.
    pub collection_factor: Option<f64>,
}

impl Correction {
    /// µa·d, which has no unit and follows the amount of each substance under a unit of the face.
    ///
    /// Calibrate on this where tablets of one weight are pressed to different thicknesses: the
    /// denser ones have a higher µa at the same composition. The paper does not allow for that.
    pub fn times_thickness(&self) -> Spectra {
        let (mut scaled, channels) = (self.absorption.clone(), self.absorption.axis().len());
        for (row, tablet) in scaled.values_mut().chunks_mut(channels).zip(&self.tablets) {
            if let Ok(tablet) = tablet {
                vector::scale(row, tablet.thickness.as_mm());
            }
        }
        scaled
    }

    /// The tablets that failed the check.
    pub fn disagreeing(&self) -> Vec<usize> {
        let fails = |row: &usize| self.tablets[*row].as_ref().is_ok_and(|tablet| tablet.disagrees);
        (0..self.tablets.len()).filter(fails).collect()
    }
}

impl ScatterCorrection {
    /// Corrects each spectrum with its tablet. The axis is in nm, µm or cm⁻¹, and runs either way.
    /// A tablet that cannot be corrected gets its error, and the rest go on.
    ///
    /// # Errors
    /// [`Error::WrongUnit`]; [`Error::WrongQuantity`] for spectra that say they hold absorbance or
    /// reflectance; [`Error::Core`] for a bad setting or axis, or unless there is one tablet for
    /// each spectrum.
    pub fn correct(
        &self,
        transmittance: &Spectra,
        tablets: &[Tablet],
    ) -> Result<Correction, Error> {
        self.correct_with_progress(transmittance, tablets, &|_, _| {})
    }

    /// As [`correct`](Self::correct), and tells `progress` of each tablet that is done.
    ///
    /// # Errors
    /// As [`correct`](Self::correct).
    pub fn correct_with_progress(
        &self,
        transmittance: &Spectra,
        tablets: &[Tablet],
        progress: Progress<'_>,
    ) -> Result<Correction, Error> {
        self.check()?;
        Core::check_length("a tablet for each spectrum", transmittance.len(), tablets.len())?;
        let (axis, full_scale) = (wavelengths_nm(transmittance)?, full_scale(transmittance)?);
        let studies: Vec<_> = (transmittance.matrix().iter_rows().zip(tablets))
            .map(|(readings, tablet)| Study::new(self, tablet, &axis, readings, full_scale))
            .collect();
        let mut own: Vec<f64> = studies.iter().flatten().filter_map(Study::own_factor).collect();
        let collection_factor = match self.collection {
            Collection::Known(factor) => Some(factor),
            _ => (!own.is_empty()).then(|| median(&mut own)),
        };
        let imposed = collection_factor.filter(|_| self.collection != Collection::EachTablet);

        let mut values = Matrix::zeros(tablets.len(), axis.len());
        let done = AtomicUsize::new(0);
        let found =
            parallel::map(studies.into_iter().zip(values.iter_rows_mut()), |(study, row)| {
                let found = study.and_then(|study| study.correct(imposed, row));
                progress(done.fetch_add(1, Ordering::Relaxed) + 1, tablets.len());
                found.inspect_err(|_| row.fill(f64::NAN))
            });
        let absorption = transmittance.with_values(transmittance.axis().clone(), values)?;
        Ok(Correction { absorption, tablets: found, collection_factor })
    }

    fn check(&self) -> Result<(), Core> {
        crate::error::check_not_negative("the window in nm", self.window.as_nm())?;
        Core::check_positive("the tolerance", self.tolerance)?;
        if let Collection::Known(factor) = self.collection {
            Core::check_positive("the collection factor", factor)?;
        }
        let Some(anchors) = &self.anchors else { return Ok(()) };
        anchors.iter().try_for_each(|at| Core::check_positive("an anchor in nm", at.as_nm()))?;
        if anchors.iter().all(|anchor| *anchor == anchors[0]) {
            return Err(Core::Unsuitable("the power law needs at least two different anchors"));
        }
        Ok(())
    }
}

fn wavelengths_nm(spectra: &Spectra) -> Result<Vec<f64>, Error> {
    let axis = spectra.axis().view();
    axis.direction()?;
    Core::check_positive("a position on the axis", axis.first().min(axis.last()))?;
    let in_nm: fn(&f64) -> f64 = match axis.unit() {
        AxisUnit::Nanometre => |x| *x,
        AxisUnit::Micrometre => |x| 1e3 * x,
        AxisUnit::Wavenumber => |x| 1e7 / x,
        found => return Err(Error::WrongUnit { expected: "in nm, µm or cm⁻¹", found }),
    };
    Ok(axis.values().iter().map(in_nm).collect())
}

fn full_scale(spectra: &Spectra) -> Result<f64, Error> {
    match spectra.quantity() {
        Quantity::Transmittance | Quantity::Unknown => Ok(1.0),
        Quantity::PercentTransmittance => Ok(100.0),
        found => Err(Error::WrongQuantity { expected: Quantity::Transmittance, found }),
    }
}
