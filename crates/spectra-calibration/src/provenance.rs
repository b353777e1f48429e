//! What made a model, of any kind.

use serde::{Deserialize, Serialize};
use spectra_preprocess::Step;

use crate::{ModelFileError, Plan};

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Provenance {
    /// The version of this crate that fitted it.
    release: String,
    /// The [`Step::revision`] of each step. A regression is right only for the arithmetic that
    /// prepared its training spectra.
    step_revisions: Vec<u32>,
}

impl Provenance {
    /// That of a model that is being fitted with these steps.
    pub fn of(plan: &Plan) -> Self {
        let step_revisions = plan.steps().steps().iter().map(Step::revision).collect();
        Self { release: env!("CARGO_PKG_VERSION").into(), step_revisions }
    }

    /// That of a file that states none, which only the first release wrote.
    pub fn of_first_release(plan: &Plan) -> Self {
        Self { release: "0.1.0".into(), step_revisions: vec![1; plan.steps().steps().len()] }
    }

    /// Refuses loaded steps that would not do the arithmetic that the model was fitted with.
    pub fn check(&self, plan: &Plan) -> Result<(), ModelFileError> {
        let steps = plan.steps().steps();
        if steps.len() != self.step_revisions.len() {
            return Err(ModelFileError::damaged("it does not have a revision for each step"));
        }
        match steps.iter().zip(&self.step_revisions).find(|(step, at)| step.revision() != **at) {
            Some((step, &revision)) => Err(ModelFileError::StepRevision {
                step: step.name(),
                revision,
                release: self.release.clone(),
            }),
            None => Ok(()),
        }
    }
}
