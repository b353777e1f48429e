//! Pages of peak fits.

use spectra_core::{Map, Spectra, SpectrumView};
use spectra_fit::{FittedSpectra, FittedSpectrum, Line, PeakStatus};

use crate::{Chart, CoreError, Error, Ink, Page, rounded};

/// A chart with more peaks than this is too crowded to judge, so the axis is cut in parts.
const PEAKS_IN_A_CHART: usize = 12;

/// Tails below this share of a height would pile up on the baseline, and swell the page.
const FAINT: f64 = 0.01;

/// The data, peaks and residual of the spectra `shown`, or else of a typical fit and the worst one;
/// then the bands of the whole set, and any titled `maps`.
///
/// # Errors
/// [`Error::Core`] unless there is one fit for each spectrum, and each of `shown` is among them.
pub fn fits(
    spectra: &Spectra,
    found: &FittedSpectra,
    shown: &[usize],
    has_baseline: bool,
    maps: &[(&str, &Map)],
) -> Result<Page, Error> {
    CoreError::check_length("the fits", spectra.len(), found.fits().len())?;
    shown.iter().try_for_each(|&row| CoreError::check_index("spectrum", row, spectra.len()))?;
    let mut page = Page::new("Peaks");
    let r2 = |row: usize| found.fits()[row].as_ref().ok()?.summary().r_squared();
    let mut ranked: Vec<(f64, usize)> =
        (0..spectra.len()).filter_map(|row| Some((r2(row)?, row))).collect();
    ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
    let chosen = match ranked[..] {
        _ if !shown.is_empty() => shown.iter().map(|&row| ("Fit", row)).collect(),
        [(_, worst), _, _, ..] => {
            vec![("A typical fit", ranked[ranked.len() / 2].1), ("The worst fit", worst)]
        }
        _ => ranked.iter().map(|&(_, row)| ("Fit", row)).collect::<Vec<_>>(),
    };

    for (kind, row) in chosen {
        let Ok(fit) = &found.fits()[row] else { continue };
        let (summary, whole) = (fit.summary(), spectra.spectrum(row)?);
        let figure =
            |value: Option<f64>, digits| value.map_or("none".into(), |v| rounded(v, digits));
        let caption = format!(
            "Sample {}: {}, R² {}, F {}. The residual is moved down; a wave in it may be a shoulder to add.",
            spectra.name(row),
            summary.stop,
            figure(summary.r_squared(), 5),
            figure(summary.f_statistic(), 3),
        );
        let (x, present) =
            (whole.axis().values(), fit.peaks().iter().filter(|peak| peak.height.value > 0.0));
        let parts = present.count().div_ceil(PEAKS_IN_A_CHART).max(1);
        for part in 0..parts {
            let [from, to] = [part, part + 1].map(|end| x[end * (x.len() - 1) / parts]);
            let title = match parts {
                1 => kind.into(),
                _ => format!("{kind}, {} to {}", rounded(from, 4), rounded(to, 4)),
            };
            let chart = Chart::on_axis(whole.axis(), spectra.quantity());
            page.chart(&title, &caption, draw(chart, whole.crop(from, to)?, fit, has_baseline))?;
        }
    }

    if spectra.len() > 1 {
        let centres = found.bands().iter().map(|band| band.centre());
        let chart = centres.fold(Chart::spectra(spectra, None), Chart::rule_at_x);
        page.chart("Spectra and bands", "Each plain peak should have a dashed line.", chart)?;
    }
    if spectra.len() > 2 && maps.is_empty() {
        let points = ranked.iter().map(|&(r2, row)| (row as f64 + 1.0, r2));
        page.chart(
            "R² of each fit",
            "",
            Chart::new("spectrum", "R²").dots("", Ink::Series(0), points),
        )?;
    }
    maps.iter().try_for_each(|(title, map)| page.map(title, "", map))?;
    Ok(page)
}

fn draw(
    mut chart: Chart,
    spectrum: SpectrumView<'_>,
    fit: &FittedSpectrum,
    has_baseline: bool,
) -> Chart {
    let (x, y, residuals) = (spectrum.axis().values(), spectrum.values(), fit.residuals(spectrum));
    let baseline: Vec<f64> = x.iter().map(|&x| fit.baseline_at(x)).collect();
    let floor = y.iter().chain(&baseline).copied().fold(f64::INFINITY, f64::min);
    let drop = floor - 1.2 * residuals.iter().copied().fold(0.0, f64::max);
    let lowered = x.iter().zip(&residuals).map(|(&x, residual)| (x, residual + drop));
    chart = chart.dots("data", Ink::Faint, x.iter().copied().zip(y.iter().copied()));

    for (status, name, ink) in [
        (PeakStatus::Present, "peaks", Ink::Series(0)),
        (PeakStatus::AtLimit, "at a limit", Ink::Alarm),
    ] {
        let ends = (x[0].min(x[x.len() - 1]), x[0].max(x[x.len() - 1]));
        let in_view =
            |line: Line| line.at(line.centre().clamp(ends.0, ends.1)) > FAINT * line.height();
        let drawn = fit.peaks().iter().filter(|peak| peak.status == status && in_view(peak.line));
        for (nth, peak) in drawn.enumerate() {
            let points = x.iter().zip(&baseline).map(|(&x, baseline)| {
                let value = peak.line.at(x);
                (x, if value > FAINT * peak.height.value { baseline + value } else { f64::NAN })
            });
            chart = chart.line(if nth == 0 { name } else { "" }, ink, points);
        }
    }
    if has_baseline {
        chart = chart.curve("baseline", Ink::Series(1), x, &baseline);
    }
    let fitted = x.iter().map(|&x| (x, fit.at(x)));
    chart.line("fit", Ink::Series(6), fitted).rule_at_y(drop).line(
        "residual",
        Ink::Series(2),
        lowered,
    )
}
