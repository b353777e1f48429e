use nalgebra::{DMatrix, DVector};

use super::prelude::*;
use super::removal::removal;
use crate::{SpectraView, Task};

/// Orthogonal signal correction: removes the largest variation that is uncorrelated with the
/// reference values, as y − Σ tₐ·pₐ with tₐ = wₐ·(y − ȳ).
///
/// With X the centred training spectra and c their reference values, the wₐ are the principal
/// directions of X once Xᵀc is projected out, and pₐ = Xᵀtₐ/(tₐ·tₐ). It makes a PLS model simpler to
/// read, but seldom more accurate. Source: Fearn, Chemom. Intell. Lab. Syst. 50 (2000) 47.
/// Text: `osc(components=1)`.
///
/// Learning can be cancelled, except during its one eigenvalue decomposition. That takes seconds
/// where both the samples and the channels number a thousand or more.
///
/// ```
/// use spectra_core::Matrix;
/// use spectra_preprocess::{Axis, Osc, Pipeline, Spectra};
///
/// let (amount, moisture) = ([1.0, 2.0, 1.0, 2.0], [0.0, 0.0, 8.0, 8.0]);
/// let spectra = Spectra::new(Axis::channels(2)?, Matrix::from_fn(4, 2, |i, j| [amount[i], moisture[i]][j]))?;
/// let plan = Pipeline::new().then(Osc::new(1)).fit_to_target(&spectra, &amount)?;
/// let corrected: Matrix = plan.apply_batch(&spectra)?.spectra;
/// assert!(corrected.view().column(1).all(|value| (value - 4.0).abs() < 1e-12));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// It needs [`Pipeline::fit_to_target`](crate::Pipeline::fit_to_target), which fails if the
/// spectra hold fewer such components.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Osc {
    components: usize,
    learned: Option<Learned>,
}

#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Learned {
    mean: Reference,
    weights: Matrix,
    loadings: Matrix,
}

impl Osc {
    /// Removes this many components.
    pub fn new(components: usize) -> Self {
        Self { components, learned: None }
    }

    fn fit(&self, spectra: SpectraView<'_>, target: &[f64]) -> Result<Learned, Error> {
        const RULE: &str =
            "at least 1, and no more than the spectra hold beside the reference values";
        let values = spectra.matrix();
        let (rows, columns) = (values.rows(), values.columns());
        check_count("components", self.components, 1, rows.min(columns), RULE)?;
        check_room("the centred spectra", rows, columns)?;
        let mean = values.column_means();
        let x = DMatrix::from_fn(rows, columns, |i, j| values[(i, j)] - mean[j]);
        let centred_target = DVector::from_column_slice(target).add_scalar(-vector::mean(target));
        let relevant = x.tr_mul(&centred_target);
        Error::check_positive(
            "the covariance of the spectra with the reference values",
            relevant.norm(),
        )?;
        let relevant = relevant.normalize();
        let rest = &x - (&x * &relevant) * relevant.transpose();

        let wide = rows < columns;
        let eigen = Some(gram(&rest, wide)?)
            .filter(|gram| gram.sum().is_finite())
            .and_then(|gram| gram.try_symmetric_eigen(f64::EPSILON, 100 * rows))
            .ok_or(Error::Overflow)?;
        let mut order: Vec<usize> = (0..eigen.eigenvalues.len()).collect();
        order.sort_by(|&a, &b| eigen.eigenvalues[b].total_cmp(&eigen.eigenvalues[a]));

        let mut weights = Vec::new();
        let mut loadings = Vec::new();
        for &k in &order[..self.components] {
            Error::check_setting(
                "components",
                self.components as f64,
                eigen.eigenvalues[k] > 1e-13 * x.norm_squared(),
                RULE,
            )?;
            let direction = eigen.eigenvectors.column(k);
            let weight =
                if wide { rest.tr_mul(&direction).normalize() } else { direction.into_owned() };
            let scores = &x * &weight;
            loadings.extend((x.tr_mul(&scores) / scores.norm_squared()).iter());
            weights.extend(weight.iter());
        }
        let mean = Reference::learned(crate::Spectrum::new(spectra.axis().into(), mean)?);
        Ok(Learned {
            mean,
            weights: Matrix::new(weights, columns)?,
            loadings: Matrix::new(loadings, columns)?,
        })
    }
}

/// X·Xᵀ if `wide`, or else Xᵀ·X, a few columns at a time so that it can be cancelled.
fn gram(x: &DMatrix<f64>, wide: bool) -> Result<DMatrix<f64>, Error> {
    const COLUMNS_AT_ONCE: usize = 16;
    let size = if wide { x.nrows() } else { x.ncols() };
    let mut gram = DMatrix::zeros(size, size);
    for first in (0..size).step_by(COLUMNS_AT_ONCE) {
        Task::checkpoint()?;
        let count = COLUMNS_AT_ONCE.min(size - first);
        let part = if wide {
            x * x.rows(first, count).transpose()
        } else {
            x.tr_mul(&x.columns(first, count))
        };
        gram.columns_mut(first, count).copy_from(&part);
    }
    Ok(gram)
}

impl Parse for Osc {
    fn parse(arguments: &mut Arguments<'_>) -> Result<Self, String> {
        arguments.or("components", 1).map(Self::new)
    }
}

impl Preprocessor for Osc {
    const NAME: &str = "osc";
    const NEEDS_ORDER: bool = false;
    const DIFFERENTIABLE: bool = true;

    fn settings(&self) -> Settings {
        Settings::of("components", self.components)
    }

    fn learns(&self) -> bool {
        self.learned.is_none()
    }

    fn learn(&mut self, training: &TrainingSet<'_>) -> Result<(), crate::Error> {
        self.learned = Some(self.fit(training.spectra(), training.target()?)?);
        Ok(())
    }

    fn plan<T: Real>(&self, axis: &Axis) -> Result<Operation<T>, Error> {
        let unlearned = Error::length("the learned components", self.components, 0);
        let Learned { mean, weights, loadings } = self.learned.as_ref().ok_or(unlearned)?;
        let mut shift = alloc::vec![0.0; axis.len()];
        kernels::Removal::new(weights.view(), loadings.view())?
            .subtract(mean.values_on(axis)?, &mut shift)?;
        vector::scale(&mut shift, -1.0);
        removal(axis, weights.view(), loadings.view(), &shift)
    }
}
