use spectra_calibration::{Model, Predictions};
use spectra_imaging::Driver;

use crate::sampling::raw_sample;
use crate::{Error, Page, calibration};

/// [`calibration::predictions`] for what a model `found` over a driver.
///
/// # Errors
/// [`Error::Job`] if the spectra or the results cannot be read.
pub fn predictions(driver: &Driver<'_>, model: &Model, found: &Predictions) -> Result<Page, Error> {
    let map = driver.grid().ok().map(|_| found.map()).transpose()?;
    let spectra = raw_sample(driver)?;
    let mut page =
        calibration::predictions(model, found.sample(), &spectra, map.as_ref(), found.tested())?;
    page.warnings(found.table().tally().warnings());
    Ok(page)
}
