//! Figures of spectra themselves, which need no other library.

use spectra_core::{Distances, Limits};

use crate::{Chart, Error, Ink, Page};

/// Adds a chart of T² against Q for named sets of samples, with the outlier limits dashed.
///
/// # Errors
/// As [`Page::chart`].
pub fn t2_against_q(
    page: &mut Page,
    limits: Limits,
    sets: &[(&str, Vec<Distances>)],
) -> Result<(), Error> {
    let mut chart = Chart::new("T²", "Q").log_y().rule_at_x(limits.t2).rule_at_y(limits.q);
    for (index, (name, set)) in sets.iter().enumerate() {
        let points = set.iter().map(|distances| (distances.t2, distances.q));
        chart = chart.dots(name, Ink::Series(index), points);
    }
    let far = sets.iter().flat_map(|(_, set)| set).any(|distances| distances.t2 > 8.0 * limits.t2);
    let caption = "Past a dashed limit, a sample is an outlier: extreme within the model (T²), or with something in its spectrum that the model has not seen (Q).";
    page.chart("T² against Q", caption, if far { chart.log_x() } else { chart })
}
