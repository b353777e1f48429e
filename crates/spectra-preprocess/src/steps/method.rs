//! What every step provides.

use alloc::string::String;
use alloc::vec::Vec;

use spectra_core::{Error, Matrix};

use super::{Arguments, Operation, Reference, Settings};
use crate::{Axis, Quantity, Real};

/// Training spectra as they reach a step.
pub(crate) struct Training {
    pub axis: Axis,
    pub values: Matrix,
    pub target: Option<Vec<f64>>,
}

/// What a step does to the measured quantity.
pub(crate) enum Effect {
    Keeps,
    Loses,
    Converts { from: Quantity, to: Quantity },
}

pub(crate) trait Method: Sized {
    /// The step's name as text.
    const NAME: &str;

    /// Whether the step relies on neighbouring points being neighbours on the axis.
    const NEEDS_ORDER: bool = true;

    /// False if the step makes choices, such as which points to use, that noise can change.
    const DIFFERENTIABLE: bool = true;

    /// Reads the settings from text, or says what is wrong with them.
    fn parse(arguments: &mut Arguments<'_>) -> Result<Self, String>;

    /// The settings as [`parse`](Self::parse) reads them.
    fn settings(&self) -> Settings {
        Settings::default()
    }

    /// Checks the settings against `axis`, and does all that can be done ahead.
    fn plan<T: Real>(&self, axis: &Axis) -> Result<Operation<T>, Error>;

    fn effect(&self) -> Effect {
        Effect::Keeps
    }

    fn references(&mut self) -> Vec<&mut Reference> {
        Vec::new()
    }

    /// Whether [`learn`](Self::learn) must come before [`plan`](Self::plan).
    fn learns(&self) -> bool {
        false
    }

    fn learn(&mut self, _training: &Training) -> Result<(), super::Error> {
        Ok(())
    }
}

/// Refuses a count outside `least..=most`.
pub(super) fn check_count(
    name: &'static str,
    count: usize,
    least: usize,
    most: usize,
    rule: &'static str,
) -> Result<(), Error> {
    Error::check_setting(name, count as f64, (least..=most).contains(&count), rule)
}

pub(super) fn check_points(axis: &Axis, least: usize, rule: &'static str) -> Result<(), Error> {
    check_count("the number of points", axis.len(), least, usize::MAX, rule)
}

/// Copies as many values as both slices hold.
pub(super) fn copy_converted<A: Real, B: Real>(from: &[A], to: &mut [B]) {
    to.iter_mut().zip(from).for_each(|(to, from)| *to = B::of(from.widen()));
}
