//! What every step promises, as a check that anyone can run on theirs.

mod broken;
mod clauses;
mod specimens;

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::fmt;

pub use broken::BrokenContract;
use clauses::Examination;
pub use clauses::StepClause;

use crate::{Axis, Spectra, Step};

/// Checks that a step keeps the promises that all of ours keep, which [`StepClause`] lists.
///
/// Call it from a test. It runs the step on 37 simulated spectra of 160 points from 1100 to
/// 1418 nm, with two bands on a curved baseline, noise and spikes, all between 0 and 1.
///
/// ```
/// use spectra_preprocess::{Snip, StepClause, StepContract};
///
/// // SNIP counts channels, as its documentation says.
/// StepContract::of(Snip::new(12)).except(StepClause::UnevenAxis).check()?;
///
/// let broken = StepContract::of(Snip::new(12)).check().unwrap_err();
/// assert_eq!(broken.clauses(), [StepClause::UnevenAxis]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[must_use]
pub struct StepContract<'a> {
    step: Box<dyn Fn(&Axis) -> Step + 'a>,
    given: Option<&'a Spectra>,
    waived: Vec<StepClause>,
}

impl<'a> StepContract<'a> {
    /// The contract of this step, before it has learned anything.
    pub fn of(step: impl Into<Step>) -> Self {
        let step = step.into();
        Self::for_each_axis(move |_| step.clone())
    }

    /// The contract of a step that is made anew for each axis that is tried, because it holds a
    /// reference spectrum.
    pub fn for_each_axis<S: Into<Step>>(step: impl Fn(&Axis) -> S + 'a) -> Self {
        Self { step: Box::new(move |axis| step(axis).into()), given: None, waived: Vec::new() }
    }

    /// Uses these spectra, for a step whose settings do not suit the simulated ones. The step must
    /// accept every one.
    pub fn on(self, spectra: &'a Spectra) -> Self {
        Self { given: Some(spectra), ..self }
    }

    /// Leaves out a clause that the step breaks on purpose. Say so in its documentation.
    pub fn except(mut self, clause: StepClause) -> Self {
        self.waived.push(clause);
        self
    }

    /// Tries every clause. A panic in the step breaks the clause that was being tried.
    ///
    /// # Errors
    /// Each clause that is broken, with what was found. If the step gives no result for the
    /// ordinary spectra, only that is reported.
    pub fn check(&self) -> Result<(), BrokenContract<StepClause>> {
        let simulated = specimens::simulated();
        let examination =
            Examination { step: &*self.step, spectra: self.given.unwrap_or(&simulated) };
        let name = (self.step)(examination.spectra.axis()).name();
        let check = |clauses: &[StepClause]| {
            let binding = clauses.iter().copied().filter(|clause| !self.waived.contains(clause));
            BrokenContract::unless_all_hold(name, binding, |clause| examination.holds(clause))
        };
        check(&[StepClause::Ordinary])?;
        check(StepClause::FURTHER)
    }
}

impl fmt::Debug for StepContract<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("StepContract").field("waived", &self.waived).finish_non_exhaustive()
    }
}
