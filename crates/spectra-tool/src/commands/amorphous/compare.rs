//! `--compare`

use spectra_calibration::{Comparison, Contender, LevelTable, PeakMeasure, TwoPhase};
use spectra_core::{Column, Spectra};

use super::Amorphous;
use crate::failure::Failure;
use crate::{console, prepare};

/// The settings of the best pair, and the table of all.
pub(super) fn best(
    options: &Amorphous,
    standards: &Spectra,
) -> Result<(TwoPhase, Vec<Column>), Failure> {
    let (from, to) = options.range(standards)?;
    let mut comparison =
        Comparison::between(from, to).preprocess(prepare::pipeline(options.steps.as_deref())?);
    comparison = options.noise.into_iter().fold(comparison, Comparison::noise_sd);
    if !options.no_peaks {
        comparison = comparison.peaks(
            options.peak_fit(),
            PeakMeasure::lactose().into_iter().filter(|_| options.lactose),
        );
    }
    let contenders = console::with_progress("comparing", |progress| {
        comparison.run_with_progress(standards, &options.target, progress)
    })?;

    let failed = contenders
        .iter()
        .filter_map(|contender| Some((contender, contender.table.as_ref().err()?)));
    if let Some((contender, error)) = failed.clone().next() {
        console::warn(format!(
            "{} of {} pairs cannot be used; the first is {} with {}: {error}",
            failed.count(),
            contenders.len(),
            contender.recipe,
            contender.method
        ));
    }
    let usable: Vec<(&Contender, &LevelTable)> = contenders
        .iter()
        .filter_map(|contender| Some((contender, contender.table.as_ref().ok()?)))
        .collect();
    let figure = |name: &str, value: fn(&LevelTable) -> f64| {
        Column::numbers(name, usable.iter().map(|(_, table)| value(table)))
    };
    let places = |contender: &Contender| contender.places.to_string();
    let columns = vec![
        Column::numbers("rank", (1..=usable.len()).map(|rank| rank as f64)),
        Column::text("recipe", usable.iter().map(|(contender, _)| contender.recipe.to_string())),
        Column::text("method", usable.iter().map(|(contender, _)| contender.method.as_str())),
        figure("average_sd", |table| table.average_sd),
        figure("largest_sd", |table| table.largest_sd),
        figure("rmsd", |table| table.rmsd),
        figure("largest_deviation", |table| table.largest_deviation),
        Column::text("places", usable.iter().map(|(contender, _)| places(contender))),
    ];
    Ok((contenders[0].settings.clone(), columns))
}
