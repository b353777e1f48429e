use spectra_imaging::{Driver, Overview};

use crate::imaging::map_and_histogram;
use crate::sampling::{raw_spectra, sound_spectra};
use crate::{Chart, Column, Error, Ink, Map, Page, Spectrum};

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

/// A map of this `name` and its histogram. For a correlation, `reference` is the name and the
/// spectrum that it compares with.
///
/// # Errors
/// As [`map_and_histogram`].
pub fn map(name: &str, map: &Map, reference: Option<(&str, &Spectrum)>) -> Result<Page, Error> {
    let mut page = Page::new(format!("Map of {name}"));
    map_and_histogram(&mut page, name, map, &[])?;
    if let Some((name, reference)) = reference {
        let axis = reference.axis();
        let chart = Chart::on_axis(axis.view(), "");
        let chart = chart.curve(name, Ink::Series(0), axis.values(), reference.values());
        page.chart("Reference", "After the steps.", chart)?;
    }
    Ok(page)
}
