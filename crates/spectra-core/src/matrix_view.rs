use core::ops::{Index, Range};

use crate::Error;

/// A borrowed table of numbers, stored row after row.
///
/// ```
/// let table = spectra_core::MatrixView::new(&[1.0, 2.0, 3.0, 4.0, 5.0, 6.0], 3)?;
/// assert_eq!((table.rows(), table.row(1)), (2, &[4.0, 5.0, 6.0][..]));
/// # Ok::<(), spectra_core::Error>(())
/// ```
#[derive(Debug, PartialEq)]
pub struct MatrixView<'a, T = f64> {
    pub(crate) values: &'a [T],
    pub(crate) rows: usize,
    pub(crate) columns: usize,
}

impl<T> Clone for MatrixView<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for MatrixView<'_, T> {}

impl<'a, T> MatrixView<'a, T> {
    /// Borrows `values` as rows of `columns` values.
    ///
    /// # Errors
    /// [`Error::Ragged`] if they do not divide into such rows.
    pub fn new(values: &'a [T], columns: usize) -> Result<Self, Error> {
        if !values.len().is_multiple_of(columns) {
            return Err(Error::Ragged { len: values.len(), columns });
        }
        Ok(Self { values, rows: values.len() / columns.max(1), columns })
    }

    /// Borrows `values` as a single column.
    pub fn from_column(values: &'a [T]) -> Self {
        Self { values, rows: values.len(), columns: 1 }
    }

    /// Borrows `values` as a single row.
    pub fn from_row(values: &'a [T]) -> Self {
        Self { values, rows: 1, columns: values.len() }
    }

    /// The number of rows.
    pub fn rows(self) -> usize {
        self.rows
    }

    /// The number of columns.
    pub fn columns(self) -> usize {
        self.columns
    }

    /// All values, row after row.
    pub fn as_slice(self) -> &'a [T] {
        self.values
    }

    /// One row.
    ///
    /// # Panics
    /// Like a slice, if `index` is past the end.
    #[inline]
    pub fn row(self, index: usize) -> &'a [T] {
        &self.values[index * self.columns..][..self.columns]
    }

    /// Some adjacent rows.
    ///
    /// # Panics
    /// Like a slice, if `rows` is past the end.
    pub fn slice_rows(self, rows: Range<usize>) -> Self {
        let values = &self.values[rows.start * self.columns..rows.end * self.columns];
        Self { values, rows: rows.len(), columns: self.columns }
    }

    /// The rows in order.
    pub fn iter_rows(self) -> impl ExactSizeIterator<Item = &'a [T]> + DoubleEndedIterator + Clone {
        (0..self.rows).map(move |index| self.row(index))
    }

    /// One column's values, from the top.
    ///
    /// # Panics
    /// Like a slice, if `index` is past the end.
    pub fn column(self, index: usize) -> impl ExactSizeIterator<Item = T> + Clone + 'a
    where
        T: Copy,
    {
        self.iter_rows().map(move |row| row[index])
    }
}

/// Indexed by (row, column).
impl<T> Index<(usize, usize)> for MatrixView<'_, T> {
    type Output = T;

    #[inline]
    fn index(&self, (row, column): (usize, usize)) -> &T {
        &self.row(row)[column]
    }
}
