//! Enough of a driver's spectra and results to draw.

use std::borrow::Cow;

use spectra_core::Distances;
use spectra_imaging::{Driver, ResultTable};

use crate::{Chart, Error, Spectra};

/// As many spectra as a chart shows.
const SPECTRA: usize = 60;

/// More dots than a chart shows, and few enough to hold.
const DOTS: usize = 100_000;

/// The sound spectra after the steps, or an even sample of them if they are not held.
pub(crate) fn sound_spectra(driver: &Driver<'_>, colour_by: Option<&str>) -> Result<Chart, Error> {
    let spectra = match driver.is_chunked() {
        true => Cow::Owned(driver.select(&spread_rows(driver))?),
        false => Cow::Borrowed(driver.whole()?.sound()),
    };
    Ok(Chart::spectra(&spectra, colour_by))
}

/// The same for the spectra as they are read.
pub(crate) fn raw_spectra(driver: &Driver<'_>, colour_by: Option<&str>) -> Result<Chart, Error> {
    Ok(Chart::spectra(&*raw_sample(driver)?, colour_by))
}

pub(crate) fn raw_sample<'a>(driver: &'a Driver<'_>) -> Result<Cow<'a, Spectra>, Error> {
    Ok(match driver.is_chunked() {
        true => Cow::Owned(driver.select_raw(&spread_rows(driver))?),
        false => Cow::Borrowed(driver.whole()?.raw()),
    })
}

fn spread_rows(driver: &Driver<'_>) -> Vec<usize> {
    let all = driver.raw_outline().spectra;
    let shown = all.min(SPECTRA);
    (0..shown).map(|nth| (nth as u128 * all as u128 / shown as u128) as usize).collect()
}

/// One column against another, for the spectra that have both, thinned evenly if they are many.
pub(crate) fn pairs(table: &ResultTable, [x, y]: [usize; 2]) -> Result<Vec<(f64, f64)>, Error> {
    let all = table.column(x)?.into_iter().zip(table.column(y)?);
    let kept = all.step_by(table.tally().spectra().div_ceil(DOTS).max(1));
    Ok(kept.filter(|(x, y)| !x.is_nan() && !y.is_nan()).collect())
}

/// As [`pairs`], for the columns of T² and Q.
pub(crate) fn distances(table: &ResultTable, columns: [usize; 2]) -> Result<Vec<Distances>, Error> {
    Ok(pairs(table, columns)?.into_iter().map(|(t2, q)| Distances::new(t2, q)).collect())
}
