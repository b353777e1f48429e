//! What every step provides, ours and yours.

use alloc::vec::Vec;
use core::fmt::Debug;
use core::panic::RefUnwindSafe;

use super::{Error, Operation, Reference, Settings};
use crate::{Axis, CoreError, Quantity, Real, SpectraView};

/// A preprocessing step: its settings, and whatever it has learned.
///
/// Every step in this crate implements it. One of your own goes into
/// [`Pipeline::then`](crate::Pipeline::then) in the same way, and from there into plans, batches
/// and calibrations, which refit it in each fold. Test it with `StepContract`.
///
/// A pipeline with a step of your own cannot be saved or read from text, because the reader would
/// not have your code. Firmware can run it only if its [`plan`](Self::plan) returns the plan of one
/// of our steps. Saving and export otherwise fail with an error that names the step.
///
/// ```
/// use spectra_preprocess::{Axis, CoreError, Operation, Pipeline, Preprocessor, Real, Spectrum};
///
/// /// Subtracts the lowest point.
/// #[derive(Clone, Debug, PartialEq)]
/// struct Floor;
///
/// impl Preprocessor for Floor {
///     const NAME: &str = "floor";
///     const NEEDS_ORDER: bool = false;
///
///     fn plan<T: Real>(&self, axis: &Axis) -> Result<Operation<T>, CoreError> {
///         Ok(Operation::in_f64(axis, axis, |input, output| {
///             let lowest = input.iter().copied().fold(f64::INFINITY, f64::min);
///             output.iter_mut().zip(input).for_each(|(result, value)| *result = value - lowest);
///             Ok(())
///         }))
///     }
/// }
///
/// let spectrum = Spectrum::new(Axis::channels(3)?, [3.0_f32, 2.0, 7.0])?;
/// assert_eq!(Pipeline::new().then(Floor).apply(&spectrum)?.values(), [1.0, 0.0, 5.0]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub trait Preprocessor: Clone + Debug + PartialEq + Send + Sync + RefUnwindSafe + 'static {
    /// The step's name in text and in errors, in lower case with hyphens.
    const NAME: &str;

    /// Whether the step relies on neighbouring points being neighbours on the axis. If so, a
    /// pipeline refuses an axis that does not only rise or only fall.
    const NEEDS_ORDER: bool = true;

    /// Whether a small change in a spectrum always makes a proportionate change in the result. It
    /// does not if the step makes choices, such as which points to use. Noise is carried through
    /// such a step by simulation, which is slower than by its gradient, but always right.
    const DIFFERENTIABLE: bool = false;

    /// Checks the settings against `axis`, and does all that can be done ahead of the spectra.
    ///
    /// # Errors
    /// A setting that is wrong, or does not fit the axis. The pipeline adds the step's name.
    fn plan<T: Real>(&self, axis: &Axis) -> Result<Operation<T>, CoreError>;

    /// The settings that follow the name in a pipeline's text. By default there are none.
    fn settings(&self) -> Settings {
        Settings::default()
    }

    /// Which revision of its arithmetic this step does, counted from 1.
    ///
    /// A stored model must keep the arithmetic that it was fitted with. So a correction that
    /// changes a step's results keeps the old code, and chooses by a field whose value is 1 where
    /// a file has none. Model files record the revision, and a release that lacks it refuses them.
    fn revision(&self) -> u32 {
        1
    }

    /// What the step does to the measured quantity. By default it keeps it.
    fn effect(&self) -> Effect {
        Effect::Keeps
    }

    /// The spectra that the step compares with. A pipeline puts the raw ones through its earlier
    /// steps before it calls [`plan`](Self::plan).
    fn references(&mut self) -> Vec<&mut Reference> {
        Vec::new()
    }

    /// Whether [`learn`](Self::learn) must come before [`plan`](Self::plan). It must be false
    /// once the step has learned.
    fn learns(&self) -> bool {
        false
    }

    /// Learns from training spectra. It is called on a fresh copy of the step for each fit, so a
    /// fold never sees what another has learned.
    ///
    /// # Errors
    /// Spectra that do not suit the step. The pipeline adds the step's name to an [`Error::Core`].
    fn learn(&mut self, training: &TrainingSet<'_>) -> Result<(), Error> {
        let _ = training;
        Ok(())
    }
}

/// What a step does to the measured quantity.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Effect {
    /// The result measures the same, as after smoothing or a baseline.
    Keeps,
    /// The result measures something else, as after a derivative or a normalisation.
    Loses,
    /// The step converts, and refuses spectra that are known to hold another quantity.
    Converts {
        /// What it takes.
        from: Quantity,
        /// What it gives.
        to: Quantity,
    },
}

/// What a step learns from; see [`Preprocessor::learn`].
#[derive(Clone, Copy, Debug)]
pub struct TrainingSet<'a> {
    pub(crate) step: &'static str,
    pub(crate) spectra: SpectraView<'a>,
    pub(crate) target: Option<&'a [f64]>,
}

impl<'a> TrainingSet<'a> {
    /// The spectra as the earlier steps leave them. There is at least one, and all are finite.
    pub fn spectra(&self) -> SpectraView<'a> {
        self.spectra
    }

    /// The reference value of each spectrum.
    ///
    /// # Errors
    /// [`Error::NeedsTraining`] if the pipeline is being fitted without them.
    pub fn target(&self) -> Result<&'a [f64], Error> {
        let needs = "a reference value for each training spectrum: name a target";
        self.target.ok_or(Error::NeedsTraining { step: self.step, needs })
    }
}
