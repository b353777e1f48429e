//! The distribution of a map's values.

use spectra_core::{Error as Core, sample_sd, vector};

use crate::{Error, Map};

/// The mean, and the standard deviation with n − 1, which one value does not have.
pub(crate) fn mean_and_sd(values: &[f64]) -> (f64, Option<f64>) {
    (vector::mean(values), (values.len() > 1).then(|| sample_sd(values)))
}

/// The first four moments of a map, in the unit of its values, from mₖ = Σ (x − x̄)ᵏ/n.
/// A tail or a second mode, which skewness and kurtosis show, is the mark of a poor mix.
///
/// ```
/// use spectra_imaging::{Grid, Map, Moments};
///
/// let found = Moments::of(&Map::on(Grid::new(1, 3), vec![1.0, f64::NAN, 3.0])?)?;
/// assert_eq!((found.mean, found.sd, found.kurtosis, found.left_out), (2.0, 1.0, Some(1.0), 1));
/// # Ok::<(), spectra_imaging::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Moments {
    /// n, the number of pixels that have a value.
    pub pixels: usize,
    /// The number that have none, being bad or masked.
    pub left_out: usize,
    /// The least value.
    pub least: f64,
    /// The greatest value.
    pub greatest: f64,
    /// x̄.
    pub mean: f64,
    /// √m₂: the image is the whole population.
    pub sd: f64,
    /// m₃/m₂^1.5. A constant map has none.
    pub skewness: Option<f64>,
    /// m₄/m₂², which is 3 for a normal distribution. A constant map has none.
    pub kurtosis: Option<f64>,
}

impl Moments {
    /// Describes the pixels that have a value.
    ///
    /// # Errors
    /// [`Error::NoPixels`]; [`Error::Core`] if the sums overflow.
    pub fn of(map: &Map) -> Result<Self, Error> {
        let first = map.numbers().next().ok_or(Error::NoPixels("the map"))?;
        let mut pixels = 0;
        let mut least = first;
        let mut greatest = first;
        let mut total = 0.0;
        for value in map.numbers() {
            pixels += 1;
            total += value - first;
            least = least.min(value);
            greatest = greatest.max(value);
        }
        let mean = first + total / pixels as f64;
        let range = greatest - least;
        if !(mean.is_finite() && range.is_finite()) {
            return Err(Core::Overflow.into());
        }
        // In units of the range, no power overflows.
        let mut sums = [0.0; 3];
        for z in map.numbers().map(|value| (value - mean) / range.max(f64::MIN_POSITIVE)) {
            sums = [sums[0] + z * z, sums[1] + z * z * z, sums[2] + (z * z) * (z * z)];
        }
        let [second, third, fourth] = sums.map(|sum| sum / pixels as f64);
        Ok(Self {
            pixels,
            left_out: map.grid().pixels() - pixels,
            least,
            greatest,
            mean,
            sd: second.sqrt() * range,
            skewness: (second > 0.0).then(|| third / second.powf(1.5)),
            kurtosis: (second > 0.0).then(|| fourth / (second * second)),
        })
    }
}

/// Counts of a map's values in equal bins. A bin holds its lower edge, and the last both edges.
///
/// ```
/// use spectra_imaging::{Grid, Histogram, Map};
///
/// let histogram = Histogram::of(&Map::on(Grid::new(2, 2), vec![0.0, 0.2, 0.3, 1.0])?, 2)?;
/// assert_eq!(histogram.counts(), [3, 1]);
/// assert_eq!((histogram.edges(), histogram.cumulative()), (vec![0.0, 0.5, 1.0], vec![0.75, 1.0]));
/// # Ok::<(), spectra_imaging::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Histogram {
    ends: (f64, f64),
    counts: Vec<usize>,
    below: usize,
    pixels: usize,
}

impl Histogram {
    /// Bins from the least value to the greatest, or around the one value of a constant map.
    ///
    /// # Errors
    /// As [`between`](Self::between).
    pub fn of(map: &Map, bins: usize) -> Result<Self, Error> {
        let Moments { least, greatest, .. } = Moments::of(map)?;
        let margin = if least < greatest { 0.0 } else { least.abs().max(1.0) / 2.0 };
        Self::between(map, least - margin, greatest + margin, bins)
    }

    /// Bins from `low` to `high`, so that several maps can be compared.
    ///
    /// # Errors
    /// [`Error::NoPixels`]; [`Error::Core`] unless there are 1 to 2²⁴ bins and `low` is below `high`.
    pub fn between(map: &Map, low: f64, high: f64, bins: usize) -> Result<Self, Error> {
        let allowed = (1..=1 << 24).contains(&bins);
        Core::check_setting("the number of bins", bins as f64, allowed, "from 1 to 2²⁴")?;
        Core::check_positive("the histogram's range", high - low)?;
        let mut found = Self { ends: (low, high), counts: vec![0; bins], below: 0, pixels: 0 };
        for value in map.numbers() {
            found.pixels += 1;
            if value < low {
                found.below += 1;
            } else if value <= high {
                found.counts
                    [(((value - low) / (high - low) * bins as f64) as usize).min(bins - 1)] += 1;
            }
        }
        if found.pixels == 0 { Err(Error::NoPixels("the map")) } else { Ok(found) }
    }

    /// The number of pixels in each bin.
    pub fn counts(&self) -> &[usize] {
        &self.counts
    }

    /// The edges of the bins, of which there is one more.
    pub fn edges(&self) -> Vec<f64> {
        let (low, high) = self.ends;
        let bins = self.counts.len();
        (0..=bins).map(|edge| low + (high - low) * (edge as f64 / bins as f64)).collect()
    }

    /// For each bin, the fraction of all pixels with a value that lie in it or below it.
    pub fn cumulative(&self) -> Vec<f64> {
        let running = self.counts.iter().scan(self.below, |total, count| {
            *total += count;
            Some(*total as f64 / self.pixels as f64)
        });
        running.collect()
    }
}
