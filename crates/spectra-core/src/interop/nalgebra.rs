//! nalgebra stores columns contiguously and we store rows, so each side sees the other transposed.

use nalgebra::{DMatrixView, Dim, Dyn, IsContiguous, Matrix, RawStorage, Scalar};

use crate::MatrixView;
#[cfg(feature = "alloc")]
use {
    crate::{MatrixCow, Real},
    alloc::borrow::Cow,
};

impl<'a, T: Scalar> MatrixView<'a, T> {
    /// The same rows and columns as an nalgebra view. Nothing is copied.
    pub fn to_nalgebra(self) -> DMatrixView<'a, T, Dyn, Dyn> {
        DMatrixView::from_slice_with_strides(self.values, self.rows, self.columns, self.columns, 1)
    }

    /// Borrows an nalgebra matrix that holds a spectrum in each **column**, which becomes a row
    /// here. Nothing is copied.
    pub fn from_nalgebra_columns<R: Dim, C: Dim, S>(matrix: &'a Matrix<T, R, C, S>) -> Self
    where
        S: RawStorage<T, R, C> + IsContiguous,
    {
        Self::bare(matrix.as_slice(), matrix.ncols(), matrix.nrows())
    }
}

/// Any matrix or view with a spectrum in each **row**. nalgebra's own matrices are then copied. A
/// view whose rows lie one after another, as [`MatrixView::to_nalgebra`] gives, is not.
#[cfg(feature = "alloc")]
impl<'a, T: Real, R: Dim, C: Dim, S: RawStorage<T, R, C>> From<&'a Matrix<T, R, C, S>>
    for MatrixCow<'a, T>
{
    fn from(matrix: &'a Matrix<T, R, C, S>) -> Self {
        Self::from_strided(matrix, matrix.shape(), matrix.strides(), |row, column| {
            matrix[(row, column)]
        })
    }
}

#[cfg(feature = "alloc")]
impl<'a, T: Real> MatrixCow<'a, T> {
    /// Any nalgebra matrix or view with a spectrum in each **column**, which becomes a row here.
    /// A matrix, or a run of its whole columns, is not copied.
    pub fn from_nalgebra_columns<R: Dim, C: Dim, S: RawStorage<T, R, C>>(
        matrix: &'a Matrix<T, R, C, S>,
    ) -> Self {
        let (channels, samples) = matrix.shape();
        let (between_channels, between_samples) = matrix.strides();
        let strides = (between_samples, between_channels);
        Self::from_strided(matrix, (samples, channels), strides, |sample, channel| {
            matrix[(channel, sample)]
        })
    }

    /// `matrix` has this shape and these strides, perhaps both transposed.
    #[expect(unsafe_code, reason = "nalgebra has no safe slice of a view with run-time strides")]
    fn from_strided<R: Dim, C: Dim, S: RawStorage<T, R, C>>(
        matrix: &'a Matrix<T, R, C, S>,
        (rows, columns): (usize, usize),
        (between_rows, between_columns): (usize, usize),
        value: impl Fn(usize, usize) -> T,
    ) -> Self {
        let rows_abut = rows == 1 || between_rows == columns;
        let columns_abut = columns == 1 || between_columns == 1;
        let values = if rows_abut && columns_abut && !matrix.is_empty() {
            // SAFETY: with these strides, the elements of `matrix` are exactly the `rows * columns`
            // values from its first on, and `matrix` is borrowed for as long as the slice is.
            Cow::Borrowed(unsafe { core::slice::from_raw_parts(matrix.as_ptr(), rows * columns) })
        } else {
            Cow::Owned(crate::Matrix::from_fn(rows, columns, value).into_vec())
        };
        Self { values, columns }
    }
}
