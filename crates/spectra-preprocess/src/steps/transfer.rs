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

impl Parse for Transfer {
    fn parse(_: &mut Arguments<'_>) -> Result<Self, String> {
        Err("it is fitted to samples from two instruments, and cannot be written as text".into())
    }
}

impl Preprocessor for Transfer {
    const NAME: &str = "transfer";
    const NEEDS_ORDER: bool = false;
    const DIFFERENTIABLE: bool = true;

    fn plan<T: Real>(&self, axis: &Axis) -> Result<Operation<T>, Error> {
        self.input_axis.view().check_same(axis.view())?;
        let axes = (axis, self.offset.axis());
        let offsets = self.offset.values();
        match &self.matrix {
            Form::Banded { starts, weights } => {
                let starts: Vec<usize> = starts.iter().map(|&start| start as usize).collect();
                super::resample::banded(axes, &starts, weights, offsets)
            }
            Form::LowRank { estimators, terms } => {
                Error::check_length("the estimators", terms.rows(), estimators.rows())?;
                let negated: Vec<f64> = terms.as_slice().iter().map(|term| -term).collect();
                Operation::staged(
                    Kind::LowRank { terms: terms.rows() },
                    axes,
                    &[estimators.as_slice(), &negated, offsets],
                )
            }
        }
    }
}
