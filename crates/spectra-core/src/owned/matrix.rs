use alloc::vec::Vec;
use core::ops::{Index, IndexMut};

use super::memory;
use crate::{Error, MatrixView, Real, vector};

/// A table of numbers, stored row after row.
///
/// ```
/// let table = spectra_core::Matrix::from_rows([[1.0, 2.0], [3.0, 6.0]])?;
/// assert_eq!(table[(1, 0)], 3.0);
/// assert_eq!(table.view().column_means(), [2.0, 4.0]);
/// # Ok::<(), spectra_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(try_from = "Stored<T>"))]
pub struct Matrix<T: Real = f64> {
    rows: usize,
    columns: usize,
    values: Vec<T>,
}

impl<T: Real> Matrix<T> {
    /// Takes `values` as rows of `columns` values.
    ///
    /// # Errors
    /// [`Error::Ragged`] if they do not divide into such rows.
    pub fn new(values: Vec<T>, columns: usize) -> Result<Self, Error> {
        let rows = MatrixView::new(&values, columns)?.rows();
        Ok(Self { rows, columns, values })
    }

    /// A table of zeros.
    pub fn zeros(rows: usize, columns: usize) -> Self {
        Self { rows, columns, values: memory::zeros(rows.saturating_mul(columns)) }
    }

    /// A table of zeros whose size comes from data or settings. `what` names it in the error.
    ///
    /// # Errors
    /// [`Error::TooLarge`], where [`zeros`](Self::zeros) would abort.
    pub fn try_zeros(what: &'static str, rows: usize, columns: usize) -> Result<Self, Error> {
        Error::check_memory(what, rows.saturating_mul(columns).saturating_mul(size_of::<T>()))?;
        Ok(Self::zeros(rows, columns))
    }

    /// A table that holds `value(row, column)`, which is called row by row.
    pub fn from_fn(rows: usize, columns: usize, mut value: impl FnMut(usize, usize) -> T) -> Self {
        let mut matrix = Self::zeros(rows, columns);
        for (row, cells) in matrix.iter_rows_mut().enumerate() {
            for (column, cell) in cells.iter_mut().enumerate() {
                *cell = value(row, column);
            }
        }
        matrix
    }

    /// Copies rows.
    ///
    /// # Errors
    /// [`Error::Length`] if they differ in length.
    pub fn from_rows<R: AsRef<[T]>>(rows: impl IntoIterator<Item = R>) -> Result<Self, Error> {
        let mut matrix = Self::zeros(0, 0);
        for row in rows {
            let row = row.as_ref();
            if matrix.rows == 0 {
                matrix.columns = row.len();
            }
            Error::check_length("a row", matrix.columns, row.len())?;
            matrix.values.extend_from_slice(row);
            matrix.rows += 1;
        }
        Ok(matrix)
    }

    /// Borrows the table.
    pub fn view(&self) -> MatrixView<'_, T> {
        MatrixView::bare(&self.values, self.rows, self.columns)
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The number of columns.
    pub fn columns(&self) -> usize {
        self.columns
    }

    /// One row; see [`MatrixView::row`].
    #[inline]
    pub fn row(&self, index: usize) -> &[T] {
        self.view().row(index)
    }

    /// One row, to change.
    ///
    /// # Panics
    /// Like a slice, if `index` is past the end.
    #[inline]
    pub fn row_mut(&mut self, index: usize) -> &mut [T] {
        &mut self.values[index * self.columns..][..self.columns]
    }

    /// The rows in order.
    pub fn iter_rows(&self) -> impl ExactSizeIterator<Item = &[T]> + DoubleEndedIterator + Clone {
        self.view().iter_rows()
    }

    /// The rows in order, to change.
    pub fn iter_rows_mut(&mut self) -> impl ExactSizeIterator<Item = &mut [T]> {
        self.values.chunks_exact_mut(self.columns.max(1))
    }

    /// All values, row after row.
    pub fn as_slice(&self) -> &[T] {
        &self.values
    }

    /// All values, to change.
    pub fn as_mut_slice(&mut self) -> &mut [T] {
        &mut self.values
    }

    /// Gives up the values, row after row.
    pub fn into_vec(self) -> Vec<T> {
        self.values
    }
}

/// Copies that need a heap.
impl<T: Real> MatrixView<'_, T> {
    /// An owned copy, as `f32` or `f64`.
    pub fn cast<U: Real>(self) -> Matrix<U> {
        let mut matrix = Matrix::zeros(self.rows, self.columns);
        for (copy, value) in matrix.values.iter_mut().zip(self.values) {
            *copy = U::of(value.widen());
        }
        matrix
    }

    /// As [`cast`](Self::cast), for a table whose size comes from data. `what` names it in the error.
    ///
    /// # Errors
    /// [`Error::TooLarge`], where `cast` would abort.
    pub fn try_cast<U: Real>(self, what: &'static str) -> Result<Matrix<U>, Error> {
        Error::check_memory(what, self.values.len().saturating_mul(size_of::<U>()))?;
        Ok(self.cast())
    }

    /// A copy with rows and columns exchanged.
    pub fn transposed(self) -> Matrix<T> {
        Matrix::from_fn(self.columns, self.rows, |row, column| self[(column, row)])
    }

    /// A copy of these rows, in this order.
    ///
    /// # Errors
    /// [`Error::Index`] for a row past the end.
    pub fn select_rows(self, rows: &[usize]) -> Result<Matrix<T>, Error> {
        let mut matrix = Matrix::zeros(rows.len(), self.columns);
        for (copy, &row) in matrix.iter_rows_mut().zip(rows) {
            Error::check_index("row", row, self.rows)?;
            copy.copy_from_slice(self.row(row));
        }
        Ok(matrix)
    }

    /// The mean of each column; NaN if there are no rows.
    pub fn column_means(self) -> Vec<T> {
        // Summing in blocks keeps the digits of an `f32` over many rows.
        let mut totals = alloc::vec![0.0; self.columns];
        let mut block_totals = alloc::vec![T::zero(); self.columns];
        for block in crate::parallel::blocks(self.rows, 64) {
            block_totals.fill(T::zero());
            for row in self.slice_rows(block).iter_rows() {
                vector::add_scaled(&mut block_totals, T::one(), row);
            }
            for (total, part) in totals.iter_mut().zip(&block_totals) {
                *total += part.widen();
            }
        }
        totals.iter().map(|total| T::of(total / self.rows as f64)).collect()
    }
}

impl<'a, T: Real> From<&'a Matrix<T>> for MatrixView<'a, T> {
    fn from(matrix: &'a Matrix<T>) -> Self {
        matrix.view()
    }
}

/// Indexed by (row, column).
impl<T: Real> Index<(usize, usize)> for Matrix<T> {
    type Output = T;

    #[inline]
    fn index(&self, (row, column): (usize, usize)) -> &T {
        &self.row(row)[column]
    }
}

impl<T: Real> IndexMut<(usize, usize)> for Matrix<T> {
    #[inline]
    fn index_mut(&mut self, (row, column): (usize, usize)) -> &mut T {
        &mut self.row_mut(row)[column]
    }
}

#[cfg(feature = "serde")]
#[derive(serde::Deserialize)]
struct Stored<T> {
    rows: usize,
    columns: usize,
    values: Vec<T>,
}

#[cfg(feature = "serde")]
impl<T: Real> TryFrom<Stored<T>> for Matrix<T> {
    type Error = Error;

    fn try_from(Stored { rows, columns, values }: Stored<T>) -> Result<Self, Error> {
        Error::check_length("the matrix", rows.saturating_mul(columns), values.len())?;
        Ok(Self { rows, columns, values })
    }
}
