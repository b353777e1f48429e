use spectra_core::{Axis, Spectra};
use spectra_multivariate::PcaModel;

use crate::{Chart, Error, Ink, Page};

/// The explained variance and the first eight loadings of a model that was fitted on `axis`.
///
/// # Errors
/// [`Error::Core`] unless the axis has a point for each of the model's channels.
pub fn pca(model: &PcaModel, axis: &Axis) -> Result<Page, Error> {
    let count = model.subspace().components();
    let mut page = Page::new("Principal components");
    page.figure("components", count);

    let percentages = model.shares().into_iter().map(|share| 100.0 * share);
    let shown: Vec<f64> = percentages.take(count + 10).take_while(|&part| part > 1e-12).collect();
    let scree = Chart::new("component", "variance (%)")
        .log_y()
        .counted("", Ink::Series(0), &shown)
        .rule_at_x(count as f64);
    let caption = "Where the curve flattens, the components are mostly noise.";
    page.chart("Explained variance", caption, scree)?;

    let loadings = Spectra::new(axis.clone(), model.subspace().loadings().cast())?
        .with_names((1..=count).map(|number| format!("pc{number}")))?;
    page.chart("Loadings", "", Chart::spectra(&loadings.select(0..count.min(8))?, None))?;
    Ok(page)
}
