use spectra_core::{Error as CoreError, Task, vector};

use crate::kept_axis::KeptAxis;
use crate::linalg::{check_room, mat, product};
use crate::{Distances, Error, Matrix, MatrixView, Real, Subspace};

/// A regression on scores, from [`Pls`](crate::Pls) or [`Pcr`](crate::Pcr): ŷ = offset + Σ cₐ·tₐ.
///
/// ```
/// use spectra_multivariate::{Matrix, MatrixView, Pls, Scaling};
///
/// let x = Matrix::from_rows([[0.0, 0.0], [1.0, 0.0], [0.0, 100.0], [1.0, 100.0], [2.0, 100.0]])?;
/// let y = MatrixView::from_column(&[5.0, 7.0, 8.0, 10.0, 12.0]);
/// let model = Pls::new(2).scaling(Scaling::UnitVariance).fit(&x, y)?;
/// assert!((model.coefficients()[(0, 1)] - 0.03).abs() < 1e-12);
/// assert!((model.intercepts()[0] - 5.0).abs() < 1e-12);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(try_from = "Stored")
)]
pub struct LatentModel {
    subspace: Subspace,
    offsets: Vec<f64>,
    score_coefficients: Matrix,
    spectral_variance: f64,
    target_variances: Vec<f64>,
}

/// What a model gives with 1, 2, … components. Each table is samples × components.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ByComponents {
    /// A table of predictions for each target.
    pub predictions: Vec<Matrix>,
    /// Hotelling's T².
    pub t2: Matrix,
    /// The leverage; see [`Subspace::leverage`].
    pub leverage: Matrix,
    /// Q, to about 10⁻¹⁵ of the centred spectrum's squared length.
    pub q: Matrix,
}

impl LatentModel {
    /// A model that does not yet know the axis or the variance of its training set.
    pub(super) fn new(subspace: Subspace, offsets: Vec<f64>, score_coefficients: Matrix) -> Self {
        Self {
            subspace,
            offsets,
            score_coefficients,
            spectral_variance: 0.0,
            target_variances: Vec::new(),
        }
    }

    pub(super) fn with_totals(mut self, spectra: MatrixView<'_>, targets: MatrixView<'_>) -> Self {
        self.subspace.axis = KeptAxis::of(spectra);
        let freedom = self.subspace.freedom();
        let variance = |(k, offset): (usize, &f64)| {
            targets.column(k).map(|y| (y - offset).powi(2)).sum::<f64>() / freedom
        };
        Self {
            spectral_variance: self.subspace.standardiser.total_squares(spectra) / freedom,
            target_variances: self.offsets.iter().enumerate().map(variance).collect(),
            ..self
        }
    }

    /// The weights and loadings, and the scores and distances of spectra.
    pub fn subspace(&self) -> &Subspace {
        &self.subspace
    }

    /// The number of components.
    pub fn components(&self) -> usize {
        self.subspace.components()
    }

    /// The prediction of each target at the subspace's centre.
    pub fn offsets(&self) -> &[f64] {
        &self.offsets
    }

    /// Components × targets: what one unit of each score adds, in the unit of the target.
    pub fn score_coefficients(&self) -> MatrixView<'_> {
        self.score_coefficients.view()
    }

    /// Targets × channels, in raw units whatever the scaling: ŷ = intercept + Σ bⱼ·xⱼ.
    pub fn coefficients(&self) -> Matrix {
        let mut coefficients =
            product(mat(self.score_coefficients()).transpose(), mat(self.subspace.weights()));
        coefficients.iter_rows_mut().for_each(|row| self.subspace.standardiser.weigh(row));
        coefficients
    }

    /// The prediction of each target for a spectrum of zeros.
    pub fn intercepts(&self) -> Vec<f64> {
        let coefficients = self.coefficients();
        let targets = self.offsets.iter().zip(coefficients.iter_rows());
        targets.map(|(offset, b)| offset - vector::dot(b, self.subspace.centre())).collect()
    }

    /// The share of the scaled training spectra's variance that each component explains, 0 to 1.
    pub fn spectral_shares(&self) -> Vec<f64> {
        self.subspace
            .component_variances()
            .iter()
            .map(|variance| variance / self.spectral_variance)
            .collect()
    }

    /// Targets × components: the share of each target's variance that each component explains.
    /// It is 0 for a constant target.
    pub fn target_shares(&self) -> Matrix {
        Matrix::from_fn(self.offsets.len(), self.components(), |target, a| {
            let explained =
                self.subspace.score_variances[a] * self.score_coefficients[(a, target)].powi(2);
            if explained > 0.0 { explained / self.target_variances[target] } else { 0.0 }
        })
    }

    /// The model of the first `components`, which is what a fit with that many gives.
    ///
    /// # Errors
    /// [`Error::TooManyComponents`]; [`Error::Core`] for 0.
    pub fn truncated(&self, components: usize) -> Result<Self, Error> {
        Ok(Self {
            subspace: self.subspace.truncated(components)?,
            score_coefficients: self.score_coefficients().slice_rows(0..components).cast(),
            offsets: self.offsets.clone(),
            target_variances: self.target_variances.clone(),
            ..*self
        })
    }

    /// Predicts samples × targets.
    ///
    /// # Errors
    /// [`Error::Core`] for another axis or number of channels; [`Error::NotFinite`].
    pub fn predict<'a, T: Real>(
        &self,
        spectra: impl Into<MatrixView<'a, T>>,
    ) -> Result<Matrix, Error> {
        let mut values =
            product(mat(self.subspace.scores(spectra)?.view()), mat(self.score_coefficients()));
        values.iter_rows_mut().for_each(|row| vector::add_scaled(row, 1.0, &self.offsets));
        Error::check_finite("the predictions", values.view())?;
        Ok(values)
    }

    /// Predicts with each number of components up to the model's, for little more than the cost of one.
    ///
    /// # Errors
    /// As [`predict`](Self::predict).
    pub fn by_components<'a>(
        &self,
        spectra: impl Into<MatrixView<'a>>,
    ) -> Result<ByComponents, Error> {
        let spectra = spectra.into();
        let subspace = &self.subspace;
        let count = self.components();
        let directions =
            Matrix::from_rows(subspace.weights().iter_rows().chain(subspace.loadings.iter_rows()))?;
        let products = subspace.products(spectra, directions.view())?;
        let overlaps = product(mat(subspace.loadings()), mat(subspace.loadings()).transpose());

        check_room("the predictions", [spectra.rows(), count, self.offsets.len() + 3])?;
        let mut found = ByComponents::zeros(spectra.rows(), count, self.offsets.len());
        for (row, products) in products.iter_rows().enumerate() {
            let (scores, along_loadings) = products.split_at(count);
            Task::checkpoint()?;
            let mut t2 = 0.0;
            let mut q = subspace.standardiser.total_squares(spectra.slice_rows(row..row + 1));
            for (a, &score) in scores.iter().enumerate() {
                let residual_along =
                    along_loadings[a] - vector::dot(&scores[..a], &overlaps.row(a)[..a]);
                q += score * (score * overlaps[(a, a)] - 2.0 * residual_along);
                t2 += score * score / subspace.score_variances[a];
                found.q[(row, a)] = q.max(0.0);
                found.t2[(row, a)] = t2;
                found.leverage[(row, a)] = subspace.leverage(t2);
                for (target, table) in found.predictions.iter_mut().enumerate() {
                    let before = if a == 0 { self.offsets[target] } else { table[(row, a - 1)] };
                    table[(row, a)] = before + score * self.score_coefficients[(a, target)];
                }
            }
            if !(t2 + q).is_finite() {
                return Err(CoreError::Overflow.into());
            }
        }
        Ok(found)
    }
}

impl ByComponents {
    /// T² and Q of the sample in `row`, with `column` + 1 components.
    ///
    /// # Panics
    /// Like a slice, if either is past the end.
    pub fn distances(&self, row: usize, column: usize) -> Distances {
        Distances::new(self.t2[(row, column)], self.q[(row, column)])
    }

    /// Tables of zeros, for a regression of your own to fill.
    pub fn zeros(samples: usize, components: usize, targets: usize) -> Self {
        let table = Matrix::zeros(samples, components);
        Self {
            predictions: vec![table.clone(); targets],
            t2: table.clone(),
            leverage: table.clone(),
            q: table,
        }
    }

    /// Gathers the folds of a cross-validation. Each part comes with the rows that it holds, and
    /// together they hold each row once. The result has as many components as the poorest part.
    ///
    /// # Panics
    /// Like a slice, if a row is past the number of rows in all the parts.
    pub fn gather(parts: &[(Vec<usize>, Self)]) -> Self {
        let samples = parts.iter().map(|(rows, _)| rows.len()).sum();
        let components = parts.iter().map(|(_, part)| part.q.columns()).min().unwrap_or(0);
        let mut all = Self::zeros(
            samples,
            components,
            parts.first().map_or(0, |(_, part)| part.predictions.len()),
        );
        for (rows, part) in parts {
            let from = part.predictions.iter().chain([&part.t2, &part.leverage, &part.q]);
            for (to, from) in all
                .predictions
                .iter_mut()
                .chain([&mut all.t2, &mut all.leverage, &mut all.q])
                .zip(from)
            {
                for (&row, values) in rows.iter().zip(from.iter_rows()) {
                    to.row_mut(row).copy_from_slice(&values[..components]);
                }
            }
        }
        all
    }
}

pub(super) fn check_targets(spectra: MatrixView<'_>, targets: MatrixView<'_>) -> Result<(), Error> {
    CoreError::check_length("the reference values", spectra.rows(), targets.rows())?;
    CoreError::check_positive("the number of targets", targets.columns() as f64)?;
    Error::check_finite("the reference values", targets)
}

#[cfg(feature = "serde")]
#[derive(serde::Deserialize)]
struct Stored {
    subspace: Subspace,
    offsets: Vec<f64>,
    score_coefficients: Matrix,
    spectral_variance: f64,
    target_variances: Vec<f64>,
}

#[cfg(feature = "serde")]
impl TryFrom<Stored> for LatentModel {
    type Error = CoreError;

    fn try_from(stored: Stored) -> Result<Self, CoreError> {
        let Stored { subspace, offsets, score_coefficients, spectral_variance, target_variances } =
            stored;
        CoreError::check_positive("the number of targets", offsets.len() as f64)?;
        CoreError::check_length(
            "the score coefficients",
            subspace.components(),
            score_coefficients.rows(),
        )?;
        CoreError::check_length("the offsets", score_coefficients.columns(), offsets.len())?;
        CoreError::check_length("the target variances", offsets.len(), target_variances.len())?;
        Ok(Self { subspace, offsets, score_coefficients, spectral_variance, target_variances })
    }
}
