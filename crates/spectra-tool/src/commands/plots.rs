//! Figures that several commands show.

use spectra_core::{Distances, Limits, Prediction};

use crate::failure::Failure;
use crate::report::{Chart, Ink, Page};

pub fn distances_of(found: &Prediction) -> Distances {
    Distances::new(found.t2, found.q)
}

/// T² against Q for named sets of samples.
pub fn t2_against_q(
    page: &mut Page,
    limits: Limits,
    sets: &[(&str, Vec<Distances>)],
) -> Result<(), Failure> {
    let chart = Chart::new("T²", "Q").log_y().rule_at_x(limits.t2).rule_at_y(limits.q);
    let chart = sets.iter().enumerate().fold(chart, |chart, (index, (name, set))| {
        chart.dots(
            name,
            Ink::Series(index),
            set.iter().map(|distances| (distances.t2, distances.q)),
        )
    });
    let far = sets.iter().flat_map(|(_, set)| set).any(|distances| distances.t2 > 8.0 * limits.t2);
    let caption = "Past a dashed limit, a sample is an outlier: extreme within the model (T²), or with something in its spectrum that the model has not seen (Q).";
    page.chart("T² against Q", caption, if far { chart.log_x() } else { chart })
}

/// Predictions with their intervals, each at its own x.
pub fn with_intervals(chart: Chart, name: &str, ink: Ink, found: &[(f64, Prediction)]) -> Chart {
    let points = |outlier: bool| {
        found
            .iter()
            .filter(move |(_, found)| found.outlier == outlier)
            .map(|(x, found)| (*x, found.value))
    };
    let bars = found.iter().map(|(x, found)| (*x, found.lower, found.upper));
    chart.bars(Ink::Faint, bars).dots(name, ink, points(false)).dots(
        "outlier",
        Ink::Alarm,
        points(true),
    )
}
