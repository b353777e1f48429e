use alloc::borrow::Cow;

use crate::{MatrixView, Real};

/// Another crate's array as a table with a spectrum in each row. It is borrowed if its spectra lie
/// one after another in memory, and copied if not.
///
/// Make one with `From`: of an `ndarray::ArrayView2` (samples × channels) or `ArrayView3` (rows ×
/// columns × channels), or of a reference to an nalgebra matrix or view. `&table` goes wherever a
/// [`MatrixView`] does.
#[derive(Clone, Debug, PartialEq)]
pub struct MatrixCow<'a, T: Real = f64> {
    pub(super) values: Cow<'a, [T]>,
    pub(super) columns: usize,
}

impl<T: Real> MatrixCow<'_, T> {
    /// Borrows the table.
    pub fn view(&self) -> MatrixView<'_, T> {
        match MatrixView::new(&self.values, self.columns) {
            Ok(table) => table,
            // The values are whole rows, so this cannot happen.
            Err(_) => MatrixView::from_row(&[]),
        }
    }

    /// All values, spectrum after spectrum, as [`SpectraView::new`](crate::SpectraView::new) takes them.
    pub fn as_slice(&self) -> &[T] {
        &self.values
    }

    /// Whether the layout made a copy necessary.
    pub fn is_copy(&self) -> bool {
        matches!(self.values, Cow::Owned(_))
    }
}

impl<'a, T: Real> From<&'a MatrixCow<'_, T>> for MatrixView<'a, T> {
    fn from(table: &'a MatrixCow<'_, T>) -> Self {
        table.view()
    }
}
