//! An estimate, with a judgement of what it removed.

use spectra_core::{median, noise_sd, vector};

use super::ball::Size;
use super::{LowRank, LowRankEstimate};
use crate::{Error, MatrixView, MixtureWarning};

/// Bands are smooth, and noise is not: a noise level this far above the roughness is no noise.
const SMOOTHER_THAN_NOISE: f64 = 20.0;
/// The roughness is taken from about this many spectra.
const SAMPLED_SPECTRA: usize = 100;

/// What [`LowRank::denoise`] finds.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Denoised {
    /// The spectra without their noise, and how they were found.
    pub estimate: LowRankEstimate,
    /// The root mean square of what each spectrum lost, in the unit of the spectra.
    pub removed_rms: Vec<f64>,
    /// 100·‖A − X‖/‖A‖, for the spectra A and their estimate X.
    pub removed_pct: f64,
    /// Reasons to doubt the estimate.
    pub warnings: Vec<MixtureWarning>,
}

impl LowRank {
    /// Makes the [`estimate`](Self::estimate), measures what it removed, and warns if that does not
    /// look like noise. A noise level or a radius that you have given is trusted.
    ///
    /// ```
    /// use spectra_multivariate::{LowRank, Matrix};
    ///
    /// let noise = |i: usize, j: usize| 0.01 * ((i * 97 + j) as f64).powi(2).sin();
    /// let noisy = Matrix::from_fn(40, 97, |i, j| (0.1 * j as f64).cos() + noise(i, j));
    /// let found = LowRank::new().rank(1).denoise(&noisy)?;
    /// assert!(found.warnings.is_empty() && found.removed_pct < 1.1);
    /// # Ok::<(), spectra_multivariate::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`estimate`](Self::estimate); [`Error::OnlyNoise`] where that would be all zeros.
    pub fn denoise<'a>(&self, spectra: impl Into<MatrixView<'a>>) -> Result<Denoised, Error> {
        let spectra = spectra.into();
        let estimate = self.estimate(spectra)?;
        if estimate.rank() == 0 {
            return Err(Error::OnlyNoise);
        }
        let mut warnings = Vec::new();
        if !estimate.stop().is_converged() {
            warnings.push(MixtureWarning::NotOptimum(estimate.stop()));
        }
        let level_is_given = matches!(self.size, Size::NoiseSd(_) | Size::Radius(_));
        if !level_is_given && estimate.noise_sd() > SMOOTHER_THAN_NOISE * roughness(spectra) {
            warnings.push(MixtureWarning::RemovedSignal);
        }

        let pairs = spectra.iter_rows().zip(estimate.matrix().iter_rows());
        let lengths: Vec<f64> = pairs.map(|(a, b)| vector::squared_distance(a, b).sqrt()).collect();
        let removed_pct = 100.0 * vector::norm(&lengths) / vector::norm(spectra.as_slice());
        let root_channels = (spectra.columns() as f64).sqrt();
        let removed_rms = lengths.iter().map(|length| length / root_channels).collect();
        Ok(Denoised { estimate, removed_rms, removed_pct, warnings })
    }
}

/// The noise of a typical spectrum, judged from one channel to the next.
fn roughness(spectra: MatrixView<'_>) -> f64 {
    let mut scratch = vec![0.0; spectra.columns()];
    let rows = spectra.iter_rows().step_by(spectra.rows().div_ceil(SAMPLED_SPECTRA));
    let mut levels: Vec<f64> = rows.filter_map(|row| noise_sd(row, &mut scratch).ok()).collect();
    median(&mut levels)
}
