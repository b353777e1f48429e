use spectra_imaging::{BatchUniformity, Map, Uniformity, UniformityCurve};

use super::histogram::map_and_histogram;
use crate::{Chart, Error, Ink, Page};

const SIDE: &str = "macro-pixel side (pixels)";

/// A map with its histogram, and its uniformity curve beside the target and any standard.
///
/// # Errors
/// As [`map_and_histogram`].
pub fn uniformity(map: &Map, found: &Uniformity) -> Result<Page, Error> {
    let mut page = Page::new("Uniformity");
    page.number("target variance", found.target_variance).warnings(&found.warnings);
    if let Some(segregation) = found.segregation {
        page.figure("scale of segregation, pixels", segregation.scale)
            .number("scale of segregation, µm", segregation.scale_um)
            .number("intensity of segregation", segregation.intensity);
    }
    page.number("segregation over scrutiny", found.relative_scale())
        .number("area above the standard", found.area_above_standard);
    map_and_histogram(&mut page, "values", map, &[])?;

    let mut chart = Chart::new(SIDE, "variance").log_y().rule_at_y(found.target_variance);
    chart = chart.line("this map", Ink::Series(0), against_side(&found.curve));
    if let Some(standard) = &found.standard {
        chart = chart.line("standard", Ink::Series(1), against_side(standard));
    }
    let caption = "The scale of segregation is where the curve first meets the dashed target.";
    page.chart("Uniformity curve", caption, chart)?;

    let points = against_side(&found.curve).map(|(side, variance)| (side.powi(-2), variance));
    let chart = Chart::new("1/area (pixels⁻²)", "variance").dots("", Ink::Series(0), points);
    let caption = "A random mix of particles no larger than a pixel gives a straight line.";
    page.chart("Variance against 1/area", caption, chart)?;
    Ok(page)
}

/// The tablets of a batch against their limit, their curves, and a table of the verdicts.
///
/// # Errors
/// As [`Page::chart`].
pub fn control_chart(batch: &BatchUniformity) -> Result<Page, Error> {
    let limits = &batch.chart;
    let mut page = Page::new("Uniformity of a batch");
    page.figure("macro-pixel side", limits.side())
        .number("standard's variance", limits.centre())
        .number("limit", limits.limit())
        .figure("not uniform", batch.failed());

    let points = |uniform: bool| {
        let numbered = (1..).map(f64::from).zip(batch.tablets.iter().map(|it| it.verdict));
        numbered.filter(move |(_, it)| it.uniform == uniform).map(|(x, it)| (x, it.variance))
    };
    let chart = Chart::new("tablet", "variance")
        .log_y()
        .rule_at_y(limits.centre())
        .rule_at_y(limits.limit())
        .dots("uniform", Ink::Series(0), points(true))
        .dots("not uniform", Ink::Alarm, points(false));
    page.chart("Control chart", "The dashed lines are the standard and the limit.", chart)?;

    let mut chart = Chart::new(SIDE, "variance").log_y().rule_at_x(limits.side() as f64);
    for standard in &batch.standards {
        chart = chart.line("", Ink::Faint, against_side(standard));
    }
    for tablet in &batch.tablets {
        let ink = if tablet.verdict.uniform { Ink::Series(0) } else { Ink::Alarm };
        chart = chart.line("", ink, against_side(&tablet.curve));
    }
    page.chart("Uniformity curves", "The standards are grey.", chart)?;
    page.table("", &batch.table());
    Ok(page)
}

fn against_side(curve: &UniformityCurve) -> impl Iterator<Item = (f64, f64)> {
    // The last few variances come from a handful of windows, and would stretch a logarithmic axis.
    let shown = curve.variances().len() - curve.variances().len() / 10;
    (1..).map(f64::from).zip(curve.variances()[..shown].iter().copied())
}
