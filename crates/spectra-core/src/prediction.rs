use crate::{Coefficient, Distances, Error, Limits, Projection, Real, vector};

/// A predicted amount, how certain it is, and whether to trust it.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Prediction<T = f64> {
    /// The amount, in the unit of the reference values.
    pub value: T,
    /// The lower end of the prediction interval.
    pub lower: T,
    /// The upper end of the prediction interval.
    pub upper: T,
    /// Hotelling's T²; see [`Distances`].
    pub t2: T,
    /// The squared spectral residual; see [`Distances`].
    pub q: T,
    /// Whether T² or Q is past its limit. The interval does not hold for an outlier.
    pub outlier: bool,
    /// False if an iterative step, such as a baseline, stopped at its iteration limit.
    pub converged: bool,
}

impl<T: Real> Prediction<T> {
    /// Puts an interval around `value` and judges the distances.
    ///
    /// # Errors
    /// [`Error::Overflow`] if an end of the interval is not finite.
    #[doc(hidden)]
    pub fn new(
        value: T,
        half_width: T,
        distances: Distances<T>,
        limits: Limits<T>,
    ) -> Result<Self, Error> {
        let (lower, upper) = (value - half_width, value + half_width);
        if !(lower.is_finite() && upper.is_finite()) {
            return Err(Error::Overflow);
        }
        let Distances { t2, q } = distances;
        Ok(Self {
            value,
            lower,
            upper,
            t2,
            q,
            outlier: limits.exceeded_by(distances),
            converged: true,
        })
    }
}

/// How a prediction interval widens with distance: half its width is √(`base` + `per_t2`·T²).
///
/// This is t·s·√(1 + h), with Student's t, the residual standard deviation s and the leverage
/// h = 1/n + T²/(n − 1), gathered into two numbers.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Interval<T = f64> {
    /// The squared half-width at the centre of the training set.
    pub base: T,
    /// What each unit of T² adds to it.
    pub per_t2: T,
}

impl<T: Real> Interval<T> {
    /// From the squared half-width at the centre, and what each unit of T² adds.
    pub const fn new(base: T, per_t2: T) -> Self {
        Self { base, per_t2 }
    }

    /// Half the interval's width, for a sample with this T².
    pub fn half_width(&self, t2: T) -> T {
        (self.base + self.per_t2 * t2).sqrt()
    }
}

/// A linear model on borrowed coefficients: ŷ = offset + Σ cₐ·tₐ, with the scores tₐ of a
/// [`Projection`]. PLS and PCR both take this form. It needs no heap.
///
/// ```
/// use spectra_core::{Interval, Limits, Predictor, Projection};
///
/// let along_first = [1.0_f32, 0.0];
/// let projection = Projection::new(&[10.0, 10.0], &along_first, &along_first, &[4.0])?;
/// let interval = Interval::new(0.21, 0.01);
/// let limits = Limits::new(7.0, 1.0);
/// let predictor = Predictor::new(projection, &[0.5], 100.0, interval, limits)?;
///
/// let mut scratch = [0.0; 3];
/// let found = predictor.predict(&[14.0, 13.0], &mut scratch)?;
/// assert_eq!((found.value, found.upper, found.outlier), (102.0, 102.5, true));
/// # Ok::<(), spectra_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Predictor<'a, C: Coefficient = f64> {
    projection: Projection<'a, C>,
    score_coefficients: &'a [C],
    offset: C::Value,
    interval: Interval<C::Value>,
    limits: Limits<C::Value>,
}

impl<'a, T: Real, C: Coefficient<Value = T>> Predictor<'a, C> {
    /// Borrows coefficients. `offset` is the prediction at the projection's centre.
    ///
    /// # Errors
    /// [`Error::Length`] unless there is one coefficient for each score.
    pub fn new(
        projection: Projection<'a, C>,
        score_coefficients: &'a [C],
        offset: T,
        interval: Interval<T>,
        limits: Limits<T>,
    ) -> Result<Self, Error> {
        Error::check_length(
            "the score coefficients",
            projection.components(),
            score_coefficients.len(),
        )?;
        Ok(Self { projection, score_coefficients, offset, interval, limits })
    }

    /// The length of a spectrum.
    pub fn channels(&self) -> usize {
        self.projection.channels()
    }

    /// The T² and Q past which a sample is an outlier.
    pub fn limits(&self) -> Limits<T> {
        self.limits
    }

    /// The least length of the scratch for [`predict`](Self::predict).
    pub fn scratch_len(&self) -> usize {
        self.projection.components() + self.projection.channels()
    }

    /// Predicts from a preprocessed spectrum. What `scratch` held before does not matter.
    ///
    /// # Errors
    /// [`Error::Length`] for the spectrum or a short scratch; [`Error::NotFinite`]; [`Error::Overflow`].
    pub fn predict(&self, spectrum: &[T], scratch: &mut [T]) -> Result<Prediction<T>, Error> {
        let expected = self.scratch_len();
        let found = scratch.len();
        let (scores, residual) = scratch
            .get_mut(..expected)
            .and_then(|scratch| scratch.split_at_mut_checked(self.projection.components()))
            .ok_or(Error::Length { what: "the scratch", expected, found })?;
        let distances = self.projection.project(spectrum, scores, residual)?;
        let value = self.offset + vector::dot_stored(scores, self.score_coefficients);
        Prediction::new(value, self.interval.half_width(distances.t2), distances, self.limits)
    }
}
