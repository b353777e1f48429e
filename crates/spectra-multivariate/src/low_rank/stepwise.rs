//! Frank-Wolfe one atom at a time: the textbook method, and the one that Ma et al. print.

use spectra_core::{Error as CoreError, Task, vector};

use super::ball::RESOLUTION;
use super::{FrankWolfe, LowRank, LowRankEstimate};
use crate::{Error, Matrix, MatrixView, Stop, linalg};

const PAPERS_STEPS: usize = 20;
const PAPERS_LEAST_STEP: f64 = 1e-3;

pub(super) fn estimate(
    spectra: MatrixView<'_>,
    settings: &LowRank,
    optimum: LowRankEstimate,
) -> Result<LowRankEstimate, Error> {
    let printed = settings.variant == FrankWolfe::Printed;
    let total = vector::dot(spectra.as_slice(), spectra.as_slice());
    linalg::check_room("the estimate", [3, spectra.rows(), spectra.columns()])?;
    let most_steps = settings.max_iterations.unwrap_or(PAPERS_STEPS);
    let task = Task::begin("estimating", most_steps);
    let mut estimate = Matrix::zeros(spectra.rows(), spectra.columns());
    let mut residual: Matrix = spectra.cast();
    let mut iterations = 0;
    let (stop, gap) = loop {
        let (value, left, right) = top_pair(residual.view(), iterations as u64)?;
        let reached = vector::dot(residual.as_slice(), estimate.as_slice());
        let gap = 2.0 * (optimum.radius * value - reached).abs() / total;
        if gap <= settings.tolerance {
            break (Stop::Converged, gap);
        }
        if iterations == most_steps {
            break (Stop::IterationLimit, gap);
        }

        let length = if printed { value } else { optimum.radius };
        let towards = Matrix::from_fn(spectra.rows(), spectra.columns(), |i, j| {
            length * left[i] * right[j] - estimate[(i, j)]
        });
        let towards = towards.as_slice();
        let step = vector::dot(residual.as_slice(), towards) / vector::dot(towards, towards);
        if step.is_nan() || step <= if printed { PAPERS_LEAST_STEP } else { 0.0 } {
            break (Stop::Stalled, gap);
        }
        vector::add_scaled(estimate.as_mut_slice(), step.min(1.0), towards);
        vector::add_scaled(residual.as_mut_slice(), -step.min(1.0), towards);
        iterations += 1;
        task.advance(1)?;
    };
    let mut singular_values = linalg::right_singular(estimate.view(), 0)?.values;
    singular_values.retain(|&value| value > RESOLUTION * total.sqrt());
    Ok(LowRankEstimate { matrix: estimate, singular_values, gap, iterations, stop, ..optimum })
}

/// The largest singular value and its unit vectors (left, right), by alternating least squares.
fn top_pair(table: MatrixView<'_>, seed: u64) -> Result<(f64, Vec<f64>, Vec<f64>), CoreError> {
    // Only a near tie is slow to settle, and then either pair serves as an atom.
    const MOST_SWEEPS: usize = 300;
    let mut right = linalg::scattered(table.columns(), seed);
    let mut left = vec![0.0; table.rows()];
    let mut value = 0.0;
    for _ in 0..MOST_SWEEPS {
        Task::checkpoint()?;
        left.iter_mut().zip(table.iter_rows()).for_each(|(u, row)| *u = vector::dot(row, &right));
        linalg::normalise(&mut left);
        right.fill(0.0);
        left.iter()
            .zip(table.iter_rows())
            .for_each(|(&u, row)| vector::add_scaled(&mut right, u, row));
        let before = std::mem::replace(&mut value, linalg::normalise(&mut right));
        if value - before <= 1e-14 * value {
            break;
        }
    }
    Ok((value, left, right))
}
