//! Solves (W + λ·DᵀD)·z = W·y, where D takes second differences, by an LDLᵀ factorisation.
//!
//! Each point depends on the two before it, so the vector lanes hold different spectra.

use spectra_core::simd::{Lanes, Vector};

/// What is kept for each point, as one vector each.
#[derive(Clone, Copy)]
pub(super) enum Slot {
    Value,
    Weight,
    /// The two diagonals of L.
    First,
    Second,
    /// y − z; between the two passes, the forward solution.
    Residual,
}

pub(super) const SLOTS: usize = 5;

impl Slot {
    #[inline(always)]
    pub fn load<L: Lanes<f64>>(self, lanes: L, cell: &[f64]) -> L::Vector {
        lanes.load(&cell[self as usize * L::WIDTH..])
    }

    #[inline(always)]
    pub fn store<V: Vector<f64>>(self, cell: &mut [f64], value: V) {
        value.store(&mut cell[self as usize * V::WIDTH..]);
    }
}

/// The residuals below 0.
pub(super) struct Negatives<V> {
    pub count: V,
    pub sum: V,
    pub squares: V,
}

/// Row `i` of DᵀD, from its diagonal to the right.
#[inline(always)]
fn penalty(i: usize, len: usize) -> [f64; 3] {
    let is = |holds: bool| if holds { 1.0 } else { 0.0 };
    let opens = is(i + 2 < len);
    let centres = is(i >= 1 && i + 1 < len);
    let closes = is(i >= 2);
    [opens + 4.0 * centres + closes, -2.0 * (opens + centres), opens]
}

/// Fills each cell's residual from the values and weights.
#[inline(always)]
pub(super) fn solve<L: Lanes<f64>>(
    lanes: L,
    lambda: f64,
    cells: &mut [f64],
) -> Negatives<L::Vector> {
    let zero = lanes.splat(0.0);
    let one = lanes.splat(1.0);
    let len = cells.len() / (SLOTS * L::WIDTH);
    // From the points before: L's diagonals, the first times its pivot, and the forward solution.
    let mut first = zero;
    let mut scaled_first = zero;
    let mut second = [zero; 2];
    let mut forward = [zero; 2];
    for (i, cell) in cells.chunks_exact_mut(SLOTS * L::WIDTH).enumerate() {
        let weight = Slot::Weight.load(lanes, cell);
        let [diagonal, beside, beyond] = penalty(i, len);
        let pivot = (-first).mul_add(
            scaled_first,
            second[1].mul_add(lanes.splat(-lambda), weight + lanes.splat(lambda * diagonal)),
        );
        let solved = (-first).mul_add(
            forward[0],
            (-second[1]).mul_add(forward[1], weight * Slot::Value.load(lanes, cell)),
        );
        let inverse = one / pivot;
        scaled_first = (-second[0]).mul_add(scaled_first, lanes.splat(lambda * beside));
        first = scaled_first * inverse;
        second = [lanes.splat(lambda * beyond) * inverse, second[0]];
        forward = [solved, forward[0]];
        Slot::First.store(cell, first);
        Slot::Second.store(cell, second[0]);
        Slot::Residual.store(cell, solved * inverse);
    }

    let mut later = [zero; 2];
    let mut negatives = Negatives { count: zero, sum: zero, squares: zero };
    for cell in cells.chunks_exact_mut(SLOTS * L::WIDTH).rev() {
        let partial =
            (-Slot::Second.load(lanes, cell)).mul_add(later[1], Slot::Residual.load(lanes, cell));
        later = [(-Slot::First.load(lanes, cell)).mul_add(later[0], partial), later[0]];
        let residual = Slot::Value.load(lanes, cell) - later[0];
        Slot::Residual.store(cell, residual);
        let below = residual.min(zero);
        negatives.count = negatives.count + residual.if_less(zero, one, zero);
        negatives.sum = negatives.sum + below;
        negatives.squares = below.mul_add(below, negatives.squares);
    }
    negatives
}
