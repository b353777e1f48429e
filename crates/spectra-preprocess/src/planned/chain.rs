//! The short way through a plan, for the many spectra that give no trouble.
//!
//! On a few hundred channels, keeping a status for each step takes half as long as the arithmetic.

use alloc::vec::Vec;

use spectra_core::vector;

use crate::kernels::{self, Layout, Stage};
use crate::{Plan, Real, Scratch};

pub(super) struct Chain<'a, T> {
    /// Each with the length of its result, and its tolerance for rounding.
    stages: Vec<(Stage<'a, T>, usize, Option<T>)>,
    may_overflow: bool,
}

impl<'a, T: Real> Chain<'a, T> {
    /// `None` unless there are steps, and each is a stage that takes one spectrum at a time.
    pub fn of(plan: &'a Plan<T>) -> Option<Self> {
        let parse = |(layout, coefficients, rounding): (Layout, &'a [T], _)| {
            Some((Stage::new(layout, coefficients)?, layout.outputs, rounding))
        };
        let stages: Vec<_> =
            plan.stages().map(|stage| parse(stage.ok()?)).collect::<Option<_>>()?;
        let suits = !stages.is_empty() && plan.rows_at_once() == 1;
        suits.then(|| Self { stages, may_overflow: plan.may_overflow() })
    }

    /// Tells whether all went well. If not, [`Plan::run_rows`] finds out why. `coming` is the
    /// next spectrum and the place for its result.
    pub fn run(
        &self,
        input: &[T],
        output: &mut [T],
        coming: [&[T]; 2],
        scratch: &mut Scratch<T>,
    ) -> bool {
        if !vector::sum(input).is_finite() {
            return false;
        }
        let [from, to] = &mut scratch.stages;
        let mut from = from.as_mut_slice();
        let mut to = to.as_mut_slice();
        let mut len = 0;
        for (index, (stage, outputs, rounding)) in self.stages.iter().enumerate() {
            let input = if index == 0 { input } else { &from[..len] };
            len = *outputs;
            let output = if index + 1 == self.stages.len() { &mut *output } else { &mut to[..len] };
            if stage.apply_fetching(input, output, &mut [], coming).is_err() {
                return false;
            }
            if let Some(tolerance) = *rounding {
                kernels::flush_rounding(input, output, tolerance);
            }
            core::mem::swap(&mut from, &mut to);
        }
        !self.may_overflow || vector::sum(output).is_finite()
    }
}
