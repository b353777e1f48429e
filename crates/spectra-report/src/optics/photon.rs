use spectra_optics::{Estimate, FittedCurve, FittedCurves, PerLength};

use crate::{Chart, Error, Ink, Page};

const WAVELENGTH: &str = "wavelength_nm";
const SHOWN_COLUMNS: [&str; 6] =
    ["sample", WAVELENGTH, "mua_per_mm", "musp_per_mm", "reduced_chi_square", "status"];

/// A curve's row, and its fit.
type Fit<'a> = (usize, &'a FittedCurve);

/// A typical fit and the worst, with their residuals; µa and µs′ against the wavelength, or else
/// against the number of the curve; and a table of the results.
///
/// # Errors
/// As [`Page::chart`].
pub fn photon_fits(found: &FittedCurves) -> Result<Page, Error> {
    let mut page = Page::new("Time-of-flight fits");
    page.figure("curves", found.fits().len())
        .number("median µa (per mm)", found.median(|fit| fit.absorption.value.as_per_mm()))
        .number("median µs′ (per mm)", found.median(|fit| fit.scattering.value.as_per_mm()))
        .number("median reduced χ²", found.median(|fit| fit.reduced_chi_square))
        .warnings(found.warnings());

    let mut ranked: Vec<Fit<'_>> = fits(found).collect();
    ranked.sort_by(|a, b| a.1.reduced_chi_square.total_cmp(&b.1.reduced_chi_square));
    match ranked[..] {
        [] => {}
        [only] => one_fit(&mut page, "The fit", found, only)?,
        [.., worst] => {
            one_fit(&mut page, "A typical fit", found, ranked[(ranked.len() - 1) / 2])?;
            one_fit(&mut page, "The worst fit", found, worst)?;
        }
    }

    let caption = "Bars are two standard errors each way. They leave out any error in a fixed delay, the thickness or the index.";
    page.chart("Absorption", caption, coefficient(found, "µa (per mm)", |fit| fit.absorption))?;
    page.chart("Scattering", caption, coefficient(found, "µs′ (per mm)", |fit| fit.scattering))?;
    let mut columns = found.table();
    columns.retain(|column| SHOWN_COLUMNS.contains(&column.name()));
    page.table("Results", &columns);
    Ok(page)
}

fn fits(found: &FittedCurves) -> impl Iterator<Item = Fit<'_>> {
    found.fits().iter().enumerate().filter_map(|(row, fit)| Some((row, fit.as_ref().ok()?)))
}

fn coefficient(
    found: &FittedCurves,
    unit: &str,
    of: fn(&FittedCurve) -> Estimate<PerLength>,
) -> Chart {
    let (label, x) = match found.curves().numbers(WAVELENGTH) {
        Ok(wavelengths) => ("wavelength (nm)", wavelengths),
        Err(_) => ("curve", (1..=found.fits().len()).map(|nth| nth as f64).collect()),
    };
    let points = |sound: bool| {
        let is_sound = |fit: &FittedCurve| fit.stop.is_converged() && !fit.doubts.any();
        let chosen = fits(found).filter(move |(_, fit)| is_sound(fit) == sound);
        chosen.map(|(row, fit)| (x[row], of(fit).value.as_per_mm()))
    };
    let bars = fits(found).filter_map(|(row, fit)| {
        let value = of(fit).value.as_per_mm();
        let reach = 2.0 * of(fit).standard_error?.as_per_mm();
        Some((x[row], value - reach, value + reach))
    });
    Chart::new(label, unit).bars(Ink::Faint, bars).dots("", Ink::Series(0), points(true)).dots(
        "doubtful",
        Ink::Alarm,
        points(false),
    )
}

fn one_fit(
    page: &mut Page,
    title: &str,
    found: &FittedCurves,
    (row, fit): Fit<'_>,
) -> Result<(), Error> {
    let curves = found.curves();
    let counts = curves.matrix().row(row);
    let times = curves.axis().values();
    let unit = curves.axis().unit();
    let fitted_times = &times[fit.channels.clone()];
    let highest = |values: &[f64]| values.iter().copied().fold(0.0, f64::max);
    let peak = highest(&fit.model);
    let [first, last] = [0, fitted_times.len() - 1].map(|at| fitted_times[at]);
    let in_view = |&(time, count): &(f64, f64)| {
        (time - f64::midpoint(first, last)).abs() < 1.5 * (last - first).abs()
            && count > 1e-3 * peak
    };

    let mut chart = Chart::new(unit, "counts").log_y();
    if let Some(response) = found.response(row).filter(|it| it.axis().unit() == unit) {
        let scale = peak / highest(response.values());
        let points = response.axis().values().iter().zip(response.values());
        let points = points.map(|(time, count)| (*time, count * scale)).filter(in_view);
        chart = chart.dots("response, scaled", Ink::Faint, points);
    }
    let measured = times.iter().copied().zip(counts.iter().copied()).filter(in_view);
    chart = chart.dots(&curves.name(row), Ink::Series(0), measured);
    chart = chart.curve("model", Ink::Series(1), fitted_times, &fit.model);
    let caption = format!(
        "The model is drawn over the channels that were fitted. Reduced χ² is {:.3}.",
        fit.reduced_chi_square
    );
    page.chart(title, &caption, chart)?;

    let residuals = (fit.channels.clone().zip(&fit.model))
        .map(|(channel, model)| (times[channel], (counts[channel] - model) / model.sqrt()));
    let chart = Chart::new(unit, "(counts − model)/√model").dots("", Ink::Series(0), residuals);
    let caption =
        "Photon counts scatter by 1 about 0. A wave means a wrong delay, response or geometry.";
    page.chart(&format!("{title}: residuals"), caption, chart.rule_at_y(0.0))
}
