use spectra_calibration::{BandResponse, Findings, LatentModel, Model, TrainingSample};

use super::shared::{describe_model, describe_test, outlier_chart};
use crate::{Chart, Column, Error, Ink, Page};

/// The report of a calibration: its spectra, its errors, what the regression leans on, and its
/// outliers. A regression of your own gets all that applies to it.
///
/// ```
/// use spectra_calibration::{Calibration, Study};
///
/// # let mixtures = spectra_testkit::mixtures::Mixtures::simulate(30, 60, 2, 0.01, 1).spectra;
/// let findings = Study::of(Calibration::pls()).run(&mixtures, "c1")?;
/// let page = spectra_report::calibration::study(&findings)?;
/// assert!(page.to_html().contains("Predicted against reference"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// As [`Page::chart`]; [`Error::Calibration`] or [`Error::Column`] if the parts of `findings` do not
/// belong together.
pub fn study(findings: &Findings) -> Result<Page, Error> {
    let model = &findings.model;
    let mut page = head(findings);
    spectra(&mut page, findings)?;
    error_against_components(&mut page, model)?;
    predicted_against_reference(&mut page, findings)?;
    if let Some(linear) = model.linear() {
        channels(&mut page, findings, linear)?;
    }
    if let Some(band) = &findings.band {
        response_against_amount(&mut page, findings, band)?;
    }
    let tested = findings.tested.as_ref().map_or(&[][..], |tested| &tested.predictions);
    outlier_chart(&mut page, model, ["training set", "test set"], tested)?;
    outlier_table(&mut page, model);
    if findings.trials.len() > 1 {
        page.table("The search", &findings.search_table());
    }
    Ok(page)
}

fn head(findings: &Findings) -> Page {
    let model = &findings.model;
    let validation = model.validation();
    let mut page = Page::new(format!("Calibration of {}", model.target()));
    describe_model(&mut page, model);
    page.figure("samples", validation.samples.len())
        .figure("components", model.components())
        .number("RMSEC", validation.calibration.rmse)
        .number("RMSECV", validation.cross_validation.rmse)
        .number("R², cross-validated", validation.cross_validation.r_squared)
        .number("bias, cross-validated", validation.cross_validation.bias)
        .number("sensitivity", findings.sensitivity)
        .number("mean selectivity", findings.selectivity);
    if let Some(limits) = findings.detection_limits {
        page.number("limit of detection", limits.detection)
            .number("limit of quantitation", limits.quantitation);
    }
    if let Some(tested) = &findings.tested {
        describe_test(&mut page, tested);
    }
    if let Some(best) = findings.trials.get(findings.best).filter(|_| findings.trials.len() > 1) {
        page.figure("best of the search", &best.calibration);
    }
    page.warnings(&findings.warnings);
    page
}

fn spectra(page: &mut Page, findings: &Findings) -> Result<(), Error> {
    let target = Some(findings.model.target());
    let steps = findings.model.plan().steps();
    let caption =
        if steps.steps().is_empty() { "There are no steps.".into() } else { steps.to_string() };
    page.chart("Spectra before preprocessing", "", Chart::spectra(&findings.standards, target))?;
    page.chart("Spectra after preprocessing", &caption, Chart::spectra(&findings.processed, target))
}

fn error_against_components(page: &mut Page, model: &Model) -> Result<(), Error> {
    let validation = model.validation();
    if validation.rmsecv.len() < 2 {
        return Ok(());
    }
    let chart = Chart::new("components", format!("error in {}", model.target()))
        .counted("RMSECV", Ink::Series(0), &validation.rmsecv)
        .counted("RMSEC", Ink::Faint, &validation.rmsec)
        .rule_at_x(model.components() as f64)
        .rule_at_y(0.0);
    let caption =
        "The dashed line marks the model. Where the curves part, further components fit noise.";
    page.chart("Error against components", caption, chart)
}

fn predicted_against_reference(page: &mut Page, findings: &Findings) -> Result<(), Error> {
    let samples = &findings.model.validation().samples;
    let cross = samples.iter().map(|sample| (sample.reference, sample.cross_validated));
    let test = findings
        .tested
        .iter()
        .flat_map(|tested| tested.reference.iter().zip(&tested.predictions))
        .filter_map(|(known, found)| known.zip(found.ok().map(|found| found.value)));
    let against_reference = |y_label: &str, y: fn(f64, f64) -> f64| {
        let point = |(known, found)| (known, y(known, found));
        Chart::new(format!("reference {}", findings.model.target()), y_label)
            .dots("cross-validated", Ink::Series(0), cross.clone().map(point))
            .dots("test set", Ink::Series(1), test.clone().map(point))
    };

    let chart = against_reference("predicted", |_, found| found).diagonal();
    let caption = "No sample here was seen by the model that predicted it.";
    page.chart("Predicted against reference", caption, chart)?;

    let chart = against_reference("predicted − reference", |known, found| found - known);
    let caption = "A curve or a funnel means that the interval is too narrow in part of the range.";
    page.chart("Errors", caption, chart.rule_at_y(0.0))
}

/// Which channels the regression leans on.
fn channels(page: &mut Page, findings: &Findings, linear: &LatentModel) -> Result<(), Error> {
    let model = &findings.model;
    let axis = model.plan().output_axis();
    let against_axis = |name: &str, rule: f64, values: &[f64]| {
        let chart = Chart::on_axis(axis.view(), name).rule_at_y(rule);
        chart.curve("", Ink::Series(0), axis.values(), values)
    };
    let chart = against_axis("coefficient", 0.0, linear.coefficients().row(0));
    let caption =
        format!("The change in {} for one unit of each preprocessed channel.", model.target());
    page.chart("Regression coefficients", &caption, chart)?;
    if findings.band.is_some() {
        return Ok(());
    }

    if model.method() == "pls" {
        let importance = linear.vip(0).map_err(spectra_calibration::Error::from)?;
        let caption = "Channels above 1 count for more than the average.";
        page.chart("Variable importance", caption, against_axis("VIP", 1.0, &importance))?;
    }
    let ratios = linear
        .selectivity_ratio(&findings.processed, 0)
        .map_err(spectra_calibration::Error::from)?;
    let caption = "Above 1, the target explains most of what varies in a channel.";
    page.chart("Selectivity ratio", caption, against_axis("explained / left", 1.0, &ratios))
}

fn response_against_amount(
    page: &mut Page,
    findings: &Findings,
    band: &BandResponse,
) -> Result<(), Error> {
    let target = findings.model.target();
    let mut chart = Chart::new(target, band.band);
    if let Some(line) = band.line {
        let on_line = |amount| (amount, line.intercept.value + line.slope.value * amount);
        chart = chart.line("linear range", Ink::Faint, [line.range.0, line.range.1].map(on_line));
    }
    let points =
        findings.standards.numbers(target)?.into_iter().zip(band.responses.iter().copied());
    page.chart("Response against amount", "", chart.dots("standards", Ink::Series(0), points))
}

fn outlier_table(page: &mut Page, model: &Model) {
    let outliers = || model.validation().samples.iter().filter(|sample| sample.outlier);
    let column = |name: &str, value: fn(&TrainingSample) -> f64| {
        Column::numbers(name, outliers().map(value))
    };
    let columns = [
        Column::text("sample", outliers().map(|sample| sample.name.as_str())),
        column("reference", |sample| sample.reference),
        column("cross-validated", |sample| sample.cross_validated),
        column("T²", |sample| sample.t2),
        column("Q", |sample| sample.q),
    ];
    page.table("Outliers in the training set", &columns);
}
