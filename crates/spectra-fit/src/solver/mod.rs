//! Bounded nonlinear least squares.

mod kernels;
mod linear;
mod model;
mod parameter;
mod search;
mod solution;
mod workspace;

pub(crate) use model::Curve;
pub use model::{Jacobian, Model};
pub use parameter::Parameter;
pub(crate) use search::Ending;
pub use solution::{Estimate, Solution, Summary};
use spectra_core::Stop;
pub(crate) use workspace::Work;
pub use workspace::Workspace;

use crate::Error;

/// Minimises Σ wᵢ·(observedᵢ − modelᵢ)² within bounds, by the Levenberg-Marquardt method.
///
/// Each step solves (JᵀWJ + λ·D²)·δ = JᵀW·r, with D the largest length that each column of J has
/// had. A parameter that would cross a bound stops on it, and the rest are solved again; it leaves
/// the bound when the gradient points inwards. A disappointing step is bent along the model's
/// curvature before λ is raised. Where JᵀWJ is too ill-conditioned for Cholesky's method, steps
/// and covariance come from an orthogonal factorisation of J.
///
/// ```
/// use spectra_fit::{LeastSquares, Parameter};
///
/// let pressure = [1.0, 2.0, 4.0, 8.0, 16.0];
/// let uptake = [1.02, 1.65, 2.52, 3.31, 4.01];
/// let mut langmuir = |p: &[f64], values: &mut [f64]| {
///     values.copy_from_slice(&pressure.map(|x| p[0] * x / (p[1] + x)));
/// };
/// let start = [Parameter::new(1.0), Parameter::new(1.0).at_least(0.0)];
///
/// let found = LeastSquares::new(&start).solve(&mut langmuir, &uptake)?;
/// assert!(found.summary().stop.is_converged());
/// let capacity = found.estimate(0);
/// assert!((capacity.value - 5.0).abs() < 2.0 * capacity.standard_error.unwrap());
/// # Ok::<(), spectra_fit::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct LeastSquares<'a> {
    parameters: &'a [Parameter],
    weights: Option<&'a [f64]>,
    known_variances: bool,
    tolerance: f64,
    max_iterations: usize,
    first_damping: f64,
}

impl<'a> LeastSquares<'a> {
    /// A problem in these parameters, with equal weights.
    pub fn new(parameters: &'a [Parameter]) -> Self {
        Self {
            parameters,
            weights: None,
            known_variances: false,
            tolerance: 1e-13,
            max_iterations: 2000,
            first_damping: 1e-2,
        }
    }

    /// A weight for each observation, in proportion to 1/variance. A weight of 0 leaves its
    /// observation out, though it must still be finite.
    #[must_use]
    pub fn weights(self, weights: &'a [f64]) -> Self {
        Self { weights: Some(weights), ..self }
    }

    /// Takes the weights to be exactly 1/variance, as for photon counts, so that the covariance is
    /// not scaled by the scatter of the residuals.
    #[must_use]
    pub fn known_variances(self) -> Self {
        Self { known_variances: true, ..self }
    }

    /// Stops when the sum of squares can fall by less than this share of itself (default 10⁻¹³).
    /// Parameters are then within about √(tolerance·n) standard errors of the minimum.
    #[must_use]
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// Gives up after this many steps (default 2,000).
    #[must_use]
    pub fn max_iterations(self, max_iterations: usize) -> Self {
        Self { max_iterations, ..self }
    }

    pub(crate) fn first_damping(self, first_damping: f64) -> Self {
        Self { first_damping, ..self }
    }

    /// Fits `model` to `observed`. Failure to converge is not an error: see [`Summary::stop`].
    ///
    /// # Errors
    /// [`Error::Start`] for a start outside its bounds; [`Error::TooFewPoints`];
    /// [`Error::Core`] for a bad setting or weight, or if an observation or the model at the start
    /// is not finite.
    pub fn solve(&self, model: &mut impl Model, observed: &[f64]) -> Result<Solution, Error> {
        let mut workspace = Workspace::new(observed.len(), self.parameters.len());
        self.solve_in(&mut workspace, model, observed)?;
        Ok(workspace.solution)
    }

    /// As [`solve`](Self::solve), and allocates nothing if the workspace is large enough. The
    /// result does not depend on what the workspace was used for before.
    ///
    /// # Errors
    /// As [`solve`](Self::solve).
    pub fn solve_in<'w>(
        &self,
        workspace: &'w mut Workspace,
        model: &mut impl Model,
        observed: &[f64],
    ) -> Result<&'w Solution, Error> {
        self.solve_curve(workspace, &mut model::Exact(model), observed)
    }

    pub(crate) fn solve_curve<'w>(
        &self,
        workspace: &'w mut Workspace,
        curve: &mut dyn Curve<f64>,
        observed: &[f64],
    ) -> Result<&'w Solution, Error> {
        search::solve(self, workspace, curve, observed, self.check(observed)?)?;
        Ok(&workspace.solution)
    }

    /// Comes near the minimum in `f32`, where a step takes half the time.
    pub(crate) fn approach(
        &self,
        work: &mut Work<f32>,
        curve: &mut dyn Curve<f32>,
        observed: &[f32],
    ) -> Result<Ending, Error> {
        let size = spectra_core::vector::dot(observed, observed);
        search::descend(self, work, curve, observed, size.into())
    }

    /// Counts the observations and the unknowns.
    fn check(&self, observed: &[f64]) -> Result<(usize, usize), Error> {
        use spectra_core::Error as Core;

        check_tolerance(self.tolerance)?;
        Core::check_finite("the list of observations", observed)?;
        for (index, parameter) in self.parameters.iter().enumerate() {
            parameter.check(index)?;
        }
        let mut points = observed.len();
        if let Some(weights) = self.weights {
            Core::check_length("the weights", points, weights.len())?;
            Core::check_finite("the list of weights", weights)?;
            points = weights.iter().filter(|weight| **weight > 0.0).count();
            if points < weights.len() {
                for &weight in weights {
                    Core::check_setting("a weight", weight, weight >= 0.0, "0 or above")?;
                }
            }
        }
        let unknowns = self.parameters.iter().filter(|p| !p.is_fixed()).count();
        if points < unknowns.max(1) {
            return Err(Error::TooFewPoints { found: points, needed: unknowns.max(1) });
        }
        Ok((points, unknowns))
    }
}

pub(crate) fn check_tolerance(tolerance: f64) -> Result<(), spectra_core::Error> {
    let holds = 0.0 < tolerance && tolerance < 1.0;
    spectra_core::Error::check_setting("the tolerance", tolerance, holds, "between 0 and 1")
}
