use spectra_core::{Coefficient, Error, vector};

use super::{Removal, reciprocal};
use crate::{Real, SpectrumError};

/// The standard normal variate, which is always finite.
///
/// # Errors
/// [`SpectrumError::Degenerate`] for a constant spectrum; a wrong length.
#[inline]
pub fn snv<T: Real>(input: &[T], output: &mut [T]) -> Result<(), SpectrumError> {
    Error::check_length("the output", input.len(), output.len())?;
    let (mean, squares) = vector::mean_and_squares(input);
    let degrees = T::of(input.len().saturating_sub(1).max(1) as f64);
    let sd = (squares / degrees).sqrt();
    let factor = reciprocal("snv", "standard deviation", sd, mean)?;
    vector::shift_and_scale_from(output, input, mean, factor);
    Ok(())
}

/// MSC and EMSC: estimates a spectrum's scale and unwanted terms, and undoes them.
#[derive(Clone, Copy, Debug)]
pub struct ScatterModel<'a, C> {
    scale_estimator: &'a [C],
    unwanted: Removal<'a, C>,
}

impl<'a, T: Real, C: Coefficient<Value = T>> ScatterModel<'a, C> {
    /// Borrows coefficients. The dot product of `scale_estimator` with a spectrum is the
    /// least-squares coefficient of the reference.
    pub fn new(scale_estimator: &'a [C], unwanted: Removal<'a, C>) -> Self {
        Self { scale_estimator, unwanted }
    }

    /// Corrects `input` into `output`.
    ///
    /// # Errors
    /// [`SpectrumError::Degenerate`] if the spectrum holds nothing of the reference; a wrong length.
    pub fn apply(&self, input: &[T], output: &mut [T]) -> Result<(), SpectrumError> {
        Error::check_length("the spectrum", self.scale_estimator.len(), input.len())?;
        Error::check_length("the output", input.len(), output.len())?;
        let scale = vector::dot_stored(input, self.scale_estimator);
        let largest_possible =
            vector::squares_stored(self.scale_estimator).sqrt() * vector::norm(input);
        let factor =
            reciprocal("scatter correction", "share of the reference", scale, largest_possible)?;
        output.copy_from_slice(input);
        self.unwanted.subtract(input, output)?;
        vector::scale(output, factor);
        Ok(())
    }
}
