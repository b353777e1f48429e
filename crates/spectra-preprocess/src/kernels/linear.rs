use spectra_core::{Coefficient, Error, MatrixView, vector};

use crate::Real;

/// Spectra to take away, each in an amount that is a dot product with the input.
#[derive(Clone, Copy, Debug)]
pub struct Removal<'a, C> {
    estimators: MatrixView<'a, C>,
    terms: MatrixView<'a, C>,
}

impl<'a, T: Real, C: Coefficient<Value = T>> Removal<'a, C> {
    /// Borrows an estimator for each term, both as rows.
    ///
    /// # Errors
    /// [`Error::Length`] if their numbers differ.
    pub fn new(estimators: MatrixView<'a, C>, terms: MatrixView<'a, C>) -> Result<Self, Error> {
        Error::check_length("the estimators", terms.rows(), estimators.rows())?;
        Ok(Self { estimators, terms })
    }

    /// `output` −= Σ (estimatorₖ·`input`)·termₖ
    ///
    /// # Errors
    /// [`Error::Length`] if a slice does not fit the coefficients.
    pub fn subtract(&self, input: &[T], output: &mut [T]) -> Result<(), Error> {
        for (estimator, term) in self.estimators.iter_rows().zip(self.terms.iter_rows()) {
            Error::check_length("the spectrum", estimator.len(), input.len())?;
            Error::check_length("the output", term.len(), output.len())?;
            vector::add_scaled(output, -vector::dot_stored(input, estimator), term);
        }
        Ok(())
    }
}

/// Each output point as a weighted sum of some adjacent input points.
#[derive(Clone, Copy, Debug)]
pub struct Banded<'a, C> {
    starts: &'a [C],
    weights: MatrixView<'a, C>,
}

impl<'a, T: Real, C: Coefficient<Value = T>> Banded<'a, C> {
    /// Borrows, for each output point, the index of its first input point and a row of weights.
    ///
    /// # Errors
    /// [`Error::Length`] if their numbers differ.
    pub fn new(starts: &'a [C], weights: MatrixView<'a, C>) -> Result<Self, Error> {
        Error::check_length("the weights", starts.len(), weights.rows())?;
        Ok(Self { starts, weights })
    }

    /// Fills `output` from `input`.
    ///
    /// # Errors
    /// [`Error::Length`] if a slice does not fit the coefficients.
    pub fn apply(&self, input: &[T], output: &mut [T]) -> Result<(), Error> {
        Error::check_length("the output", self.starts.len(), output.len())?;
        for ((value, &start), weights) in
            output.iter_mut().zip(self.starts).zip(self.weights.iter_rows())
        {
            let start = start.get().to_usize().unwrap_or(usize::MAX);
            let end = start.saturating_add(weights.len());
            let points =
                input.get(start..end).ok_or(Error::length("the spectrum", end, input.len()))?;
            *value = points.iter().zip(weights).map(|(&point, &weight)| point * weight.get()).sum();
        }
        Ok(())
    }
}

/// Subtracts the line from `first` to `last`. `fractions` says how far along it each point lies, 0 to 1.
///
/// # Errors
/// [`Error::Length`] unless there is a fraction for each value.
pub fn subtract_line<T: Real>(
    values: &mut [T],
    fractions: &[impl Coefficient<Value = T>],
    first: T,
    last: T,
) -> Result<(), Error> {
    Error::check_length("the spectrum", fractions.len(), values.len())?;
    for (value, &fraction) in values.iter_mut().zip(fractions) {
        *value = (*value - first) - fraction.get() * (last - first);
    }
    Ok(())
}
