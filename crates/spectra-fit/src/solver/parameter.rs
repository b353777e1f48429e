use crate::Error;

/// Where the search for one unknown starts, and how far it may go.
///
/// ```
/// use spectra_fit::Parameter;
///
/// let amplitude = Parameter::new(1.0).at_least(0.0);
/// let width = Parameter::new(0.7).between(0.25, 1.15);
/// let delay = Parameter::fixed(0.0);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Parameter {
    pub(crate) start: f64,
    pub(crate) lower: f64,
    pub(crate) upper: f64,
    pub(crate) step: Option<f64>,
    /// Steps are damped as if the model were at least this sensitive to the parameter.
    pub(crate) stiffness: f64,
}

impl Parameter {
    /// An unknown with no bounds.
    pub fn new(start: f64) -> Self {
        Self { start, lower: f64::NEG_INFINITY, upper: f64::INFINITY, step: None, stiffness: 0.0 }
    }

    /// A value that the fit leaves alone.
    pub fn fixed(value: f64) -> Self {
        Self::new(value).between(value, value)
    }

    /// Keeps the value from `lower` to `upper`, ends included. The start may lie on either.
    #[must_use]
    pub fn between(self, lower: f64, upper: f64) -> Self {
        Self { lower, upper, ..self }
    }

    /// Keeps the value at or above `lower`.
    #[must_use]
    pub fn at_least(self, lower: f64) -> Self {
        Self { lower, ..self }
    }

    /// Keeps the value at or below `upper`.
    #[must_use]
    pub fn at_most(self, upper: f64) -> Self {
        Self { upper, ..self }
    }

    /// The step of numerical derivatives. The default, 6·10⁻⁶ of the value, does not suit a
    /// parameter whose zero is arbitrary, such as the position of a very narrow line.
    #[must_use]
    pub fn step(self, step: f64) -> Self {
        Self { step: Some(step), ..self }
    }

    pub(crate) fn is_fixed(&self) -> bool {
        self.lower == self.upper
    }

    pub(crate) fn is_inside(&self, value: f64) -> bool {
        self.lower < value && value < self.upper
    }

    pub(crate) fn check(&self, index: usize) -> Result<(), Error> {
        let Self { start, lower, upper, .. } = *self;
        if !(start.is_finite() && lower <= start && start <= upper) {
            return Err(Error::Start { index, start, lower, upper });
        }
        if let Some(step) = self.step {
            spectra_core::Error::check_positive("the step of a derivative", step)?;
        }
        Ok(())
    }

    /// ∛ε of the value balances rounding against curvature in a central difference.
    pub(super) fn difference_step(&self, value: f64) -> f64 {
        let range = self.upper - self.lower;
        let typical = if self.start == 0.0 { range.min(1.0) } else { self.start.abs() };
        self.step.unwrap_or(6e-6 * value.abs().max(1e-3 * typical)).min(range / 4.0)
    }
}
