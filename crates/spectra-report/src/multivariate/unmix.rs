use spectra_core::SpectrumView;

use crate::{Chart, Error, Ink, Page};

/// Adds a chart of the spectrum that a mixture's components fit worst, its fit, and what is `left`.
///
/// # Errors
/// As [`Page::chart`].
pub fn worst_fit(
    page: &mut Page,
    name: &str,
    measured: SpectrumView<'_>,
    quantity: spectra_core::Quantity,
    left: &[f64],
) -> Result<(), Error> {
    let x = measured.axis().values();
    let fitted: Vec<f64> =
        measured.values().iter().zip(left).map(|(value, left)| value - left).collect();
    let fit = Chart::on_axis(measured.axis(), quantity)
        .curve(name, Ink::Series(0), x, measured.values())
        .curve("fit", Ink::Series(1), x, &fitted)
        .curve("residual", Ink::Series(2), x, left);
    let caption = "Bands in the residual mean a missing component, a shift or a baseline.";
    page.chart("The worst fit", caption, fit)
}
