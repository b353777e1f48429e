//! Decides which peaks are there. One that the data do not support would wander after noise, and
//! one whose height has touched 0 can no longer move to where it belongs.

use std::mem::swap;
use std::ops::Range;

use spectra_core::noise_sd;
use spectra_core::vector::dot;

use super::{PeakPlan, PeakScratch};
use crate::shapes::SLOTS;
use crate::table::refill;
use crate::{Error, Line, Parameter, Solution, Summary};

/// The linear estimate of a loss is rough, so peaks up to this many allowances are tested.
const DOUBT: f64 = 1.5;

impl PeakPlan {
    /// A likelihood-ratio test: the covariance names the suspects, and a fit without them, of at
    /// most `steps` steps, decides.
    pub(super) fn remove_absent(
        &self,
        scratch: &mut PeakScratch,
        steps: usize,
    ) -> Result<(), Error> {
        if self.settings.significance == 0.0 {
            return Ok(());
        }
        let variance = noise(scratch)?.powi(2);
        let allowance = self.settings.significance.powi(2) * variance;

        let PeakScratch { suspects, best, starts, parameters, .. } = scratch;
        let included = (0..starts.len()).filter(|peak| !parameters[SLOTS * peak].is_fixed());
        let losses = included.map(|peak| (loss_without(best.solution(), peak), peak));
        suspects.clear();
        suspects.extend(losses.filter(|&(loss, _)| loss < DOUBT * allowance));
        suspects.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));

        // The clear cases go together. Each was worth about one variance for each of its unknowns.
        let clear = suspects.partition_point(|&(loss, _)| loss < allowance);
        let others = suspects[..clear].iter().skip(1).map(|s| s.0.min(SLOTS as f64 * variance));
        let together = allowance + others.sum::<f64>();
        let done = clear > 1 && self.try_without(scratch, 0..clear, together, steps)?;
        for next in if done { clear } else { 0 }..scratch.suspects.len() {
            let loss = loss_without(scratch.best.solution(), scratch.suspects[next].1);
            if loss < DOUBT * allowance {
                self.try_without(scratch, next..next + 1, allowance, steps)?;
            }
        }
        Ok(())
    }

    /// Fits again without these suspects, and keeps that fit if it loses less than `allowance`.
    fn try_without(
        &self,
        scratch: &mut PeakScratch,
        suspects: Range<usize>,
        allowance: f64,
        steps: usize,
    ) -> Result<bool, Error> {
        scratch.spared.clone_from(&scratch.parameters);
        for &(_, peak) in &scratch.suspects[suspects] {
            scratch.parameters[SLOTS * peak..][..SLOTS].fill(Parameter::fixed(0.0));
        }
        let Summary { residual_sum_of_squares: with, .. } = scratch.best.solution().summary();
        let absent = self.solve(scratch, steps)?.residual_sum_of_squares < with + allowance;
        if absent {
            scratch.accept();
        } else {
            swap(&mut scratch.parameters, &mut scratch.spared);
        }
        Ok(absent)
    }

    /// Looks through the residual, within its limits, for each peak of height 0, and starts it
    /// again where it would help. Tells whether any was.
    pub(super) fn revive(&self, scratch: &mut PeakScratch) -> Result<bool, Error> {
        let lost =
            |scratch: &PeakScratch, peak: usize| scratch.parameters[SLOTS * peak].start == 0.0;
        if !(0..scratch.starts.len()).any(|peak| lost(scratch, peak)) {
            return Ok(false);
        }
        let allowance = (self.settings.significance * noise(scratch)?).powi(2);
        let total = scratch.best.solution().summary().residual_sum_of_squares;
        let worthwhile = (0.5 * allowance).max(self.settings.tolerance * total);

        let mut revived = false;
        for peak in 0..scratch.starts.len() {
            if !lost(scratch, peak) {
                continue;
            }
            if let Some(line) = self.most_wanted(scratch, peak, worthwhile) {
                let parameters = scratch.starts[peak].parameters(&line, scratch.stiffness);
                scratch.parameters[SLOTS * peak..][..SLOTS].copy_from_slice(&parameters);
                revived = true;
            }
        }
        Ok(revived)
    }

    /// The line within a peak's limits that takes most from the residual, if that is over `gain`.
    pub(super) fn most_wanted(
        &self,
        scratch: &mut PeakScratch,
        peak: usize,
        mut gain: f64,
    ) -> Option<Line> {
        let mut found = None;
        for line in scratch.starts[peak].alternatives() {
            let profile = scratch.profiles.of(peak, line, &self.grid);
            let overlap = dot(profile, scratch.best.solution().residuals());
            let height = overlap / dot(profile, profile);
            if height > 0.0 && height * overlap > gain {
                (gain, found) = (height * overlap, Some(Line { height, ..line }));
            }
        }
        found
    }
}

/// The noise in the residual, apart from any smooth misfit, which must not hide a small peak.
pub(super) fn noise(scratch: &mut PeakScratch) -> Result<f64, Error> {
    let solution = scratch.best.solution();
    refill(&mut scratch.numbers, solution.residuals().len(), 0.0);
    let rough = noise_sd(solution.residuals(), &mut scratch.numbers)?;
    // The scatter is the more precise figure, where it is not plainly larger.
    let noise = solution.summary().residual_sd().map_or(rough, |scatter| scatter.min(1.2 * rough));
    // Data with no noise still have rounding, often an f32's.
    Ok(noise.max(1e-7 * scratch.detector.range()?))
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
