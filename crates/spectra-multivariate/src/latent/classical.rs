//! Classical calibrations, which model the spectra from the amounts, in the form of a [`LatentModel`].

use spectra_core::{Error as CoreError, vector};

use super::model::check_targets;
use super::settings::Standardiser;
use crate::kept_axis::KeptAxis;
use crate::linalg::{self, mat, product};
use crate::{Error, LatentModel, Matrix, MatrixView, Pca, Scaling, Subspace};

/// A table minus its column means.
fn centred(table: MatrixView<'_>) -> Result<(Standardiser, Matrix), Error> {
    let standardiser = Standardiser::fit(Scaling::Centred, table);
    let mut copy = Matrix::try_zeros("a copy of the spectra", table.rows(), table.columns())?;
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

impl LatentModel {
    /// Classical least squares on centred data, for the first column of `amounts`. A column that
    /// follows from the earlier ones, as the last of some fractions does, is left out.
    ///
    /// With the centred spectra Z and amounts C, the pure spectra are S = (CᵀC)⁻¹·CᵀZ, and a
    /// spectrum's amounts are c̄ + (x − x̄)·Sᵀ·(S·Sᵀ)⁻¹, in the unit of `amounts`. Unlike
    /// [`Cls`](crate::Cls), this gives T² and Q. Source: Haaland and Thomas, Anal. Chem. 60 (1988) 1193.
    ///
    /// ```
    /// use spectra_multivariate::{LatentModel, Matrix};
    ///
    /// let amounts = Matrix::from_rows([[0.0, 1.0], [1.0, 0.0], [1.0, 1.0], [2.0, 3.0]])?;
    /// let x = Matrix::from_fn(4, 3, |i, j| amounts[(i, 0)] * j as f64 + amounts[(i, 1)]);
    /// let model = LatentModel::classical(x.view(), amounts.view())?;
    /// assert!((model.predict(&x)?[(3, 0)] - 2.0).abs() < 1e-9);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::NotFinite`]; [`Error::TooFewSamples`] for fewer than 2; [`Error::NoVariation`] if the
    /// target is constant or the pure spectra depend on each other; [`Error::Core`] unless each
    /// spectrum has its row of amounts.
    pub fn classical(spectra: MatrixView<'_>, amounts: MatrixView<'_>) -> Result<Self, Error> {
        let target = target_of(spectra, amounts)?;
        let (standardiser, z) = centred(spectra)?;
        let (means, amounts) = centred(amounts)?;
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
        let size = vector::dot(basis.row(0), &amounts.view().column(0).collect::<Vec<_>>());
        let mut regression = vec![0.0; z.columns()];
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
    ///
    /// The response r is fitted as r̄ + b·(y − ȳ) by least squares, and the prediction is
    /// ȳ + (r − r̄)/b, in the unit of `amounts`. The weights may pick a band's height or its area.
    ///
    /// ```
    /// use spectra_multivariate::{LatentModel, Matrix, MatrixView};
    ///
    /// let x = Matrix::from_rows([[9.0, 1.0], [4.0, 3.0], [7.0, 5.0]])?;
    /// let y = MatrixView::from_column(&[10.0, 20.0, 30.0]);
    /// let model = LatentModel::along(x.view(), &[0.0, 1.0], y)?;
    /// assert!((model.predict(MatrixView::from_row(&[0.0, 4.0]))?[(0, 0)] - 25.0).abs() < 1e-9);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// As [`classical`](Self::classical); [`Error::NoVariation`] if the response does not vary with
    /// the target; [`Error::Core`] unless there is a finite weight for each channel.
    pub fn along(
        spectra: MatrixView<'_>,
        weights: &[f64],
        amounts: MatrixView<'_>,
    ) -> Result<Self, Error> {
        CoreError::check_length("the weights", spectra.columns(), weights.len())?;
        CoreError::check_finite("the weights", weights)?;
        let target = target_of(spectra, amounts)?;
        let (standardiser, z) = centred(spectra)?;
        let (mean, y) = centred(MatrixView::from_column(&target))?;
        let responses: Vec<f64> =
            z.iter_rows().map(|spectrum| vector::dot(spectrum, weights)).collect();
        let squares = vector::dot(&responses, &responses);
        let covariance = vector::dot(&responses, y.as_slice());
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
            axis: KeptAxis::of(spectra),
        };
        let per_response =
            Matrix::from_rows([[vector::dot(y.as_slice(), y.as_slice()) / covariance]])?;
        Ok(Self::new(subspace, mean.centre, per_response)
            .with_totals(spectra, MatrixView::from_column(&target)))
    }
}
