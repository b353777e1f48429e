//! ndarray's standard layout is ours, so each side sees the other as it is.

use alloc::borrow::Cow;
use alloc::vec::Vec;

use ndarray::{Array2, Array3, ArrayView, ArrayView2, ArrayView3, Dimension};

use crate::{Cube, CubeView, Matrix, MatrixCow, MatrixView, Real};

const SHAPE_FITS: &str = "a table holds a value for each row and column";

fn values_of<T: Real, D: Dimension>(array: ArrayView<'_, T, D>) -> Cow<'_, [T]> {
    match array.to_slice() {
        Some(values) => Cow::Borrowed(values),
        None => Cow::Owned(array.iter().copied().collect::<Vec<_>>()),
    }
}

/// Samples × channels.
///
/// ```
/// use spectra_core::MatrixCow;
///
/// let array = ndarray::array![[1.0_f32, 2.0, 3.0], [4.0, 5.0, 6.0]];
/// let table = MatrixCow::from(array.view());
/// assert!(!table.is_copy() && table.view().to_ndarray() == array);
/// assert!(MatrixCow::from(array.t()).is_copy());
/// ```
impl<'a, T: Real> From<ArrayView2<'a, T>> for MatrixCow<'a, T> {
    fn from(array: ArrayView2<'a, T>) -> Self {
        Self { columns: array.ncols(), values: values_of(array) }
    }
}

/// Rows × columns × channels. The table has the pixels row by row, for [`CubeView::new`].
impl<'a, T: Real> From<ArrayView3<'a, T>> for MatrixCow<'a, T> {
    fn from(array: ArrayView3<'a, T>) -> Self {
        Self { columns: array.dim().2, values: values_of(array) }
    }
}

impl<'a, T> MatrixView<'a, T> {
    /// The same rows and columns as an ndarray view. Nothing is copied.
    pub fn to_ndarray(self) -> ArrayView2<'a, T> {
        ArrayView2::from_shape((self.rows(), self.columns()), self.as_slice()).expect(SHAPE_FITS)
    }
}

impl<'a, T: Real> CubeView<'a, T> {
    /// Rows × columns × channels, as an ndarray view. Nothing is copied.
    pub fn to_ndarray(self) -> ArrayView3<'a, T> {
        let shape = (self.rows(), self.columns(), self.axis().len());
        ArrayView3::from_shape(shape, self.unfold().matrix().as_slice()).expect(SHAPE_FITS)
    }
}

impl<T: Real> Matrix<T> {
    /// Takes over an array's memory if it has the standard layout, and copies it if not.
    pub fn from_ndarray(array: Array2<T>) -> Self {
        let (rows, columns) = array.dim();
        if !array.is_standard_layout() || array.is_empty() {
            return Self::from_fn(rows, columns, |row, column| array[(row, column)]);
        }
        // An array that was sliced in place still owns what was cut off.
        let (mut values, skipped) = array.into_raw_vec_and_offset();
        values.drain(..skipped.unwrap_or(0));
        values.truncate(rows * columns);
        Self::new(values, columns).expect(SHAPE_FITS)
    }

    /// Hands the memory over to an array of the same rows and columns.
    pub fn into_ndarray(self) -> Array2<T> {
        Array2::from_shape_vec((self.rows(), self.columns()), self.into_vec()).expect(SHAPE_FITS)
    }
}

impl<T: Real> Cube<T> {
    /// Hands the memory over to an array of rows × columns × channels.
    pub fn into_ndarray(self) -> Array3<T> {
        let shape = (self.rows(), self.columns(), self.axis().len());
        let values = self.into_spectra().into_matrix().into_vec();
        Array3::from_shape_vec(shape, values).expect(SHAPE_FITS)
    }
}
