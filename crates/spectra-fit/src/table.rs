//! Scratch rows that vector kernels can run over with no ragged end.

use spectra_core::simd::MAX_F64_LANES;

/// Rows are padded to a multiple of this: two of the widest vectors.
const PADDING: usize = 2 * MAX_F64_LANES;

/// Rows of one length, each starting on a cache line.
#[derive(Clone, Debug, Default)]
pub(crate) struct Table {
    values: Vec<f64>,
    offset: usize,
    rows: usize,
    len: usize,
    stride: usize,
}

impl Table {
    /// Allocates only to grow. A new shape is filled with zeros; the same shape keeps its values.
    pub fn reshape(&mut self, rows: usize, len: usize) {
        if (rows, len) != (self.rows, self.len) {
            (self.rows, self.len, self.stride) = (rows, len, len.next_multiple_of(PADDING));
            refill(&mut self.values, rows * self.stride + MAX_F64_LANES, 0.0);
            self.offset = self.values.as_ptr().align_offset(64).min(MAX_F64_LANES);
        }
    }

    #[inline(always)]
    pub fn stride(&self) -> usize {
        self.stride
    }

    #[inline(always)]
    pub fn row(&self, index: usize) -> &[f64] {
        &self.padded(index)[..self.len]
    }

    #[inline(always)]
    pub fn row_mut(&mut self, index: usize) -> &mut [f64] {
        let len = self.len;
        &mut self.padded_mut(index)[..len]
    }

    #[inline(always)]
    pub fn padded(&self, index: usize) -> &[f64] {
        &self.all()[index * self.stride..][..self.stride]
    }

    #[inline(always)]
    pub fn padded_mut(&mut self, index: usize) -> &mut [f64] {
        let stride = self.stride;
        &mut self.all_mut()[index * stride..][..stride]
    }

    /// N padded rows, from `first` on.
    #[inline(always)]
    pub fn rows_mut<const N: usize>(&mut self, first: usize) -> [&mut [f64]; N] {
        let stride = self.stride;
        let mut rows = self.all_mut()[first * stride..][..N * stride].chunks_exact_mut(stride);
        std::array::from_fn(|_| rows.next().unwrap_or_default())
    }

    /// The padded rows before `index`, and that row.
    #[inline(always)]
    pub fn split(&mut self, index: usize) -> (&[f64], &mut [f64]) {
        let stride = self.stride;
        let (before, rest) = self.all_mut().split_at_mut(index * stride);
        (before, &mut rest[..stride])
    }

    #[inline(always)]
    pub fn all(&self) -> &[f64] {
        &self.values[self.offset..][..self.rows * self.stride]
    }

    #[inline(always)]
    pub fn all_mut(&mut self) -> &mut [f64] {
        &mut self.values[self.offset..][..self.rows * self.stride]
    }
}

/// Makes `values` hold `len` copies of `value`, allocating only to grow.
pub(crate) fn refill<T: Clone>(values: &mut Vec<T>, len: usize, value: T) {
    values.clear();
    values.resize(len, value);
}
