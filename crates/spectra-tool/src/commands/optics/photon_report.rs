use spectra_core::Spectra;
use spectra_optics::{Estimate, FittedCurve, PerLength};

use super::photon_fit::Fit;
use super::responses::Responses;
use super::{WAVELENGTH, photon_table};
use crate::failure::Failure;
use crate::report::{Chart, Ink, Page};

pub fn fill(
    page: &mut Page,
    curves: &Spectra,
    responses: Option<&Responses>,
    fits: &[Fit],
) -> Result<(), Failure> {
    let mut good: Vec<(usize, &FittedCurve)> =
        fits.iter().enumerate().filter_map(|(row, fit)| Some((row, fit.as_ref().ok()?))).collect();
    good.sort_by(|a, b| a.1.reduced_chi_square.total_cmp(&b.1.reduced_chi_square));
    let Some(&worst) = good.last() else { return Ok(()) };
    if good.len() > 1 {
        one_fit(page, "A typical fit", curves, responses, good[(good.len() - 1) / 2])?;
    }
    one_fit(
        page,
        if good.len() > 1 { "The worst fit" } else { "The fit" },
        curves,
        responses,
        worst,
    )?;

    good.sort_by_key(|(row, _)| *row);
    let (label, x) = match curves.numbers(WAVELENGTH) {
        Ok(wavelengths) => ("wavelength (nm)", wavelengths),
        Err(_) => ("curve", (1..=curves.len()).map(|nth| nth as f64).collect()),
    };
    let mut show = |title: &str, unit: &str, of: fn(&FittedCurve) -> Estimate<PerLength>| {
        let points = |sound: bool| {
            let is_sound = |fit: &FittedCurve| fit.stop.is_converged() && !fit.doubts.any();
            let chosen = good.iter().filter(move |(_, fit)| is_sound(fit) == sound);
            chosen.map(|(row, fit)| (x[*row], of(fit).value.as_per_mm()))
        };
        let bars = good.iter().filter_map(|(row, fit)| {
            let (value, error) = (of(fit).value.as_per_mm(), of(fit).standard_error?.as_per_mm());
            Some((x[*row], value - 2.0 * error, value + 2.0 * error))
        });
        let chart = Chart::new(label, unit)
            .bars(Ink::Faint, bars)
            .dots("", Ink::Series(0), points(true))
            .dots("doubtful", Ink::Alarm, points(false));
        let caption = "Bars are two standard errors each way. They leave out any error in a fixed delay, the thickness or the index.";
        page.chart(title, caption, chart)
    };
    show("Absorption", "µa (per mm)", |fit| fit.absorption)?;
    show("Scattering", "µs′ (per mm)", |fit| fit.scattering)?;
    let shown = ["sample", WAVELENGTH, "mua_per_mm", "musp_per_mm", "reduced_chi_square", "status"];
    let mut columns = photon_table::columns(curves, fits);
    columns.retain(|column| shown.contains(&column.name()));
    page.table("Results", &columns);
    Ok(())
}

fn one_fit(
    page: &mut Page,
    title: &str,
    curves: &Spectra,
    responses: Option<&Responses>,
    (row, fit): (usize, &FittedCurve),
) -> Result<(), Failure> {
    let (axis, counts) = (curves.axis(), curves.matrix().row(row));
    let (times, unit, fitted) = (axis.values(), axis.unit(), fit.channels.clone());
    let peak = fit.model.iter().copied().fold(0.0, f64::max);
    let ends = [times[fitted.start], times[fitted.end - 1]];
    let (middle, span) = ((ends[0] + ends[1]) / 2.0, (ends[1] - ends[0]).abs());
    let in_view = |&(t, y): &(f64, f64)| (t - middle).abs() < 1.5 * span && y > 1e-3 * peak;

    let mut chart = Chart::new(unit, "counts").log_y();
    if let Some(responses) = responses {
        let response = responses.of(row)?;
        let scale = peak / response.values().iter().copied().fold(0.0, f64::max);
        let points = response.axis().values().iter().zip(response.values());
        let points = points.map(|(t, y)| (*t, y * scale)).filter(in_view);
        if response.axis().unit() == unit {
            chart = chart.dots("response, scaled", Ink::Faint, points);
        }
    }
    let measured = times.iter().copied().zip(counts.iter().copied()).filter(in_view);
    let chart = chart.dots(&curves.name(row), Ink::Series(0), measured);
    let chart = chart.curve("model", Ink::Series(1), &times[fitted.clone()], &fit.model);
    let caption = format!(
        "The model is drawn over the channels that were fitted. Reduced χ² is {:.3}.",
        fit.reduced_chi_square
    );
    page.chart(title, &caption, chart)?;

    let residuals =
        fitted.zip(&fit.model).map(|(i, model)| (times[i], (counts[i] - model) / model.sqrt()));
    let chart = Chart::new(unit, "(counts − model)/√model").dots("", Ink::Series(0), residuals);
    let caption =
        "Photon counts scatter by 1 about 0. A wave means a wrong delay, response or geometry.";
    Ok(page.chart(&format!("{title}: residuals"), caption, chart.rule_at_y(0.0))?)
}
