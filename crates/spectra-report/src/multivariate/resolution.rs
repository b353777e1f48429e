use spectra_core::{Error as CoreError, Map, Spectra, vector};
use spectra_multivariate::Resolution;

use super::largest::place_of_largest;
use super::unmix::worst_fit;
use crate::{Chart, Error, Ink, Page};

const RESIDUAL: &str = "residual_rms";
const LARGE_RESIDUAL: &str =
    "A sample with a large residual holds something that the components do not.";

/// The components that were resolved from `spectra`, their amounts, the residuals, the worst fit,
/// and how the iteration went.
///
/// For a cube, give named `maps` of each component's amounts and of `residual_rms`. They take the
/// place of the charts against the number of the sample, unless some spectra are in no map.
///
/// ```
/// use spectra_multivariate::Resolver;
///
/// # let mixtures = spectra_testkit::mixtures::Mixtures::simulate(40, 80, 2, 0.01, 1).spectra;
/// let found = Resolver::new().resolve(&mixtures)?;
/// let page = spectra_report::multivariate::resolution(&mixtures, &found, &[])?;
/// assert!(page.to_html().contains("Convergence"));
/// # Ok::<(), spectra_report::Error>(())
/// ```
///
/// # Errors
/// [`Error::Core`] unless the spectra have the number and the axis of those that were resolved.
pub fn resolution(
    spectra: &Spectra,
    found: &Resolution,
    maps: &[(String, Map)],
) -> Result<Page, Error> {
    let Resolution { resolved, components, .. } = found;
    CoreError::check_length("the spectra", resolved.amounts().rows(), spectra.len())?;
    components.axis().view().check_same(spectra.axis().view())?;

    let mut page = Page::new("Resolution");
    page.figure("spectra", spectra.len())
        .figure("components", components.len())
        .figure("suggested components", found.suggestion.components)
        .number("lack of fit (%)", resolved.lack_of_fit_pct())
        .figure("iterations", resolved.iterations())
        .figure("ending", resolved.stop())
        .warnings(&found.warnings);
    page.chart("Spectra", "As they enter the analysis.", Chart::spectra(spectra, None))?;
    let mut chart = Chart::on_axis(spectra.axis().view(), spectra.quantity());
    for (k, values) in components.matrix().iter_rows().enumerate() {
        chart = chart.curve(&components.name(k), Ink::Series(k), spectra.axis().values(), values);
    }
    page.chart("Components", "", chart)?;

    let mapped: usize = maps.iter().map(|(_, map)| map.numbers().count()).sum();
    if mapped < spectra.len() * components.len() + spectra.len() {
        by_sample(&mut page, found)?;
    }
    for (name, map) in maps {
        let caption = if name.starts_with(RESIDUAL) { LARGE_RESIDUAL } else { "" };
        page.map(&format!("Map of {name}"), caption, map)?;
    }

    let worst = place_of_largest(resolved.residual_rms());
    let mut left = spectra.matrix().row(worst).to_vec();
    for (amount, pure) in resolved.amounts().row(worst).iter().zip(resolved.spectra().iter_rows()) {
        vector::add_scaled(&mut left, -amount, pure);
    }
    let measured = spectra.spectrum(worst)?;
    worst_fit(&mut page, &spectra.name(worst), measured, spectra.quantity(), &left)?;
    diagnostics(&mut page, found)?;
    page.table("", &found.overview());
    Ok(page)
}

fn by_sample(page: &mut Page, found: &Resolution) -> Result<(), Error> {
    let numbers = || found.rows.iter().map(|&row| row as f64 + 1.0);
    let amounts = found.resolved.amounts();
    let mut chart = Chart::new("sample", "amount");
    for (k, name) in found.components.names().iter().enumerate() {
        chart = chart.line(name, Ink::Series(k), numbers().zip(amounts.column(k)));
    }
    page.chart("Amounts", "", chart)?;
    let residuals = numbers().zip(found.resolved.residual_rms().iter().copied());
    let chart = Chart::new("sample", RESIDUAL).dots("", Ink::Series(0), residuals);
    page.chart("Residuals", LARGE_RESIDUAL, chart)
}

fn diagnostics(page: &mut Page, found: &Resolution) -> Result<(), Error> {
    let chart = Chart::new("component", "singular value")
        .log_y()
        .counted("", Ink::Series(0), found.leading_singular_values())
        .rule_at_x(found.components.len() as f64);
    let caption = "Components stand above the level part. The dashed line is the number resolved.";
    page.chart("Singular values", caption, chart)?;

    let history = found.resolved.history();
    let chart = Chart::new("iteration", "lack of fit (%)").counted("", Ink::Series(0), history);
    let caption = "A good fit does not prove the components: other sets can fit equally well.";
    page.chart("Convergence", caption, chart)
}
