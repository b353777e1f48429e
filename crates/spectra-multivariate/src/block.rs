//! X·r and Xᵀt for a few vectors, a block of rows at a time: the hot loops of PLS and MCR-ALS.
//!
//! A general matrix product would repack X for each of the two. Here the block stays in cache for
//! both, and is read in place.

use std::ops::Range;

use spectra_core::parallel;
use spectra_core::simd::{Kernel, Lanes, Vector, dispatch, prefetch};

use crate::{Matrix, MatrixView};

/// Rows that stay in cache between the two products.
pub(crate) const BLOCK: usize = 18;
/// A tile of 4 × 3 totals, with its inputs, just fits 16 registers.
const VECTORS: usize = 4;
const ROWS: usize = 3;
/// Columns of a tile's directions that stay in the nearest cache while the rows pass.
const SPAN: usize = 512;

pub(crate) struct Block<'a> {
    rows: MatrixView<'a>,
    /// The next block, which is fetched from memory meanwhile.
    coming: &'a [f64],
}

impl<'a> Block<'a> {
    /// Up to [`BLOCK`] of these rows.
    pub fn first_of(spectra: MatrixView<'a>, rows: Range<usize>) -> Self {
        let [middle, end] = [1, 2].map(|blocks| rows.end.min(rows.start + blocks * BLOCK));
        let coming = spectra.slice_rows(middle..end).as_slice();
        Self { rows: spectra.slice_rows(rows.start..middle), coming }
    }

    pub fn rows(&self) -> usize {
        self.rows.rows()
    }

    /// scores(k, `first` + i) += rowᵢ·directionₖ
    pub fn add_scores(&self, directions: &[&[f64]], scores: &mut Matrix, first: usize) {
        dispatch(Scoring { rows: self.rows, directions, scores, first });
    }

    /// sumsₖ += Σᵢ weights(k, `first` + i)·rowᵢ
    pub fn add_sums(&self, weights: MatrixView<'_>, first: usize, sums: &mut Matrix) {
        dispatch(Summing { rows: self.rows, coming: self.coming, weights, first, sums });
    }
}

/// Calls `$tile::<N>` on the vectors, at most [`VECTORS`] at a time.
macro_rules! in_tiles {
    ($count:expr, $this:ident.$tile:ident($lanes:expr)) => {
        for first in (0..$count).step_by(VECTORS) {
            match $count - first {
                1 => $this.$tile::<_, 1>($lanes, first),
                2 => $this.$tile::<_, 2>($lanes, first),
                3 => $this.$tile::<_, 3>($lanes, first),
                _ => $this.$tile::<_, VECTORS>($lanes, first),
            }
        }
    };
}

struct Scoring<'a> {
    rows: MatrixView<'a>,
    directions: &'a [&'a [f64]],
    scores: &'a mut Matrix,
    first: usize,
}

impl Scoring<'_> {
    #[inline(always)]
    fn tile<L: Lanes<f64>, const N: usize>(&mut self, lanes: L, first_vector: usize) {
        let count = self.rows.rows();
        let len = self.rows.columns();
        let directions: [&[f64]; N] =
            std::array::from_fn(|k| &self.directions[first_vector + k][..len]);
        let whole = len - len % L::WIDTH;
        let span = whole.div_ceil(whole.div_ceil(SPAN).max(1)).next_multiple_of(L::WIDTH);
        for columns in parallel::blocks(whole.max(1), span) {
            let rest = if columns.start == 0 { whole..len } else { 0..0 };
            for top in (0..count).step_by(ROWS) {
                // A short last tile repeats its last row.
                let rows = std::array::from_fn(|i| &self.rows.row((top + i).min(count - 1))[..len]);
                let most = dots(lanes, rows, directions, columns.start..columns.end.min(whole));
                let rest = dots(lanes.single(), rows, directions, rest.clone());
                for k in 0..N {
                    let scores = &mut self.scores.row_mut(first_vector + k)[self.first + top..];
                    for (i, score) in scores.iter_mut().enumerate().take(ROWS.min(count - top)) {
                        *score += most[k][i] + rest[k][i];
                    }
                }
            }
        }
    }
}

#[inline(always)]
fn dots<L: Lanes<f64>, const N: usize>(
    lanes: L,
    rows: [&[f64]; ROWS],
    directions: [&[f64]; N],
    span: Range<usize>,
) -> [[f64; ROWS]; N] {
    let mut totals = [[lanes.splat(0.0); ROWS]; N];
    let rows = rows.map(|row| &row[span.clone()]);
    let directions = directions.map(|it| &it[span.clone()]);
    for at in (0..span.len() / L::WIDTH).map(|step| step * L::WIDTH) {
        let mut x = [lanes.splat(0.0); ROWS];
        for i in 0..ROWS {
            x[i] = lanes.load(&rows[i][at..at + L::WIDTH]);
        }
        for k in 0..N {
            let direction = lanes.load(&directions[k][at..at + L::WIDTH]);
            for i in 0..ROWS {
                totals[k][i] = x[i].mul_add(direction, totals[k][i]);
            }
        }
    }
    let mut sums = [[0.0; ROWS]; N];
    for k in 0..N {
        for i in 0..ROWS {
            sums[k][i] = totals[k][i].sum();
        }
    }
    sums
}

impl Kernel<f64> for Scoring<'_> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes<f64>>(mut self, lanes: L) {
        in_tiles!(self.directions.len(), self.tile(lanes));
    }
}

struct Summing<'a> {
    rows: MatrixView<'a>,
    coming: &'a [f64],
    weights: MatrixView<'a>,
    first: usize,
    sums: &'a mut Matrix,
}

impl Summing<'_> {
    #[inline(always)]
    fn tile<L: Lanes<f64>, const N: usize>(&mut self, lanes: L, first_vector: usize) {
        let mut weights = [[0.0; N]; BLOCK];
        for (row, weights) in weights.iter_mut().enumerate().take(self.rows.rows()) {
            *weights = std::array::from_fn(|k| self.weights[(first_vector + k, self.first + row)]);
        }
        let at = self.columns::<_, N, 3>(lanes, &weights, first_vector, 0);
        let at = self.columns::<_, N, 1>(lanes, &weights, first_vector, at);
        self.columns::<_, N, 1>(lanes.single(), &weights, first_vector, at);
    }

    /// Works from column `at` on, `V` vectors at a time, and returns where it stopped.
    #[inline(always)]
    fn columns<L: Lanes<f64>, const N: usize, const V: usize>(
        &mut self,
        lanes: L,
        weights: &[[f64; N]; BLOCK],
        first_vector: usize,
        mut at: usize,
    ) -> usize {
        let len = self.rows.columns();
        let width = V * L::WIDTH;
        let share = (BLOCK * width).div_ceil(self.weights.rows().div_ceil(VECTORS));
        let values = self.rows.as_slice();
        let weights = &weights[..self.rows.rows()];
        let sums = &mut self.sums.as_mut_slice()[first_vector * len..][..N * len];
        while at + width <= len {
            let (soon, later) = self.coming.split_at(share.min(self.coming.len()));
            prefetch(soon);
            self.coming = later;

            let mut totals = [[lanes.splat(0.0); V]; N];
            for k in 0..N {
                let sums = &sums[k * len + at..][..width];
                for v in 0..V {
                    totals[k][v] = lanes.load(&sums[v * L::WIDTH..]);
                }
            }
            for (row, weights) in values.chunks_exact(len).zip(weights) {
                add_weighted(lanes, &mut totals, weights, &row[at..at + width]);
            }
            for (k, totals) in totals.iter().enumerate() {
                let sums = &mut sums[k * len + at..][..width];
                for (sum, total) in sums.chunks_exact_mut(L::WIDTH).zip(totals) {
                    total.store(sum);
                }
            }
            at += width;
        }
        at
    }
}

/// totalsₖ += weightsₖ·row, over the first `V` vectors of the row.
#[inline(always)]
pub(crate) fn add_weighted<L: Lanes<f64>, const N: usize, const V: usize>(
    lanes: L,
    totals: &mut [[L::Vector; V]; N],
    weights: &[f64],
    row: &[f64],
) {
    let mut x = [lanes.splat(0.0); V];
    for v in 0..V {
        x[v] = lanes.load(&row[v * L::WIDTH..]);
    }
    for k in 0..N {
        for v in 0..V {
            totals[k][v] = x[v].mul_add(lanes.splat(weights[k]), totals[k][v]);
        }
    }
}

impl Kernel<f64> for Summing<'_> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes<f64>>(mut self, lanes: L) {
        in_tiles!(self.weights.rows(), self.tile(lanes));
    }
}
