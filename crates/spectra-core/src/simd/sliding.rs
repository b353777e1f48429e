//! The inner loop of filters and convolutions.

use core::ops::Range;

use super::{Lanes, Vector};
use crate::{Coefficient, Real};

/// The vectors of output that [`sliding_sums`] writes.
pub const SLIDING_VECTORS: usize = 8;

/// outputᵢ = Σₖ weightsₖ·inputᵢ₊ₖ, for the first [`SLIDING_VECTORS`] vectors.
///
/// Weights that are a vector apart meet the same vectors of input, so taking up to four of them
/// together saves most of the loads. Callers check that `input` reaches far enough.
#[inline(always)]
pub fn sliding_sums<T: Real, C: Coefficient<Value = T>, L: Lanes<T>>(
    lanes: L,
    mut weights: &[C],
    mut input: &[T],
    output: &mut [T],
) {
    let mut totals = [lanes.splat(T::zero()); SLIDING_VECTORS];
    while weights.len() > 4 * L::WIDTH {
        add_taps::<_, _, _, 4>(lanes, weights, input, 0..L::WIDTH, &mut totals);
        weights = &weights[4 * L::WIDTH..];
        input = &input[4 * L::WIDTH..];
    }
    // Each of the first few weights has one more after it than the others have.
    let full = weights.len().saturating_sub(1) / L::WIDTH;
    let more = weights.len() - full * L::WIDTH;
    macro_rules! add {
            ($($count:literal for $firsts:expr),*) => {{
                $(add_taps::<_, _, _, $count>(lanes, weights, input, $firsts, &mut totals);)*
            }};
        }
    match full {
        0 => add!(1 for 0..more),
        1 => add!(2 for 0..more, 1 for more..L::WIDTH),
        2 => add!(3 for 0..more, 2 for more..L::WIDTH),
        _ => add!(4 for 0..more, 3 for more..L::WIDTH),
    }

    for (total, output) in
        totals.iter().zip(output[..SLIDING_VECTORS * L::WIDTH].chunks_exact_mut(L::WIDTH))
    {
        total.store(output);
    }
}

/// Adds the terms of each weight in `firsts`, and of the next `N` − 1 that are whole vectors after it.
#[inline(always)]
fn add_taps<T: Real, C: Coefficient<Value = T>, L: Lanes<T>, const N: usize>(
    lanes: L,
    weights: &[C],
    input: &[T],
    firsts: Range<usize>,
    totals: &mut [L::Vector; SLIDING_VECTORS],
) {
    let weights = weights[firsts.start..].windows((N - 1) * L::WIDTH + 1);
    let input = input[firsts.start..].windows((SLIDING_VECTORS + N - 1) * L::WIDTH);
    for (weights, input) in weights.zip(input).take(firsts.len()) {
        let mut taps = [lanes.splat(T::zero()); N];
        for tap in 0..N {
            taps[tap] = lanes.splat(weights[tap * L::WIDTH].get());
        }
        for (k, total) in totals.iter_mut().enumerate() {
            for tap in 0..N {
                *total = lanes.load(&input[(k + tap) * L::WIDTH..]).mul_add(taps[tap], *total);
            }
        }
    }
}
