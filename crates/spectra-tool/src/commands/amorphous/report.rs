use spectra_calibration::{Model, Propagation, Uncertainty};
use spectra_core::{Distances, Spectra};

use super::Results;
use crate::commands::plots;
use crate::failure::Failure;
use crate::report::{Chart, Ink, Page};

pub(super) fn fill(
    page: &mut Page,
    model: &Model,
    standards: &Spectra,
    propagation: &Propagation,
    unknown: Option<&Results>,
) -> Result<(), Failure> {
    let (target, samples) = (model.target(), &model.validation().samples);
    page.chart("Standards as measured", "", Chart::spectra(standards, Some(target)))?;
    let processed = model.plan().apply_set(standards)?.spectra;
    page.chart(
        "Standards after preprocessing",
        &model.plan().steps().to_string(),
        Chart::spectra(&processed, Some(target)),
    )?;

    if let Some(curve) = model.phases().map(|phases| phases.curve()) {
        let along = (0..=100).map(f64::from).map(|percent| (percent, curve.response(percent)));
        let measured =
            samples.iter().map(|sample| (sample.reference, curve.response(sample.fitted)));
        let chart = Chart::new(format!("nominal {target}"), "response")
            .line("fitted curve", Ink::Faint, along)
            .dots("standards", Ink::Series(0), measured);
        page.chart("Response against content", "The curve bends because the two phases differ in intensity. Where it is flat, noise costs most.", chart)?;
    }
    let errors =
        samples.iter().map(|sample| (sample.reference, sample.cross_validated - sample.reference));
    let chart = Chart::new(format!("nominal {target}"), "found − nominal").rule_at_y(0.0).dots(
        "",
        Ink::Series(0),
        errors,
    );
    page.chart(
        "Errors of the standards",
        "Each mixture is predicted with an intensity ratio that was fitted without its level.",
        chart,
    )?;

    let mut firsts: Vec<usize> = (0..samples.len()).collect();
    firsts.sort_by_key(|&row| samples[row].fold);
    firsts.dedup_by_key(|row| samples[*row].fold);
    let noise = firsts.iter().filter_map(|&row| {
        Some((
            samples[row].reference,
            model.uncertainty(standards.spectrum(row).ok()?, propagation).ok()?,
        ))
    });
    let noise: Vec<(f64, Uncertainty)> = noise.collect();
    let part = |chart: Chart, name, ink, value: fn(&Uncertainty) -> f64| {
        chart.line(name, ink, noise.iter().map(|(nominal, found)| (*nominal, value(found))))
    };
    let chart = part(
        Chart::new(format!("nominal {target}"), "standard deviation").rule_at_y(0.0),
        "all points",
        Ink::Series(0),
        |found| found.sd,
    );
    let chart = part(
        part(chart, "end points", Ink::Series(1), |found| found.end_points),
        "interior",
        Ink::Series(2),
        |found| found.interior,
    );
    page.chart(
        "Where noise costs precision",
        "If the end points dominate, smooth them (recipe B) or choose a quieter range.",
        chart,
    )?;

    let (spectra, q): (&Spectra, Vec<f64>) = match unknown {
        Some(results) => (
            &results.spectra,
            results.found.iter().map(|found| found.map_or(-1.0, |found| found.q)).collect(),
        ),
        None => (standards, samples.iter().map(|sample| sample.q).collect()),
    };
    if let Some(worst) =
        (0..q.len()).filter(|&row| q[row] >= 0.0).max_by(|&a, &b| q[a].total_cmp(&q[b]))
    {
        let found = model.synthesise(spectra.spectrum(worst)?)?;
        let (axis, x) = (found.measured.axis().view(), found.measured.axis().values());
        let chart = Chart::on_axis(axis, "preprocessed value")
            .curve("measured", Ink::Series(0), x, found.measured.values())
            .curve("synthesised", Ink::Series(1), x, found.synthesised.values())
            .curve("residual", Ink::Alarm, x, found.residual.values());
        let caption = format!(
            "Sample \"{}\". Bands in the residual mean that two phases do not describe it.",
            spectra.name(worst)
        );
        page.chart("The worst-described spectrum", &caption, chart)?;
    }

    let own = samples.iter().map(|sample| Distances::new(sample.t2, sample.q)).collect();
    let others = unknown
        .iter()
        .flat_map(|results| results.found.iter().flatten())
        .map(plots::distances_of)
        .collect();
    plots::t2_against_q(page, model.limits(), &[("standards", own), ("predicted", others)])?;
    if let Some(results) = unknown {
        page.table("Results", &results.columns(target));
    }
    Ok(())
}
