use spectra_multivariate::Resolution;

use crate::{Chart, Error, Ink, Page};

/// The singular values behind a resolution, how its iteration went, and a table of its components.
/// `jobs::amounts` draws the components themselves, their amounts and the residuals.
///
/// ```
/// use spectra_multivariate::Resolver;
///
/// # let mixtures = spectra_testkit::mixtures::Mixtures::simulate(40, 80, 2, 0.01, 1).spectra;
/// let found = Resolver::new().resolve(&mixtures)?;
/// let page = spectra_report::multivariate::resolution(&found)?;
/// assert!(page.to_html().contains("Convergence"));
/// # Ok::<(), spectra_report::Error>(())
/// ```
///
/// # Errors
/// As [`Page::chart`].
pub fn resolution(found: &Resolution) -> Result<Page, Error> {
    let Resolution { resolved, components, .. } = found;
    let mut page = Page::new("Resolution");
    page.figure("components", components.len())
        .figure("suggested components", found.suggestion.components)
        .number("lack of fit (%)", resolved.lack_of_fit_pct())
        .figure("iterations", resolved.iterations())
        .figure("ending", resolved.stop())
        .warnings(&found.warnings);
    diagnostics(&mut page, found)?;
    page.table("", &found.overview());
    Ok(page)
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
