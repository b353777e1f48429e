use spectra_core::{AxisUnit, Spectra};
use spectra_optics::{Corrected, Correction, Length, Tablet};

use crate::failure::Failure;
use crate::report::{Chart, Ink, Page};

const MOST_LINES: usize = 60;

pub fn fill(
    page: &mut Page,
    transmittance: &Spectra,
    tablets: &[Tablet],
    found: &Correction,
    tolerance_pct: f64,
) -> Result<(), Failure> {
    let good: Vec<(usize, &Corrected)> = (found.tablets.iter().enumerate())
        .filter_map(|(row, tablet)| Some((row, tablet.as_ref().ok()?)))
        .collect();
    let shown = || good.iter().step_by(good.len().div_ceil(MOST_LINES).max(1));
    let ink = |tablet: &Corrected| if tablet.disagrees { Ink::Alarm } else { Ink::Series(0) };
    let axis = transmittance.axis();
    let caption = "Thickness and scattering move these, as well as composition.";
    page.chart("Before", caption, Chart::spectra(transmittance, None).log_y())?;
    let after = Chart::spectra(&found.absorption, None).log_y();
    page.chart("After", "The absorption coefficient µa, per mm.", after)?;

    let residuals = |wanted: bool| {
        let chosen = good.iter().filter(move |(_, tablet)| tablet.disagrees == wanted);
        chosen.flat_map(|(_, tablet)| &tablet.residuals).map(|(at, r)| (at.as_nm(), 100.0 * r))
    };
    let chart = Chart::new(AxisUnit::Nanometre, "corrected over time-resolved µa (%)")
        .dots("agrees", Ink::Series(0), residuals(false))
        .dots("disagrees", Ink::Alarm, residuals(true))
        .rule_at_y(tolerance_pct)
        .rule_at_y(-tolerance_pct);
    let caption = "Against time-resolved values that the correction did not use. A tablet that crosses a dashed line is flagged: look at its delay and its thickness.";
    page.chart("The check", caption, chart)?;

    let chart = Chart::new(AxisUnit::Nanometre, "µs′ (per mm)");
    let chart = shown().fold(chart, |chart, &(row, tablet)| {
        let measured = tablets[row].measured();
        chart.dots(
            "",
            ink(tablet),
            measured.map(|(at, m)| (at.as_nm(), m.scattering().as_per_mm())),
        )
    });
    page.chart(
        "Time-resolved scattering",
        "Each tablet should follow a smooth, falling curve.",
        chart,
    )?;

    let size = |tablet: &Corrected| tablet.worst_residual().map_or(0.0, |worst| worst.1.abs());
    let worst = good.iter().max_by(|a, b| size(a.1).total_cmp(&size(b.1)));
    let Some(&(row, tablet)) = worst else { return Ok(()) };
    let wavelengths: Vec<f64> = (axis.values().iter())
        .map(|&x| match axis.unit() {
            AxisUnit::Wavenumber => Length::cm(x.recip()).as_nm(),
            AxisUnit::Micrometre => Length::um(x).as_nm(),
            _ => x,
        })
        .collect();
    let measured = || tablets[row].measured().map(|(at, medium)| (at.as_nm(), medium));
    let caption = format!("Tablet {}.", transmittance.name(row));
    let chart = Chart::new(AxisUnit::Nanometre, "µa (per mm)")
        .log_y()
        .curve("corrected", Ink::Series(0), &wavelengths, found.absorption.matrix().row(row))
        .dots(
            "time-resolved",
            Ink::Series(1),
            measured().map(|(nm, m)| (nm, m.absorption().as_per_mm())),
        );
    page.chart("The tablet that agrees least: absorption", &caption, chart)?;
    let law = |&nm: &f64| Some((nm, tablet.scattering.at(Length::nm(nm)).ok()?.as_per_mm()));
    let chart = Chart::new(AxisUnit::Nanometre, "µs′ (per mm)")
        .line("power law", Ink::Series(0), wavelengths.iter().filter_map(law))
        .dots(
            "time-resolved",
            Ink::Series(1),
            measured().map(|(nm, m)| (nm, m.scattering().as_per_mm())),
        );
    Ok(page.chart("The tablet that agrees least: scattering", &caption, chart)?)
}
