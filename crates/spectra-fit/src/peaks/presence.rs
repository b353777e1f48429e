//! Decides which peaks are there. One that the data do not support would wander after noise, and
//! one whose height has touched 0 can no longer move to where it belongs.

use super::descent::{Descent, Problem};
use super::tuning::{DOUBT, REVIVAL_SHARE, REVIVALS};
use crate::shapes::SLOTS;
use crate::{Error, Solution};

#[derive(Clone, Debug, Default)]
pub(super) struct Presence {
    suspects: Vec<Suspect>,
}

/// A peak that may be absent.
#[derive(Clone, Copy, Debug)]
struct Suspect {
    peak: usize,
    /// What leaving it out would add to the sum of squares.
    loss: f64,
}

impl Presence {
    /// Takes absent peaks out of a fit that has converged, and puts lost ones back.
    pub fn settle(&mut self, problem: Problem<'_>, descent: &mut Descent) -> Result<(), Error> {
        let steps = problem.settings.max_iterations;
        for round in 0.. {
            if !descent.has_converged() {
                break;
            }
            self.remove_absent(problem, descent, steps)?;
            if round == REVIVALS || !revive(problem, descent)? {
                break;
            }
            descent.advance(problem, steps)?;
        }
        Ok(())
    }

    /// A likelihood-ratio test: the covariance names the suspects, and a fit without them, of at
    /// most `steps` steps, decides.
    pub fn remove_absent(
        &mut self,
        problem: Problem<'_>,
        descent: &mut Descent,
        steps: usize,
    ) -> Result<(), Error> {
        let significance = problem.settings.significance;
        if significance == 0.0 {
            return Ok(());
        }
        let variance = descent.noise(problem)?.powi(2);
        let allowance = significance.powi(2) * variance;

        let included = (0..problem.starts.len()).filter(|&peak| !descent.height(peak).is_fixed());
        let all =
            included.map(|peak| Suspect { peak, loss: loss_without(descent.solution(), peak) });
        self.suspects.clear();
        self.suspects.extend(all.filter(|suspect| suspect.loss < DOUBT * allowance));
        self.suspects.sort_unstable_by(|a, b| a.loss.total_cmp(&b.loss).then(a.peak.cmp(&b.peak)));

        // The clear cases go together. Each was worth about one variance for each of its unknowns.
        let count = self.suspects.partition_point(|suspect| suspect.loss < allowance);
        let (clear, doubtful) = self.suspects.split_at(count);
        let others = clear.iter().skip(1).map(|suspect| suspect.loss.min(SLOTS as f64 * variance));
        let together = allowance + others.sum::<f64>();
        let peaks = clear.iter().map(|suspect| suspect.peak);
        let are_gone = clear.len() > 1 && descent.try_without(problem, peaks, together, steps)?;

        for &Suspect { peak, .. } in if are_gone { doubtful } else { &self.suspects } {
            if loss_without(descent.solution(), peak) < DOUBT * allowance {
                descent.try_without(problem, [peak], allowance, steps)?;
            }
        }
        Ok(())
    }
}

/// Looks through the residual, within its limits, for each peak of height 0, and starts it again
/// where it would help. Tells whether any was.
fn revive(problem: Problem<'_>, descent: &mut Descent) -> Result<bool, Error> {
    let is_lost = |descent: &Descent, peak| descent.height(peak).start == 0.0;
    let peaks = 0..problem.starts.len();
    if !peaks.clone().any(|peak| is_lost(descent, peak)) {
        return Ok(false);
    }
    let allowance = (problem.settings.significance * descent.noise(problem)?).powi(2);
    let worthwhile = (REVIVAL_SHARE * allowance).max(problem.settings.tolerance * descent.cost());

    let mut revived = false;
    for peak in peaks {
        if is_lost(descent, peak)
            && let Some(line) = descent.most_wanted(problem, peak, worthwhile)
        {
            descent.start_again(problem, peak, &line);
            revived = true;
        }
    }
    Ok(revived)
}

/// What the sum of squares would gain without a peak, if the others adapted linearly: its height
/// squared, over the unscaled variance which that height has once the peak's own shape is fixed.
fn loss_without(solution: &Solution, peak: usize) -> f64 {
    let first = SLOTS * peak;
    let mut block: [[f64; SLOTS]; SLOTS] = std::array::from_fn(|a| {
        std::array::from_fn(|b| solution.unscaled_covariance(first + a, first + b).unwrap_or(0.0))
    });
    for fixed in (1..SLOTS).rev() {
        let pivot = block[fixed];
        for (a, row) in block[..fixed].iter_mut().enumerate().filter(|_| pivot[fixed] > 0.0) {
            for (value, other) in row.iter_mut().zip(pivot) {
                *value -= pivot[a] * other / pivot[fixed];
            }
        }
    }
    if block[0][0] > 0.0 { solution.values()[first].powi(2) / block[0][0] } else { 0.0 }
}
