//! What PCA, PCR and PLS have in common before they start.

use spectra_core::{MatrixView, Real, vector};

use crate::Error;

/// What is done to each channel before a model is fitted. The model remembers it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "snake_case")
)]
#[non_exhaustive]
pub enum Scaling {
    /// Subtract the training mean. It suits spectra, whose channels share a unit.
    #[default]
    Centred,
    /// Subtract the mean, and divide by the standard deviation (with n − 1). A constant channel is
    /// only centred. Reference values are treated alike.
    UnitVariance,
    /// Nothing: the model passes through the origin.
    Uncentred,
}

impl Scaling {
    pub(super) fn centres(self) -> bool {
        self != Self::Uncentred
    }

    /// Refuses reference values of which centring would leave nothing.
    pub(super) fn check_varies(self, targets: MatrixView<'_>) -> Result<(), Error> {
        let level = self.centres() && targets.iter_rows().all(|row| row == targets.row(0));
        if level { Err(Error::NoVariation("all reference values are the same")) } else { Ok(()) }
    }

    /// The degrees of freedom that `samples` leave.
    pub(super) fn freedom(self, samples: usize) -> usize {
        samples.saturating_sub(usize::from(self.centres()))
    }
}

/// How many components are wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "snake_case")
)]
pub(super) enum Count {
    Exactly(usize),
    UpTo(usize),
}

impl Count {
    /// How many to try on a table of this size.
    pub fn to_try(self, scaling: Scaling, samples: usize, channels: usize) -> Result<usize, Error> {
        let (Self::Exactly(asked) | Self::UpTo(asked)) = self;
        spectra_core::Error::check_setting(
            "the number of components",
            asked as f64,
            asked > 0,
            "at least 1",
        )?;
        spectra_core::Error::check_positive("the number of channels", channels as f64)?;
        Error::check_samples(samples, 1 + usize::from(scaling.centres()))?;
        Ok(asked.min(scaling.freedom(samples)).min(channels))
    }

    /// Judges the number that could be fitted. `nothing` says what it means if that is 0.
    pub fn accept(self, supported: usize, nothing: &'static str) -> Result<(), Error> {
        match self {
            _ if supported == 0 => Err(Error::NoVariation(nothing)),
            Self::Exactly(asked) if supported < asked => {
                Err(Error::TooManyComponents { asked, supported })
            }
            _ => Ok(()),
        }
    }
}

/// A [`Scaling`] with its numbers: z = (x − centre)·factor.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Standardiser {
    pub centre: Vec<f64>,
    pub factors: Option<Vec<f64>>,
}

impl Standardiser {
    /// From the mean of `rows`, which are only read if their spread is needed.
    pub fn from_mean<'a, T: Real>(
        scaling: Scaling,
        mut centre: Vec<f64>,
        rows: impl Iterator<Item = &'a [T]>,
    ) -> Self {
        if !scaling.centres() {
            centre.fill(0.0);
        }
        let factors = (scaling == Scaling::UnitVariance).then(|| {
            let mut squares = vec![0.0; centre.len()];
            let mut count = 0;
            for row in rows {
                for ((total, value), mean) in squares.iter_mut().zip(row).zip(&centre) {
                    *total += (value.widen() - mean).powi(2);
                }
                count += 1;
            }
            Self::factors(squares, &centre, count)
        });
        Self { centre, factors }
    }

    /// One over each channel's standard deviation, from its sum of squares about its mean.
    pub fn factors(squares: impl IntoIterator<Item = f64>, mean: &[f64], count: usize) -> Vec<f64> {
        let factor = |(total, mean): (f64, &f64)| {
            let sd = (total / (count.max(2) - 1) as f64).sqrt();
            if sd > 1e-12 * mean.abs() { 1.0 / sd } else { 1.0 }
        };
        squares.into_iter().zip(mean).map(factor).collect()
    }

    pub fn fit<T: Real>(scaling: Scaling, table: MatrixView<'_, T>) -> Self {
        let mut mean = vec![0.0; table.columns()];
        for row in table.iter_rows() {
            mean.iter_mut().zip(row).for_each(|(total, value)| *total += value.widen());
        }
        mean.iter_mut().for_each(|total| *total /= table.rows() as f64);
        Self::from_mean(scaling, mean, table.iter_rows())
    }

    /// Multiplies each channel by its factor.
    pub fn weigh(&self, values: &mut [f64]) {
        if let Some(factors) = &self.factors {
            vector::multiply(values, factors);
        }
    }

    pub fn factor(&self, channel: usize) -> f64 {
        self.factors.as_ref().map_or(1.0, |factors| factors[channel])
    }

    /// Writes z for each of `rows` to the start of `buffer`, and returns that part.
    pub fn apply<'b, T: Real>(
        &self,
        rows: MatrixView<'_, T>,
        buffer: &'b mut [f64],
    ) -> Result<MatrixView<'b>, Error> {
        let buffer = &mut buffer[..rows.as_slice().len()];
        for (z, x) in buffer.chunks_exact_mut(self.centre.len()).zip(rows.iter_rows()) {
            for ((z, x), mean) in z.iter_mut().zip(x).zip(&self.centre) {
                *z = x.widen() - mean;
            }
            self.weigh(z);
        }
        Ok(MatrixView::new(buffer, self.centre.len())?)
    }

    /// Σ z² over a table.
    pub fn total_squares(&self, table: MatrixView<'_>) -> f64 {
        let mut z = Vec::new();
        let squares = |row: &[f64]| {
            if self.factors.is_none() {
                return vector::squared_distance(row, &self.centre);
            }
            row.clone_into(&mut z);
            vector::add_scaled(&mut z, -1.0, &self.centre);
            self.weigh(&mut z);
            vector::dot(&z, &z)
        };
        table.iter_rows().map(squares).sum()
    }
}
