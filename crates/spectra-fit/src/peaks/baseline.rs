//! A polynomial in Chebyshev's basis, which stays well conditioned at any degree and on any axis.

/// T₀, T₁, … at `x`, with `ends` mapped to −1 and 1.
pub(super) fn terms(x: f64, (first, last): (f64, f64)) -> impl Iterator<Item = f64> {
    let t = (2.0 * x - first - last) / (last - first);
    std::iter::successors(Some((1.0, t)), move |&(a, b)| Some((b, 2.0 * t * b - a)))
        .map(|pair| pair.0)
}
