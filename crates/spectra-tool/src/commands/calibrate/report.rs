use spectra_calibration::{Band, Model, TestResult, TrainingSample};
use spectra_core::{Column, Distances};

use super::merit::Standards;
use crate::commands::plots;
use crate::failure::Failure;
use crate::report::{Chart, Ink, Page};

pub fn fill(
    page: &mut Page,
    model: &Model,
    standards: &Standards,
    band: Option<Band>,
    tested: Option<&TestResult>,
) -> Result<(), Failure> {
    let (target, validation) = (model.target(), model.validation());
    page.chart("Spectra before preprocessing", "", Chart::spectra(&standards.raw, Some(target)))?;
    let steps = if model.plan().steps().steps().is_empty() {
        "There are no steps.".into()
    } else {
        model.plan().steps().to_string()
    };
    page.chart(
        "Spectra after preprocessing",
        &steps,
        Chart::spectra(&standards.processed, Some(target)),
    )?;

    if validation.rmsecv.len() > 1 {
        let errors = Chart::new("components", format!("error in {target}"))
            .counted("RMSECV", Ink::Series(0), &validation.rmsecv)
            .counted("RMSEC", Ink::Faint, &validation.rmsec)
            .rule_at_x(model.components() as f64)
            .rule_at_y(0.0);
        page.chart(
            "Error against components",
            "The dashed line marks the model. Where the curves part, further components fit noise.",
            errors,
        )?;
    }

    let cross: Vec<(f64, f64)> = validation
        .samples
        .iter()
        .map(|sample| (sample.reference, sample.cross_validated))
        .collect();
    let pairs = tested.iter().flat_map(|tested| tested.reference.iter().zip(&tested.predictions));
    let test: Vec<(f64, f64)> =
        pairs.filter_map(|(known, found)| known.zip(found.ok().map(|found| found.value))).collect();
    let against_reference = |y_label: &str, y: fn(f64, f64) -> f64| {
        let points = |pairs: &[(f64, f64)]| {
            pairs.iter().map(|&(known, found)| (known, y(known, found))).collect::<Vec<_>>()
        };
        Chart::new(format!("reference {target}"), y_label)
            .dots("cross-validated", Ink::Series(0), points(&cross))
            .dots("test set", Ink::Series(1), points(&test))
    };
    let caption = "No sample here was seen by the model that predicted it.";
    page.chart(
        "Predicted against reference",
        caption,
        against_reference("predicted", |_, found| found).diagonal(),
    )?;
    let errors =
        against_reference("predicted − reference", |known, found| found - known).rule_at_y(0.0);
    page.chart(
        "Errors",
        "A curve or a funnel means that the interval is too narrow in part of the range.",
        errors,
    )?;

    if let Some(linear) = model.linear() {
        let axis = model.plan().output_axis();
        let chart = Chart::on_axis(axis.view(), "coefficient").rule_at_y(0.0).curve(
            "",
            Ink::Series(0),
            axis.values(),
            linear.coefficients().row(0),
        );
        page.chart(
            "Regression coefficients",
            &format!("The change in {target} for one unit of each preprocessed channel."),
            chart,
        )?;
    }

    if let Some(linear) = model.linear().filter(|_| band.is_none()) {
        let axis = model.plan().output_axis();
        let against_axis = |name, values: &[f64]| {
            Chart::on_axis(axis.view(), name).rule_at_y(1.0).curve(
                "",
                Ink::Series(0),
                axis.values(),
                values,
            )
        };
        if model.method() == "pls" {
            page.chart(
                "Variable importance",
                "Channels above 1 count for more than the average.",
                against_axis("VIP", &linear.vip(0)?),
            )?;
        }
        let ratios = linear.selectivity_ratio(&standards.processed, 0)?;
        page.chart(
            "Selectivity ratio",
            "Above 1, the target explains most of what varies in a channel.",
            against_axis("explained / left", &ratios),
        )?;
    }
    if let Some((band, line)) = band.and_then(|band| Some((band, standards.line(band).ok()?))) {
        let ends = [line.range.0, line.range.1]
            .map(|amount| (amount, line.intercept.value + line.slope.value * amount));
        let points = standards.amounts.iter().copied().zip(standards.responses(band)?);
        let chart = Chart::new(target, band).line("linear range", Ink::Faint, ends).dots(
            "standards",
            Ink::Series(0),
            points,
        );
        page.chart("Response against amount", "", chart)?;
    }

    let own = validation.samples.iter().map(|sample| Distances::new(sample.t2, sample.q)).collect();
    let others = tested
        .iter()
        .flat_map(|tested| tested.predictions.iter().flatten())
        .map(plots::distances_of)
        .collect();
    plots::t2_against_q(page, model.limits(), &[("training set", own), ("test set", others)])?;

    let outliers = || validation.samples.iter().filter(|sample| sample.outlier);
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
    Ok(())
}
