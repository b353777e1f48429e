//! Elementary functions with no branches, so that they run in vector lanes. In `f32` their series
//! are shorter.

use core::f64::consts::{FRAC_PI_2, FRAC_PI_4, LN_2, LOG2_E, SQRT_2};

use super::{Lanes, Vector, splat};
use crate::Real;

const fn is_short<T>() -> bool {
    size_of::<T>() == size_of::<f32>()
}

/// ln 2 in two parts; the first has so few bits that its product with an exponent is exact.
const fn ln2_parts<T>() -> (f64, f64) {
    if is_short::<T>() {
        (355.0 / 512.0, LN_2 - 355.0 / 512.0)
    } else {
        (f64::from_bits(LN_2.to_bits() & !0xffff_ffff), 4.749_325_039_031_672_6e-7)
    }
}

/// eˣ, within 2 units in the last place. The argument is held to where the result is a normal
/// number: [−708, 709], or [−87, 88] in `f32`. NaN stays NaN.
#[inline(always)]
pub fn exp<T: Real, L: Lanes<T>>(lanes: L, x: L::Vector) -> L::Vector {
    const fn taylor<const N: usize>() -> [f64; N] {
        let mut terms = [1.0; N];
        let mut k = 1;
        while k < N {
            terms[k] = terms[k - 1] / k as f64;
            k += 1;
        }
        terms
    }

    let (least, most, rounder) = if is_short::<T>() {
        (-87.0, 88.0, (3_u64 << 22) as f64)
    } else {
        (-708.0, 709.0, (3_u64 << 51) as f64)
    };
    let (high, low) = ln2_parts::<T>();
    let rounder = splat(lanes, rounder);
    let x = x.max(splat(lanes, least)).min(splat(lanes, most));
    let k = x.mul_add(splat(lanes, LOG2_E), rounder) - rounder;
    let rest = k.mul_add(splat(lanes, -low), k.mul_add(splat(lanes, -high), x));
    series(lanes, rest, &const { taylor::<8>() }, &const { taylor::<14>() }) * k.pow2()
}

/// ln x, within 2 units in the last place, for positive normal numbers. Anything else gives a
/// number with no meaning.
#[inline(always)]
pub fn ln<T: Real, L: Lanes<T>>(lanes: L, x: L::Vector) -> L::Vector {
    // (2·atanh(s)/s − 2)/s² in powers of s², interpolated at Chebyshev points for |s| ≤ 3 − 2√2.
    const SHORT: [f64; 3] = [0.6666668503956646, 0.39988780567152454, 0.2957994936290297];
    const LONG: [f64; 7] = [
        0.666666666666667,
        0.39999999999899505,
        0.28571428625975487,
        0.2222221113479508,
        0.18182889125261723,
        0.15331721600556042,
        0.14616449685043403,
    ];

    let (high, low) = ln2_parts::<T>();
    let one = splat(lanes, 1.0);
    let root2 = splat(lanes, SQRT_2);
    let (mantissa, exponent) = x.split_exponent();
    let exponent = mantissa.if_less(root2, exponent, exponent + one);
    let f = mantissa.if_less(root2, mantissa, mantissa * splat(lanes, 0.5)) - one;
    // ln(1 + f) = 2·atanh(s), and 2·s = f − s·f keeps the rounding of s out of the leading term.
    let s = f / (f + splat(lanes, 2.0));
    let square = s * s;
    let small = s.mul_add(square.mul_add(series(lanes, square, &SHORT, &LONG), -f), f);
    exponent.mul_add(splat(lanes, high), exponent.mul_add(splat(lanes, low), small))
}

/// atan x, within 2 units in the last place (3 in `f32`), for any x. NaN stays NaN.
#[inline(always)]
pub fn atan<T: Real, L: Lanes<T>>(lanes: L, x: L::Vector) -> L::Vector {
    // (atan(t)/t − 1)/t² in powers of t², interpolated at Chebyshev points for |t| ≤ tan(π/8).
    const SHORT: [f64; 4] =
        [-0.3333328656394372, 0.1999123774306864, -0.14024142842250784, 0.0852049203702698];
    const LONG: [f64; 11] = [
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
    let zero = splat(lanes, 0.0);
    let one = splat(lanes, 1.0);
    let size = x.abs();
    let (low, high) = (splat(lanes, SQRT_2 - 1.0), splat(lanes, SQRT_2 + 1.0));
    let above = low.if_less(size, size.if_less(high, size - one, -one), size);
    let below = low.if_less(size, size.if_less(high, size + one, size), one);
    let far = size.if_less(high, splat(lanes, FRAC_PI_4), splat(lanes, FRAC_PI_2));
    let t = above / below;
    let square = t * t;
    let rest = (t * square).mul_add(series(lanes, square, &SHORT, &LONG), t);
    let angle = low.if_less(size, far, zero) + rest;
    x.if_less(zero, -angle, angle)
}

/// The polynomial that suits `T`.
#[inline(always)]
fn series<T: Real, L: Lanes<T>, const SHORT: usize, const LONG: usize>(
    lanes: L,
    x: L::Vector,
    short: &[f64; SHORT],
    long: &[f64; LONG],
) -> L::Vector {
    if const { is_short::<T>() } { polynomial(lanes, x, short) } else { polynomial(lanes, x, long) }
}

/// Σ cₖ·xᵏ for three or more terms. The odd and even powers each follow Horner's rule, side by
/// side; the constant comes last, which keeps the rounding small.
#[inline(always)]
fn polynomial<T: Real, L: Lanes<T>, const N: usize>(
    lanes: L,
    x: L::Vector,
    coefficients: &[f64; N],
) -> L::Vector {
    let square = x * x;
    let mut higher = splat(lanes, coefficients[N - 1]);
    let mut lower = splat(lanes, coefficients[N - 2]);
    for k in (1..N - 2).rev() {
        (higher, lower) = (lower, higher.mul_add(square, splat(lanes, coefficients[k])));
    }
    higher.mul_add(x, lower).mul_add(x, splat(lanes, coefficients[0]))
}
