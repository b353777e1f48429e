use spectra_imaging::{Driver, Overview};

use crate::sampling::{raw_spectra, sound_spectra};
use crate::{Chart, Column, Error, Ink, Page, Spectrum};

/// The spectra as they are read, the mean of each pixel of a cube, and the metadata.
///
/// # Errors
/// [`Error::Job`] if the spectra cannot be read.
pub fn overview(driver: &Driver<'_>, found: &Overview) -> Result<Page, Error> {
    let mut page = Page::new("Spectra");
    page.chart("Spectra", "", raw_spectra(driver, None)?)?;
    if let Some(means) = &found.means {
        page.map("Mean of each pixel", "", means)?;
    }
    let keys = Column::text("key", found.metadata.keys());
    page.table("Metadata", &[keys, Column::text("value", found.metadata.values())]);
    Ok(page)
}

/// The spectra before and after the driver's steps, coloured by a reference column if one is named.
///
/// # Errors
/// [`Error::Job`] if the spectra cannot be read.
pub fn preprocessing(driver: &Driver<'_>, colour_by: Option<&str>) -> Result<Page, Error> {
    let mut page = Page::new("Preprocessing");
    page.figure("steps", driver.plan().steps());
    page.chart("Before", "", raw_spectra(driver, colour_by)?)?;
    page.chart("After", "", sound_spectra(driver, colour_by)?)?;
    Ok(page)
}

/// Adds a chart of the spectrum that a correlation map compares with.
///
/// # Errors
/// As [`Page::chart`].
pub fn correlation_reference(
    page: &mut Page,
    name: &str,
    reference: &Spectrum,
) -> Result<(), Error> {
    let axis = reference.axis();
    let chart = Chart::on_axis(axis.view(), "");
    let chart = chart.curve(name, Ink::Series(0), axis.values(), reference.values());
    page.chart("Reference", "After the steps.", chart)
}
