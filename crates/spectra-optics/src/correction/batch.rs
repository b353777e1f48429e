//! The correction of a set of tablets, which may share a collection factor.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::sync::atomic::{AtomicUsize, Ordering};

use spectra_core::{Error as Core, Task, median, parallel};

use super::tablet::Study;
use super::{Collection, Correction, ScatterCorrection, Tablet, TimeResolved};
use crate::{AxisUnit, Error, Geometries, Matrix, Progress, Quantity, Spectra, assume_nanometres};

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
        let tablets: Vec<_> = tablets.iter().cloned().map(Ok).collect();
        self.correct_each(transmittance, &tablets, progress)
    }

    /// As [`correct`](Self::correct), and as `spectra scatter-correct` does: each tablet's
    /// time-resolved values are found by its name. An axis that states no unit is taken to be in nm.
    ///
    /// A tablet that has no values gets [`Error::NotMeasured`], and the rest go on.
    ///
    /// ```
    /// use spectra_optics::{Geometries, PhotonBatch, ScatterCorrection, Time, TimeResolved};
    ///
    /// // One simulated tablet: its spectrum, and its curves at several wavelengths.
    /// # let study = spectra_testkit::tablets::TabletStudy::simulate(1);
    /// # let (curves, response) = (study.all_curves().select(0..61)?, study.response_as_set());
    /// # let transmittance = study.transmittance.select([0])?;
    /// let slabs = Geometries::slab_transmission("thickness_mm", 1.5);
    /// let batch = PhotonBatch::new(slabs.clone()).responses(response);
    /// let fitted = batch.configure(|fit| fit.delay(Time::ps(35.0))).fit(curves)?;
    /// let measured = TimeResolved::from_table(fitted.table())?;
    /// let found = ScatterCorrection::new().correct_set(&transmittance, &slabs, &measured)?;
    /// assert!(found.tablets[0].is_ok() && found.disagreeing().is_empty());
    /// # Ok::<(), spectra_optics::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`correct`](Self::correct); [`Error::Column`]; [`Error::NoTabletCorrected`].
    pub fn correct_set(
        &self,
        transmittance: &Spectra,
        geometries: &Geometries,
        measured: &TimeResolved,
    ) -> Result<Correction, Error> {
        let transmittance = assume_nanometres(transmittance.clone());
        let mut tablets = Vec::new();
        for (row, geometry) in geometries.of(&transmittance)?.into_iter().enumerate() {
            let values = measured.of_sample(&transmittance.name(row)).ok_or(Error::NotMeasured);
            tablets.push(geometry.and_then(|geometry| Ok(Tablet::new(geometry, values?.to_vec()))));
        }
        let found = self.correct_each(&transmittance, &tablets, &|_, _| {})?;
        match &found.tablets[..] {
            [Err(first), others @ ..] if others.iter().all(Result::is_err) => {
                let name = transmittance.name(0);
                Err(Error::NoTabletCorrected { name, first: Box::new(first.clone()) })
            }
            _ => Ok(found),
        }
    }

    fn correct_each(
        &self,
        transmittance: &Spectra,
        tablets: &[Result<Tablet, Error>],
        progress: Progress<'_>,
    ) -> Result<Correction, Error> {
        self.check()?;
        Core::check_length("a tablet for each spectrum", transmittance.len(), tablets.len())?;
        let axis = wavelengths_nm(transmittance)?;
        let full_scale = full_scale(transmittance)?;
        let mut values = Matrix::try_zeros("the absorption", tablets.len(), axis.len())?;
        let studies: Vec<_> = (transmittance.matrix().iter_rows().zip(tablets))
            .map(|(readings, tablet)| {
                let tablet = tablet.as_ref().map_err(Error::clone)?;
                Study::new(self, tablet, &axis, readings, full_scale)
            })
            .collect();
        let mut own: Vec<f64> = studies.iter().flatten().filter_map(Study::own_factor).collect();
        let collection_factor = match self.collection {
            Collection::Known(factor) => Some(factor),
            _ => (!own.is_empty()).then(|| median(&mut own)),
        };
        let imposed = collection_factor.filter(|_| self.collection != Collection::EachTablet);

        let done = AtomicUsize::new(0);
        let task = Task::begin("correcting", tablets.len());
        let correct = |(): &mut (), (study, row): (Result<Study<'_>, Error>, &mut [f64])| {
            let found = study.and_then(|study| study.correct(imposed, row));
            progress(done.fetch_add(1, Ordering::Relaxed) + 1, tablets.len());
            found.inspect_err(|_| row.fill(f64::NAN))
        };
        let rows = studies.into_iter().zip(values.iter_rows_mut());
        let tablets = parallel::map_counted(&task, rows, || (), correct)?;
        Ok(Correction {
            absorption: transmittance.with_values(transmittance.axis().clone(), values)?,
            tablets,
            collection_factor,
            tolerance: self.tolerance,
            wavelengths_nm: axis,
        })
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
