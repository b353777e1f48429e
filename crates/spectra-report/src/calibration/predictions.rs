use spectra_calibration::{Model, Prediction, SpectrumError, TestResult};

use super::shared::{describe_test, distances};
use crate::spectra::t2_against_q;
use crate::{Chart, Error, Ink, Map, Page, Spectra};

/// The report of what a model `found`: each value with its interval, the `spectra`, and the outliers.
///
/// For a cube, a `map` of the values takes the place of their chart. `tested` adds the comparison
/// with reference values. `found` and `spectra` need not be the same samples, so for a large job
/// each may be a part of the whole.
///
/// ```
/// # let mixtures = spectra_testkit::mixtures::Mixtures::simulate(30, 60, 2, 0.01, 1).spectra;
/// let model = spectra_calibration::Calibration::pls().fit(&mixtures, "c1")?;
/// let found = model.predict_set(&mixtures)?;
/// let page = spectra_report::calibration::predictions(&model, &found, &mixtures, None, None)?;
/// assert!(page.to_html().contains("T² against Q"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// As [`Page::chart`] and [`Page::map`].
pub fn predictions(
    model: &Model,
    found: &[Result<Prediction, SpectrumError>],
    spectra: &Spectra,
    map: Option<&Map>,
    tested: Option<&TestResult>,
) -> Result<Page, Error> {
    let target = model.target();
    let mut page = Page::new(format!("Prediction of {target}"));
    page.figure("target", target);
    let caption = format!(
        "Bars are {} % intervals. They do not hold for an outlier.",
        100.0 * model.confidence()
    );

    if let Some(map) = map {
        page.map(target, "", map)?;
    } else {
        let in_order = at((1..).map(|number| Some(f64::from(number))), found);
        let chart = with_intervals(Chart::new("sample", target), &in_order);
        page.chart("Predictions", &caption, chart)?;
    }
    if let Some(tested) = tested {
        describe_test(&mut page, tested);
        let by_reference = at(tested.reference.iter().copied(), &tested.predictions);
        let chart = Chart::new(format!("reference {target}"), "predicted").diagonal();
        let chart = with_intervals(chart, &by_reference);
        page.chart("Predicted against reference", &caption, chart)?;
    }
    page.chart("Spectra", "", Chart::spectra(spectra, None))?;
    t2_against_q(&mut page, model.limits(), &[("", distances(found))])?;
    Ok(page)
}

/// Each prediction that has an x, with that x.
fn at(
    x: impl Iterator<Item = Option<f64>>,
    found: &[Result<Prediction, SpectrumError>],
) -> Vec<(f64, Prediction)> {
    x.zip(found).filter_map(|(x, found)| x.zip(found.ok())).collect()
}

fn with_intervals(chart: Chart, found: &[(f64, Prediction)]) -> Chart {
    let points = |outlier: bool| {
        let alike = found.iter().filter(move |(_, found)| found.outlier == outlier);
        alike.map(|(x, found)| (*x, found.value))
    };
    chart
        .bars(Ink::Faint, found.iter().map(|(x, found)| (*x, found.lower, found.upper)))
        .dots("ordinary", Ink::Series(0), points(false))
        .dots("outlier", Ink::Alarm, points(true))
}
