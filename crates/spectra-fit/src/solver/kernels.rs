//! The dense linear algebra of a step, on vector instructions.

use spectra_core::Real;
use spectra_core::simd::{Kernel, Lanes, Vector};

use crate::table::Table;

/// `gram[a][b]` = row `chosen[a]` · row `chosen[b]`, for b ≥ a.
pub(super) struct Gram<'a, T> {
    pub rows: &'a Table<T>,
    pub chosen: &'a [usize],
    pub gram: &'a mut Table,
}

impl<T: Real> Gram<'_, T> {
    /// A × B products at once, so that each load serves several multiplications.
    #[inline(always)]
    fn in_blocks<L: Lanes<T>, const A: usize, const B: usize>(self, lanes: L) {
        let count = self.chosen.len();
        let len = self.rows.stride();
        let all = self.rows.all();
        let vectors = self.rows.columns().div_ceil(L::WIDTH);
        for top in (0..count).step_by(A) {
            let mut first = [all; A];
            for (a, row) in first.iter_mut().enumerate() {
                *row = &all[self.chosen[(top + a).min(count - 1)] * len..][..vectors * L::WIDTH];
            }
            for left in (top..count).step_by(B) {
                let mut second = [all; B];
                for (b, row) in second.iter_mut().enumerate() {
                    *row =
                        &all[self.chosen[(left + b).min(count - 1)] * len..][..vectors * L::WIDTH];
                }
                let mut totals = [[lanes.splat(T::zero()); B]; A];
                for vector in 0..vectors {
                    let span = vector * L::WIDTH..(vector + 1) * L::WIDTH;
                    let mut across = [lanes.splat(T::zero()); B];
                    for b in 0..B {
                        across[b] = lanes.load(&second[b][span.clone()]);
                    }
                    for a in 0..A {
                        let down = lanes.load(&first[a][span.clone()]);
                        for b in 0..B {
                            totals[a][b] = down.mul_add(across[b], totals[a][b]);
                        }
                    }
                }
                let mut sums = [[0.0; B]; A];
                for a in 0..A {
                    for b in 0..B {
                        sums[a][b] = totals[a][b].sum().widen();
                    }
                }
                for (a, sums) in (top..count).zip(sums) {
                    for (out, sum) in self.gram.row_mut(a)[left..count].iter_mut().zip(sums) {
                        *out = sum;
                    }
                }
            }
        }
    }
}

impl<T: Real> Kernel<T> for Gram<'_, T> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes<T>>(self, lanes: L) {
        // Narrower instruction sets have 16 registers, and with 12 totals one is kept in memory.
        if size_of::<T>() * L::WIDTH >= 64 {
            self.in_blocks::<L, 4, 4>(lanes)
        } else {
            self.in_blocks::<L, 3, 3>(lanes)
        }
    }
}

/// Σₖ weightsₖ·rowsₖ over one vector of each row, where both advance by `stride`.
#[inline(always)]
fn combine<L: Lanes<f64>>(lanes: L, rows: &[f64], weights: &[f64], stride: usize) -> L::Vector {
    // Two totals hide the latency of an addition.
    let mut even = lanes.splat(0.0);
    let mut odd = lanes.splat(0.0);
    let mut at = 0;
    while at + stride < weights.len() {
        even = lanes.load(&rows[at..]).mul_add(lanes.splat(weights[at]), even);
        odd = lanes.load(&rows[at + stride..]).mul_add(lanes.splat(weights[at + stride]), odd);
        at += 2 * stride;
    }
    if at < weights.len() {
        even = lanes.load(&rows[at..]).mul_add(lanes.splat(weights[at]), even);
    }
    even + odd
}

/// Overwrites the upper triangle of a symmetric matrix of this size with U, where UᵀU is the matrix.
/// Gives `false` if a pivot falls below 10⁻¹² of its diagonal, when few digits are left.
pub(super) struct Cholesky<'a>(pub &'a mut Table, pub usize);

impl Kernel<f64> for Cholesky<'_> {
    type Output = bool;

    #[inline(always)]
    fn run<L: Lanes<f64>>(self, lanes: L) -> bool {
        let Self(matrix, size) = self;
        let lanes = lanes.doubled();
        let stride = matrix.stride();
        let width = 2 * L::WIDTH;
        for i in 0..size {
            let (above, row) = matrix.split(i);
            let diagonal = row[i];
            let first = i / width * width;
            row[first..i].fill(0.0);
            row[size..].fill(0.0);
            if i > 0 {
                for at in (first..size).step_by(width) {
                    let known = combine(lanes, &above[at..], &above[i..], stride);
                    (lanes.load(&row[at..]) - known).store(&mut row[at..]);
                }
            }
            if row[i].is_nan() || row[i] <= 1e-12 * diagonal {
                return false;
            }
            let factor = lanes.splat(row[i].sqrt().recip());
            for at in (first..size).step_by(width) {
                (lanes.load(&row[at..]) * factor).store(&mut row[at..]);
            }
            row[first..i].fill(0.0);
        }
        true
    }
}

/// Overwrites U with the upper triangle of (UᵀU)⁻¹.
pub(super) struct Invert<'a> {
    pub factor: &'a mut Table,
    pub scratch: &'a mut Table,
    pub size: usize,
}

impl Kernel<f64> for Invert<'_> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes<f64>>(self, lanes: L) {
        let Self { factor, scratch, size } = self;
        let lanes = lanes.doubled();
        let stride = factor.stride();
        let width = 2 * L::WIDTH;
        // V = U⁻ᵀ, a row at a time.
        for i in 0..size {
            let (above, row) = scratch.split(i);
            let inverse = factor.row(i)[i].recip();
            row.fill(0.0);
            for at in (0..i).step_by(width) {
                let weights = &factor.all()[at * stride + i..i * stride];
                let known = combine(lanes, &above[at * stride + at..], weights, stride);
                (known * lanes.splat(-inverse)).store(&mut row[at..]);
            }
            row[i] = inverse;
        }
        // VᵀV.
        for i in 0..size {
            let below = &scratch.all()[i * stride..size * stride];
            for at in (i / width * width..size).step_by(width) {
                combine(lanes, &below[at..], &below[i..], stride)
                    .store(&mut factor.padded_mut(i)[at..]);
            }
        }
    }
}
