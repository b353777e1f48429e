use spectra_core::vector;

use super::settings::{Count, Standardiser};
use crate::kept_axis::KeptAxis;
use crate::linalg::{self, Directions, mat};
use crate::{CrossProducts, Error, Matrix, MatrixView, Real, Scaling, Subspace};

/// Cross-products square the condition number. Below this share of the first variance, a component
/// would keep fewer than 9 digits, so the slower SVD takes over.
const CROSS_PRODUCT_REACH: f64 = 1e-7;

/// Principal component analysis: Z = T·P + E, where Z holds the centred spectra, and the
/// orthonormal loadings P make the residual E as small as possible.
///
/// Scores T are in the unit of Z, and variances divide by n − 1 (n with no centring). Each loading's
/// largest element is positive. Tall and wide tables both take time in proportion to the longer side.
/// Source: Wold, Esbensen and Geladi, Chemom. Intell. Lab. Syst. 2 (1987) 37.
///
/// ```
/// use spectra_multivariate::{Matrix, Pca};
///
/// let x = Matrix::from_rows([[1.0, 0.0], [-1.0, 0.0], [0.0, 0.5], [0.0, -0.5]])?;
/// let model = Pca::new(1).fit(&x)?;
/// assert_eq!(model.subspace().loadings().row(0), [1.0, 0.0]);
/// assert!((model.shares()[0] - 0.8).abs() < 1e-12);
/// assert_eq!(model.components_for(0.95), 2);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Pca {
    count: Count,
    scaling: Scaling,
}

/// What [`Pca`] finds.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct PcaModel {
    pub(super) subspace: Subspace,
    pub(super) scores: Matrix,
    variances: Vec<f64>,
}

impl Pca {
    /// Exactly this many components.
    pub fn new(components: usize) -> Self {
        Self { count: Count::Exactly(components), scaling: Scaling::default() }
    }

    /// This many components, or as many as the data support.
    pub fn up_to(components: usize) -> Self {
        Self { count: Count::UpTo(components), scaling: Scaling::default() }
    }

    /// Treats the channels this way, instead of centring them.
    #[must_use]
    pub fn scaling(self, scaling: Scaling) -> Self {
        Self { scaling, ..self }
    }

    /// Finds the components of samples × channels, given as `f32` or `f64`.
    ///
    /// # Errors
    /// [`Error::NotFinite`], [`Error::TooFewSamples`], [`Error::NoVariation`], [`Error::TooManyComponents`].
    pub fn fit<'a, T: Real>(
        &self,
        spectra: impl Into<MatrixView<'a, T>>,
    ) -> Result<PcaModel, Error> {
        let spectra = spectra.into();
        let samples = spectra.rows();
        let channels = spectra.columns();
        let count = self.count.to_try(self.scaling, samples, channels)?;
        let (standardiser, mut found) = if samples >= channels {
            CrossProducts::of(spectra)?.directions(self.scaling, count)?
        } else {
            wide_directions(spectra, self.scaling, count)?
        };
        if found.values[count - 1] <= CROSS_PRODUCT_REACH * found.values[0] {
            let mut copy = Matrix::try_zeros("a copy of the spectra", samples, channels)?;
            found =
                linalg::right_singular(standardiser.apply(spectra, copy.as_mut_slice())?, count)?;
            found.values.iter_mut().for_each(|value| *value *= *value);
        }
        let model = self.model(samples, KeptAxis::of(spectra), standardiser, found, 0.0)?;
        Ok(PcaModel { scores: model.subspace.scores(spectra)?, ..model })
    }

    /// Finds the components of spectra that were summed a chunk at a time; see [`CrossProducts`].
    ///
    /// The model has no [`scores`](PcaModel::scores): get them from [`Subspace::scores`] in a second
    /// pass. A component with under 10⁻¹² of the first one's variance counts as rounding error.
    ///
    /// # Errors
    /// [`Error::TooFewSamples`], [`Error::NoVariation`], [`Error::TooManyComponents`].
    pub fn fit_cross_products(&self, sums: &CrossProducts) -> Result<PcaModel, Error> {
        let count = self.count.to_try(self.scaling, sums.samples(), sums.mean().len())?;
        let (standardiser, found) = sums.directions(self.scaling, count)?;
        let noise = 1e-12 * found.values[0];
        self.model(sums.samples(), sums.axis.clone(), standardiser, found, noise)
    }

    /// A model with no scores, of the directions whose sums of squares are above `noise`.
    fn model(
        &self,
        samples: usize,
        axis: KeptAxis,
        standardiser: Standardiser,
        Directions { values: mut squares, mut vectors }: Directions,
        noise: f64,
    ) -> Result<PcaModel, Error> {
        let mut centre = standardiser.centre.clone();
        standardiser.weigh(&mut centre);
        let uncentred_squares =
            vector::sum(&squares) + samples as f64 * vector::dot(&centre, &centre);
        let rounding =
            (8.0 * f64::EPSILON).powi(2) * samples.max(centre.len()) as f64 * uncentred_squares;
        let above_noise = |value: &&f64| **value > rounding.max(noise);
        let supported = squares[..vectors.rows()].iter().take_while(above_noise).count();
        self.count.accept(supported, "all spectra are the same")?;

        let freedom = self.scaling.freedom(samples);
        squares.truncate(freedom);
        let variances: Vec<f64> =
            squares.iter().map(|value| value.max(0.0) / freedom as f64).collect();
        vectors.iter_rows_mut().take(supported).for_each(linalg::orient);
        let subspace = Subspace {
            scaling: self.scaling,
            samples,
            standardiser,
            weights: None,
            loadings: vectors.view().slice_rows(0..supported).cast(),
            score_variances: variances[..supported].to_vec(),
            axis,
        };
        Ok(PcaModel { scores: Matrix::zeros(0, supported), subspace, variances })
    }
}

/// Every component's sum of squares and the first `count` directions, from the products of samples.
fn wide_directions<T: Real>(
    spectra: MatrixView<'_, T>,
    scaling: Scaling,
    count: usize,
) -> Result<(Standardiser, Directions), Error> {
    let standardiser = Standardiser::fit(scaling, spectra);
    let mut copy = Matrix::try_zeros("a copy of the spectra", spectra.rows(), spectra.columns())?;
    let z = standardiser.apply(spectra, copy.as_mut_slice())?;
    let gram = linalg::upper_gram(mat(z))?;
    if !vector::sum(gram.as_slice()).is_finite() {
        return Err(Error::not_finite_from(spectra));
    }
    let Directions { values, vectors } = linalg::symmetric_eigen(gram.view(), count)?;
    let vectors = linalg::long_product(mat(vectors.view()), mat(z))?;
    Ok((standardiser, Directions { values, vectors }))
}

impl PcaModel {
    /// The loadings, and the scores and distances of new spectra.
    pub fn subspace(&self) -> &Subspace {
        &self.subspace
    }

    /// The scores of the training spectra: samples × components.
    pub fn scores(&self) -> MatrixView<'_> {
        self.scores.view()
    }

    /// The variance along every component, the discarded ones too, from the largest down. Those
    /// are accurate to about 10⁻¹⁵ of the first.
    pub fn variances(&self) -> &[f64] {
        &self.variances
    }

    /// The [`variances`](Self::variances) as shares of their sum.
    pub fn shares(&self) -> Vec<f64> {
        let total = vector::sum(&self.variances);
        self.variances.iter().map(|variance| variance / total).collect()
    }

    /// The fewest components that together explain `share` of the variance, from 0 to 1.
    pub fn components_for(&self, share: f64) -> usize {
        let mut explained = 0.0;
        let enough = |part: &f64| {
            explained += part;
            explained >= share - 1e-12
        };
        self.shares().iter().position(enough).map_or(self.variances.len(), |last| last + 1)
    }
}
