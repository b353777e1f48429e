use alloc::vec::Vec;

use crate::Step;

/// Steps to run in order. It holds settings only; a [`Plan`](crate::Plan) does the work.
///
/// As text, which [`str::parse`] reads and `Display` writes, steps are separated by spaces:
/// `crop(from=319,to=491) savgol(window=15,order=2,deriv=1) snv`.
///
/// ```
/// use spectra_preprocess::{Axis, Matrix, Msc, Pipeline, Spectra};
///
/// let values = Matrix::from_rows([[1.0, 2.0, 4.0], [3.0, 6.0, 12.0]])?;
/// let training = Spectra::new(Axis::channels(3)?, values)?;
/// let corrected = Pipeline::new().then(Msc::new()).fit_apply(&training)?.spectra;
/// let last: f64 = corrected.matrix()[(0, 2)];
/// assert!((last - 8.0).abs() < 1e-12);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize), serde(transparent))]
pub struct Pipeline {
    pub(super) steps: Vec<Step>,
}

impl Pipeline {
    /// No steps: spectra pass unchanged.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a step at the end: one of ours, or a [`Preprocessor`](crate::Preprocessor) of your own.
    #[must_use]
    pub fn then(mut self, step: impl Into<Step>) -> Self {
        self.steps.push(step.into());
        self
    }

    /// Adds another pipeline's steps at the end.
    #[must_use]
    pub fn then_all(mut self, other: Self) -> Self {
        self.steps.extend(other.steps);
        self
    }

    /// The steps, in order.
    pub fn steps(&self) -> &[Step] {
        &self.steps
    }

    /// Whether a step has yet to learn from training spectra.
    pub fn learns(&self) -> bool {
        self.steps.iter().any(Step::learns)
    }

    /// Whether a small change in a spectrum always makes a proportionate change in the result. It
    /// does not where a step makes choices, as the iterative baselines do.
    pub fn is_differentiable(&self) -> bool {
        self.steps.iter().all(|step| step.inner().is_differentiable())
    }
}

impl FromIterator<Step> for Pipeline {
    fn from_iter<I: IntoIterator<Item = Step>>(steps: I) -> Self {
        Self { steps: steps.into_iter().collect() }
    }
}
