//! The hot loop of PLS: t = X·r and Xᵀt for several fits, in one pass over the spectra.

use std::ops::Range;

use spectra_core::{Error as CoreError, Task, parallel, vector};

use crate::block::{BLOCK, Block};
use crate::{Matrix, MatrixView};

/// One fit's part in a pass: t = (X·direction − offset)·included.
pub(super) struct Pass<'a> {
    pub direction: Vec<f64>,
    pub offset: f64,
    pub included: &'a [f64],
}

/// Passes over the same spectra. Their memory is kept, as fresh pages would take a fifth of the time.
pub(super) struct Sweeper<'a> {
    spectra: MatrixView<'a>,
    parts: Vec<Part>,
    scores: Matrix,
}

/// What one thread makes of some rows.
struct Part {
    rows: Range<usize>,
    scores: Matrix,
    sums: Matrix,
}

impl<'a> Sweeper<'a> {
    pub fn new(spectra: MatrixView<'a>, most_passes: usize) -> Self {
        let part = |rows: Range<usize>| Part {
            scores: Matrix::zeros(most_passes, rows.len()),
            sums: Matrix::zeros(most_passes, spectra.columns()),
            rows,
        };
        let scores = Matrix::zeros(most_passes, spectra.rows());
        Self { spectra, parts: tasks(spectra).map(part).collect(), scores }
    }

    /// For each pass, the scores and the sum of the rows weighted by them.
    pub fn sweep(
        &mut self,
        passes: &[&Pass<'_>],
    ) -> Result<impl Iterator<Item = (&[f64], &[f64])> + use<'_>, CoreError> {
        let spectra = self.spectra;
        let done = parallel::map(&mut self.parts, |part| {
            part.sweep(spectra.slice_rows(part.rows.clone()), passes)
        });
        done.into_iter().collect::<Result<(), _>>()?;
        for part in &self.parts {
            for (all, own) in self.scores.iter_rows_mut().zip(part.scores.iter_rows()) {
                all[part.rows.clone()].copy_from_slice(own);
            }
        }
        add_to_first(self.parts.iter_mut().map(|part| &mut part.sums));
        let sums = self.parts.iter().flat_map(|part| part.sums.iter_rows());
        Ok(self.scores.iter_rows().zip(sums).take(passes.len()))
    }

    /// `weights`·spectra. A row with weight 0 has no effect at all, not even on rounding.
    pub fn weighted_sums(&self, weights: MatrixView<'_>) -> Result<Matrix, CoreError> {
        let parts = parallel::map(tasks(self.spectra), |task| {
            let mut sums = Matrix::zeros(weights.rows(), self.spectra.columns());
            for first in task.clone().step_by(BLOCK) {
                Task::checkpoint()?;
                Block::first_of(self.spectra, first..task.end).add_sums(weights, first, &mut sums);
            }
            Ok(sums)
        });
        let mut parts = parts.into_iter().collect::<Result<Vec<_>, CoreError>>()?;
        add_to_first(&mut parts);
        Ok(parts.into_iter().next().unwrap_or_else(|| Matrix::zeros(0, 0)))
    }
}

impl Part {
    fn sweep(&mut self, own: MatrixView<'_>, passes: &[&Pass<'_>]) -> Result<(), CoreError> {
        let Self { rows: task, scores, sums } = self;
        scores.as_mut_slice().fill(0.0);
        sums.as_mut_slice().fill(0.0);
        let directions: Vec<&[f64]> = passes.iter().map(|pass| &pass.direction[..]).collect();
        for first in (0..own.rows()).step_by(BLOCK) {
            Task::checkpoint()?;
            let block = Block::first_of(own, first..own.rows());
            block.add_scores(&directions, scores, first);
            for (pass, scores) in passes.iter().zip(scores.iter_rows_mut()) {
                let included = &pass.included[task.start + first..][..block.rows()];
                for (score, included) in scores[first..].iter_mut().zip(included) {
                    *score = (*score - pass.offset) * included;
                }
            }
            block.add_sums(scores.view().slice_rows(0..passes.len()), first, sums);
        }
        Ok(())
    }
}

fn tasks(spectra: MatrixView<'_>) -> impl Iterator<Item = Range<usize>> {
    const MOST_TASKS: usize = 32;
    let least = ((1 << 17) / spectra.columns()).max(12 * BLOCK);
    parallel::blocks(
        spectra.rows(),
        spectra.rows().div_ceil(MOST_TASKS).max(least).next_multiple_of(BLOCK),
    )
}

fn add_to_first<'a>(parts: impl IntoIterator<Item = &'a mut Matrix>) {
    parts.into_iter().reduce(|total, part| {
        vector::add_scaled(total.as_mut_slice(), 1.0, part.as_slice());
        total
    });
}
