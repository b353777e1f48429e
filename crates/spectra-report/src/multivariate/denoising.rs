use spectra_core::{Error as CoreError, Map, Spectra};
use spectra_multivariate::Denoised;

use crate::{Chart, Error, Ink, Page};

/// The spectra `before` and after low-rank denoising, what was removed, and the singular values.
///
/// For a cube, give the `removed_rms` folded into a map.
///
/// ```
/// use spectra_multivariate::LowRank;
///
/// # let noisy = spectra_testkit::mixtures::Mixtures::simulate(40, 80, 2, 0.01, 1).spectra;
/// let found = LowRank::new().denoise(&noisy)?;
/// let page = spectra_report::multivariate::denoising(&noisy, &found, None)?;
/// assert!(page.to_html().contains("The spectrum that changed most"));
/// # Ok::<(), spectra_report::Error>(())
/// ```
///
/// # Errors
/// [`Error::Core`] unless the spectra have the shape of the estimate.
pub fn denoising(
    before: &Spectra,
    found: &Denoised,
    removed_rms: Option<&Map>,
) -> Result<Page, Error> {
    let estimate = &found.estimate;
    let axis = before.axis();
    CoreError::check_length("the spectra", found.removed_rms.len(), before.len())?;
    let after = before.with_values(axis.clone(), estimate.matrix().cast::<f64>())?;

    let mut page = Page::new("Low-rank estimate");
    page.figure("spectra", before.len())
        .figure("rank", estimate.rank())
        .number("noise (SD)", estimate.noise_sd())
        .number("removed (%)", found.removed_pct)
        .warnings(&found.warnings);
    page.chart("Before", "", Chart::spectra(before, None))?;
    let after = after.with_quantity(before.quantity());
    page.chart("After", "", Chart::spectra(&after, None))?;

    let most = place_of_largest(&found.removed_rms);
    let [measured, kept] = [before, &after].map(|spectra| spectra.matrix().row(most));
    let lost: Vec<f64> = measured.iter().zip(kept).map(|(a, b)| a - b).collect();
    let chart = Chart::on_axis(axis.view(), before.quantity())
        .curve("removed", Ink::Series(2), axis.values(), &lost)
        .curve(&before.name(most), Ink::Series(0), axis.values(), measured)
        .curve("estimate", Ink::Series(1), axis.values(), kept);
    let caption = "What was removed should look like noise. Bands in it are signal that was lost.";
    page.chart("The spectrum that changed most", caption, chart)?;

    let chart = Chart::new("component", "singular value")
        .log_y()
        .counted("", Ink::Series(0), estimate.singular_values())
        .rule_at_y(estimate.threshold());
    let caption = "Those of the estimate. The optimum lowers each of the data's by the dashed level, so components near or under it are much weakened.";
    page.chart("Singular values", caption, chart)?;
    if let Some(map) = removed_rms {
        page.map("Map of what was removed", "The root mean square in each pixel.", map)?;
    }
    Ok(page)
}

/// Where the largest of some values is; 0 if there are none.
fn place_of_largest(values: &[f64]) -> usize {
    (0..values.len()).max_by(|&a, &b| values[a].total_cmp(&values[b])).unwrap_or(0)
}
