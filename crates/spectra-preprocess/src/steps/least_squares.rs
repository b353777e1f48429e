//! The small linear algebra of planning.

use alloc::vec::Vec;

use nalgebra::DMatrix;
use spectra_core::{Error, Matrix, MatrixView, vector};

/// Positions mapped onto [−1, 1], where polynomials are well conditioned.
pub(super) fn unit_positions(x: &[f64]) -> Vec<f64> {
    let (low, high) = x
        .iter()
        .fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), &x| (low.min(x), high.max(x)));
    let half_span = if high > low { (high - low) / 2.0 } else { 1.0 };
    x.iter().map(|x| (x - f64::midpoint(low, high)) / half_span).collect()
}

/// Row k holds uᵏ at each of the [`unit_positions`] u, for k up to `order`.
pub(super) fn powers(x: &[f64], order: usize) -> Matrix {
    let u = unit_positions(x);
    Matrix::from_fn(order + 1, x.len(), |k, i| num_traits::pow(u[i], k))
}

/// The pseudo-inverse: row k's dot product with a spectrum is the least-squares coefficient of
/// row k of `terms`.
pub(super) fn estimators(terms: MatrixView<'_>) -> Result<Matrix, Error> {
    const RULE: &str = "above 1e-10: each term must differ from any mixture of the others";
    let (count, len) = (terms.rows(), terms.columns());
    Error::check_setting(
        "the number of points",
        len as f64,
        len >= count,
        "at least the number of fitted terms",
    )?;

    // At unit length, the diagonal of R tells how much of each term is new.
    let norms: Vec<f64> =
        terms.iter_rows().map(|term| vector::norm(term).max(f64::MIN_POSITIVE)).collect();
    let (q, r) = DMatrix::from_fn(len, count, |i, k| terms[(k, i)] / norms[k]).qr().unpack();
    for new in r.diagonal().iter() {
        Error::check_setting(
            "the independent part of a fitted term",
            *new,
            new.abs() > 1e-10,
            RULE,
        )?;
    }
    let inverse = r.solve_upper_triangular(&q.transpose()).ok_or(Error::Overflow)?;
    Ok(Matrix::from_fn(count, len, |k, i| inverse[(k, i)] / norms[k]))
}

/// The least-squares polynomial through a window of points.
pub(super) struct LocalPolynomial {
    positions: Vec<f64>,
    estimators: Matrix,
    per_axis_unit: f64,
}

impl LocalPolynomial {
    /// `x` is in order.
    pub fn new(x: &[f64], order: usize) -> Result<Self, Error> {
        let span = (x[x.len() - 1] - x[0]).abs();
        let estimators = estimators(powers(x, order).view())?;
        Ok(Self { positions: unit_positions(x), estimators, per_axis_unit: 2.0 / span })
    }

    /// The weights that give its `derivative` at the window's point `at`, per axis unit.
    pub fn weights(&self, at: usize, derivative: usize) -> Vec<f64> {
        let mut weights = alloc::vec![0.0; self.positions.len()];
        for (k, estimator) in self.estimators.iter_rows().enumerate().skip(derivative) {
            let falling: f64 =
                (0..derivative).map(|j| (k - j) as f64 * self.per_axis_unit).product();
            vector::add_scaled(
                &mut weights,
                falling * num_traits::pow(self.positions[at], k - derivative),
                estimator,
            );
        }
        weights
    }
}
