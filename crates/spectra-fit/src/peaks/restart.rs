//! Looks for a lower minimum. Weak or overlapping peaks give many, and which of them a descent
//! ends in is nearly chance.

use spectra_core::Task;

use super::descent::{Descent, Problem};
use super::tuning::{GLANCE, NEIGHBOURS, TRIAL};
use crate::shapes::SLOTS;
use crate::{Error, Line, Parameter};

/// Whether another minimum may well be lower: the fit converged slowly, and a peak has met a limit
/// or more than noise is left.
pub(super) fn is_doubtful(problem: Problem<'_>, descent: &mut Descent) -> Result<bool, Error> {
    let summary = descent.summary();
    if summary.iterations <= GLANCE || !summary.stop.is_converged() {
        return Ok(false);
    }
    let mut peaks = descent.parameters().chunks_exact(SLOTS).take(problem.starts.len());
    let on_limit = peaks
        .any(|peak| peak[..3].iter().any(|slot| !slot.is_fixed() && !slot.is_inside(slot.start)));
    Ok(on_limit || summary.residual_sd().unwrap_or(0.0) > descent.noise(problem)?)
}

#[derive(Clone, Debug, Default)]
pub(super) struct Restarts {
    trial: Vec<Parameter>,
}

impl Restarts {
    /// Starts each peak again at its limits, and where the residual most wants it. The descent
    /// will go on from whatever leads lower. Tells whether anything did.
    pub fn search(&mut self, problem: Problem<'_>, descent: &mut Descent) -> Result<bool, Error> {
        let first = descent.cost();
        let least_height = (first / problem.observed.len() as f64).sqrt();
        let allowance = (problem.settings.significance * descent.noise(problem)?).powi(2);
        let mut cost = first;
        for (peak, start) in problem.starts.iter().enumerate() {
            Task::checkpoint()?;
            let wanted = descent.most_wanted(problem, peak, 0.0);
            let height = descent.height(peak).start.max(least_height) / 2.0;
            let extremes = start.extremes().map(|line| Line { height, ..line });
            for line in extremes.into_iter().chain(wanted) {
                self.set_up(problem, descent, peak, &line);
                // An absent peak must earn its return.
                let price = if descent.height(peak).is_fixed() { allowance } else { 0.0 };
                if let Some(found) = descent.explore(problem, &mut self.trial, TRIAL)
                    && cost - found.cost > price.max(TRIAL.tolerance * cost)
                {
                    cost = found.cost;
                    descent.start_again(problem, peak, &line);
                    descent.start_from(&self.trial);
                }
            }
        }
        Ok(cost < first)
    }

    /// Makes a trial with one peak at `line`, in which only its neighbours move with it.
    fn set_up(&mut self, problem: Problem<'_>, descent: &Descent, peak: usize, line: &Line) {
        descent.parameters().clone_into(&mut self.trial);
        let peaks = self.trial.chunks_exact_mut(SLOTS).take(problem.starts.len());
        for (other, slots) in peaks.enumerate() {
            if other == peak {
                slots.copy_from_slice(&descent.unknowns(problem, peak, line));
            } else if other.abs_diff(peak) > NEIGHBOURS {
                slots.iter_mut().for_each(|slot| *slot = Parameter::fixed(slot.start));
            }
        }
    }
}
