use super::prelude::*;

/// Makes spectra from one instrument look like those of another: z = offset + F·y.
///
/// `spectra-calibration` fits the coefficients, and documents the methods. This step only applies
/// them, and has no text form.
///
/// ```
/// use spectra_core::Matrix;
/// use spectra_preprocess::{Axis, Pipeline, Spectrum, Transfer};
///
/// let axis = Axis::channels(2)?;
/// let offset = Spectrum::new(axis.clone(), [0.5, 0.5])?;
/// let gains = Transfer::banded(axis.clone(), offset, vec![0, 1], Matrix::new(vec![2.0, 3.0], 1)?);
/// assert_eq!(Pipeline::new().then(gains).apply(&Spectrum::new(axis, [1.0, 1.0])?)?.values(), [2.5, 3.5]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// Planning fails for spectra on another axis, or coefficients that do not fit the two axes.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Transfer {
    input_axis: Axis,
    offset: crate::Spectrum,
    matrix: Form,
}

#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(
    feature = "serde",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "snake_case")
)]
enum Form {
    Banded { starts: Vec<u32>, weights: Matrix },
    LowRank { estimators: Matrix, terms: Matrix },
}

impl Transfer {
    /// Output point i is `offset[i]` plus row i of `weights` on the input points from `starts[i]` on.
    /// The result is on the axis of `offset`.
    pub fn banded(
        input_axis: Axis,
        offset: crate::Spectrum,
        starts: Vec<u32>,
        weights: Matrix,
    ) -> Self {
        Self { input_axis, offset, matrix: Form::Banded { starts, weights } }
    }

    /// The result is `offset` + Σ (estimatorₖ·y)·termₖ, on the axis of `offset`. Both are given as rows.
    pub fn low_rank(
        input_axis: Axis,
        offset: crate::Spectrum,
        estimators: Matrix,
        terms: Matrix,
    ) -> Self {
        Self { input_axis, offset, matrix: Form::LowRank { estimators, terms } }
    }
}

impl Method for Transfer {
    const NAME: &str = "transfer";
    const NEEDS_ORDER: bool = false;

    fn parse(_: &mut Arguments<'_>) -> Result<Self, String> {
        Err("it is fitted to samples from two instruments, and cannot be written as text".into())
    }

    fn plan<T: Real>(&self, axis: &Axis) -> Result<Operation<T>, Error> {
        self.input_axis.view().check_same(axis.view())?;
        let (offset, output_axis) = (narrowed::<T>(self.offset.values()), self.offset.axis());
        let (input, mut output) = (alloc::vec![0.0; axis.len()], self.offset.values().to_vec());
        match self.matrix.clone() {
            Form::Banded { starts, weights } => {
                kernels::Banded::new(&starts, weights.view())?.apply(&input, &mut output)?;
                let weights = weights.view().cast::<T>();
                Ok(Operation::new(output_axis, move |input, output| {
                    kernels::Banded::new(&starts, weights.view())?.apply(input, output)?;
                    vector::add_scaled(output, T::one(), &offset);
                    Ok(())
                }))
            }
            Form::LowRank { estimators, mut terms } => {
                kernels::Removal::new(estimators.view(), terms.view())?
                    .subtract(&input, &mut output)?;
                vector::scale(terms.as_mut_slice(), -1.0);
                let (estimators, negated) =
                    (estimators.view().cast::<T>(), terms.view().cast::<T>());
                Ok(Operation::new(output_axis, move |input, output| {
                    output.copy_from_slice(&offset);
                    Ok(kernels::Removal::new(estimators.view(), negated.view())?
                        .subtract(input, output)?)
                }))
            }
        }
    }
}
