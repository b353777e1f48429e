//! Classes of pixels, and the thresholds between them.

use std::ops::Range;

use spectra_core::{Error as Core, Task};

use super::sort::sort_in_parts;
use crate::{Error, Grid, Map, Mask, Moments};

/// A class for each pixel that has a value, counted from 0.
///
/// ```
/// use spectra_imaging::{Classes, Grid, Map, otsu};
///
/// let map = Map::on(Grid::new(1, 5), vec![1.0, 2.0, f64::NAN, 3.0, 9.0])?;
/// assert_eq!(otsu(&map, 2)?, [6.0]);
/// let classes = Classes::by_thresholds(&map, &[6.0])?;
/// assert_eq!((classes.fractions(), classes.mask(1).count()), (vec![0.75, 0.25], 1));
/// # Ok::<(), spectra_imaging::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Classes {
    labels: Map,
    counts: Vec<usize>,
}

impl Classes {
    /// `labels` holds whole numbers below `classes`, and NaN.
    pub(super) fn new(labels: Map, classes: usize) -> Self {
        let mut counts = vec![0; classes];
        labels.numbers().for_each(|label| counts[label as usize] += 1);
        Self { labels, counts }
    }

    /// Intervals of value: a pixel's class is the number of `thresholds` that it exceeds.
    ///
    /// # Errors
    /// [`Error::Core`] unless the thresholds are finite and rise; [`Error::NoPixels`].
    pub fn by_thresholds(map: &Map, thresholds: &[f64]) -> Result<Self, Error> {
        Core::check_finite("the list of thresholds", thresholds)?;
        for pair in thresholds.windows(2) {
            Core::check_setting("a threshold", pair[1], pair[1] > pair[0], "above the one before")?;
        }
        map.numbers().next().ok_or(Error::NoPixels("the map"))?;
        let labels = Map::from_fn(map.grid(), |row, column| match map.matrix()[(row, column)] {
            value if value.is_finite() => thresholds.partition_point(|&limit| limit < value) as f64,
            _ => f64::NAN,
        });
        Ok(Self::new(labels, thresholds.len() + 1))
    }

    /// Each pixel's class as a number, or NaN.
    pub fn map(&self) -> &Map {
        &self.labels
    }

    /// The rows, columns and pixel size.
    pub fn grid(&self) -> Grid {
        self.labels.grid()
    }

    /// The pixels of one class.
    pub fn mask(&self, class: usize) -> Mask {
        self.labels.mask(|label| label == class as f64)
    }

    /// The number of pixels in each class.
    pub fn counts(&self) -> &[usize] {
        &self.counts
    }

    /// Each class's share of the area that has a value.
    pub fn fractions(&self) -> Vec<f64> {
        let total = self.counts.iter().sum::<usize>() as f64;
        self.counts.iter().map(|&count| count as f64 / total).collect()
    }
}

/// Otsu's thresholds: those that part a map into `classes` intervals with the least sum of squares
/// within them. See [`Classes`] for an example.
///
/// The optimum is exact, because the values are not binned. Each threshold lies midway between
/// the two values that it parts.
///
/// # Errors
/// [`Error::Core`] unless there are 2 to 64 classes; [`Error::NoPixels`]; [`Error::TooManyClasses`].
pub fn otsu(map: &Map, classes: usize) -> Result<Vec<f64>, Error> {
    let allowed = (2..=64).contains(&classes);
    Core::check_setting("the number of classes", classes as f64, allowed, "from 2 to 64")?;
    let Moments { mean, sd, .. } = Moments::of(map)?;
    let mut sorted: Vec<f64> = map.numbers().collect();
    sort_in_parts(&mut sorted, f64::total_cmp, Task::checkpoint)?;
    let mut levels = Vec::new();
    let mut totals = vec![(0.0, 0.0)];
    for run in sorted.chunk_by(|a, b| a == b) {
        Task::checkpoint()?;
        let (count, sum) = totals[levels.len()];
        let len = run.len() as f64;
        totals.push((count + len, sum + len * (run[0] - mean) / sd));
        levels.push(run[0]);
    }
    if levels.len() < classes {
        return Err(Error::TooManyClasses { classes, distinct: levels.len() });
    }

    // After round k, entry `end` holds the best that k classes do on the levels before `end`, and
    // where the last of them starts.
    let len = totals.len();
    Core::check_memory("the search for thresholds", classes * len * size_of::<(f64, usize)>())?;
    let task = Task::begin("finding thresholds", classes - 1);
    let mut rounds = vec![(0..len).map(|end| (explained(&totals, 0, end), 0)).collect::<Vec<_>>()];
    for class in 1..classes {
        let mut next = vec![(f64::NEG_INFINITY, 0); len];
        let ends = if class + 1 == classes { len - 1..len } else { class + 1..len };
        add_class(&totals, &rounds[class - 1], &mut next, ends, class..len)?;
        rounds.push(next);
        task.advance(1)?;
    }
    let mut end = levels.len();
    let mut thresholds = vec![0.0; classes - 1];
    for (threshold, round) in thresholds.iter_mut().zip(&rounds[1..]).rev() {
        end = round[end].1;
        let middle = f64::midpoint(levels[end - 1], levels[end]);
        *threshold = if middle < levels[end] { middle } else { levels[end - 1] };
    }
    Ok(thresholds)
}

/// The sum of squares that the mean of the levels `start..end` accounts for.
fn explained(totals: &[(f64, f64)], start: usize, end: usize) -> f64 {
    (totals[end].1 - totals[start].1).powi(2) / (totals[end].0 - totals[start].0)
}

/// The best start of the last class never falls as its end rises, so each half searches its own side.
fn add_class(
    totals: &[(f64, f64)],
    before: &[(f64, usize)],
    next: &mut [(f64, usize)],
    ends: Range<usize>,
    starts: Range<usize>,
) -> Result<(), Core> {
    if ends.is_empty() {
        return Ok(());
    }
    Task::checkpoint()?;
    let end = usize::midpoint(ends.start, ends.end - 1);
    let tries = starts.start..starts.end.min(end);
    let scored = tries.map(|start| (before[start].0 + explained(totals, start, end), start));
    let Some(best) = scored.max_by(|a, b| a.0.total_cmp(&b.0)) else { return Ok(()) };
    next[end] = best;
    add_class(totals, before, next, ends.start..end, starts.start..best.1 + 1)?;
    add_class(totals, before, next, end + 1..ends.end, best.1..starts.end)
}
