//! Elementary functions with no branches, so that they run in vector lanes.

use super::{Lanes, Vector};

/// eˣ, within 2 units in the last place. The argument is held to [−708, 709], where the result is
/// a normal number; NaN stays NaN.
#[inline(always)]
pub fn exp<L: Lanes<f64>>(lanes: L, x: L::Vector) -> L::Vector {
    // ln 2 in two parts; the first has so few bits that its product with k is exact.
    const LN2_HIGH: f64 = f64::from_bits(core::f64::consts::LN_2.to_bits() & !0xffff_ffff);
    const LN2_LOW: f64 = 4.749_325_039_031_672_6e-7;
    const ROUNDER: f64 = (3_u64 << 51) as f64;
    const TAYLOR: [f64; 14] = {
        let mut terms = [1.0; 14];
        let mut k = 1;
        while k < terms.len() {
            terms[k] = terms[k - 1] / k as f64;
            k += 1;
        }
        terms
    };

    let x = x.max(lanes.splat(-708.0)).min(lanes.splat(709.0));
    let k = x.mul_add(lanes.splat(core::f64::consts::LOG2_E), lanes.splat(ROUNDER))
        - lanes.splat(ROUNDER);
    let rest = k.mul_add(lanes.splat(-LN2_LOW), k.mul_add(lanes.splat(-LN2_HIGH), x));
    polynomial(lanes, rest, &TAYLOR) * k.pow2()
}

/// Σ cₖ·xᵏ by Horner's rule.
#[inline(always)]
fn polynomial<L: Lanes<f64>, const N: usize>(
    lanes: L,
    x: L::Vector,
    coefficients: &[f64; N],
) -> L::Vector {
    let mut total = lanes.splat(coefficients[N - 1]);
    for k in (0..N - 1).rev() {
        total = total.mul_add(x, lanes.splat(coefficients[k]));
    }
    total
}
