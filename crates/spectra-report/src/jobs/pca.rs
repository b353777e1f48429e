use spectra_imaging::{Driver, PcaResults};

use crate::sampling::{distances, pairs, sound_spectra};
use crate::spectra::t2_against_q;
use crate::{Chart, Error, Ink, Page, multivariate, rounded};

/// The spectra, the explained variance, the loadings, the scores, T² against Q, and a cube's maps.
///
/// # Errors
/// [`Error::Job`] if the spectra or the results cannot be read.
pub fn pca(driver: &Driver<'_>, found: &PcaResults) -> Result<Page, Error> {
    let table = found.table();
    let count = found.loadings().len();
    let mut page = Page::new("Principal components");
    page.warnings(table.tally().warnings());
    page.chart("Spectra", "As they enter the analysis.", sound_spectra(driver, None)?)?;
    page.append(multivariate::pca(found.model(), found.loadings().axis())?);
    if count > 1 {
        let shares = found.model().shares();
        let label =
            |a: usize| format!("{} ({} %)", table.columns()[a], rounded(100.0 * shares[a], 3));
        let scores = Chart::new(label(0), label(1)).dots("", Ink::Series(0), pairs(table, [0, 1])?);
        page.chart("Scores", "", scores)?;
    }
    t2_against_q(&mut page, found.limits(), &[("", distances(table, [count, count + 1])?)])?;
    for map in table.maps(0..count + 2) {
        let (name, map) = map?;
        page.map(&format!("Map of {name}"), "", &map)?;
    }
    page.table("", &found.variances());
    Ok(page)
}
