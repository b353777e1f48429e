use faer::Accum;
use spectra_core::{Error as CoreError, Projection, Task, parallel, vector};

use super::settings::Standardiser;
use crate::distributions::{box_limit, f_quantile};
use crate::kept_axis::KeptAxis;
use crate::linalg::{mat, multiply_into, orthonormalise, project_out};
use crate::{Axis, Distances, Error, Limits, Matrix, MatrixView, Real, Scaling};

/// About as many values as fit in a core's cache beside the model.
const VALUES_PER_BLOCK: usize = 1 << 15;

/// The directions that a model has found, and how far a spectrum lies from them.
///
/// Scores, T² and Q are defined at [`Projection`], which borrows the same coefficients and needs no heap.
///
/// ```
/// use spectra_multivariate::{Matrix, MatrixView, Pca};
///
/// let training = Matrix::from_fn(20, 3, |i, j| (i * (j + 1)) as f64 + 0.1 * ((i * j) % 3) as f64);
/// let model = Pca::new(1).fit(&training)?;
/// let limits = model.subspace().limits(&training, 0.99)?;
/// let odd = model.subspace().project(MatrixView::from_row(&[10.0, 25.0, 30.0]))?;
/// assert!(limits.exceeded_by(odd.distances[0]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(try_from = "Stored")
)]
pub struct Subspace {
    pub(super) scaling: Scaling,
    pub(super) samples: usize,
    pub(super) standardiser: Standardiser,
    /// `None` where they are the loadings.
    pub(super) weights: Option<Matrix>,
    pub(super) loadings: Matrix,
    pub(super) score_variances: Vec<f64>,
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(super) axis: KeptAxis,
}

/// Spectra as a [`Subspace`] sees them.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Projected {
    /// Samples × components.
    pub scores: Matrix,
    /// T² and Q of each sample.
    pub distances: Vec<Distances>,
}

impl Subspace {
    /// The number of components.
    pub fn components(&self) -> usize {
        self.score_variances.len()
    }

    /// The length of a spectrum.
    pub fn channels(&self) -> usize {
        self.centre().len()
    }

    /// The axis that spectra must be on, if the training spectra came with one.
    pub fn axis(&self) -> Option<&Axis> {
        self.axis.get()
    }

    /// The number of training samples.
    pub fn samples(&self) -> usize {
        self.samples
    }

    /// What was done to the channels.
    pub fn scaling(&self) -> Scaling {
        self.scaling
    }

    /// What is subtracted from a spectrum: the training mean, or zeros.
    pub fn centre(&self) -> &[f64] {
        &self.standardiser.centre
    }

    /// What each centred channel is multiplied by, with [`Scaling::UnitVariance`].
    pub fn factors(&self) -> Option<&[f64]> {
        self.standardiser.factors.as_deref()
    }

    /// Components × channels: a row's dot product with a centred, scaled spectrum is its score.
    /// For PLS these are the rotations W·(PᵀW)⁻¹.
    pub fn weights(&self) -> MatrixView<'_> {
        self.weights.as_ref().unwrap_or(&self.loadings).view()
    }

    /// Components × channels: what one unit of each score adds to a centred, scaled spectrum.
    pub fn loadings(&self) -> MatrixView<'_> {
        self.loadings.view()
    }

    /// The variance of each score in the training set.
    pub fn score_variances(&self) -> &[f64] {
        &self.score_variances
    }

    /// The same coefficients, borrowed, to project one spectrum at a time with no heap.
    ///
    /// # Errors
    /// None for a fitted or loaded model, which has passed the same checks.
    pub fn projection(&self) -> Result<Projection<'_>, CoreError> {
        let weights = self.weights().as_slice();
        let loadings = self.loadings.as_slice();
        let projection = Projection::new(self.centre(), weights, loadings, &self.score_variances)?;
        self.factors().map_or(Ok(projection), |factors| projection.scaled(factors))
    }

    /// The scores, T² and Q of each row.
    ///
    /// # Errors
    /// [`Error::Core`] for another axis or number of channels; [`Error::NotFinite`].
    pub fn project<'a, T: Real>(
        &self,
        spectra: impl Into<MatrixView<'a, T>>,
    ) -> Result<Projected, Error> {
        let spectra = spectra.into();
        let projection = self.projection()?;
        self.axis.check(self.channels(), spectra)?;
        let mut scores = Matrix::try_zeros("the scores", spectra.rows(), self.components())?;
        let scratch = || [vec![0.0; self.channels()], vec![0.0; self.channels()]];
        let rows = spectra.iter_rows().zip(scores.iter_rows_mut());
        let task = Task::begin("projecting", spectra.rows());
        let distances =
            parallel::map_counted(&task, rows, scratch, |[wide, residual], (spectrum, scores)| {
                wide.iter_mut().zip(spectrum).for_each(|(wide, value)| *wide = value.widen());
                projection.project(wide, scores, residual).ok()
            })?;
        let distances = distances
            .into_iter()
            .collect::<Option<_>>()
            .ok_or_else(|| Error::not_finite_from(spectra))?;
        Ok(Projected { scores, distances })
    }

    /// The scores alone, samples × components, which is several times faster than [`project`](Self::project).
    ///
    /// # Errors
    /// As [`project`](Self::project).
    pub fn scores<'a, T: Real>(
        &self,
        spectra: impl Into<MatrixView<'a, T>>,
    ) -> Result<Matrix, Error> {
        self.products(spectra.into(), self.weights())
    }

    /// The leverage of a sample with this T²: h = 1/n + T²/(n − 1), or T²/n with no centring.
    /// Over the training samples it sums to the number of fitted terms.
    pub fn leverage(&self, t2: f64) -> f64 {
        let of_mean = if self.scaling.centres() { 1.0 / self.samples as f64 } else { 0.0 };
        of_mean + t2 / self.freedom()
    }

    /// The T² that a new sample stays under with probability `confidence`, if scores are normal:
    /// A·(n² − 1)/(n·(n − A))·F(A, n − A) for A components and n centred samples.
    ///
    /// Source: Tracy, Young and Mason, J. Qual. Technol. 24 (1992) 88.
    ///
    /// # Errors
    /// [`Error::Core`] unless `confidence` is between 0 and 1.
    pub fn t2_limit(&self, confidence: f64) -> Result<f64, Error> {
        let components = self.components() as f64;
        let left = self.freedom() - components + 1.0;
        let scale = (1.0 + self.leverage(0.0)) * components * self.freedom() / left;
        Ok(scale * f_quantile(confidence, components, left)?)
    }

    /// The limits of T² ([`t2_limit`](Self::t2_limit)) and of Q, each at `confidence`.
    ///
    /// The limit of Q is the quantile of the g·χ²ₕ that has the mean and variance of Q over
    /// `ordinary` spectra (Nomikos and MacGregor, Technometrics 37 (1995) 41). The training spectra
    /// will do if they far outnumber the components; otherwise their Q is smaller than a new
    /// sample's, and spectra that the model has not seen are better.
    ///
    /// # Errors
    /// As [`project`](Self::project) and [`t2_limit`](Self::t2_limit); [`Error::TooFewSamples`] for fewer than 2.
    pub fn limits<'a, T: Real>(
        &self,
        ordinary: impl Into<MatrixView<'a, T>>,
        confidence: f64,
    ) -> Result<Limits, Error> {
        let q: Vec<f64> =
            self.project(ordinary)?.distances.iter().map(|distances| distances.q).collect();
        self.limits_from_q(&q, confidence)
    }

    /// As [`limits`](Self::limits), from values of Q that are at hand, such as cross-validated ones.
    ///
    /// # Errors
    /// [`Error::TooFewSamples`] for fewer than 2 values; [`Error::Core`] for `confidence` or a value that is not finite.
    pub fn limits_from_q(&self, q: &[f64], confidence: f64) -> Result<Limits, Error> {
        Error::check_samples(q.len(), 2)?;
        CoreError::check_finite("Q", q)?;
        // Where the model is exact, Q is rounding error, which must not make an outlier.
        let rounding = 1e-12 * vector::sum(&self.component_variances());
        Ok(Limits::new(self.t2_limit(confidence)?, box_limit(q, confidence)?.max(rounding)))
    }

    /// Orthonormal rows that span both the weights and the loadings, to well below the rounding of an `f32`.
    ///
    /// Scores and Q can be had from a spectrum's products with these rows alone, so they are the
    /// least that must be stored of a model.
    pub fn basis(&self) -> Matrix {
        let mut basis = Vec::new();
        for row in self.weights().iter_rows().chain(self.loadings.iter_rows()) {
            let mut left = row.to_vec();
            project_out(&mut left, &basis);
            if vector::norm(&left) > 1e-9 * vector::norm(row) && orthonormalise(&mut left, &basis) {
                basis.extend(left);
            }
        }
        Matrix::from_fn(basis.len() / self.channels(), self.channels(), |k, i| {
            basis[k * self.channels() + i]
        })
    }

    pub(super) fn freedom(&self) -> f64 {
        self.scaling.freedom(self.samples) as f64
    }

    /// The variance of the scaled spectra that each component accounts for.
    pub(super) fn component_variances(&self) -> Vec<f64> {
        let components = self.score_variances.iter().zip(self.loadings.iter_rows());
        components.map(|(variance, loading)| variance * vector::dot(loading, loading)).collect()
    }

    /// The first `count` components.
    pub(super) fn truncated(&self, count: usize) -> Result<Self, Error> {
        CoreError::check_setting(
            "the number of components",
            count as f64,
            count > 0,
            "at least 1",
        )?;
        if count > self.components() {
            return Err(Error::TooManyComponents { asked: count, supported: self.components() });
        }
        let leading = |rows: &Matrix| rows.view().slice_rows(0..count).cast();
        Ok(Self {
            standardiser: self.standardiser.clone(),
            weights: self.weights.as_ref().map(leading),
            loadings: leading(&self.loadings),
            score_variances: self.score_variances[..count].to_vec(),
            axis: self.axis.clone(),
            ..*self
        })
    }

    /// The dot product of each centred, scaled spectrum with each of `directions`.
    pub(super) fn products<T: Real>(
        &self,
        spectra: MatrixView<'_, T>,
        directions: MatrixView<'_>,
    ) -> Result<Matrix, Error> {
        self.axis.check(self.channels(), spectra)?;
        let mut products = Matrix::try_zeros("the scores", spectra.rows(), directions.rows())?;
        let block = (VALUES_PER_BLOCK / self.channels()).max(16);
        let tasks = parallel::blocks(spectra.rows(), block)
            .zip(products.as_mut_slice().chunks_mut(block * directions.rows()));
        let buffer = || vec![0.0; block.min(spectra.rows()) * self.channels()];
        let task = Task::begin("scoring", tasks.len());
        let done = parallel::map_counted(&task, tasks, buffer, |buffer, (rows, out)| {
            let z = self.standardiser.apply(spectra.slice_rows(rows), buffer)?;
            multiply_into(out, Accum::Replace, mat(z), mat(directions).transpose());
            CoreError::check_finite("the scores", out).map_err(|_| Error::not_finite_from(spectra))
        })?;
        done.into_iter().collect::<Result<(), _>>().map(|()| products)
    }
}

#[cfg(feature = "serde")]
#[derive(serde::Deserialize)]
struct Stored {
    scaling: Scaling,
    samples: usize,
    standardiser: Standardiser,
    weights: Option<Matrix>,
    loadings: Matrix,
    score_variances: Vec<f64>,
}

#[cfg(feature = "serde")]
impl TryFrom<Stored> for Subspace {
    type Error = Error;

    fn try_from(stored: Stored) -> Result<Self, Error> {
        let Stored { scaling, samples, standardiser, weights, loadings, score_variances } = stored;
        let axis = KeptAxis::default();
        let subspace =
            Self { scaling, samples, standardiser, weights, loadings, score_variances, axis };
        subspace.projection()?;
        CoreError::check_positive(
            "the size of the model",
            subspace.loadings.as_slice().len() as f64,
        )?;
        CoreError::check_length("a loading", subspace.channels(), subspace.loadings.columns())?;
        CoreError::check_length("a weight", subspace.channels(), subspace.weights().columns())?;
        Error::check_samples(scaling.freedom(samples), subspace.components())?;
        Ok(subspace)
    }
}
