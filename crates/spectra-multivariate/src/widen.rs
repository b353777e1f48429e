use crate::kept_axis::KeptAxis;
use crate::{Error, Matrix, MatrixView};

/// An `f64` copy of `f32` spectra, with any axis that they had; see [`widen`].
#[derive(Clone, Debug, PartialEq)]
pub struct Widened {
    values: Matrix,
    axis: KeptAxis,
}

/// Makes `f32` spectra, a cube or a table ready for any method of this crate. Every value is
/// copied exactly, and the axis goes with them.
///
/// Methods that pass over the data many times work on `f64`, so the copy is made once and may serve
/// several of them. Those that are generic over [`Real`](crate::Real) need no copy.
///
/// ```
/// use spectra_multivariate::{Matrix, Mcr, widen};
///
/// let frame = Matrix::from_fn(6, 4, |i, j| ((i + 1) * (j + 1)) as f32);
/// let found = Mcr::new(1).fit(&widen(&frame)?)?;
/// assert!(found.lack_of_fit_pct() < 1e-6);
/// # Ok::<(), spectra_multivariate::Error>(())
/// ```
///
/// # Errors
/// [`CoreError::TooLarge`](crate::CoreError::TooLarge) if the copy does not fit in memory.
pub fn widen<'a>(spectra: impl Into<MatrixView<'a, f32>>) -> Result<Widened, Error> {
    let spectra = spectra.into();
    Ok(Widened { values: spectra.try_cast("a copy of the spectra")?, axis: KeptAxis::of(spectra) })
}

impl<'a> From<&'a Widened> for MatrixView<'a> {
    fn from(widened: &'a Widened) -> Self {
        widened.axis.on(widened.values.view())
    }
}
