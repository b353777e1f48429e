use spectra_core::{Error as CoreError, Matrix, vector};
use spectra_multivariate::Pca;
use spectra_preprocess::Transfer;

use crate::{Error, Spectra, Spectrum, Task};

/// A linear map from a second instrument's spectra y to the first's: z = z̄ + F·(y − ȳ), fitted to
/// samples that were measured on both. The default is piecewise, over 2 channels to either side.
///
/// Source: Wang, Veltkamp and Kowalski, Anal. Chem. 63 (1991) 2750, with the additive term of Wang,
/// Dean and Kowalski, Anal. Chem. 67 (1995) 2379. They truncate each regression to a few components;
/// here it is damped smoothly instead. [`Model::transfer`](crate::Model::transfer) has an example.
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct Standardisation {
    half_window: Option<usize>,
    pub(super) ridge: Option<f64>,
}

impl Default for Standardisation {
    fn default() -> Self {
        Self::piecewise(2)
    }
}

impl Standardisation {
    /// Direct standardisation: each channel from all channels. Only what the transfer samples span
    /// gets through, so they must cover every kind of variation, and Q no longer sees a foreign band.
    pub fn direct() -> Self {
        Self { half_window: None, ridge: None }
    }

    /// Piecewise direct standardisation: each channel from the nearest one and `half_window` to
    /// either side. Damping pulls toward the nearest channel times a gain.
    pub fn piecewise(half_window: usize) -> Self {
        Self { half_window: Some(half_window), ridge: None }
    }

    /// Damps each regression by this share of its largest squared singular value.
    /// [`Model::transfer`](crate::Model::transfer) otherwise chooses it by cross-validation, and
    /// [`fit`](Self::fit) uses 0.001.
    pub fn ridge(self, ridge: f64) -> Self {
        Self { ridge: Some(ridge), ..self }
    }

    /// The step that makes spectra like `second` look like `first`. Their rows must correspond.
    ///
    /// # Errors
    /// [`Error::Sample`] for a value that is not finite; [`Error::Regression`] if the samples are
    /// all alike; [`Error::Core`] if the sets differ in size or, for the piecewise form, if the
    /// second axis does not cover the first or is shorter than the window.
    pub fn fit(&self, first: &Spectra, second: &Spectra) -> Result<Transfer, Error> {
        CoreError::check_length("the second instrument's samples", first.len(), second.len())?;
        let ridge = self.ridge.unwrap_or(1e-3);
        CoreError::check_setting("the ridge", ridge, ridge >= 0.0, "0 or more")?;
        let (mut offset, z) = centred_channels(first)?;
        let (mean, y) = centred_channels(second)?;
        Pca::new(1).fit(second)?;

        let Some(half_window) = self.half_window else {
            let (estimators, left) = damped_inverse(&y, ridge)?;
            let terms = Matrix::from_fn(left.rows(), z.rows(), |k, channel| {
                vector::dot(left.row(k), z.row(channel))
            });
            for (estimator, term) in estimators.iter_rows().zip(terms.iter_rows()) {
                vector::add_scaled(&mut offset, -vector::dot(estimator, &mean), term);
            }
            return Ok(Transfer::low_rank(
                second.axis().clone(),
                Spectrum::new(first.axis().clone(), offset)?,
                estimators,
                terms,
            ));
        };

        let axis = second.axis().view();
        let width = half_window.saturating_mul(2).saturating_add(1);
        CoreError::check_setting(
            "the half window",
            half_window as f64,
            width <= axis.len(),
            "under half the spectrum",
        )?;
        if !axis.unit().agrees_with(first.axis().unit()) {
            first.axis().view().check_same(axis)?;
        }
        let mut starts = Vec::new();
        let mut weights = Matrix::try_zeros("the windows' weights", z.rows(), width)?;
        let task = Task::begin("standardising channels", z.rows());
        for (channel, weights) in weights.iter_rows_mut().enumerate() {
            let nearest = axis.nearest(first.axis().values()[channel])?;
            let start = nearest.saturating_sub(half_window).min(axis.len() - width);
            let mut rest = z.row(channel).to_vec();
            let own = y.row(nearest);
            let gain = vector::dot(&rest, own) / vector::dot(own, own);
            weights[nearest - start] = if gain.is_finite() { gain } else { 1.0 };
            vector::add_scaled(&mut rest, -weights[nearest - start], own);

            let (directions, left) =
                damped_inverse(&y.view().slice_rows(start..start + width).cast(), ridge)?;
            for (direction, left) in directions.iter_rows().zip(left.iter_rows()) {
                vector::add_scaled(weights, vector::dot(left, &rest), direction);
            }
            offset[channel] -= vector::dot(weights, &mean[start..start + width]);
            starts.push(u32::try_from(start).map_err(|_| CoreError::Overflow)?);
            task.advance(1)?;
        }
        Ok(Transfer::banded(
            second.axis().clone(),
            Spectrum::new(first.axis().clone(), offset)?,
            starts,
            weights,
        ))
    }
}

/// The mean spectrum, and channels × samples without it.
fn centred_channels(spectra: &Spectra) -> Result<(Vec<f64>, Matrix), Error> {
    for (row, values) in spectra.matrix().iter_rows().enumerate() {
        CoreError::check_finite("the spectrum", values)
            .map_err(|cause| Error::in_sample(spectra, row, cause))?;
    }
    let mean = spectra.matrix().column_means();
    let channels = Matrix::from_fn(mean.len(), spectra.len(), |channel, row| {
        spectra.matrix()[(row, channel)] - mean[channel]
    });
    Ok((mean, channels))
}

/// For centred channels × samples: each right singular vector v, and its left one times s/(s² + ridge·s₁²).
/// The ridge regression of a target t is then Σ (left·t)·v. Channels that never vary give none.
fn damped_inverse(channels: &Matrix, ridge: f64) -> Result<(Matrix, Matrix), Error> {
    let pca = match Pca::up_to(channels.rows()).fit(&channels.view().transposed()) {
        Err(spectra_multivariate::Error::NoVariation(_)) => {
            return Ok((Matrix::zeros(0, 0), Matrix::zeros(0, 0)));
        }
        pca => pca?,
    };
    let mut left = pca.scores().transposed();
    let variances = pca.variances();
    for (scores, variance) in left.iter_rows_mut().zip(variances) {
        vector::scale(
            scores,
            1.0 / ((variance + ridge * variances[0]) * (channels.columns() - 1) as f64),
        );
    }
    Ok((pca.subspace().loadings().cast(), left))
}
