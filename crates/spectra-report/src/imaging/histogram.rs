use spectra_imaging::{Histogram, Map};

use crate::{Chart, Error, Ink, Page};

const BINS: usize = 60;

/// Adds a map of `name`, and its histogram with a dashed line at each threshold.
///
/// # Errors
/// [`Error::EmptyMap`]; [`Error::Imaging`] if no pixel has a value.
pub fn map_and_histogram(
    page: &mut Page,
    name: &str,
    map: &Map,
    thresholds: &[f64],
) -> Result<(), Error> {
    page.map(&format!("Map of {name}"), "A grey pixel has no value.", map)?;
    let histogram = Histogram::of(map, BINS)?;
    let edges = histogram.edges();
    let bars = edges.windows(2).zip(histogram.counts());
    let outline =
        bars.flat_map(|(ends, &count)| [(ends[0], count as f64), (ends[1], count as f64)]);
    let mut chart = Chart::new(name, "pixels").line("", Ink::Series(0), outline);
    for &threshold in thresholds {
        chart = chart.rule_at_x(threshold);
    }
    page.chart("Histogram", "A tail or a second mode shows a separate phase or a poor mix.", chart)
}
