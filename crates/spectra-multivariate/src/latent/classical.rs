//! Classical calibrations, which model the spectra from the amounts, in the form of a [`LatentModel`].
//! `spectra-calibration` documents them.

use spectra_core::{Error as CoreError, vector};

use super::model::check_targets;
use super::settings::Standardiser;
use crate::linalg::{self, mat, product};
use crate::{Error, LatentModel, Matrix, MatrixView, Pca, Scaling, Subspace};

/// A table minus its column means.
fn centred(table: MatrixView<'_>) -> Result<(Standardiser, Matrix), Error> {
    let (standardiser, mut copy) =
        (Standardiser::fit(Scaling::Centred, table), Matrix::zeros(table.rows(), table.columns()));
    standardiser.apply(table, copy.as_mut_slice())?;
    Ok((standardiser, copy))
}

/// Checks the data, and returns the target's column.
fn target_of(spectra: MatrixView<'_>, amounts: MatrixView<'_>) -> Result<Vec<f64>, Error> {
    check_targets(spectra, amounts)?;
    Error::check_samples(spectra.rows(), 2)?;
    Error::check_finite("the spectra", spectra)?;
    let target: Vec<f64> = amounts.column(0).collect();
    Scaling::Centred.check_varies(MatrixView::from_column(&target)).map(|()| target)
}

#[doc(hidden)]
impl LatentModel {
    /// Classical least squares on centred data, for the first column of `amounts`. A column that
    /// follows from the earlier ones, as the last of some fractions does, is left out.
    pub fn classical(spectra: MatrixView<'_>, amounts: MatrixView<'_>) -> Result<Self, Error> {
        let target = target_of(spectra, amounts)?;
        let ((standardiser, z), (means, amounts)) = (centred(spectra)?, centred(amounts)?);
        let mut basis: Vec<f64> = Vec::new();
        for (column, mean) in amounts.view().transposed().iter_rows().zip(&means.centre) {
            let mut direction = column.to_vec();
            let is_new = linalg::orthonormalise(&mut direction, &basis);
            if is_new
                && vector::dot(&direction, column) > 1e-7 * (vector::norm(column) + mean.abs())
            {
                basis.extend(direction);
            }
        }
        CoreError::check_positive("the variation of the reference values", basis.len() as f64)?;

        // With orthonormal amounts, the target is a multiple of the first.
        let basis = MatrixView::new(&basis, spectra.rows())?;
        let pure = product(mat(basis), mat(z.view()));
        let span = linalg::right_singular(pure.view(), pure.rows())?;
        if span.values.len() < pure.rows()
            || span.values[pure.rows() - 1] <= 1e-10 * vector::norm(z.as_slice())
        {
            return Err(Error::NoVariation(
                "the spectrum of one constituent is a mixture of the others",
            ));
        }
        let (mut regression, size) = (
            vec![0.0; z.columns()],
            vector::dot(basis.row(0), &amounts.view().column(0).collect::<Vec<_>>()),
        );
        for (direction, value) in span.vectors.iter_rows().zip(&span.values) {
            vector::add_scaled(
                &mut regression,
                size * vector::dot(direction, pure.row(0)) / (value * value),
                direction,
            );
        }

        // T² needs uncorrelated scores, so the span is turned to its principal axes.
        let axes = Pca::new(pure.rows())
            .fit(&product(mat(z.view()), mat(span.vectors.view()).transpose()))?
            .subspace;
        let loadings = product(mat(axes.loadings()), mat(span.vectors.view()));
        let coefficients = product(mat(loadings.view()), mat(MatrixView::from_column(&regression)));
        let model = Self::new(
            Subspace { standardiser, loadings, ..axes },
            vec![means.centre[0]],
            coefficients,
        );
        Ok(model.with_totals(spectra, MatrixView::from_column(&target)))
    }

    /// The straight line of the response `weights`·x against the first column of `amounts`, read backwards.
    pub fn along(
        spectra: MatrixView<'_>,
        weights: &[f64],
        amounts: MatrixView<'_>,
    ) -> Result<Self, Error> {
        CoreError::check_length("the weights", spectra.columns(), weights.len())?;
        let target = target_of(spectra, amounts)?;
        let ((standardiser, z), (mean, y)) =
            (centred(spectra)?, centred(MatrixView::from_column(&target))?);
        let responses: Vec<f64> =
            z.iter_rows().map(|spectrum| vector::dot(spectrum, weights)).collect();
        let (squares, covariance) =
            (vector::dot(&responses, &responses), vector::dot(&responses, y.as_slice()));
        if covariance.abs()
            <= 1e-12
                * vector::norm(weights)
                * vector::norm(spectra.as_slice())
                * vector::norm(y.as_slice())
        {
            return Err(Error::NoVariation("the band does not vary with the reference values"));
        }

        let mut loadings = product(mat(MatrixView::from_row(&responses)), mat(z.view()));
        vector::scale(loadings.as_mut_slice(), 1.0 / squares);
        let subspace = Subspace {
            scaling: Scaling::Centred,
            samples: z.rows(),
            standardiser,
            weights: Some(Matrix::from_rows([weights])?),
            loadings,
            score_variances: vec![squares / (z.rows() - 1) as f64],
        };
        let per_response =
            Matrix::from_rows([[vector::dot(y.as_slice(), y.as_slice()) / covariance]])?;
        Ok(Self::new(subspace, mean.centre, per_response)
            .with_totals(spectra, MatrixView::from_column(&target)))
    }
}
