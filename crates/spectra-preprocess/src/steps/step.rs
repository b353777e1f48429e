//! What a pipeline asks of any step.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

use super::{Arguments, Effect, Error, Operation, Reference, Step, TrainingSet};
use crate::{Axis, CoreError, Quantity, Real};

impl Step {
    /// The step's name, as text has it.
    pub fn name(&self) -> &'static str {
        self.inner().name()
    }

    /// Whether the step has yet to learn from training spectra.
    pub fn learns(&self) -> bool {
        self.inner().learns()
    }

    /// The [revision](crate::Preprocessor::revision) of its arithmetic.
    pub fn revision(&self) -> u32 {
        self.inner().revision()
    }

    pub(crate) fn parse(name: &str, mut arguments: Arguments<'_>) -> Result<Self, String> {
        let unknown =
            || format!("there is no such step; the steps are {}, recipe", Self::NAMES.join(", "));
        let step = Self::parse_known(name, &mut arguments).ok_or_else(unknown)??;
        arguments.finish().map(|()| step)
    }

    pub(crate) fn learn(&mut self, training: &TrainingSet<'_>) -> Result<(), Error> {
        self.inner_mut().learn(training).map_err(|error| match error {
            Error::Core(cause) => self.blamed_for(cause),
            error => error,
        })
    }

    pub(crate) fn plan<T: Real>(&self, axis: &Axis) -> Result<Operation<T>, Error> {
        if self.inner().needs_order() {
            axis.view().direction().map_err(|cause| self.blamed_for(cause))?;
        }
        self.operation(axis).map_err(|cause| self.blamed_for(cause))
    }

    /// The references that have yet to go through the earlier steps.
    pub(crate) fn raw_references(&mut self) -> Vec<&mut Reference> {
        self.inner_mut().references().into_iter().filter(|reference| !reference.prepared).collect()
    }

    pub(crate) fn output_quantity(&self, input: Quantity) -> Result<Quantity, Error> {
        match self.inner().effect() {
            Effect::Keeps => Ok(input),
            Effect::Loses => Ok(Quantity::Unknown),
            Effect::Converts { from, to } if input.agrees_with(from) => Ok(to),
            Effect::Converts { from, .. } => {
                Err(Error::WrongQuantity { step: self.name(), expected: from, found: input })
            }
        }
    }

    fn blamed_for(&self, cause: CoreError) -> Error {
        match cause {
            CoreError::Cancelled => Error::Core(cause),
            _ => Error::Step { step: self.name(), cause },
        }
    }
}

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", self.name(), self.inner().settings())
    }
}
