//! The fits of a set of curves that differ in their geometry or their response.

use alloc::boxed::Box;
use alloc::string::String;

use spectra_core::{Task, parallel};

use super::responses::Responses;
use super::{FittedCurves, PhotonFit, PhotonScratch};
use crate::{Error, Geometries, Geometry, Spectra, assume_picoseconds};

/// Makes a [`PhotonFit`] of each curve of a set, as `spectra photon-fit` does. Each curve may have
/// its own thickness, distance and response. An axis that states no unit is taken to be in ps.
///
/// ```
/// use spectra_optics::{Geometries, PhotonBatch, Time};
///
/// // Simulated curves of one tablet, with the columns wavelength_nm and thickness_mm.
/// # let study = spectra_testkit::tablets::TabletStudy::simulate(1);
/// # let (curves, response) = (study.all_curves().select(0..3)?, study.response_as_set());
/// let found = PhotonBatch::new(Geometries::slab_transmission("thickness_mm", 1.5))
///     .responses(response)
///     .configure(|fit| fit.delay(Time::ps(35.0)))
///     .fit(curves)?;
/// assert!(found.bad() == 0 && found.warnings().is_empty());
/// assert_eq!(found.table()[1].name(), "mua_per_mm");
/// # Ok::<(), spectra_optics::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct PhotonBatch {
    geometries: Geometries,
    /// Its geometry is replaced for each curve.
    fit: PhotonFit<'static>,
    responses: Option<Spectra>,
    response_name: Option<String>,
    sensitivity: Option<Spectra>,
}

impl PhotonBatch {
    /// With the defaults of [`PhotonFit::new`].
    pub fn new(geometries: Geometries) -> Self {
        let fit = PhotonFit::new(Geometry::PLACEHOLDER);
        Self { geometries, fit, responses: None, response_name: None, sensitivity: None }
    }

    /// Changes the delay, the background, the weights or the thresholds. The geometry of the
    /// [`PhotonFit`] is ignored.
    pub fn configure(self, change: impl FnOnce(PhotonFit<'static>) -> PhotonFit<'static>) -> Self {
        Self { fit: change(self.fit), ..self }
    }

    /// The instrument response: one for all curves, one for each curve in order, or one for each
    /// value of the column `wavelength_nm`.
    pub fn responses(self, responses: Spectra) -> Self {
        Self { responses: Some(responses), response_name: None, ..self }
    }

    /// The one response of this `name` in a `set`, which may be the curves themselves. A curve that
    /// equals it is left out of the result.
    pub fn response_among(self, set: Spectra, name: impl Into<String>) -> Self {
        Self { responses: Some(set), response_name: Some(name.into()), ..self }
    }

    /// The [sensitivity](PhotonFit::sensitivity) of the channels, as a set of one curve.
    pub fn sensitivity(self, sensitivity: Spectra) -> Self {
        Self { sensitivity: Some(sensitivity), ..self }
    }

    /// Fits the curves. One that cannot be fitted gets its error, and the rest go on.
    ///
    /// # Errors
    /// [`Error::NoCurveFitted`] if none can; [`Error::NarrowChannels`]; [`Error::Column`];
    /// [`Error::SensitivityCount`]; [`Error::NoSuchResponse`], [`Error::AmbiguousResponse`] and
    /// [`Error::ResponsesAtWavelength`] unless each curve has exactly one response.
    pub fn fit(&self, curves: Spectra) -> Result<FittedCurves, Error> {
        let mut curves = assume_picoseconds(curves)?;
        let responses = self.pair(&mut curves)?;
        let geometries = self.geometries.of(&curves)?;
        let sensitivity = self.sensitivity.clone().map(assume_picoseconds).transpose()?;
        let sensitivity = match &sensitivity {
            Some(set) if set.len() != 1 => {
                return Err(Error::SensitivityCount { count: set.len() });
            }
            Some(set) => Some(set.spectrum(0)?),
            None => self.fit.sensitivity,
        };

        let fit = |scratch: &mut PhotonScratch,
                   (row, geometry): (usize, Result<Geometry, Error>)| {
            let response = responses.as_ref().and_then(|all| all.of(row)).or(self.fit.response);
            let mut fit = PhotonFit { response, sensitivity, settings: self.fit.settings };
            fit.settings.geometry = geometry?;
            fit.plan(curves.axis())?.fit(curves.matrix().row(row), scratch)
        };
        let task = Task::begin("fitting curves", curves.len());
        let rows = geometries.into_iter().enumerate();
        let fits = parallel::map_counted(&task, rows, PhotonScratch::new, fit)?;
        if fits.iter().all(Result::is_err) {
            let first = fits.into_iter().find_map(Result::err).map(Box::new);
            return Err(Error::NoCurveFitted { first });
        }
        Ok(FittedCurves { curves, fits, responses })
    }

    fn pair(&self, curves: &mut Spectra) -> Result<Option<Responses>, Error> {
        let Some(set) = self.responses.clone() else { return Ok(None) };
        let set = assume_picoseconds(set)?;
        Ok(Some(match &self.response_name {
            Some(name) => Responses::named(set, name, curves)?,
            None => Responses::paired(set, curves)?,
        }))
    }
}
