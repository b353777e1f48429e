//! What every regression promises, as a check that anyone can run on theirs.

mod clauses;
mod specimens;

use clauses::Examination;
pub use clauses::RegressionClause;

use crate::{BrokenContract, Calibration, Spectra};

/// Checks that a regression keeps the promises that all of ours keep, which [`RegressionClause`] lists.
///
/// Call it from a test. It runs the regression on 60 simulated mixtures of three substances, with
/// 80 points from 1100 to 1416 nm and a little noise. The target has its band at 1200 nm, and the
/// amounts, from 0 to 1, are in the columns `a`, `b` and `c`.
///
/// ```
/// use spectra_calibration::{Calibration, RegressionClause, RegressionContract, Svr};
///
/// RegressionContract::of(Calibration::pls()).check()?;
///
/// // An ε in the unit of the target cannot follow a change of that unit.
/// let fixed = RegressionContract::of(Calibration::svr(Svr::linear().epsilon(0.2)));
/// assert_eq!(fixed.check().unwrap_err().clauses(), [RegressionClause::TargetUnit]);
/// fixed.except(RegressionClause::TargetUnit).check()?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct RegressionContract<'a> {
    calibration: Calibration,
    given: Option<(&'a Spectra, &'a str)>,
    waived: Vec<RegressionClause>,
}

impl<'a> RegressionContract<'a> {
    /// The contract of this calibration's regression, with its components and scaling. Give it no
    /// steps: most clauses try the regression alone.
    pub fn of(calibration: Calibration) -> Self {
        Self { calibration, given: None, waived: Vec::new() }
    }

    /// Uses these preprocessed spectra and their column `target`, for a regression whose settings
    /// do not suit the simulated ones.
    pub fn on(self, spectra: &'a Spectra, target: &'a str) -> Self {
        Self { given: Some((spectra, target)), ..self }
    }

    /// Leaves out a clause that the regression breaks on purpose. Say so in its documentation.
    pub fn except(mut self, clause: RegressionClause) -> Self {
        self.waived.push(clause);
        self
    }

    /// Tries every clause. A panic in the regression breaks the clause that was being tried.
    ///
    /// # Errors
    /// Each clause that is broken, with what was found. If the regression cannot learn from the
    /// ordinary spectra, only that is reported.
    pub fn check(&self) -> Result<(), BrokenContract<RegressionClause>> {
        let simulated = specimens::simulated();
        let (spectra, target) = self.given.unwrap_or((&simulated, specimens::TARGET));
        let examination = Examination { calibration: &self.calibration, spectra, target };
        let name = self.calibration.regression.name();
        let check = |clauses: &[RegressionClause]| {
            let binding = clauses.iter().copied().filter(|clause| !self.waived.contains(clause));
            BrokenContract::unless_all_hold(name, binding, |clause| examination.holds(clause))
        };
        check(&[RegressionClause::Ordinary])?;
        check(RegressionClause::FURTHER)
    }
}
