use std::collections::BTreeMap;

use spectra_core::{Error as CoreError, Task, parallel, vector};

use super::model::check_targets;
use super::pls_folds::{Problem, fit_together};
use super::settings::Count;
use crate::linalg::check_room;
use crate::{ByComponents, Error, LatentModel, MatrixView, Progress, Scaling};

/// Fits that share each pass over the spectra. More would no longer fit in the cache.
const FITS_TOGETHER: usize = 24;

/// Partial least squares, for one target (PLS1) or several (PLS2).
///
/// Each component's weight w is the direction of the spectra that has the largest covariance with
/// what is left of the targets. Its score is t = Z·r, with r = w − Σ (pⱼ·w)·rⱼ over the earlier
/// components; then p = Zᵀt/(t·t) and c = Yᵀt/(t·t). The largest element of each w is positive.
///
/// Source: Dayal and MacGregor, J. Chemom. 11 (1997) 73, algorithm 1, which gives the model of
/// NIPALS without changing or copying the spectra.
///
/// ```
/// use spectra_multivariate::{Matrix, Pls};
///
/// let amounts = Matrix::from_fn(12, 2, |i, k| ((i + 1) * (k + 3) % 7) as f64);
/// let x = Matrix::from_fn(12, 5, |i, j| amounts[(i, 0)] * j as f64 + amounts[(i, 1)]);
/// let model = Pls::up_to(10).fit(&x, &amounts)?;
/// assert_eq!(model.components(), 2);
/// assert!((model.predict(&x)?[(3, 1)] - amounts[(3, 1)]).abs() < 1e-9);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Pls {
    count: Count,
    scaling: Scaling,
}

/// What [`Pls::cross_validate`] finds.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct CrossValidated {
    /// The model of all samples.
    pub model: LatentModel,
    /// Each sample's results from a model that never saw its fold.
    pub held_out: ByComponents,
}

impl Pls {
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

    /// Fits samples × targets to samples × channels.
    ///
    /// # Errors
    /// [`Error::NotFinite`], [`Error::TooFewSamples`], [`Error::NoVariation`],
    /// [`Error::TooManyComponents`]; [`Error::Core`] unless each spectrum has its row of targets.
    pub fn fit<'a, 'b>(
        &self,
        spectra: impl Into<MatrixView<'a>>,
        targets: impl Into<MatrixView<'b>>,
    ) -> Result<LatentModel, Error> {
        let problem = self.problem(spectra.into(), targets.into())?;
        let task = Task::begin("fitting components", problem.most_components);
        let model = fit_together(&problem, &[&[]], &task)?.remove(0);
        Ok(model.with_totals(problem.spectra, problem.targets))
    }

    /// Fits all samples, and predicts each from a model of those in other folds. `folds` has a
    /// label for each sample.
    ///
    /// Centre and scale come from each fold's own training rows. All folds advance together, so
    /// that one pass over the spectra serves them all.
    ///
    /// ```
    /// use spectra_multivariate::{Matrix, MatrixView, Pls};
    ///
    /// let y = [1.0, 4.0, 2.0, 8.0, 5.0, 7.0];
    /// let x = Matrix::from_fn(6, 3, |i, j| y[i] * j as f64);
    /// let folds = [0, 1, 2, 0, 1, 2];
    /// let held_out = Pls::new(1).cross_validate(&x, MatrixView::from_column(&y), &folds)?.held_out;
    /// assert!((held_out.predictions[0][(3, 0)] - 8.0).abs() < 1e-9);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// As [`fit`](Self::fit), and [`Error::Fold`] if only a fold's training rows cannot be fitted.
    pub fn cross_validate<'a, 'b>(
        &self,
        spectra: impl Into<MatrixView<'a>>,
        targets: impl Into<MatrixView<'b>>,
        folds: &[usize],
    ) -> Result<CrossValidated, Error> {
        self.cross_validate_with_progress(spectra, targets, folds, &|_, _| ())
    }

    /// As [`cross_validate`](Self::cross_validate), telling `progress` how many fits are done.
    ///
    /// # Errors
    /// As [`cross_validate`](Self::cross_validate).
    pub fn cross_validate_with_progress<'a, 'b>(
        &self,
        spectra: impl Into<MatrixView<'a>>,
        targets: impl Into<MatrixView<'b>>,
        folds: &[usize],
        progress: Progress<'_>,
    ) -> Result<CrossValidated, Error> {
        let problem = self.problem(spectra.into(), targets.into())?;
        CoreError::check_length("the folds", problem.spectra.rows(), folds.len())?;
        let mut members: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
        for (row, &fold) in folds.iter().enumerate() {
            members.entry(fold).or_default().push(row);
        }

        // The model of all samples is one more fit, with nothing held out.
        let held_out: Vec<&[usize]> =
            [&[][..]].into_iter().chain(members.values().map(Vec::as_slice)).collect();
        let tables = problem.targets.columns() + 3;
        check_room("the predictions", [2 * tables, folds.len(), problem.most_components])?;
        let batches = held_out.chunks(FITS_TOGETHER);
        let task = Task::begin("cross-validating", batches.len() * problem.most_components);
        let blame = |error| match error {
            Error::Core(CoreError::Cancelled | CoreError::TooLarge { .. }) => error,
            _ => fit_together(&problem, &[&[]], &task).err().unwrap_or(Error::Fold(error.into())),
        };
        let mut whole = Vec::new();
        let mut parts = Vec::new();
        for batch in batches {
            let fits = batch.iter().zip(fit_together(&problem, batch, &task).map_err(blame)?);
            let (all, folds): (Vec<_>, Vec<_>) = fits.partition(|(rows, _)| rows.is_empty());
            whole.extend(all);
            for part in parallel::map(folds, |(rows, model)| {
                Ok::<_, Error>((
                    rows.to_vec(),
                    model.by_components(&problem.spectra.select_rows(rows)?)?,
                ))
            }) {
                parts.push(part?);
            }
            progress(parts.len() + 1, held_out.len());
        }
        Ok(CrossValidated {
            model: whole.remove(0).1.with_totals(problem.spectra, problem.targets),
            held_out: ByComponents::gather(&parts),
        })
    }

    fn problem<'a>(
        &self,
        spectra: MatrixView<'a>,
        targets: MatrixView<'a>,
    ) -> Result<Problem<'a>, Error> {
        check_targets(spectra, targets)?;
        let most_components = self.count.to_try(self.scaling, spectra.rows(), spectra.columns())?;
        let squares: Vec<f64> = spectra.iter_rows().map(|row| vector::dot(row, row)).collect();
        if !(vector::sum(&squares) + vector::norm(targets.as_slice())).is_finite() {
            return Err(Error::not_finite_from(spectra));
        }
        Ok(Problem {
            spectra,
            targets,
            squares,
            count: self.count,
            most_components,
            scaling: self.scaling,
        })
    }
}
