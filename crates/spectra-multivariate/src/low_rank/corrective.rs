//! Fully corrective Frank-Wolfe, on the Gram matrix G of the shorter side.
//!
//! One sweep of alternating least squares for a singular pair is one product with G. Every sweep's
//! direction is kept as an atom, so the atoms span a block Krylov space, and the best X within their
//! span comes from the eigenvectors of G restricted to it.

use faer::Accum;
use spectra_core::{Error as CoreError, Task, parallel, vector};

use super::ball::{Cut, RESOLUTION};
use super::{LowRank, LowRankEstimate};
use crate::kept_axis::KeptAxis;
use crate::linalg::{self, Directions, long_product, mat, product};
use crate::{Error, Matrix, MatrixView, Stop};

/// Singular pairs that are followed at once.
const BLOCK: usize = 4;
/// Atoms in the first step. Each later step adds half as many as there are.
const FIRST_ATOMS: usize = 12 * BLOCK;
/// Beyond one atom in this many dimensions, it is quicker to take every direction.
const DIMENSIONS_PER_ATOM: usize = 3;

pub(super) fn estimate(
    spectra: MatrixView<'_>,
    settings: &LowRank,
) -> Result<LowRankEstimate, Error> {
    let (gram, norm) = linalg::unit_gram(spectra)?;
    let size = gram.rows();
    let mut atoms = Atoms { gram: gram.view(), directions: Vec::new(), images: Vec::new() };
    let mut count = FIRST_ATOMS;
    let mut iterations = 0;
    loop {
        iterations += 1;
        let complete = count * DIMENSIONS_PER_ATOM > size;
        let within = if complete {
            linalg::symmetric_eigen(gram.view(), size)?
        } else {
            atoms.grow_to(count)?;
            atoms.reoptimise()?
        };
        let values: Vec<f64> = within.values.iter().map(|value| value.max(0.0).sqrt()).collect();
        let cut = settings.size.cut(&values, spectra, norm);
        let (vectors, gap) =
            if complete { (within.vectors, 0.0) } else { atoms.judge(&within, &cut)? };

        let converged = gap <= settings.tolerance && (complete || !cut.on_plateau);
        if converged || settings.max_iterations == Some(iterations) {
            let kept = &values[..cut.rank];
            let shares: Vec<f64> = kept.iter().map(|value| 1.0 - cut.threshold / value).collect();
            return Ok(LowRankEstimate {
                matrix: filter(spectra, vectors.view().slice_rows(0..cut.rank), &shares)?,
                axis: KeptAxis::of(spectra),
                singular_values: kept.iter().map(|value| (value - cut.threshold) * norm).collect(),
                threshold: cut.threshold * norm,
                noise_sd: cut.noise_sd * norm,
                radius: cut.radius * norm,
                gap,
                iterations,
                stop: if converged { Stop::Converged } else { Stop::IterationLimit },
            });
        }
        // Where most atoms are signal, the rank is too high for this route to pay.
        let take_all = cut.on_plateau || 2 * cut.rank > count;
        count = if take_all { size } else { (count * 3 / 2).next_multiple_of(BLOCK) };
    }
}

/// Orthonormal directions and their products with G, row after row.
struct Atoms<'a> {
    gram: MatrixView<'a>,
    directions: Vec<f64>,
    images: Vec<f64>,
}

impl Atoms<'_> {
    fn tables(&self) -> Result<[MatrixView<'_>; 2], Error> {
        let size = self.gram.rows();
        Ok([MatrixView::new(&self.directions, size)?, MatrixView::new(&self.images, size)?])
    }

    fn grow_to(&mut self, count: usize) -> Result<(), Error> {
        let size = self.gram.rows();
        let mut seed = self.directions.len() as u64;
        while self.directions.len() < count * size {
            Task::checkpoint()?;
            let start = self.directions.len();
            for at in (start..).step_by(size).take(BLOCK) {
                let mut direction = match at.checked_sub(BLOCK * size) {
                    Some(before) => self.images[before..before + size].to_vec(),
                    None => vec![0.0; size],
                };
                while !linalg::orthonormalise(&mut direction, &self.directions) {
                    seed += 1;
                    direction = linalg::scattered(size, seed);
                }
                self.directions.extend(direction);
            }
            let block = MatrixView::new(&self.directions[start..], size)?;
            self.images.extend(product(mat(block), mat(self.gram)).into_vec());
        }
        Ok(())
    }

    /// The eigenvectors of G within the atoms' span, as weights of the atoms.
    fn reoptimise(&self) -> Result<Directions, Error> {
        let [directions, images] = self.tables()?;
        let restricted = long_product(mat(directions), mat(images).transpose())?;
        linalg::symmetric_eigen(restricted.view(), restricted.rows())
    }

    /// The kept singular vectors, and the duality gap 2·τ·(‖A − X‖₂ − θ).
    fn judge(&self, within: &Directions, cut: &Cut) -> Result<(Matrix, f64), Error> {
        let [directions, images] = self.tables()?;
        let weights = within.vectors.view().slice_rows(0..directions.rows().min(cut.rank + 1));
        let vectors = long_product(mat(weights), mat(directions))?;
        let mut errors = long_product(mat(weights), mat(images))?;
        let Some(&next) = within.values.get(cut.rank) else { return Ok((vectors, 1.0)) };

        // The residual's Gram matrix has θ² along the kept vectors, at most `outside` across them,
        // and their errors as the coupling between the two.
        let level = cut.threshold.max(RESOLUTION).powi(2);
        let mut coupling = 0.0;
        let mut outside = 0.0;
        for (k, error) in errors.iter_rows_mut().enumerate() {
            vector::add_scaled(error, -within.values[k], vectors.row(k));
            if k < cut.rank {
                coupling += vector::dot(error, error) * level / within.values[k];
            } else {
                outside = next + vector::norm(error);
            }
        }
        let top = (level + outside) / 2.0 + (((level - outside) / 2.0).powi(2) + coupling).sqrt();
        // An automatic radius is 0 until the first pair is found, which must not pass for no gap.
        Ok((vectors, 2.0 * cut.radius.max(level.sqrt()) * (top.sqrt() - level.sqrt()).max(0.0)))
    }
}

/// The part of the spectra along each singular vector of the shorter side, times its share.
fn filter(
    spectra: MatrixView<'_>,
    vectors: MatrixView<'_>,
    shares: &[f64],
) -> Result<Matrix, CoreError> {
    const ROWS: usize = 64;
    let mut weighted: Matrix = vectors.cast();
    weighted.iter_rows_mut().zip(shares).for_each(|(row, &share)| vector::scale(row, share));
    if spectra.rows() < spectra.columns() {
        let loadings = long_product(mat(weighted.view()), mat(spectra))?;
        return long_product(mat(vectors).transpose(), mat(loadings.view()));
    }
    let mut estimate = Matrix::try_zeros("the estimate", spectra.rows(), spectra.columns())?;
    let parts = estimate.as_mut_slice().chunks_mut(ROWS * spectra.columns());
    let blocks = parallel::blocks(spectra.rows(), ROWS).zip(parts);
    parallel::map_counted(
        &Task::begin("filtering", blocks.len()),
        blocks,
        || (),
        |(), (rows, out)| {
            let scores = product(mat(spectra.slice_rows(rows)), mat(weighted.view()).transpose());
            linalg::multiply_into(out, Accum::Replace, mat(scores.view()), mat(vectors));
        },
    )?;
    Ok(estimate)
}
