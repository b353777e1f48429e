//! nalgebra stores columns contiguously and we store rows, so each side sees the other transposed.

use nalgebra::{DMatrixView, Dim, Dyn, IsContiguous, Matrix, RawStorage, Scalar};

use crate::MatrixView;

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
        Self { values: matrix.as_slice(), rows: matrix.ncols(), columns: matrix.nrows() }
    }
}
