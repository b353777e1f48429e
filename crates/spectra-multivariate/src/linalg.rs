//! faer's routines on our tables. All run on one thread: callers split the work themselves.

use faer::linalg::matmul::matmul;
use faer::linalg::matmul::triangular::{self, BlockStructure};
use faer::{Accum, MatMut, MatRef, Par, Side};
use spectra_core::{Error as CoreError, Matrix, MatrixView, Task, parallel, vector};

use crate::Error;

/// Multiplications between two chances to cancel: a tenth of a second or so.
const WORK_AT_A_TIME: usize = 1 << 30;
/// faer's decompositions hold about this many tables of the size of their input.
const DECOMPOSITION_TABLES: usize = 5;

/// Checks that memory can hold a table of `f64` with these sides.
pub(crate) fn check_room<const N: usize>(
    what: &'static str,
    sides: [usize; N],
) -> Result<(), CoreError> {
    CoreError::check_memory(what, sides.into_iter().fold(size_of::<f64>(), usize::saturating_mul))
}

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

/// As [`product`], where it may be large or take long.
pub(crate) fn long_product(
    left: MatRef<'_, f64>,
    right: MatRef<'_, f64>,
) -> Result<Matrix, CoreError> {
    let columns = right.ncols();
    let mut out = Matrix::try_zeros("a product of tables", left.nrows(), columns)?;
    let at_a_time = (WORK_AT_A_TIME / (right.nrows() * columns).max(1)).max(16);
    for rows in parallel::blocks(left.nrows(), at_a_time) {
        Task::checkpoint()?;
        let part = &mut out.as_mut_slice()[rows.start * columns..rows.end * columns];
        multiply_into(part, Accum::Replace, left.subrows(rows.start, rows.len()), right);
    }
    Ok(out)
}

/// The upper triangle of `rows`·`rows`ᵀ.
pub(crate) fn upper_gram(rows: MatRef<'_, f64>) -> Result<Matrix, CoreError> {
    let (size, long) = rows.shape();
    let mut gram = Matrix::try_zeros("the Gram matrix", size, size)?;
    let task = Task::begin("multiplying", long);
    for block in parallel::blocks(long, (2 * WORK_AT_A_TIME / (size * size).max(1)).max(64)) {
        add_gram(&mut gram, rows.subcols(block.start, block.len()));
        task.advance(block.len())?;
    }
    Ok(gram)
}

/// Adds `rows`·`rows`ᵀ to the upper triangle of `gram`.
fn add_gram(gram: &mut Matrix, rows: MatRef<'_, f64>) {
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
    let size = upper.rows();
    check_room("the eigenvectors", [DECOMPOSITION_TABLES, size, size])?;
    Task::checkpoint()?;
    let eigen =
        mat(upper).transpose().self_adjoint_eigen(Side::Lower).map_err(|_| Error::Decomposition)?;
    Task::checkpoint()?;
    Ok(Directions {
        values: eigen.S().column_vector().iter().rev().copied().collect(),
        vectors: Matrix::from_fn(count.min(size), size, |k, i| eigen.U()[(i, size - 1 - k)]),
    })
}

/// All singular values, and the leading `count` right singular vectors.
pub(crate) fn right_singular(table: MatrixView<'_>, count: usize) -> Result<Directions, Error> {
    let columns = table.columns();
    let at_a_time = (WORK_AT_A_TIME / (2 * columns * columns).max(1)).max(2 * columns);
    let triangle = (table.rows() > at_a_time).then(|| triangle(table, at_a_time)).transpose()?;
    let table = triangle.as_ref().map_or(table, Matrix::view);
    check_room("the singular vectors", [DECOMPOSITION_TABLES, table.rows(), columns])?;
    Task::checkpoint()?;
    let svd = mat(table).thin_svd().map_err(|_| Error::Decomposition)?;
    Task::checkpoint()?;
    Ok(Directions {
        values: svd.S().column_vector().iter().copied().collect(),
        vectors: Matrix::from_fn(count.min(svd.V().ncols()), table.columns(), |k, i| {
            svd.V()[(i, k)]
        }),
    })
}

/// The R of a tall table's QR decomposition, which has the same singular values and right vectors.
/// It takes in some rows at a time, so that it can be cancelled and needs little memory.
fn triangle(table: MatrixView<'_>, at_a_time: usize) -> Result<Matrix, CoreError> {
    let columns = table.columns();
    check_room("the singular vectors", [DECOMPOSITION_TABLES, columns + at_a_time, columns])?;
    let mut triangle = Matrix::zeros(0, columns);
    for rows in parallel::blocks(table.rows(), at_a_time) {
        Task::checkpoint()?;
        let stacked =
            Matrix::from_rows(triangle.iter_rows().chain(table.slice_rows(rows).iter_rows()))?;
        let qr = mat(stacked.view()).qr();
        let upper = qr.thin_R();
        triangle = Matrix::from_fn(upper.nrows(), columns, |i, j| upper[(i, j)]);
    }
    Ok(triangle)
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
    check_room("the Gram matrix", [long.div_ceil(per_task), size, size])?;
    let task = Task::begin("multiplying", long);
    let parts = parallel::map(parallel::blocks(long, per_task), |part| {
        let mut gram = Matrix::zeros(size, size);
        for block in parallel::blocks(part.len(), 256) {
            add_gram(&mut gram, wide.subcols(part.start + block.start, block.len()));
            task.advance(block.len())?;
        }
        Ok(gram)
    });
    let mut parts = parts.into_iter().collect::<Result<Vec<_>, CoreError>>()?;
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_triangle_made_in_parts_has_the_cross_products_of_the_table() {
        let table = Matrix::new(scattered(47 * 5, 1), 5).unwrap();
        let triangle = triangle(table.view(), 10).unwrap();
        let [expected, found] = [&table, &triangle]
            .map(|table| product(mat(table.view()).transpose(), mat(table.view())));
        assert_eq!(triangle.rows(), 5);
        assert!(vector::squared_distance(expected.as_slice(), found.as_slice()) < 1e-24);
    }
}
