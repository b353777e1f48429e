use spectra_core::Real;

use super::Solution;
use super::linear::Linear;
use crate::table::refill;

/// The solver's memory, to be reused from fit to fit. It grows when a problem needs more.
///
/// ```
/// use spectra_fit::{LeastSquares, Parameter, Workspace};
///
/// let start = [Parameter::new(0.0)];
/// let mut level = |p: &[f64], values: &mut [f64]| values.fill(p[0]);
/// let mut workspace = Workspace::new(3, 1);
/// for observed in [[1.0, 2.0, 3.0], [4.0, 5.0, 6.0]] {
///     let found = LeastSquares::new(&start).solve_in(&mut workspace, &mut level, &observed)?;
///     assert!((found.values()[0] - observed[1]).abs() < 1e-6);
/// }
/// # Ok::<(), spectra_fit::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Workspace {
    pub(super) solution: Solution,
    pub(super) work: Work<f64>,
}

impl Workspace {
    /// Memory for problems with up to this many observations and parameters.
    pub fn new(points: usize, parameters: usize) -> Self {
        let mut workspace = Self { solution: Solution::empty(), work: Work::default() };
        workspace.work.reshape(points, parameters);
        workspace.solution.values.reserve(parameters);
        workspace.solution.residuals.reserve(points);
        workspace.solution.inverse.reserve(parameters * parameters);
        workspace
    }

    pub(crate) fn solution(&self) -> &Solution {
        &self.solution
    }
}

/// The memory of a search whose residuals and derivatives are of type `T`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Work<T> {
    pub(super) best: Point<T>,
    pub(super) trial: Point<T>,
    pub(super) bent: Point<T>,
    pub(super) linear: Linear<T>,
    pub(super) root_weights: Vec<T>,
    /// J·δ
    pub(super) change: Vec<T>,
    /// Jᵀ·r, for each active parameter.
    pub(super) gradient: Vec<f64>,
    /// The right-hand side and then the step, for each free parameter.
    pub(super) step: Vec<f64>,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Point<T> {
    pub values: Vec<f64>,
    pub residuals: Vec<T>,
}

impl<T: Real> Work<T> {
    /// The parameters where the last search ended.
    pub fn values(&self) -> &[f64] {
        &self.best.values
    }

    pub(super) fn reshape(&mut self, points: usize, parameters: usize) {
        let Self { best, trial, bent, linear, root_weights, change, gradient, step } = self;
        linear.reshape(points, parameters);
        for values in [&mut best.values, &mut trial.values, &mut bent.values, gradient, step] {
            refill(values, parameters, 0.0);
        }
        let residuals = [&mut best.residuals, &mut trial.residuals, &mut bent.residuals];
        for values in residuals.into_iter().chain([root_weights, change]) {
            refill(values, points, T::zero());
        }
    }
}
