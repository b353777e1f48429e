//! Elementary functions with no branches, so that they run in vector lanes.

use core::f64::consts::{FRAC_PI_2, FRAC_PI_4, SQRT_2};

use super::{Lanes, Vector};

// ln 2 in two parts; the first has so few bits that its product with an exponent is exact.
const LN2_HIGH: f64 = f64::from_bits(core::f64::consts::LN_2.to_bits() & !0xffff_ffff);
const LN2_LOW: f64 = 4.749_325_039_031_672_6e-7;

/// eˣ, within 2 units in the last place. The argument is held to [−708, 709], where the result is
/// a normal number; NaN stays NaN.
#[inline(always)]
pub fn exp<L: Lanes<f64>>(lanes: L, x: L::Vector) -> L::Vector {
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

/// ln x, within 2 units in the last place, for positive normal numbers. Anything else gives NaN.
#[inline(always)]
pub fn ln<L: Lanes<f64>>(lanes: L, x: L::Vector) -> L::Vector {
    // (2·atanh(s)/s − 2)/s² in powers of s², interpolated at Chebyshev points for |s| ≤ 3 − 2√2.
    const SERIES: [f64; 7] = [
        0.666666666666667,
        0.39999999999899505,
        0.28571428625975487,
        0.2222221113479508,
        0.18182889125261723,
        0.15331721600556042,
        0.14616449685043403,
    ];

    let (one, root2, nan) = (lanes.splat(1.0), lanes.splat(SQRT_2), lanes.splat(f64::NAN));
    let (mantissa, exponent) = x.split_exponent();
    let exponent = mantissa.if_less(root2, exponent, exponent + one);
    let f = mantissa.if_less(root2, mantissa, mantissa * lanes.splat(0.5)) - one;
    // ln(1 + f) = 2·atanh(s), and 2·s = f − s·f keeps the rounding of s out of the leading term.
    let s = f / (f + lanes.splat(2.0));
    let square = s * s;
    let small = s.mul_add(square.mul_add(polynomial(lanes, square, &SERIES), -f), f);
    let low = exponent.mul_add(lanes.splat(LN2_LOW), small);
    let result = exponent.mul_add(lanes.splat(LN2_HIGH), low);
    let result = x.if_less(lanes.splat(f64::INFINITY), result, nan);
    x.if_less(lanes.splat(f64::MIN_POSITIVE), nan, result)
}

/// atan x, within 2 units in the last place, for any x. NaN stays NaN.
#[inline(always)]
pub fn atan<L: Lanes<f64>>(lanes: L, x: L::Vector) -> L::Vector {
    // (atan(t)/t − 1)/t² in powers of t², interpolated at Chebyshev points for |t| ≤ tan(π/8).
    const SERIES: [f64; 11] = [
        -0.3333333333333333,
        0.1999999999999552,
        -0.14285714284666542,
        0.11111111015256361,
        -0.09090904578123903,
        0.07692183190826087,
        -0.06664511447381948,
        0.0585814891280221,
        -0.0508544973794026,
        0.03923165829558718,
        -0.01917688711906225,
    ];

    // The angle is measured from the nearest of 0, π/4 and π/2.
    let (zero, one, size) = (lanes.splat(0.0), lanes.splat(1.0), x.abs());
    let (low, high) = (lanes.splat(SQRT_2 - 1.0), lanes.splat(SQRT_2 + 1.0));
    let above = low.if_less(size, size.if_less(high, size - one, -one), size);
    let below = low.if_less(size, size.if_less(high, size + one, size), one);
    let far = size.if_less(high, lanes.splat(FRAC_PI_4), lanes.splat(FRAC_PI_2));
    let t = above / below;
    let square = t * t;
    let rest = (t * square).mul_add(polynomial(lanes, square, &SERIES), t);
    let angle = low.if_less(size, far, zero) + rest;
    x.if_less(zero, -angle, angle)
}

/// Σ cₖ·xᵏ for three or more terms. The odd and even powers each follow Horner's rule, side by
/// side; the constant comes last, which keeps the rounding small.
#[inline(always)]
fn polynomial<L: Lanes<f64>, const N: usize>(
    lanes: L,
    x: L::Vector,
    coefficients: &[f64; N],
) -> L::Vector {
    let square = x * x;
    let (mut higher, mut lower) =
        (lanes.splat(coefficients[N - 1]), lanes.splat(coefficients[N - 2]));
    for k in (1..N - 2).rev() {
        (higher, lower) = (lower, higher.mul_add(square, lanes.splat(coefficients[k])));
    }
    higher.mul_add(x, lower).mul_add(x, lanes.splat(coefficients[0]))
}
