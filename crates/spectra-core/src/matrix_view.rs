use core::fmt;
use core::ops::{Index, Range};

#[cfg(feature = "alloc")]
use crate::AxisView;
use crate::Error;

/// A borrowed table of numbers, stored row after row.
///
/// Spectra or a cube that are converted to one, with `into`, take their axis along, so that a model
/// can keep and check it. Their `matrix` method gives the bare numbers. Views are equal if their
/// shapes and numbers are.
///
/// ```
/// let table = spectra_core::MatrixView::new(&[1.0, 2.0, 3.0, 4.0, 5.0, 6.0], 3)?;
/// assert_eq!((table.rows(), table.row(1)), (2, &[4.0, 5.0, 6.0][..]));
/// # Ok::<(), spectra_core::Error>(())
/// ```
pub struct MatrixView<'a, T = f64> {
    pub(crate) values: &'a [T],
    pub(crate) rows: usize,
    pub(crate) columns: usize,
    /// Firmware holds its coefficients in views, and has no room for this.
    #[cfg(feature = "alloc")]
    axis: Option<AxisView<'a>>,
}

impl<T: fmt::Debug> fmt::Debug for MatrixView<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("MatrixView")
            .field("values", &self.values)
            .field("rows", &self.rows)
            .field("columns", &self.columns)
            .finish()
    }
}

impl<T: PartialEq> PartialEq for MatrixView<'_, T> {
    fn eq(&self, other: &Self) -> bool {
        (self.rows, self.columns) == (other.rows, other.columns) && self.values == other.values
    }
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
        Ok(Self::bare(values, values.len() / columns.max(1), columns))
    }

    /// Borrows `values` as a single column.
    pub fn from_column(values: &'a [T]) -> Self {
        Self::bare(values, values.len(), 1)
    }

    /// Borrows `values` as a single row.
    pub fn from_row(values: &'a [T]) -> Self {
        Self::bare(values, 1, values.len())
    }

    /// `values` must hold `rows` × `columns`.
    #[inline(always)]
    pub(crate) fn bare(values: &'a [T], rows: usize, columns: usize) -> Self {
        Self {
            values,
            rows,
            columns,
            #[cfg(feature = "alloc")]
            axis: None,
        }
    }

    /// Says that the rows are spectra on this axis.
    ///
    /// ```
    /// use spectra_core::{AxisUnit, AxisView, MatrixView};
    ///
    /// let axis = AxisView::new(&[1100.0, 1200.0], AxisUnit::Nanometre)?;
    /// assert_eq!(MatrixView::from_row(&[0.4, 0.7]).with_axis(axis)?.axis(), Some(axis));
    /// # Ok::<(), spectra_core::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Length`] unless it has a point for each column.
    #[cfg(feature = "alloc")]
    pub fn with_axis(self, axis: impl Into<AxisView<'a>>) -> Result<Self, Error> {
        let axis = axis.into();
        Error::check_length("each spectrum", axis.len(), self.columns)?;
        Ok(self.on(axis))
    }

    /// `axis` must have a point for each column.
    #[cfg(feature = "alloc")]
    pub(crate) fn on(self, axis: AxisView<'a>) -> Self {
        Self { axis: Some(axis), ..self }
    }

    /// The axis of the columns, if the rows are spectra that came with one.
    #[cfg(feature = "alloc")]
    pub fn axis(self) -> Option<AxisView<'a>> {
        self.axis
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
        Self { values, rows: rows.len(), ..self }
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
