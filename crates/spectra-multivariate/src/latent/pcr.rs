use spectra_core::vector;

use super::model::check_targets;
use super::settings::Standardiser;
use crate::linalg::{mat, product};
use crate::{Error, LatentModel, Matrix, MatrixView, Pca, Scaling};

/// Principal component regression: least squares on the scores of a [`Pca`],
/// cₐ = tₐ·(y − ȳ)/(tₐ·tₐ), in the unit of y for each unit of score.
///
/// Source: Massy, J. Am. Stat. Assoc. 60 (1965) 234.
///
/// ```
/// use spectra_multivariate::{Matrix, MatrixView, Pcr};
///
/// let x = Matrix::from_rows([[1.0, 2.0], [2.0, 4.0], [3.0, 6.0]])?;
/// let model = Pcr::new(1).fit(&x, MatrixView::from_column(&[5.0, 10.0, 15.0]))?;
/// assert!((model.coefficients()[(0, 1)] - 2.0).abs() < 1e-12);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(transparent))]
pub struct Pcr(Pca);

impl Pcr {
    /// Exactly this many components.
    pub fn new(components: usize) -> Self {
        Self(Pca::new(components))
    }

    /// This many components, or as many as the data support.
    pub fn up_to(components: usize) -> Self {
        Self(Pca::up_to(components))
    }

    /// Treats the channels this way, instead of centring them.
    #[must_use]
    pub fn scaling(self, scaling: Scaling) -> Self {
        Self(self.0.scaling(scaling))
    }

    /// Fits samples × targets to samples × channels.
    ///
    /// # Errors
    /// As [`Pca::fit`]; [`Error::Core`] unless each spectrum has its row of targets.
    pub fn fit<'a, 'b>(
        &self,
        spectra: impl Into<MatrixView<'a>>,
        targets: impl Into<MatrixView<'b>>,
    ) -> Result<LatentModel, Error> {
        let spectra = spectra.into();
        let targets = targets.into();
        check_targets(spectra, targets)?;
        let pca = self.0.fit(spectra)?;
        let subspace = &pca.subspace;
        subspace.scaling.check_varies(targets)?;

        let centring =
            Standardiser { factors: None, ..Standardiser::fit(subspace.scaling, targets) };
        let mut centred = Matrix::zeros(targets.rows(), targets.columns());
        let centred = centring.apply(targets, centred.as_mut_slice())?;
        let mut coefficients = product(mat(pca.scores()).transpose(), mat(centred));
        for (row, variance) in coefficients.iter_rows_mut().zip(&subspace.score_variances) {
            vector::scale(row, 1.0 / (variance * subspace.freedom()));
        }
        Ok(LatentModel::new(pca.subspace, centring.centre, coefficients)
            .with_totals(spectra, targets))
    }
}
