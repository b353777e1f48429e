//! The hot loop of PLS: t = X·r and Xᵀt for several fits, in one pass over the spectra.
//!
//! A general matrix product would repack X twice for each component. Here a few rows stay in
//! cache for both products, and are read in place.

use std::ops::Range;

use spectra_core::simd::{Kernel, Lanes, Vector, dispatch, prefetch};
use spectra_core::{parallel, vector};

use crate::{Matrix, MatrixView};

/// Rows that stay in cache between the two products.
const BLOCK: usize = 18;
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

/// Passes over the same spectra. Their memory is kept, as fresh pages would take a fifth of the time.
pub(super) struct Sweeper<'a> {
    spectra: MatrixView<'a>,
    parts: Vec<Part>,
    scores: Matrix,
}

/// What one thread makes of some rows.
struct Part {
    rows: Range<usize>,
    scores: Matrix,
    sums: Matrix,
}

impl<'a> Sweeper<'a> {
    pub fn new(spectra: MatrixView<'a>, most_passes: usize) -> Self {
        let part = |rows: Range<usize>| Part {
            scores: Matrix::zeros(most_passes, rows.len()),
            sums: Matrix::zeros(most_passes, spectra.columns()),
            rows,
        };
        let scores = Matrix::zeros(most_passes, spectra.rows());
        Self { spectra, parts: tasks(spectra).map(part).collect(), scores }
    }

    /// For each pass, the scores and the sum of the rows weighted by them.
    pub fn sweep(
        &mut self,
        passes: &[&Pass<'_>],
    ) -> impl Iterator<Item = (&[f64], &[f64])> + use<'_> {
        let spectra = self.spectra;
        parallel::map(&mut self.parts, |part| {
            part.sweep(spectra.slice_rows(part.rows.clone()), passes)
        });
        for part in &self.parts {
            for (all, own) in self.scores.iter_rows_mut().zip(part.scores.iter_rows()) {
                all[part.rows.clone()].copy_from_slice(own);
            }
        }
        add_to_first(self.parts.iter_mut().map(|part| &mut part.sums));
        self.scores
            .iter_rows()
            .zip(self.parts.iter().flat_map(|part| part.sums.iter_rows()))
            .take(passes.len())
    }

    /// `weights`·spectra. A row with weight 0 has no effect at all, not even on rounding.
    pub fn weighted_sums(&self, weights: MatrixView<'_>) -> Matrix {
        let mut parts = parallel::map(tasks(self.spectra), |task| {
            let mut sums = Matrix::zeros(weights.rows(), self.spectra.columns());
            for first in task.clone().step_by(BLOCK) {
                let (rows, coming) = block(self.spectra, first..task.end);
                dispatch(Summing { rows, coming, weights, first, sums: &mut sums });
            }
            sums
        });
        add_to_first(&mut parts);
        parts.into_iter().next().unwrap_or_else(|| Matrix::zeros(0, 0))
    }
}

impl Part {
    fn sweep(&mut self, own: MatrixView<'_>, passes: &[&Pass<'_>]) {
        let Self { rows: task, scores, sums } = self;
        scores.as_mut_slice().fill(0.0);
        sums.as_mut_slice().fill(0.0);
        for first in (0..own.rows()).step_by(BLOCK) {
            let (rows, coming) = block(own, first..own.rows());
            dispatch(Scoring { rows, passes, scores, first });
            for (pass, scores) in passes.iter().zip(scores.iter_rows_mut()) {
                let included = &pass.included[task.start + first..][..rows.rows()];
                for (score, included) in scores[first..].iter_mut().zip(included) {
                    *score = (*score - pass.offset) * included;
                }
            }
            let weights = scores.view().slice_rows(0..passes.len());
            dispatch(Summing { rows, coming, weights, first, sums });
        }
    }
}

/// The first block of these rows, and the values of the one after it.
fn block(spectra: MatrixView<'_>, rows: Range<usize>) -> (MatrixView<'_>, &[f64]) {
    let [middle, end] = [1, 2].map(|blocks| rows.end.min(rows.start + blocks * BLOCK));
    (spectra.slice_rows(rows.start..middle), spectra.slice_rows(middle..end).as_slice())
}

fn tasks(spectra: MatrixView<'_>) -> impl Iterator<Item = Range<usize>> {
    const MOST_TASKS: usize = 32;
    let least = ((1 << 17) / spectra.columns()).max(12 * BLOCK);
    parallel::blocks(
        spectra.rows(),
        spectra.rows().div_ceil(MOST_TASKS).max(least).next_multiple_of(BLOCK),
    )
}

fn add_to_first<'a>(parts: impl IntoIterator<Item = &'a mut Matrix>) {
    parts.into_iter().reduce(|total, part| {
        vector::add_scaled(total.as_mut_slice(), 1.0, part.as_slice());
        total
    });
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
    /// Values that are fetched from memory meanwhile, a few at a time.
    coming: &'a [f64],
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
        let share = (BLOCK * width).div_ceil(self.weights.rows().div_ceil(FITS));
        let (values, weights) = (self.rows.as_slice(), &weights[..self.rows.rows()]);
        let sums = &mut self.sums.as_mut_slice()[first_fit * len..][..N * len];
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

impl Kernel<f64> for Summing<'_> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes<f64>>(mut self, lanes: L) {
        in_tiles!(self.weights.rows(), self.tile(lanes));
    }
}
