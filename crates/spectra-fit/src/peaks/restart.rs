//! Looks for a lower minimum. Weak or overlapping peaks give many, and which of them a descent
//! ends in is nearly chance.

use super::rough::Pace;
use super::{PeakPlan, PeakScratch, absent};
use crate::shapes::SLOTS;
use crate::{Error, Line, Parameter};

/// How many peaks on each side move with the one that starts again.
const NEIGHBOURS: usize = 2;

/// A trial only has to show that it leads lower.
const TRIAL: Pace = Pace { damping: 1e-3, tolerance: 1e-3, steps: 10 };

impl PeakPlan {
    /// Whether another minimum may well be lower: a peak has met a limit, or more than noise is left.
    pub(super) fn is_doubtful(&self, scratch: &mut PeakScratch) -> Result<bool, Error> {
        let on_limit =
            scratch.parameters.chunks_exact(SLOTS).take(scratch.starts.len()).any(|peak| {
                peak[..3].iter().any(|slot| !slot.is_fixed() && !slot.is_inside(slot.start))
            });
        let scatter = scratch.best.solution().summary().residual_sd().unwrap_or(0.0);
        Ok(on_limit || scatter > absent::noise(scratch)?)
    }

    /// Starts each peak again at its limits, and where the residual most wants it. Keeps in
    /// `scratch.parameters` whatever leads lower, and tells whether anything did.
    pub(super) fn restart(&self, scratch: &mut PeakScratch) -> Result<bool, Error> {
        let first = scratch.best.solution().summary().residual_sum_of_squares;
        let (mut cost, least_height) = (first, (first / self.x().len() as f64).sqrt());
        let allowance = (self.settings.significance * absent::noise(scratch)?).powi(2);
        for peak in 0..scratch.starts.len() {
            let wanted = self.most_wanted(scratch, peak, 0.0);
            let height = scratch.parameters[SLOTS * peak].start.max(least_height) / 2.0;
            let extremes = scratch.starts[peak].extremes().map(|line| Line { height, ..line });
            for line in extremes.into_iter().chain(wanted) {
                let PeakScratch { starts, parameters, spared: trial, rough, stiffness, .. } =
                    scratch;
                let own = starts[peak].parameters(&line, *stiffness);
                trial.clone_from(parameters);
                for (other, slots) in trial.chunks_exact_mut(SLOTS).take(starts.len()).enumerate() {
                    if other == peak {
                        slots.copy_from_slice(&own);
                    } else if other.abs_diff(peak) > NEIGHBOURS {
                        slots.iter_mut().for_each(|slot| *slot = Parameter::fixed(slot.start));
                    }
                }
                // An absent peak must earn its return.
                let price = if parameters[SLOTS * peak].is_fixed() { allowance } else { 0.0 };
                let found = rough.approach(&self.rough_grid, starts, trial, TRIAL);
                if let Some(found) = found
                    && cost - found.cost > price.max(TRIAL.tolerance * cost)
                {
                    cost = found.cost;
                    parameters[SLOTS * peak..][..SLOTS].copy_from_slice(&own);
                    parameters.iter_mut().zip(&*trial).for_each(|(to, from)| to.start = from.start);
                }
            }
        }
        Ok(cost < first)
    }
}
