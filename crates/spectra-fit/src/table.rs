//! Scratch rows that vector kernels can run over with no ragged end.

use spectra_core::Real;
use spectra_core::simd::MAX_F64_LANES;

/// The bytes in a cache line, and in the widest vector.
const LINE: usize = MAX_F64_LANES * size_of::<f64>();

/// Rows of one length, each starting on a cache line and padded to a multiple of two.
#[derive(Clone, Debug, Default)]
pub(crate) struct Table<T = f64> {
    values: Vec<T>,
    offset: usize,
    rows: usize,
    len: usize,
    stride: usize,
}

impl<T: Real> Table<T> {
    /// Allocates only to grow. A new shape is filled with zeros; the same shape keeps its values.
    pub fn reshape(&mut self, rows: usize, len: usize) {
        if (rows, len) != (self.rows, self.len) {
            let line = LINE / size_of::<T>();
            self.rows = rows;
            self.len = len;
            self.stride = len.next_multiple_of(2 * line);
            refill(&mut self.values, rows * self.stride + line, T::zero());
            self.offset = self.values.as_ptr().align_offset(LINE).min(line);
        }
    }

    /// The same table in another precision. A row's padding repeats the last value of this one's.
    pub fn cast<U: Real>(&self) -> Table<U> {
        let mut table = Table::default();
        table.reshape(self.rows, self.len);
        for row in 0..self.rows {
            for (at, value) in table.padded_mut(row).iter_mut().enumerate() {
                *value = U::of(self.padded(row)[at.min(self.stride - 1)].widen());
            }
        }
        table
    }

    #[inline(always)]
    pub fn columns(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub fn stride(&self) -> usize {
        self.stride
    }

    #[inline(always)]
    pub fn row(&self, index: usize) -> &[T] {
        &self.padded(index)[..self.len]
    }

    #[inline(always)]
    pub fn row_mut(&mut self, index: usize) -> &mut [T] {
        let len = self.len;
        &mut self.padded_mut(index)[..len]
    }

    #[inline(always)]
    pub fn padded(&self, index: usize) -> &[T] {
        &self.all()[index * self.stride..][..self.stride]
    }

    #[inline(always)]
    pub fn padded_mut(&mut self, index: usize) -> &mut [T] {
        let stride = self.stride;
        &mut self.all_mut()[index * stride..][..stride]
    }

    /// N padded rows, from `first` on.
    #[inline(always)]
    pub fn rows_mut<const N: usize>(&mut self, first: usize) -> [&mut [T]; N] {
        let stride = self.stride;
        let mut rows = self.all_mut()[first * stride..][..N * stride].chunks_exact_mut(stride);
        std::array::from_fn(|_| rows.next().unwrap_or_default())
    }

    /// The padded rows before `index`, and that row.
    #[inline(always)]
    pub fn split(&mut self, index: usize) -> (&[T], &mut [T]) {
        let stride = self.stride;
        let (before, rest) = self.all_mut().split_at_mut(index * stride);
        (before, &mut rest[..stride])
    }

    #[inline(always)]
    pub fn all(&self) -> &[T] {
        &self.values[self.offset..][..self.rows * self.stride]
    }

    #[inline(always)]
    pub fn all_mut(&mut self) -> &mut [T] {
        &mut self.values[self.offset..][..self.rows * self.stride]
    }
}

/// Makes `values` hold `len` copies of `value`, allocating only to grow.
pub(crate) fn refill<T: Clone>(values: &mut Vec<T>, len: usize, value: T) {
    values.clear();
    values.resize(len, value);
}
