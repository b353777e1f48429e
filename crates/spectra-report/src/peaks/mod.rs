//! Charts of peak fits.

use spectra_core::{Spectra, SpectrumView};
use spectra_fit::{FittedSpectrum, Line, PeakStatus};

use crate::{Chart, Error, Ink, Page, rounded};

/// A chart with more peaks than this is too crowded to judge, so the axis is cut in parts.
const PEAKS_IN_A_CHART: usize = 12;

/// Tails below this share of a height would pile up on the baseline, and swell the page.
const FAINT: f64 = 0.01;

/// Adds charts of the data, the peaks and the residual of one of the `spectra`. The page of a whole
/// set is `jobs::peaks`.
///
/// ```
/// use spectra_fit::{Axis, Line, Matrix, PeakFit, Shape, Spectra};
/// use spectra_report::Page;
///
/// let band = Line::gaussian(1.0, 20.0, 6.0)?;
/// let spectra = Spectra::new(Axis::channels(41)?, Matrix::from_fn(1, 41, |_, x| band.at(x as f64)))?;
/// let found = PeakFit::new(Shape::Gaussian).fit(spectra.spectrum(0)?)?;
/// let mut page = Page::new("Peaks");
/// spectra_report::peaks::fit(&mut page, "Fit", &spectra, 0, &found)?;
/// assert!(page.to_html().contains("residual"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// [`Error::Core`] for a row that the set lacks.
pub fn fit(
    page: &mut Page,
    title: &str,
    spectra: &Spectra,
    row: usize,
    fit: &FittedSpectrum,
) -> Result<(), Error> {
    let whole = spectra.spectrum(row)?;
    let summary = fit.summary();
    let figure = |value: Option<f64>, digits| value.map_or("none".into(), |v| rounded(v, digits));
    let caption = format!(
        "Sample {}: {}, R² {}, F {}. The residual is moved down; a wave in it may be a shoulder to add.",
        spectra.name(row),
        summary.stop,
        figure(summary.r_squared(), 5),
        figure(summary.f_statistic(), 3),
    );
    let x = whole.axis().values();
    let present = fit.peaks().iter().filter(|peak| peak.height.value > 0.0);
    let parts = present.count().div_ceil(PEAKS_IN_A_CHART).max(1);
    for part in 0..parts {
        let [from, to] = [part, part + 1].map(|end| x[end * (x.len() - 1) / parts]);
        let title = match parts {
            1 => title.into(),
            _ => format!("{title}, {} to {}", rounded(from, 4), rounded(to, 4)),
        };
        let chart = Chart::on_axis(whole.axis(), spectra.quantity());
        page.chart(&title, &caption, draw(chart, whole.crop(from, to)?, fit))?;
    }
    Ok(())
}

fn draw(mut chart: Chart, spectrum: SpectrumView<'_>, fit: &FittedSpectrum) -> Chart {
    let x = spectrum.axis().values();
    let y = spectrum.values();
    let residuals = fit.residuals(spectrum);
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
    if baseline.iter().any(|&level| level != 0.0) {
        chart = chart.curve("baseline", Ink::Series(1), x, &baseline);
    }
    let fitted = x.iter().map(|&x| (x, fit.at(x)));
    chart.line("fit", Ink::Series(6), fitted).rule_at_y(drop).line(
        "residual",
        Ink::Series(2),
        lowered,
    )
}
