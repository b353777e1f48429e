use spectra_imaging::{Driver, JobError, PeakMeasure, PeakResults};

use crate::sampling::sound_spectra;
use crate::{Chart, Error, Ink, Page, rounded};

/// The fits of the rows `shown`, or else a typical fit and the worst one; then the bands of the
/// whole set, and a cube's maps of R² and of each band's height.
///
/// # Errors
/// [`Error::Job`] for a row that the driver lacks, or if the spectra or the results cannot be read.
pub fn peaks(driver: &Driver<'_>, found: &PeakResults, shown: &[usize]) -> Result<Page, Error> {
    let mut page = Page::new("Peaks");
    page.warnings(found.warnings());
    let r2 = found.r_squared()?;
    let chosen = match shown {
        [] => typical_and_worst(&r2),
        _ => shown.iter().map(|&row| ("Fit", row)).collect(),
    };
    for (title, row) in chosen {
        let one = driver.select(&[row])?;
        let again = found.plan().fit(&one).map_err(JobError::from)?;
        if let [Ok(fit)] = again.fits() {
            crate::peaks::fit(&mut page, title, &one, 0, fit)?;
        }
    }

    if r2.len() > 1 {
        let centres = found.bands().iter().map(|band| band.centre());
        let chart = centres.fold(sound_spectra(driver, None)?, Chart::rule_at_x);
        page.chart("Spectra and bands", "Each plain peak should have a dashed line.", chart)?;
    }
    if let Ok(grid) = driver.grid() {
        page.map("Map of R²", "", &crate::Map::on(grid, r2)?)?;
        for (index, band) in found.bands().iter().enumerate() {
            let title = format!("Height of peak {}, near {}", index + 1, rounded(band.centre(), 4));
            page.map(&title, "", &found.map(index, PeakMeasure::Height)?)?;
        }
    } else if r2.len() > 2 {
        let points = (1..).map(f64::from).zip(r2);
        let chart = Chart::new("spectrum", "R²").dots("", Ink::Series(0), points);
        page.chart("R² of each fit", "", chart)?;
    }
    page.table("", &found.band_table()?);
    Ok(page)
}

/// One or two fits are all shown.
fn typical_and_worst(r2: &[f64]) -> Vec<(&'static str, usize)> {
    let mut ranked: Vec<usize> = (0..r2.len()).filter(|&row| !r2[row].is_nan()).collect();
    ranked.sort_by(|&a, &b| r2[a].total_cmp(&r2[b]));
    match ranked[..] {
        [worst, _, _, ..] => {
            vec![("A typical fit", ranked[ranked.len() / 2]), ("The worst fit", worst)]
        }
        _ => ranked.into_iter().map(|row| ("Fit", row)).collect(),
    }
}
