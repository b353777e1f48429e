//! Repeated measurements of the same samples: their mean, and the noise that they reveal.

use alloc::collections::BTreeMap;
use alloc::string::String;
use alloc::vec::Vec;

use num_traits::Float;
use spectra_core::{Column, Error as CoreError, Matrix, MatrixView, noise_sd, vector};

use crate::{Error, Real, Spectra, Spectrum, SpectrumError};

/// Spectra in groups of replicates.
///
/// ```
/// use spectra_core::{Column, Matrix};
/// use spectra_preprocess::{Axis, Replicates, Spectra};
///
/// let measured = Spectra::new(Axis::channels(2)?, Matrix::from_rows([[1.0, 5.0], [3.0, 7.0], [9.0, 9.0]])?)?
///     .with_column(Column::text("tablet", ["a", "a", "b"]))?;
/// let replicates = Replicates::by(&measured, "tablet")?;
/// assert_eq!(replicates.average()?.matrix().as_slice(), [2.0, 6.0, 9.0, 9.0]);
/// assert_eq!(replicates.noise()?.pooled_sd, 2.0_f64.sqrt());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Replicates<'a> {
    spectra: &'a Spectra,
    groups: Vec<(String, Vec<usize>)>,
}

/// The noise of one measurement, from the scatter among replicates. Anything else that differs
/// between them, such as laser power or packing, counts as noise too.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Noise {
    /// √(Σ(y − ȳ)²/(channels·Σ(nᵍ − 1))) over all groups and channels, in the unit of the spectra.
    pub pooled_sd: f64,
    /// The same for each channel alone.
    pub sd_by_channel: Spectrum,
    /// Where the least-squares line of variance against mean intensity starts: read-out noise.
    pub variance_at_zero: f64,
    /// The slope of that line: shot noise. It is 0 if all intensities are equal.
    pub variance_per_intensity: f64,
    /// Σ(nᵍ − 1): the degrees of freedom in each channel.
    pub degrees_of_freedom: usize,
}

impl<'a> Replicates<'a> {
    /// Groups spectra that have the same label in `column`, in the order of their first rows.
    ///
    /// # Errors
    /// [`Error::Column`] if a label is missing.
    pub fn by(spectra: &'a Spectra, column: &str) -> Result<Self, Error> {
        let mut members: BTreeMap<String, Vec<usize>> = BTreeMap::new();
        for (row, label) in spectra.labels(column)?.into_iter().enumerate() {
            members.entry(label).or_default().push(row);
        }
        let mut groups: Vec<_> = members.into_iter().collect();
        groups.sort_by_key(|(_, rows)| rows[0]);
        Ok(Self { spectra, groups })
    }

    /// Takes all spectra as replicates of one sample, named "mean".
    pub fn all(spectra: &'a Spectra) -> Self {
        Self {
            spectra,
            groups: (!spectra.is_empty())
                .then(|| ("mean".into(), (0..spectra.len()).collect()))
                .into_iter()
                .collect(),
        }
    }

    /// The mean spectrum of each group, named by its label. A column of numbers gives the mean of
    /// the values that are there; a column of text gives its different entries, joined by "; ".
    ///
    /// # Errors
    /// [`Error::Sample`] for a spectrum with a value that is not finite.
    pub fn average(&self) -> Result<Spectra, Error> {
        let firsts = self.spectra.select(self.groups.iter().map(|(_, rows)| rows[0]))?;
        let mut averaged = firsts
            .with_values(self.spectra.axis().clone(), self.means()?)?
            .with_quantity(self.spectra.quantity());
        for column in self.spectra.columns() {
            averaged = averaged.with_column(self.merge(column))?;
        }
        Ok(averaged.with_names(self.groups.iter().map(|(label, _)| label))?)
    }

    /// The pooled noise, as in Pazesh's section 2.6, and how it depends on channel and intensity.
    ///
    /// # Errors
    /// As [`average`](Self::average); [`Error::Core`] if no group has two spectra.
    pub fn noise(&self) -> Result<Noise, Error> {
        let means = self.means()?;
        let channels = self.spectra.axis().len();
        let freedom = self.spectra.len() - self.groups.len();
        CoreError::check_positive("the number of repeated measurements", freedom as f64)?;
        let mut squares: Matrix = Matrix::zeros(self.groups.len(), channels);
        for (((_, rows), mean), squares) in
            self.groups.iter().zip(means.iter_rows()).zip(squares.iter_rows_mut())
        {
            for &row in rows {
                for ((total, value), mean) in
                    squares.iter_mut().zip(self.spectra.matrix().row(row)).zip(mean)
                {
                    *total += (value - mean) * (value - mean);
                }
            }
        }
        let variance = vector::sum(squares.as_slice()) / (freedom * channels) as f64;

        // Each group's variances count by their degrees of freedom.
        let cells =
            || self.groups.iter().map(|(_, rows)| (rows.len() - 1) as f64).zip(means.iter_rows());
        let intensity =
            cells().map(|(weight, mean)| weight * vector::mean(mean)).sum::<f64>() / freedom as f64;
        let spread: f64 =
            cells().map(|(weight, mean)| weight * vector::squares_about(mean, intensity)).sum();
        let covariance: f64 = means
            .as_slice()
            .iter()
            .zip(squares.as_slice())
            .map(|(mean, squares)| (mean - intensity) * squares)
            .sum();
        let slope = if spread > 1e-24 * intensity * intensity { covariance / spread } else { 0.0 };
        if !(variance + slope).is_finite() {
            return Err(CoreError::Overflow.into());
        }

        let by_channel: Vec<f64> = (0..channels)
            .map(|channel| {
                Float::sqrt(squares.view().column(channel).sum::<f64>() / freedom as f64)
            })
            .collect();
        Ok(Noise {
            pooled_sd: Float::sqrt(variance),
            sd_by_channel: Spectrum::new(self.spectra.axis().clone(), by_channel)?,
            variance_at_zero: variance - slope * intensity,
            variance_per_intensity: slope,
            degrees_of_freedom: freedom,
        })
    }

    fn means(&self) -> Result<Matrix, Error> {
        let values: MatrixView<'_> = self.spectra.matrix();
        for (row, spectrum) in values.iter_rows().enumerate() {
            CoreError::check_finite("the spectrum", spectrum).map_err(|cause| Error::Sample {
                sample: self.spectra.name(row),
                cause: SpectrumError::from(cause).into(),
            })?;
        }
        let mut means = Matrix::zeros(self.groups.len(), values.columns());
        for (mean, (_, rows)) in means.iter_rows_mut().zip(&self.groups) {
            mean.copy_from_slice(&values.select_rows(rows)?.view().column_means());
        }
        Ok(means)
    }

    fn merge(&self, column: &Column) -> Column {
        let groups = self.groups.iter().map(|(_, rows)| rows);
        if let Some(numbers) = column.as_numbers() {
            let mean = |rows: &Vec<usize>| {
                let known: Vec<f64> = rows.iter().filter_map(|&row| numbers[row]).collect();
                // Equal values must average to exactly themselves, as they may serve as labels.
                known.first().map(|first| {
                    first
                        + known.iter().map(|value| value - first).sum::<f64>() / known.len() as f64
                })
            };
            return Column::numbers(column.name(), groups.map(mean));
        }
        let labels = column.labels();
        let joined = |rows: &Vec<usize>| {
            let different: alloc::collections::BTreeSet<&str> = rows
                .iter()
                .map(|&row| labels[row].as_str())
                .filter(|label| !label.is_empty())
                .collect();
            Vec::from_iter(different).join("; ")
        };
        Column::text(column.name(), groups.map(joined))
    }
}

/// The signal-to-noise ratio of a spectrum whose baseline has been removed: its greatest value over
/// the standard deviation of its noise, as Ma et al. define it. It has no unit.
///
/// Give the noise from [`Replicates::noise`], or `None` to estimate it by [`noise_sd`]. Noise also
/// raises the greatest value, so a ratio under about 10 comes out too high.
///
/// ```
/// assert_eq!(spectra_preprocess::signal_to_noise(&[0.1, 6.0, -0.2], Some(0.5))?, 12.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// [`Error::Core`] for fewer than 3 points, a value that is not finite, or noise that is not above 0.
pub fn signal_to_noise<T: Real>(values: &[T], noise: Option<f64>) -> Result<f64, Error> {
    let own = noise_sd(values, &mut values.to_vec())?.widen();
    let noise = noise.unwrap_or(own);
    CoreError::check_positive("the standard deviation of the noise", noise)?;
    Ok(values.iter().fold(f64::MIN, |peak, value| peak.max(value.widen())) / noise)
}
