//! The raw spectra that a model takes, and the fitted steps that they go through.

use spectra_preprocess::{Remarks, Scratch, Step};

use crate::{Error, Plan, Quantity, Real, SpectrumError};

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Intake {
    /// What the training spectra measured.
    pub quantity: Quantity,
    pub plan: Plan,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct IntakeScratch {
    raw: Vec<f64>,
    steps: Scratch,
    processed: Vec<f64>,
}

impl Intake {
    pub fn check_quantity(&self, found: Quantity) -> Result<(), Error> {
        if self.quantity.agrees_with(found) {
            return Ok(());
        }
        Err(Error::WrongQuantity { expected: self.quantity, found })
    }

    /// Refuses a step that no reader of a model file could make again.
    pub fn check_savable(&self) -> Result<(), Error> {
        match self.plan.steps().steps().iter().find(|step| matches!(step, Step::Custom(_))) {
            Some(step) => Err(Error::NotSavable { what: format!("the step {}", step.name()) }),
            None => Ok(()),
        }
    }

    /// One raw spectrum after the steps, which work in `f64`.
    pub fn prepare<'a, T: Real>(
        &self,
        values: &[T],
        scratch: &'a mut IntakeScratch,
    ) -> Result<(&'a [f64], Remarks), SpectrumError> {
        scratch.raw.clear();
        scratch.raw.extend(values.iter().map(|value| value.widen()));
        scratch.processed.resize(self.plan.output_axis().len(), 0.0);
        let remarks = self.plan.apply(&scratch.raw, &mut scratch.processed, &mut scratch.steps)?;
        Ok((&scratch.processed, remarks))
    }
}
