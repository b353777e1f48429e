use spectra_calibration::{AmorphousFindings, Measurements, Model, Uncertainty};

use super::shared::{describe_model, outlier_chart};
use crate::{Chart, CoreError, Error, Ink, Page, Spectra, Task};

/// The report of a model of amorphous content: its `standards`, its curve, where noise costs most,
/// and the spectrum that two phases describe worst. `unknown` adds spectra with their measurements.
///
/// ```
/// use spectra_calibration::AmorphousStudy;
///
/// # let standards = spectra_testkit::lactose::Lactose::default().standards(2, 1);
/// let findings = AmorphousStudy::pca().lactose().run(&standards, "amorphous_pct")?;
/// let page = spectra_report::calibration::amorphous(&findings, &standards, None)?;
/// assert!(page.to_html().contains("Response against content"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// As [`Page::chart`]; [`Error::Core`] or [`Error::Calibration`] if the spectra are not those that
/// the findings or the measurements came from.
pub fn amorphous(
    findings: &AmorphousFindings,
    standards: &Spectra,
    unknown: Option<(&Spectra, &Measurements)>,
) -> Result<Page, Error> {
    let model = &findings.model;
    let samples = &model.validation().samples;
    CoreError::check_length("the standards", samples.len(), standards.len())?;
    let mut page = head(findings);
    spectra(&mut page, model, standards)?;
    response_and_errors(&mut page, model)?;
    cost_of_noise(&mut page, findings, standards)?;

    let predictions = unknown.map_or(&[][..], |(_, measured)| &measured.predictions);
    match unknown {
        Some((spectra, _)) => {
            CoreError::check_length("the measurements", spectra.len(), predictions.len())?;
            let q = predictions.iter().map(|found| found.ok().map(|found| found.q));
            worst_described(&mut page, model, spectra, q)?;
        }
        None => worst_described(&mut page, model, standards, samples.iter().map(|it| Some(it.q)))?,
    }
    outlier_chart(&mut page, model, ["standards", "predicted"], predictions)?;

    if let Some((_, measured)) = unknown {
        page.warnings(&measured.warnings).table("Results", &measured.table());
    }
    page.table("Levels", &findings.level_table());
    page.table("The comparison", &findings.comparison_table());
    Ok(page)
}

fn head(findings: &AmorphousFindings) -> Page {
    let AmorphousFindings { model, levels, .. } = findings;
    let mut page = Page::new("Amorphous content");
    describe_model(&mut page, model);
    page.figure("standards", model.validation().samples.len())
        .number("intensity ratio C", model.phases().map(|phases| phases.curve().intensity_ratio()))
        .number("average SD", levels.average_sd)
        .number("largest SD", levels.largest_sd)
        .number("RMSD", levels.rmsd)
        .number("largest deviation", levels.largest_deviation)
        .number("RMSECV of the mixtures", model.validation().cross_validation.rmse)
        .warnings(&findings.warnings);
    page
}

fn spectra(page: &mut Page, model: &Model, standards: &Spectra) -> Result<(), Error> {
    let target = Some(model.target());
    page.chart("Standards as measured", "", Chart::spectra(standards, target))?;
    let processed = model.plan().apply_set(standards).map_err(spectra_calibration::Error::from)?;
    let steps = model.plan().steps().to_string();
    page.chart("Standards after preprocessing", &steps, Chart::spectra(&processed.spectra, target))
}

fn against_nominal(model: &Model, y_label: &str) -> Chart {
    Chart::new(format!("nominal {}", model.target()), y_label)
}

fn response_and_errors(page: &mut Page, model: &Model) -> Result<(), Error> {
    let samples = || model.validation().samples.iter();
    if let Some(curve) = model.phases().map(|phases| phases.curve()) {
        let along = (0..=100).map(f64::from).map(|percent| (percent, curve.response(percent)));
        let measured = samples().map(|sample| (sample.reference, curve.response(sample.fitted)));
        let chart = against_nominal(model, "response")
            .line("fitted curve", Ink::Faint, along)
            .dots("standards", Ink::Series(0), measured);
        let caption = "The curve bends because the two phases differ in intensity. \
                       Where it is flat, noise costs most.";
        page.chart("Response against content", caption, chart)?;
    }
    let errors =
        samples().map(|sample| (sample.reference, sample.cross_validated - sample.reference));
    let chart = against_nominal(model, "found − nominal").rule_at_y(0.0);
    let caption =
        "Each mixture is predicted with an intensity ratio that was fitted without its level.";
    page.chart("Errors of the standards", caption, chart.dots("", Ink::Series(0), errors))
}

/// The uncertainty of the first standard of each level.
fn cost_of_noise(
    page: &mut Page,
    findings: &AmorphousFindings,
    standards: &Spectra,
) -> Result<(), Error> {
    let model = &findings.model;
    let samples = &model.validation().samples;
    let mut firsts = Vec::from_iter(0..samples.len());
    firsts.sort_by_key(|&row| samples[row].fold);
    firsts.dedup_by_key(|row| samples[*row].fold);
    let mut noise = Vec::new();
    for row in firsts {
        let found = model.uncertainty(standards.spectrum(row)?, &findings.propagation);
        Task::checkpoint()?;
        noise.extend(found.ok().map(|found| (samples[row].reference, found)));
    }

    let part = |sd: fn(&Uncertainty) -> f64| noise.iter().map(move |(at, found)| (*at, sd(found)));
    let chart = against_nominal(model, "standard deviation")
        .rule_at_y(0.0)
        .line("all points", Ink::Series(0), part(|found| found.sd))
        .line("end points", Ink::Series(1), part(|found| found.end_points))
        .line("interior", Ink::Series(2), part(|found| found.interior));
    let caption = "If the end points dominate, smooth them (recipe B) or choose a quieter range.";
    page.chart("Where noise costs precision", caption, chart)
}

/// The one of `spectra` with the largest `q`, beside the nearest mixture of the two phases.
fn worst_described(
    page: &mut Page,
    model: &Model,
    spectra: &Spectra,
    q: impl Iterator<Item = Option<f64>>,
) -> Result<(), Error> {
    let known = q.enumerate().filter_map(|(row, q)| Some((row, q?)));
    let Some((worst, _)) = known.max_by(|a, b| a.1.total_cmp(&b.1)) else { return Ok(()) };
    let found = model.synthesise(spectra.spectrum(worst)?)?;
    let axis = found.measured.axis();
    let chart = Chart::on_axis(axis.view(), "preprocessed value")
        .curve("measured", Ink::Series(0), axis.values(), found.measured.values())
        .curve("synthesised", Ink::Series(1), axis.values(), found.synthesised.values())
        .curve("residual", Ink::Alarm, axis.values(), found.residual.values());
    let caption = format!(
        "Sample \"{}\". Bands in the residual mean that two phases do not describe it.",
        spectra.name(worst)
    );
    page.chart("The worst-described spectrum", &caption, chart)
}
