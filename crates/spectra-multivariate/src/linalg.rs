//! faer's routines on our tables. All run on one thread: callers split the work themselves.

use faer::linalg::matmul::matmul;
use faer::linalg::matmul::triangular::{self, BlockStructure};
use faer::{Accum, MatMut, MatRef, Par, Side};
use spectra_core::{Matrix, MatrixView, vector};

use crate::Error;

pub(crate) fn mat(table: MatrixView<'_>) -> MatRef<'_, f64> {
    MatRef::from_row_major_slice(table.as_slice(), table.rows(), table.columns())
}

/// `out` = or += `left`·`right`, with `out` stored row after row.
pub(crate) fn multiply_into(
    out: &mut [f64],
    accumulate: Accum,
    left: MatRef<'_, f64>,
    right: MatRef<'_, f64>,
) {
    let out = MatMut::from_row_major_slice_mut(out, left.nrows(), right.ncols());
    matmul(out, accumulate, left, right, 1.0, Par::Seq);
}

/// `left`·`right`
pub(crate) fn product(left: MatRef<'_, f64>, right: MatRef<'_, f64>) -> Matrix {
    let mut out = Matrix::zeros(left.nrows(), right.ncols());
    multiply_into(out.as_mut_slice(), Accum::Replace, left, right);
    out
}

/// Adds `rows`·`rows`ᵀ to the upper triangle of `gram`.
pub(crate) fn add_gram(gram: &mut Matrix, rows: MatRef<'_, f64>) {
    use BlockStructure::{Rectangular, TriangularLower};
    let size = rows.nrows();
    let out = MatMut::from_column_major_slice_mut(gram.as_mut_slice(), size, size);
    triangular::matmul(
        out,
        TriangularLower,
        Accum::Add,
        rows,
        Rectangular,
        rows.transpose(),
        Rectangular,
        1.0,
        Par::Seq,
    );
}

/// Values from the largest down, and a unit vector for each, as rows.
pub(crate) struct Directions {
    pub values: Vec<f64>,
    pub vectors: Matrix,
}

/// All eigenvalues, and the leading `count` eigenvectors, of a symmetric matrix given by its upper triangle.
pub(crate) fn symmetric_eigen(upper: MatrixView<'_>, count: usize) -> Result<Directions, Error> {
    let eigen =
        mat(upper).transpose().self_adjoint_eigen(Side::Lower).map_err(|_| Error::Decomposition)?;
    let size = upper.rows();
    Ok(Directions {
        values: eigen.S().column_vector().iter().rev().copied().collect(),
        vectors: Matrix::from_fn(count.min(size), size, |k, i| eigen.U()[(i, size - 1 - k)]),
    })
}

/// All singular values, and the leading `count` right singular vectors.
pub(crate) fn right_singular(table: MatrixView<'_>, count: usize) -> Result<Directions, Error> {
    let svd = mat(table).thin_svd().map_err(|_| Error::Decomposition)?;
    Ok(Directions {
        values: svd.S().column_vector().iter().copied().collect(),
        vectors: Matrix::from_fn(count.min(svd.V().ncols()), table.columns(), |k, i| {
            svd.V()[(i, k)]
        }),
    })
}

/// Scales `direction` to length 1, with its element of largest magnitude positive. Of elements
/// that tie to rounding the first counts, so that the order of the samples cannot change a sign.
pub(crate) fn orient(direction: &mut [f64]) {
    let largest = direction.iter().fold(0.0_f64, |largest, value| largest.max(value.abs()));
    if let Some(leader) = direction.iter().find(|value| value.abs() >= largest * (1.0 - 1e-9)) {
        vector::scale(direction, leader.signum() / vector::norm(direction));
    }
}
