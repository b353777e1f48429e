//! Pages of calibrations, and of what they predict.

mod amorphous;
mod predictions;
mod shared;
mod study;
mod transfer;

pub use amorphous::amorphous;
pub use predictions::predictions;
use spectra_core::{Distances, Prediction};
pub use study::study;
pub use transfer::transfer;

use crate::{Chart, Ink};

/// The T² and Q of a prediction.
pub fn distances_of(found: &Prediction) -> Distances {
    Distances::new(found.t2, found.q)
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
