//! The hot loop of PLS: t = X·r and Xᵀt for several fits, in one pass over the spectra.
//!
//! A general matrix product would repack X twice for each component. Here a few rows stay in
//! cache for both products, and are read in place.

use std::ops::Range;

use spectra_core::simd::{Kernel, Lanes, Vector, dispatch};
use spectra_core::{parallel, vector};

use crate::{Matrix, MatrixView};

/// Rows that stay in cache between the two products.
const BLOCK: usize = 24;
/// A tile of 4 × 3 totals, with its inputs, just fits 16 registers.
const FITS: usize = 4;
const ROWS: usize = 3;
/// Columns of a tile's directions that stay in the nearest cache while the rows pass.
const SPAN: usize = 512;

/// One fit's part in a pass: t = (X·direction − offset)·included.
pub(super) struct Pass<'a> {
    pub direction: Vec<f64>,
    pub offset: f64,
    pub included: &'a [f64],
}

/// The scores (passes × rows) and the sums of the rows weighted by them (passes × channels).
pub(super) fn sweep(spectra: MatrixView<'_>, passes: &[&Pass<'_>]) -> (Matrix, Matrix) {
    let parts = parallel::map(tasks(spectra), |task| {
        let mut scores = Matrix::zeros(passes.len(), task.len());
        let mut sums = Matrix::zeros(passes.len(), spectra.columns());
        let own = spectra.slice_rows(task.clone());
        for block in parallel::blocks(task.len(), BLOCK) {
            let rows = own.slice_rows(block.clone());
            dispatch(Scoring { rows, passes, scores: &mut scores, first: block.start });
            for (pass, scores) in passes.iter().zip(scores.iter_rows_mut()) {
                for row in block.clone() {
                    scores[row] = (scores[row] - pass.offset) * pass.included[task.start + row];
                }
            }
            dispatch(Summing { rows, weights: scores.view(), first: block.start, sums: &mut sums });
        }
        (task, scores, sums)
    });

    let mut all_scores = Matrix::zeros(passes.len(), spectra.rows());
    for (task, scores, _) in &parts {
        for (all, part) in all_scores.iter_rows_mut().zip(scores.iter_rows()) {
            all[task.clone()].copy_from_slice(part);
        }
    }
    (all_scores, total(parts.into_iter().map(|part| part.2)))
}

/// `weights`·`spectra`. A row with weight 0 has no effect at all, not even on rounding.
pub(super) fn weighted_sums(spectra: MatrixView<'_>, weights: MatrixView<'_>) -> Matrix {
    total(parallel::map(tasks(spectra), |task| {
        let mut sums = Matrix::zeros(weights.rows(), spectra.columns());
        for first in task.clone().step_by(BLOCK) {
            let rows = spectra.slice_rows(first..task.end.min(first + BLOCK));
            dispatch(Summing { rows, weights, first, sums: &mut sums });
        }
        sums
    }))
}

fn tasks(spectra: MatrixView<'_>) -> impl Iterator<Item = Range<usize>> {
    const MOST_TASKS: usize = 32;
    let least = ((1 << 17) / spectra.columns()).max(10 * BLOCK);
    parallel::blocks(
        spectra.rows(),
        spectra.rows().div_ceil(MOST_TASKS).max(least).next_multiple_of(BLOCK),
    )
}

fn total(parts: impl IntoIterator<Item = Matrix>) -> Matrix {
    let add = |mut total: Matrix, part: Matrix| {
        vector::add_scaled(total.as_mut_slice(), 1.0, part.as_slice());
        total
    };
    parts.into_iter().reduce(add).unwrap_or_else(|| Matrix::zeros(0, 0))
}

/// Calls `$tile::<N>` on the fits, at most [`FITS`] at a time.
macro_rules! in_tiles {
    ($count:expr, $this:ident.$tile:ident($lanes:expr)) => {
        for first in (0..$count).step_by(FITS) {
            match $count - first {
                1 => $this.$tile::<_, 1>($lanes, first),
                2 => $this.$tile::<_, 2>($lanes, first),
                3 => $this.$tile::<_, 3>($lanes, first),
                _ => $this.$tile::<_, FITS>($lanes, first),
            }
        }
    };
}

/// scores[fit, first + row] = rows[row]·direction[fit]
struct Scoring<'a> {
    rows: MatrixView<'a>,
    passes: &'a [&'a Pass<'a>],
    scores: &'a mut Matrix,
    first: usize,
}

impl Scoring<'_> {
    #[inline(always)]
    fn tile<L: Lanes<f64>, const N: usize>(&mut self, lanes: L, first_fit: usize) {
        let (count, len) = (self.rows.rows(), self.rows.columns());
        let directions: [&[f64]; N] =
            std::array::from_fn(|k| &self.passes[first_fit + k].direction[..len]);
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
                    let scores = &mut self.scores.row_mut(first_fit + k)[self.first + top..];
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
    let (rows, directions) =
        (rows.map(|row| &row[span.clone()]), directions.map(|it| &it[span.clone()]));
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
        in_tiles!(self.passes.len(), self.tile(lanes));
    }
}

/// sums[fit] += Σ weights[fit, first + row]·rows[row]
struct Summing<'a> {
    rows: MatrixView<'a>,
    weights: MatrixView<'a>,
    first: usize,
    sums: &'a mut Matrix,
}

impl Summing<'_> {
    #[inline(always)]
    fn tile<L: Lanes<f64>, const N: usize>(&mut self, lanes: L, first_fit: usize) {
        let mut weights = [[0.0; N]; BLOCK];
        for (row, weights) in weights.iter_mut().enumerate().take(self.rows.rows()) {
            *weights = std::array::from_fn(|k| self.weights[(first_fit + k, self.first + row)]);
        }
        let at = self.columns::<_, N, 3>(lanes, &weights, first_fit, 0);
        let at = self.columns::<_, N, 1>(lanes, &weights, first_fit, at);
        self.columns::<_, N, 1>(lanes.single(), &weights, first_fit, at);
    }

    /// Works from column `at` on, `V` vectors at a time, and returns where it stopped.
    #[inline(always)]
    fn columns<L: Lanes<f64>, const N: usize, const V: usize>(
        &mut self,
        lanes: L,
        weights: &[[f64; N]; BLOCK],
        first_fit: usize,
        mut at: usize,
    ) -> usize {
        let (len, width) = (self.rows.columns(), V * L::WIDTH);
        while at + width <= len {
            let mut totals = [[lanes.splat(0.0); V]; N];
            for (row, weights) in self.rows.as_slice().chunks_exact(len).zip(weights) {
                let row = &row[at..at + width];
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
            for (k, totals) in totals.iter().enumerate() {
                let sums = &mut self.sums.row_mut(first_fit + k)[at..at + width];
                for (sum, &total) in sums.chunks_exact_mut(L::WIDTH).zip(totals) {
                    (lanes.load(sum) + total).store(sum);
                }
            }
            at += width;
        }
        at
    }
}

impl Kernel<f64> for Summing<'_> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes<f64>>(mut self, lanes: L) {
        in_tiles!(self.weights.rows(), self.tile(lanes));
    }
}
