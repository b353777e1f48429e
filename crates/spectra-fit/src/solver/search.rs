//! The Levenberg-Marquardt iteration.

use std::mem::swap;

use spectra_core::Real;
use spectra_core::vector::{add_scaled, dot, multiply};

use super::linear::{LEAST_DAMPING, is_rough};
use super::{Curve, LeastSquares, Parameter, Stop, Summary, Work, Workspace};
use crate::Error;
use crate::table::refill;

/// Beyond this, a step is too short to change any parameter.
const MOST_DAMPING: f64 = 1e20;

/// How a search ended.
pub(crate) struct Ending {
    pub stop: Stop,
    pub iterations: usize,
    pub cost: f64,
    pub damping: f64,
}

/// Searches, and leaves the best point with its covariance in the workspace's solution.
pub(super) fn solve(
    problem: &LeastSquares<'_>,
    Workspace { solution, work }: &mut Workspace,
    model: &mut dyn Curve<f64>,
    observed: &[f64],
    (points, unknowns): (usize, usize),
) -> Result<(), Error> {
    let (size, total_sum_of_squares) = sums_of_squares(observed, problem.weights, &mut work.change);
    let Ending { stop, iterations, cost, .. } = descend(problem, work, model, observed, size)?;
    solution.summary = Summary {
        stop,
        iterations,
        residual_sum_of_squares: cost,
        total_sum_of_squares,
        points,
        unknowns,
    };
    solution.values.clone_from(&work.best.values);
    solution.residuals.clone_from(&work.best.residuals);
    solution.variance =
        if problem.known_variances { 1.0 } else { cost / (points - unknowns) as f64 };

    // A last step that counts as converged is too short to change the Jacobian.
    let parameters = problem.parameters;
    let linear = &mut work.linear;
    linear.free_all();
    let active = &linear.active;
    linear.free.retain(|&a| parameters[active[a]].is_inside(solution.values[active[a]]));
    refill(&mut solution.inverse, parameters.len().pow(2), f64::NAN);
    linear.invert(&mut solution.inverse);
    Ok(())
}

/// Goes downhill from the start. `size` is the observations' own sum of squares.
pub(super) fn descend<T: Real>(
    problem: &LeastSquares<'_>,
    work: &mut Work<T>,
    model: &mut dyn Curve<T>,
    observed: &[T],
    size: f64,
) -> Result<Ending, Error> {
    let parameters = problem.parameters;
    work.reshape(observed.len(), parameters.len());
    work.root_weights.clear();
    work.root_weights.extend(problem.weights.unwrap_or_default().iter().map(|w| T::of(w.sqrt())));
    for (index, parameter) in parameters.iter().enumerate() {
        work.best.values[index] = parameter.start;
        work.linear.stiffness[index] = parameter.stiffness.powi(2);
    }

    let mut misfit = Misfit { model, observed };
    let best = &mut work.best;
    let cost = misfit.at(&best.values, &work.root_weights, &mut best.residuals);
    if !(cost + size).is_finite() {
        spectra_core::Error::check_finite("the residual at the start", &best.residuals)?;
        return Err(spectra_core::Error::Overflow.into());
    }

    // In f32, smaller residuals than these would be steered by rounding.
    let exact = size * if is_rough::<T>() { 1e-9 } else { 1e-30 };
    let LeastSquares { tolerance, first_damping: damping, .. } = *problem;
    let mut search = Search { parameters, work, misfit, cost, size, tolerance, damping };
    let mut iterations = 0;
    let stop = loop {
        spectra_core::Task::checkpoint()?;
        if !search.linearise() {
            search.work.linear.active.clear();
            break Stop::Stalled;
        }
        if search.cost <= exact {
            break Stop::ExactFit;
        }
        if search.work.linear.active.is_empty() {
            break Stop::Converged;
        }
        if iterations == problem.max_iterations {
            break Stop::IterationLimit;
        }
        iterations += 1;
        if let Some(stop) = search.advance() {
            break stop;
        }
    };
    Ok(Ending { stop, iterations, cost: search.cost, damping: search.damping })
}

/// The weighted sums of squares about 0 and about the mean.
fn sums_of_squares(observed: &[f64], weights: Option<&[f64]>, spare: &mut Vec<f64>) -> (f64, f64) {
    use spectra_core::vector::{mean_and_squares, sum};

    let Some(weights) = weights else {
        return (dot(observed, observed), mean_and_squares(observed).1);
    };
    let mut about = |centre: f64| {
        spare.clear();
        spare.extend(observed.iter().map(|y| (y - centre).powi(2)));
        dot(spare, weights)
    };
    (about(0.0), about(dot(observed, weights) / sum(weights)))
}

struct Misfit<'a, T> {
    model: &'a mut dyn Curve<T>,
    observed: &'a [T],
}

impl<T: Real> Misfit<'_, T> {
    /// Writes the weighted residuals, and gives their sum of squares: infinite in place of NaN.
    fn at(&mut self, values: &[f64], root_weights: &[T], residuals: &mut [T]) -> f64 {
        self.model.values(values, residuals);
        for (residual, observed) in residuals.iter_mut().zip(self.observed) {
            *residual = *observed - *residual;
        }
        if !root_weights.is_empty() {
            multiply(residuals, root_weights);
        }
        dot(residuals, residuals).widen().min(f64::INFINITY)
    }
}

struct Search<'a, T> {
    parameters: &'a [Parameter],
    work: &'a mut Work<T>,
    misfit: Misfit<'a, T>,
    /// The residual sum of squares at the best point.
    cost: f64,
    /// The observations' own sum of squares, which sets the level of rounding.
    size: f64,
    tolerance: f64,
    damping: f64,
}

impl<T: Real> Search<'_, T> {
    /// Forms the normal equations at the best point; `false` if they are not finite.
    fn linearise(&mut self) -> bool {
        if !self.misfit.model.derivatives(&self.work.best.values, &mut self.work.linear.columns) {
            self.differentiate();
        }
        let Work { best, linear, root_weights, gradient, .. } = &mut *self.work;
        linear.active.clear();
        for (index, parameter) in self.parameters.iter().enumerate().filter(|p| !p.1.is_fixed()) {
            let column = linear.columns.row_mut(index);
            if !root_weights.is_empty() {
                multiply(column, root_weights);
            }
            let downhill = dot(column, &best.residuals).widen();
            let length = dot(column, column).widen();
            if !length.is_finite() {
                return false;
            }
            let wall = if downhill < 0.0 { parameter.lower } else { parameter.upper };
            if length > if is_rough::<T>() { 1e-30 } else { 1e-280 } && best.values[index] != wall {
                linear.stiffness[index] = linear.stiffness[index].max(length);
                gradient[linear.active.len()] = downhill;
                linear.active.push(index);
            }
        }
        linear.multiply();
        true
    }

    /// Second-order differences: central, or one-sided next to a bound.
    fn differentiate(&mut self) {
        let Work { best, linear, trial, .. } = &mut *self.work;
        trial.values.copy_from_slice(&best.values);
        for (index, parameter) in self.parameters.iter().enumerate().filter(|p| !p.1.is_fixed()) {
            let value = best.values[index];
            let step = (value + parameter.difference_step(value)) - value;
            let stencil: &[(f64, f64)] = if value - step < parameter.lower {
                &[(0.0, -1.5), (1.0, 2.0), (2.0, -0.5)]
            } else if value + step > parameter.upper {
                &[(0.0, 1.5), (-1.0, -2.0), (-2.0, 0.5)]
            } else {
                &[(-1.0, -0.5), (1.0, 0.5)]
            };
            let column = linear.columns.row_mut(index);
            column.fill(T::zero());
            for &(offset, weight) in stencil {
                trial.values[index] = value + offset * step;
                self.misfit.model.values(&trial.values, &mut trial.residuals);
                add_scaled(column, T::of(weight), &trial.residuals);
            }
            spectra_core::vector::scale(column, T::of(step.recip()));
            trial.values[index] = value;
        }
    }

    /// Takes one step downhill, raising the damping until one is found.
    fn advance(&mut self) -> Option<Stop> {
        let negligible = self.tolerance * self.cost;
        let mut growth = 3.0;
        while self.damping < MOST_DAMPING {
            let promised = self.propose(self.damping);
            if promised > 0.0 {
                let cost = self.try_step(promised);
                let gain = self.cost - cost;
                let ratio = (self.cost - cost) / promised;
                // A short step that keeps its promise may be short only because of the damping.
                let finished = promised.max(gain) <= negligible
                    && (ratio < 0.5 || self.undamped_promise() <= 10.0 * negligible);
                let verdict = finished.then(|| self.verdict());
                if gain > 0.0 {
                    let Work { best, trial, .. } = &mut *self.work;
                    swap(best, trial);
                    self.cost = cost;
                    let easing = (1.0 - (2.0 * ratio - 1.0).powi(3)).max(0.1);
                    self.damping = (self.damping * easing).max(LEAST_DAMPING);
                }
                if gain > 0.0 || finished {
                    return verdict;
                }
            }
            self.damping *= growth;
            growth *= 2.0;
        }
        Some(self.verdict())
    }

    /// Puts the damped, bounded step in the trial point, and gives the fall in the sum of squares
    /// that the linear model promises for it.
    fn propose(&mut self, damping: f64) -> f64 {
        let Work { best, linear, trial, gradient, step, change, .. } = &mut *self.work;
        let from = &best.values;
        trial.values.copy_from_slice(from);
        linear.free_all();
        loop {
            for (step, &a) in step.iter_mut().zip(&linear.free) {
                *step = gradient[a];
            }
            // Only the parameters that were stopped on a bound have moved yet.
            for (b, &index) in linear.active.iter().enumerate() {
                let moved = trial.values[index] - from[index];
                if moved != 0.0 {
                    for (step, &a) in step.iter_mut().zip(&linear.free) {
                        *step -= moved * linear.product(a, b);
                    }
                }
            }
            linear.factorise(damping);
            linear.solve(step);

            let active = &linear.active;
            let free = linear.free.len();
            let mut steps = step.iter();
            linear.free.retain(|&a| {
                let Parameter { lower, upper, .. } = self.parameters[active[a]];
                let target = from[active[a]] + steps.next().unwrap_or(&0.0);
                let crosses = target < lower || target > upper;
                if crosses {
                    trial.values[active[a]] = target.clamp(lower, upper);
                }
                !crosses
            });
            if linear.free.len() == free {
                break;
            }
        }
        for (&a, step) in linear.free.iter().zip(&*step) {
            trial.values[linear.active[a]] += step;
        }
        change.fill(T::zero());
        for &index in &linear.active {
            add_scaled(change, T::of(trial.values[index] - from[index]), linear.columns.row(index));
        }
        2.0 * dot(change, &best.residuals).widen() - dot(change, change).widen()
    }

    /// The sum of squares at the trial point. If that disappoints, what the linear model missed is
    /// solved for with the same factor, which bends the step along a curved valley.
    fn try_step(&mut self, promised: f64) -> f64 {
        let Work { best, linear, trial, bent, root_weights, step, change, .. } = &mut *self.work;
        let cost = self.misfit.at(&trial.values, root_weights, &mut trial.residuals);
        if self.cost - cost > 0.75 * promised || cost.is_infinite() {
            return cost;
        }
        add_scaled(change, T::one(), &trial.residuals);
        add_scaled(change, -T::one(), &best.residuals);
        for (step, &a) in step.iter_mut().zip(&linear.free) {
            *step = dot(linear.columns.row(linear.active[a]), change).widen();
        }
        linear.solve(step);
        bent.values.copy_from_slice(&trial.values);
        let mut straight = 0.0;
        let mut sideways = 0.0;
        for (&a, step) in linear.free.iter().zip(&*step) {
            let index = linear.active[a];
            let Parameter { lower, upper, .. } = self.parameters[index];
            bent.values[index] = (trial.values[index] + step).clamp(lower, upper);
            straight +=
                linear.stiffness[index] * (trial.values[index] - best.values[index]).powi(2);
            sideways += linear.stiffness[index] * step * step;
        }
        if sideways < 0.5 * straight {
            let bent_cost = self.misfit.at(&bent.values, root_weights, &mut bent.residuals);
            if bent_cost < cost {
                swap(trial, bent);
                return bent_cost;
            }
            if cost < self.cost {
                // The model is promised that derivatives follow values at the same point.
                self.misfit.model.values(&trial.values, &mut bent.residuals);
            }
        }
        cost
    }

    /// What a Gauss-Newton step promises, with the parameters on a bound left there.
    fn undamped_promise(&mut self) -> f64 {
        let Work { linear, gradient, step, .. } = &mut *self.work;
        for (step, &a) in step.iter_mut().zip(&linear.free) {
            *step = gradient[a];
        }
        linear.factorise(LEAST_DAMPING);
        linear.solve(step);
        linear.free.iter().zip(&*step).map(|(&a, step)| gradient[a] * step).sum()
    }

    /// Tells a minimum from a search that can go no further although the ground still slopes.
    fn verdict(&self) -> Stop {
        let Work { best, linear, gradient, .. } = &*self.work;
        let clear_gain = (1e3 * self.tolerance).max(1e-4) * self.cost + 1e-20 * self.size;
        let slopes = linear.active.iter().zip(gradient).any(|(&index, &downhill)| {
            let Parameter { lower, upper, .. } = self.parameters[index];
            let value = best.values[index];
            let step = (downhill / linear.stiffness[index]).clamp(lower - value, upper - value);
            downhill * step > clear_gain
        });
        if slopes { Stop::Stalled } else { Stop::Converged }
    }
}
