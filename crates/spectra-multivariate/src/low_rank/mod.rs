//! Low-rank estimation: the nearest matrix within a nuclear-norm ball.

mod ball;
mod corrective;
mod denoise;
mod stepwise;

use spectra_core::Error as CoreError;

use crate::kept_axis::KeptAxis;
use crate::{Error, Matrix, MatrixView, Stop};
use ball::Size;
pub use denoise::Denoised;

/// Removes noise from a set of spectra A by what they have in common: the estimate X minimises
/// ‖A − X‖² subject to ‖X‖∗ ≤ τ, where ‖X‖∗ is the sum of the singular values.
///
/// The optimum is A with every singular value sᵢ lowered by one threshold θ, or to 0. By default
/// θ = σ·(√m + √n), the largest singular value that white noise of standard deviation σ gives an
/// m × n table, so that τ = Σ max(sᵢ − θ, 0). The noise level comes from what the rank r leaves:
/// σ² = Σᵢ₌ᵣ₊₁ sᵢ² / ((m − r)·(n − r)), at the least r whose next singular value is under θ.
///
/// Noise that is correlated or uneven makes a plateau of singular values above that θ. If five in a
/// row lie within 20 %, with no sharp fall after them, θ is the first of them instead. Noise-free data
/// come back all but unchanged. There must be clearly more spectra than substances: what no two
/// spectra share cannot be told from noise. The spectra are not centred.
///
/// Source: Ma et al., Front. Chem. 6 (2018) 400, whose printed algorithm does not reach this
/// optimum (see [`FrankWolfe`]); Jaggi, Proc. Mach. Learn. Res. 28 (2013) 427.
///
/// ```
/// use spectra_multivariate::{LowRank, Matrix};
///
/// let noise = |i: usize, j: usize| 0.01 * ((i * 97 + j) as f64).powi(2).sin();
/// let noisy = Matrix::from_fn(40, 97, |i, j| (i + 1) as f64 * (j as f64).cos() + noise(i, j));
/// let estimate = LowRank::new().noise_sd(0.01).estimate(&noisy)?;
/// assert!(estimate.stop().is_converged());
/// assert_eq!(estimate.rank(), 1);
/// # Ok::<(), spectra_multivariate::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct LowRank {
    size: Size,
    variant: FrankWolfe,
    tolerance: f64,
    max_iterations: Option<usize>,
}

/// How [`LowRank`] moves towards the optimum. Each step finds the top singular pair (u, v) of
/// A − X by alternating least squares.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "snake_case")
)]
#[non_exhaustive]
pub enum FrankWolfe {
    /// Follows several pairs at once on the Gram matrix, and re-optimises over all the directions
    /// found, which does at least as well as any line search between them. Where that is quicker,
    /// it takes every direction at once. Only this variant reaches the optimum in few steps.
    #[default]
    Corrective,
    /// The textbook method: X ← (1 − r)·X + r·τ·u·vᵀ, with r from an exact line search in [0, 1].
    /// Its excess error falls only as 1/steps.
    Plain,
    /// Table 1 of Ma et al., to reproduce the paper. It has the residual's singular value in the
    /// place of τ, so it has no radius, and stalls within a few steps, far from the signal. It stops
    /// when the step r falls under 0.001: the printed rule would stop at once.
    Printed,
}

/// What [`LowRank`] finds.
#[derive(Clone, Debug, PartialEq)]
pub struct LowRankEstimate {
    matrix: Matrix,
    axis: KeptAxis,
    singular_values: Vec<f64>,
    threshold: f64,
    noise_sd: f64,
    radius: f64,
    gap: f64,
    iterations: usize,
    stop: Stop,
}

impl Default for LowRank {
    fn default() -> Self {
        Self::new()
    }
}

impl LowRank {
    /// With the noise level and the radius taken from the data.
    pub fn new() -> Self {
        let variant = FrankWolfe::default();
        Self { size: Size::Automatic, variant, tolerance: 1e-13, max_iterations: None }
    }

    /// Takes the radius from this noise level σ, in the unit of the spectra.
    #[must_use]
    pub fn noise_sd(self, noise_sd: f64) -> Self {
        Self { size: Size::NoiseSd(noise_sd), ..self }
    }

    /// Sets the radius τ, in the unit of the spectra, in place of a noise level.
    #[must_use]
    pub fn radius(self, radius: f64) -> Self {
        Self { size: Size::Radius(radius), ..self }
    }

    /// Takes the largest radius that keeps this rank, in place of a noise level: θ is the next
    /// singular value.
    #[must_use]
    pub fn rank(self, rank: usize) -> Self {
        Self { size: Size::Rank(rank), ..self }
    }

    /// Uses this variant of the method.
    #[must_use]
    pub fn variant(self, variant: FrankWolfe) -> Self {
        Self { variant, ..self }
    }

    /// Stops when the [duality gap](LowRankEstimate::gap) is at most this. The default is 10⁻¹³.
    #[must_use]
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// Takes at most this many steps. By default the corrective variant goes on to the optimum, and
    /// the others take 20, as in the paper.
    #[must_use]
    pub fn max_iterations(self, most: usize) -> Self {
        Self { max_iterations: Some(most), ..self }
    }

    /// Estimates the signal in samples × channels.
    ///
    /// # Errors
    /// [`Error::NotFinite`]; [`Error::TooFewSamples`] for fewer than 2; [`Error::NoVariation`] if all
    /// values are 0; [`Error::Core`] for a bad setting, a single channel or an overflow.
    pub fn estimate<'a>(
        &self,
        spectra: impl Into<MatrixView<'a>>,
    ) -> Result<LowRankEstimate, Error> {
        let spectra = spectra.into();
        let channels = spectra.columns();
        Error::check_samples(spectra.rows(), 2)?;
        CoreError::check_setting(
            "the number of channels",
            channels as f64,
            channels > 1,
            "at least 2",
        )?;
        CoreError::check_positive("the tolerance", self.tolerance)?;
        CoreError::check_positive("the iteration limit", self.max_iterations.unwrap_or(1) as f64)?;
        self.size.check(spectra)?;
        if self.variant == FrankWolfe::Corrective {
            return corrective::estimate(spectra, self);
        }
        // The optimum settles the radius and the noise level.
        let optimum = corrective::estimate(spectra, &Self { size: self.size, ..Self::new() })?;
        stepwise::estimate(spectra, self, optimum)
    }
}

/// The automatic rank, from all singular values of `spectra` as shares of its norm.
pub(crate) fn rank_above_noise(shares: &[f64], spectra: MatrixView<'_>) -> usize {
    Size::Automatic.cut(shares, spectra, 1.0).rank
}

impl LowRankEstimate {
    /// The estimate X, with the shape, the unit and any axis of the spectra.
    pub fn matrix(&self) -> MatrixView<'_> {
        self.axis.on(self.matrix.view())
    }

    /// Gives up the estimate.
    pub fn into_matrix(self) -> Matrix {
        self.matrix
    }

    /// The rank of the estimate. It is 0, and the estimate all zeros, if nothing stands out of the noise.
    pub fn rank(&self) -> usize {
        self.singular_values.len()
    }

    /// The estimate's singular values, from the largest down.
    pub fn singular_values(&self) -> &[f64] {
        &self.singular_values
    }

    /// θ: how far the optimum's singular values lie under those of the spectra.
    pub fn threshold(&self) -> f64 {
        self.threshold
    }

    /// σ, in the unit of the spectra: as given, or else from what the optimum's rank leaves.
    pub fn noise_sd(&self) -> f64 {
        self.noise_sd
    }

    /// τ, in the unit of the spectra.
    pub fn radius(&self) -> f64 {
        self.radius
    }

    /// The duality gap 2·(τ·‖A − X‖₂ − ⟨A − X, X⟩) as a share of ‖A‖². The squared distance from
    /// the optimum is no larger, apart from rounding of about 10⁻⁷·‖A‖ in the distance.
    pub fn gap(&self) -> f64 {
        self.gap
    }

    /// The number of steps taken.
    pub fn iterations(&self) -> usize {
        self.iterations
    }

    /// Why the steps ended.
    pub fn stop(&self) -> Stop {
        self.stop
    }
}
