use super::prelude::*;

/// The standard normal variate: (y − ȳ)/s, with each spectrum's own mean ȳ and standard deviation
/// s. It removes offset and scale, and the result has no unit.
///
/// Source: Barnes, Dhanoa and Lister, Appl. Spectrosc. 43 (1989) 772; eq. 1 of Pazesh. As there,
/// s divides by n − 1. Text: `snv`.
///
/// ```
/// use spectra_preprocess::{Axis, Pipeline, Snv};
///
/// let plan = Pipeline::new().then(Snv).plan(&Axis::channels(3)?)?;
/// let mut output = [0.0; 3];
/// plan.apply(&[10.0, 12.0, 14.0], &mut output, &mut plan.scratch())?;
/// assert_eq!(output, [-1.0, 0.0, 1.0]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// A constant spectrum is [`Degenerate`](crate::SpectrumError::Degenerate).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Snv;

impl Parse for Snv {
    fn parse(_: &mut Arguments<'_>) -> Result<Self, String> {
        Ok(Self)
    }
}

impl Preprocessor for Snv {
    const NAME: &str = "snv";
    const NEEDS_ORDER: bool = false;
    const DIFFERENTIABLE: bool = true;

    fn effect(&self) -> Effect {
        Effect::Loses
    }

    fn plan<T: Real>(&self, axis: &Axis) -> Result<Operation<T>, Error> {
        Operation::staged(Kind::Snv, (axis, axis), &[])
    }
}
