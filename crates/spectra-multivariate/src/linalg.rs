//! faer's routines on our tables. All run on one thread: callers split the work themselves.

use faer::linalg::matmul::matmul;
use faer::linalg::matmul::triangular::{self, BlockStructure};
use faer::{Accum, MatMut, MatRef, Par, Side};
use spectra_core::{Matrix, MatrixView, parallel, vector};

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

/// The whole Gram matrix of the shorter side (of the columns, for a square), scaled to a trace of
/// 1, and the table's Frobenius norm.
pub(crate) fn unit_gram(table: MatrixView<'_>) -> Result<(Matrix, f64), Error> {
    const MOST_TASKS: usize = 16;
    let wide = if table.rows() < table.columns() { mat(table) } else { mat(table).transpose() };
    let (size, long) = wide.shape();
    let per_task = long.div_ceil(MOST_TASKS).max(2 * size).max(1024);
    let mut parts = parallel::map(parallel::blocks(long, per_task), |task| {
        let mut gram = Matrix::zeros(size, size);
        for block in parallel::blocks(task.len(), 256) {
            add_gram(&mut gram, wide.subcols(task.start + block.start, block.len()));
        }
        gram
    });
    let mut gram = parts.pop().unwrap_or_else(|| Matrix::zeros(0, 0));
    parts.iter().for_each(|part| vector::add_scaled(gram.as_mut_slice(), 1.0, part.as_slice()));

    let trace = check_squares((0..size).map(|i| gram[(i, i)]).sum(), table)?;
    vector::scale(gram.as_mut_slice(), 1.0 / trace);
    // In strips, so that the column that is written stays in cache.
    for strip in parallel::blocks(size, 8) {
        for j in strip.start..size {
            for i in strip.start..strip.end.min(j) {
                gram[(j, i)] = gram[(i, j)];
            }
        }
    }
    Ok((gram, trace.sqrt()))
}

/// Σ x² over a table, which must be finite and not 0.
pub(crate) fn sum_of_squares(table: MatrixView<'_>) -> Result<f64, Error> {
    check_squares(table.iter_rows().map(|row| vector::dot(row, row)).sum(), table)
}

fn check_squares(squares: f64, table: MatrixView<'_>) -> Result<f64, Error> {
    if !squares.is_finite() {
        return Err(Error::not_finite_from(table));
    }
    if squares < f64::MIN_POSITIVE / f64::EPSILON {
        return Err(Error::NoVariation("all values are 0, or too small to square"));
    }
    Ok(squares)
}

/// Removes from `values` their part along each of the orthonormal rows in `basis`.
pub(crate) fn project_out(values: &mut [f64], basis: &[f64]) {
    for row in basis.chunks_exact(values.len().max(1)) {
        vector::add_scaled(values, -vector::dot(row, values), row);
    }
}

/// Scales `direction` to length 1, unless it is all zeros, and returns the length that it had.
pub(crate) fn normalise(direction: &mut [f64]) -> f64 {
    let length = vector::norm(direction);
    if length > 0.0 {
        vector::scale(direction, 1.0 / length);
    }
    length
}

/// Makes `direction` a unit vector at right angles to the orthonormal rows in `basis`. False if it
/// lies in their span.
pub(crate) fn orthonormalise(direction: &mut [f64], basis: &[f64]) -> bool {
    normalise(direction);
    // The second pass removes what rounding leaves of the first.
    [1e-13, 0.5].into_iter().all(|least| {
        project_out(direction, basis);
        normalise(direction) > least
    })
}

/// Values between −½ and ½ with no pattern, to start an iteration. They depend on `seed` alone.
pub(crate) fn scattered(len: usize, seed: u64) -> Vec<f64> {
    const GOLDEN: u64 = 0x9E37_79B9_7F4A_7C15;
    let mix = |bits: u64| (bits ^ (bits >> 31)).wrapping_mul(GOLDEN);
    let value = |i: u64| mix(mix(mix((seed << 32) + i + 1))) as f64 / u64::MAX as f64 - 0.5;
    (0..len as u64).map(value).collect()
}
