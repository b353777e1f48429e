use crate::{Coefficient, Error, MatrixView, Real, vector};

/// Scores, T² and Q from borrowed coefficients. It needs no heap.
///
/// With centre m, channel factors d (1 unless [`scaled`](Self::scaled)), weights rₐ, loadings pₐ
/// and training score variances λₐ:
///
/// - z = (x − m)·d, channel by channel
/// - score tₐ = rₐ·z
/// - T² = Σ tₐ²/λₐ, which has no unit
/// - Q = ‖z − Σ tₐ·pₐ‖², in the squared unit of z
///
/// For PCA the weights are the loadings. Q is summed from the residual itself, not as a
/// difference of two large sums, so it keeps its digits in `f32`.
///
/// ```
/// use spectra_core::Projection;
///
/// let along_first = [1.0_f32, 0.0];
/// let projection = Projection::new(&[10.0, 10.0], &along_first, &along_first, &[4.0])?;
/// let (mut scores, mut residual) = ([0.0], [0.0; 2]);
/// let found = projection.project(&[14.0, 13.0], &mut scores, &mut residual)?;
/// assert_eq!((scores, found.t2, found.q), ([4.0], 4.0, 9.0));
/// # Ok::<(), spectra_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Projection<'a, C: Coefficient = f64> {
    centre: &'a [C],
    factors: Option<&'a [C]>,
    weights: MatrixView<'a, C>,
    loadings: MatrixView<'a, C>,
    score_variances: &'a [C],
}

impl<'a, T: Real, C: Coefficient<Value = T>> Projection<'a, C> {
    /// Borrows coefficients. `weights` and `loadings` hold one component after another.
    ///
    /// # Errors
    /// [`Error::Length`] if the sizes disagree; [`Error::Setting`] for a variance not above 0.
    pub fn new(
        centre: &'a [C],
        weights: &'a [C],
        loadings: &'a [C],
        score_variances: &'a [C],
    ) -> Result<Self, Error> {
        let size = centre.len().saturating_mul(score_variances.len());
        Error::check_length("the weights", size, weights.len())?;
        Error::check_length("the loadings", size, loadings.len())?;
        for variance in score_variances {
            Error::check_positive("a score variance", variance.get().widen())?;
        }
        Ok(Self {
            centre,
            factors: None,
            weights: MatrixView::new(weights, centre.len())?,
            loadings: MatrixView::new(loadings, centre.len())?,
            score_variances,
        })
    }

    /// Multiplies each centred channel by its factor, such as 1 / standard deviation.
    ///
    /// # Errors
    /// [`Error::Length`] unless there is one factor for each channel.
    pub fn scaled(self, factors: &'a [C]) -> Result<Self, Error> {
        Error::check_length("the channel factors", self.channels(), factors.len())?;
        Ok(Self { factors: Some(factors), ..self })
    }

    /// The length of a spectrum.
    pub fn channels(&self) -> usize {
        self.centre.len()
    }

    /// The number of scores.
    pub fn components(&self) -> usize {
        self.score_variances.len()
    }

    /// Fills `scores` and `residual`, and returns T² and Q.
    ///
    /// # Errors
    /// [`Error::Length`], [`Error::NotFinite`], [`Error::Overflow`].
    pub fn project(
        &self,
        spectrum: &[T],
        scores: &mut [T],
        residual: &mut [T],
    ) -> Result<Distances<T>, Error> {
        Error::check_length("the spectrum", self.channels(), spectrum.len())?;
        Error::check_length("the scores", self.components(), scores.len())?;
        Error::check_length("the residual", self.channels(), residual.len())?;

        residual.copy_from_slice(spectrum);
        vector::add_scaled(residual, -T::one(), self.centre);
        if let Some(factors) = self.factors {
            vector::multiply(residual, factors);
        }
        for (score, weights) in scores.iter_mut().zip(self.weights.iter_rows()) {
            *score = vector::dot_stored(residual, weights);
        }
        for (&score, loading) in scores.iter().zip(self.loadings.iter_rows()) {
            vector::add_scaled(residual, -score, loading);
        }
        let t2: T = scores
            .iter()
            .zip(self.score_variances)
            .map(|(&t, &variance)| t * t / variance.get())
            .sum();
        let q = vector::dot(residual, residual);

        if !(t2 + q).is_finite() {
            Error::check_finite("the spectrum", spectrum)?;
            return Err(Error::Overflow);
        }
        Ok(Distances { t2, q })
    }
}

/// How far a spectrum lies from the training spectra.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Distances<T = f64> {
    /// Hotelling's T²: the squared distance within the model. Large for an extreme sample.
    pub t2: T,
    /// Q: the squared distance to the model. Large for a spectrum with something new in it.
    pub q: T,
}

impl<T: Real> Distances<T> {
    /// From T² and Q.
    pub const fn new(t2: T, q: T) -> Self {
        Self { t2, q }
    }
}

/// The largest T² and Q of a sample that is like the training set.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Limits<T = f64> {
    /// The limit of T².
    pub t2: T,
    /// The limit of Q.
    pub q: T,
}

impl<T: Real> Limits<T> {
    /// From the limits of T² and of Q.
    pub const fn new(t2: T, q: T) -> Self {
        Self { t2, q }
    }

    /// The outlier verdict: whether either distance is past its limit.
    pub fn exceeded_by(&self, distances: Distances<T>) -> bool {
        !(distances.t2 <= self.t2 && distances.q <= self.q)
    }
}
