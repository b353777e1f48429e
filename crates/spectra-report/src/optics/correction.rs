use spectra_core::{AxisUnit, Error as CoreError, Quantity, Spectra};
use spectra_optics::{Corrected, Correction, Length, Medium, PerLength};

use crate::{Chart, Error, Ink, Page};

const MOST_TABLETS: usize = 60;
const ABSORPTION: &str = "µa (per mm)";
const SCATTERING: &str = "µs′ (per mm)";

/// The spectra before and after a scatter correction, the check against time-resolved values, the
/// tablet that agrees least, and a table of all.
///
/// # Errors
/// [`Error::Core`] unless there is a spectrum for each tablet.
pub fn scatter_correction(transmittance: &Spectra, found: &Correction) -> Result<Page, Error> {
    for spectra in [transmittance, &found.absorption] {
        CoreError::check_length("a spectrum for each tablet", found.tablets.len(), spectra.len())?;
    }
    let mut page = Page::new("Scatter correction");
    page.figure("tablets", found.tablets.len())
        .figure("failed the check", found.disagreeing().len())
        .number("collection factor", found.collection_factor)
        .number("median exponent of µs′", found.median_exponent())
        .warnings(found.warnings());
    let caption = "Thickness and scattering move these, as well as composition.";
    let quantity = match transmittance.quantity() {
        Quantity::Unknown => Quantity::Transmittance,
        stated => stated,
    };
    let before = transmittance.clone().with_quantity(quantity);
    page.chart("Before", caption, Chart::spectra(&before, None).log_y())?;
    let after = Chart::spectra(&found.absorption, None).log_y();
    page.chart("After", "The absorption coefficient µa, per mm.", after)?;

    let good = || found.tablets.iter().flatten();
    let residuals = |disagrees: bool| {
        let chosen = good().filter(move |tablet| tablet.disagrees == disagrees);
        chosen.flat_map(|tablet| &tablet.residuals).map(|(at, share)| (at.as_nm(), 100.0 * share))
    };
    let chart = Chart::new(AxisUnit::Nanometre, "corrected over time-resolved µa (%)")
        .dots("agrees", Ink::Series(0), residuals(false))
        .dots("disagrees", Ink::Alarm, residuals(true))
        .rule_at_y(100.0 * found.tolerance)
        .rule_at_y(-100.0 * found.tolerance);
    let caption = "Against time-resolved values that the correction did not use. A tablet that crosses a dashed line is flagged: look at its delay and its thickness.";
    page.chart("The check", caption, chart)?;

    let mut chart = Chart::new(AxisUnit::Nanometre, SCATTERING);
    for tablet in good().step_by(good().count().div_ceil(MOST_TABLETS).max(1)) {
        let ink = if tablet.disagrees { Ink::Alarm } else { Ink::Series(0) };
        chart = chart.dots("", ink, measured(tablet, Medium::scattering));
    }
    let caption = "Each tablet should follow a smooth, falling curve.";
    page.chart("Time-resolved scattering", caption, chart)?;

    least_agreeing(&mut page, found)?;
    page.table("Tablets", &found.checks());
    Ok(page)
}

fn least_agreeing(page: &mut Page, found: &Correction) -> Result<(), Error> {
    let miss = |tablet: &Corrected| tablet.worst_residual().map_or(0.0, |worst| worst.1.abs());
    let good = (found.tablets.iter().enumerate())
        .filter_map(|(row, tablet)| Some((row, tablet.as_ref().ok()?)));
    let Some((row, tablet)) = good.max_by(|a, b| miss(a.1).total_cmp(&miss(b.1))) else {
        return Ok(());
    };
    let wavelengths = &found.wavelengths_nm;
    let caption = format!("Tablet {}.", found.absorption.name(row));
    let chart = Chart::new(AxisUnit::Nanometre, ABSORPTION)
        .log_y()
        .curve("corrected", Ink::Series(0), wavelengths, found.absorption.matrix().row(row))
        .dots("time-resolved", Ink::Series(1), measured(tablet, Medium::absorption));
    page.chart("The tablet that agrees least: absorption", &caption, chart)?;

    let law = |&nm: &f64| Some((nm, tablet.scattering.at(Length::nm(nm)).ok()?.as_per_mm()));
    let chart = Chart::new(AxisUnit::Nanometre, SCATTERING)
        .line("power law", Ink::Series(0), wavelengths.iter().filter_map(law))
        .dots("time-resolved", Ink::Series(1), measured(tablet, Medium::scattering));
    page.chart("The tablet that agrees least: scattering", &caption, chart)
}

/// A time-resolved coefficient per mm, against nm.
fn measured(tablet: &Corrected, of: fn(Medium) -> PerLength) -> impl Iterator<Item = (f64, f64)> {
    tablet.measured.iter().map(move |&(at, medium)| (at.as_nm(), of(medium).as_per_mm()))
}
