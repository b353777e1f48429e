//! A step whose type is not known until the program runs.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::any::Any;
use core::fmt::Debug;
use core::panic::{RefUnwindSafe, UnwindSafe};

use super::{Effect, Error, Operation, Preprocessor, Reference, Settings, TrainingSet};
use crate::{Axis, Real};

/// All of [`Preprocessor`] that is not generic, so that one call serves any step.
pub(crate) trait AnyStep {
    fn name(&self) -> &'static str;
    fn needs_order(&self) -> bool;
    fn is_differentiable(&self) -> bool;
    fn settings(&self) -> Settings;
    fn revision(&self) -> u32;
    fn effect(&self) -> Effect;
    fn references(&mut self) -> Vec<&mut Reference>;
    fn learns(&self) -> bool;
    fn learn(&mut self, training: &TrainingSet<'_>) -> Result<(), Error>;
}

impl<P: Preprocessor> AnyStep for P {
    fn name(&self) -> &'static str {
        P::NAME
    }

    fn needs_order(&self) -> bool {
        P::NEEDS_ORDER
    }

    fn is_differentiable(&self) -> bool {
        P::DIFFERENTIABLE
    }

    fn settings(&self) -> Settings {
        Preprocessor::settings(self)
    }

    fn revision(&self) -> u32 {
        Preprocessor::revision(self)
    }

    fn effect(&self) -> Effect {
        Preprocessor::effect(self)
    }

    fn references(&mut self) -> Vec<&mut Reference> {
        Preprocessor::references(self)
    }

    fn learns(&self) -> bool {
        Preprocessor::learns(self)
    }

    fn learn(&mut self, training: &TrainingSet<'_>) -> Result<(), Error> {
        Preprocessor::learn(self, training)
    }
}

/// The rest of [`Preprocessor`], for a step in a box.
pub(super) trait Boxed: AnyStep + Any + Debug + Send + Sync + RefUnwindSafe {
    fn cloned(&self) -> Box<dyn Boxed>;
    fn equals(&self, other: &dyn Any) -> bool;
    /// Fills `slot`, which is an `Option<Operation<T>>` for either type of value.
    fn plan_into(&self, axis: &Axis, slot: &mut dyn Any) -> Result<(), spectra_core::Error>;
}

impl<P: Preprocessor> Boxed for P {
    fn cloned(&self) -> Box<dyn Boxed> {
        Box::new(self.clone())
    }

    fn equals(&self, other: &dyn Any) -> bool {
        other.downcast_ref() == Some(self)
    }

    fn plan_into(&self, axis: &Axis, slot: &mut dyn Any) -> Result<(), spectra_core::Error> {
        if let Some(slot) = slot.downcast_mut() {
            *slot = Some(self.plan::<f32>(axis)?);
        } else if let Some(slot) = slot.downcast_mut() {
            *slot = Some(self.plan::<f64>(axis)?);
        }
        Ok(())
    }
}

/// A [`Preprocessor`] from outside this crate, as a [`Step`](crate::Step) holds it.
#[derive(Debug)]
pub struct CustomStep(pub(super) Box<dyn Boxed>);

// The step is `RefUnwindSafe`, and only a pipeline's own copy of it is ever changed.
impl UnwindSafe for CustomStep {}

impl CustomStep {
    /// The step itself, if it is a `P`. In a [`Plan`](crate::Plan) it holds what it has learned.
    pub fn downcast_ref<P: Preprocessor>(&self) -> Option<&P> {
        (&*self.0 as &dyn Any).downcast_ref()
    }

    pub(super) fn plan<T: Real>(&self, axis: &Axis) -> Result<Operation<T>, spectra_core::Error> {
        let mut slot: Option<Operation<T>> = None;
        self.0.plan_into(axis, &mut slot)?;
        Ok(slot.expect("`Real` is sealed, and is `f32` or `f64`"))
    }
}

impl Clone for CustomStep {
    fn clone(&self) -> Self {
        Self(self.0.cloned())
    }
}

impl PartialEq for CustomStep {
    fn eq(&self, other: &Self) -> bool {
        self.0.equals(&*other.0)
    }
}

/// It always fails, and names the step: no reader could make the step again.
#[cfg(feature = "serde")]
impl serde::Serialize for CustomStep {
    fn serialize<S: serde::Serializer>(&self, _: S) -> Result<S::Ok, S::Error> {
        let name = self.0.name();
        Err(serde::ser::Error::custom(format_args!(
            "the step {name} cannot be saved, because it is not one of this library's"
        )))
    }
}
