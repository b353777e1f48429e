//! The iteration.

use spectra_core::{Task, parallel, vector};

use super::Mcr;
use super::constraints::{Constraints, Side};
use crate::block::{BLOCK, Block};
use crate::linalg::{long_product, mat, product};
use crate::nnls::{ROWS_PER_TASK, Solver, System};
use crate::{Error, Matrix, MatrixView, Progress, Stop};

const MOST_TASKS: usize = 32;
/// Unimodality can raise the error. After this many iterations with no new best, the best is returned.
const PATIENCE: usize = 20;
/// The squared error comes from a difference, in which this share of ‖D‖² is rounding.
const ROUNDING: f64 = 4.0 * f64::EPSILON;

/// Both sides, with a component in each column.
#[derive(Clone)]
pub(super) struct Factors {
    pub amounts: Matrix,
    pub spectra: Matrix,
}

pub(super) struct Outcome {
    pub factors: Factors,
    pub unimodal: bool,
    /// The lack of fit after each iteration, in per cent.
    pub history: Vec<f64>,
    pub stop: Stop,
}

pub(super) fn run(
    settings: &Mcr,
    rules: &Constraints,
    data: MatrixView<'_>,
    squares: f64,
    mut factors: Factors,
    progress: Progress<'_>,
) -> Result<Outcome, Error> {
    let can_worsen = !(rules.amounts.unimodal.is_empty() && rules.spectra.unimodal.is_empty());
    let task = Task::begin("resolving", settings.max_iterations);
    let mut history = Vec::new();
    let mut last = f64::INFINITY;
    let mut unimodal = true;
    let mut best = None;
    let mut least = f64::INFINITY;
    let mut best_iteration = 0;
    let mut stop = Stop::IterationLimit;
    for iteration in 1..=settings.max_iterations {
        // The first step has no last one to stay near.
        let ridge = if iteration == 1 { 0.0 } else { settings.ridge };
        let Factors { amounts, spectra } = &mut factors;

        let step = Step::new(&rules.amounts, gram(spectra), ridge)?;
        let mut sums = step.solve_amounts(data, spectra, amounts)?;
        unimodal = rules.amounts.make_unimodal(amounts)?;
        if !rules.amounts.unimodal.is_empty() {
            sums = long_product(mat(amounts.view()).transpose(), mat(data))?;
        }

        let sums = sums.view().transposed();
        let amounts_gram = gram(amounts);
        let step = Step::new(&rules.spectra, amounts_gram.clone(), ridge)?;
        step.solve(
            &mut step.system.solver(),
            0,
            sums.clone().as_mut_slice(),
            spectra.as_mut_slice(),
        )?;
        unimodal &= rules.spectra.make_unimodal(spectra)?;

        // ‖D − C·S‖² = ‖D‖² − 2·⟨CᵀD, S⟩ + ⟨CᵀC, S·Sᵀ⟩
        let explained = 2.0 * vector::dot(sums.as_slice(), spectra.as_slice())
            - vector::dot(amounts_gram.as_slice(), gram(spectra).as_slice());
        let left = (1.0 - explained / squares).max(0.0);
        history.push(100.0 * left.sqrt());
        progress(iteration, settings.max_iterations);
        task.advance(1)?;

        if can_worsen && left < least {
            best = Some((factors.clone(), unimodal));
            least = left;
            best_iteration = iteration;
        }
        let settled = (last - left).abs() <= 2.0 * settings.tolerance * left + ROUNDING;
        if settings.tolerance > 0.0
            && (settled || can_worsen && iteration >= best_iteration + PATIENCE)
        {
            stop = if settled { Stop::Converged } else { Stop::Stalled };
            break;
        }
        last = left;
    }
    let (factors, unimodal) = best.unwrap_or((factors, unimodal));
    Ok(Outcome { factors, unimodal, history, stop })
}

pub(super) fn gram(profiles: &Matrix) -> Matrix {
    product(mat(profiles.view()).transpose(), mat(profiles.view()))
}

/// One side's least-squares problem while the other is held.
struct Step<'a> {
    side: &'a Side,
    system: System,
    /// The ridge of each component.
    pulls: Vec<f64>,
}

impl<'a> Step<'a> {
    fn new(side: &'a Side, mut gram: Matrix, ridge: f64) -> Result<Self, Error> {
        let pulls: Vec<f64> = (0..gram.rows()).map(|k| ridge * gram[(k, k)]).collect();
        pulls.iter().enumerate().for_each(|(k, pull)| gram[(k, k)] += pull);
        Ok(Self { side, system: System::new(gram, side.non_negative, side.total)?, pulls })
    }

    /// Updates the `rows` that begin at row `first`, from their right-hand sides.
    fn solve(
        &self,
        solver: &mut Solver<'_>,
        first: usize,
        rights: &mut [f64],
        rows: &mut [f64],
    ) -> Result<(), Error> {
        let size = self.pulls.len();
        let pairs = rights.chunks_exact_mut(size).zip(rows.chunks_exact_mut(size));
        for ((right, row), &known) in pairs.zip(&self.side.known[first..]) {
            for ((right, last), pull) in right.iter_mut().zip(&*row).zip(&self.pulls) {
                *right += pull * last;
            }
            solver.solve(right, row, known)?;
        }
        Ok(())
    }

    /// Updates the amounts and returns CᵀD, in one pass over the data.
    fn solve_amounts(
        &self,
        data: MatrixView<'_>,
        spectra: &Matrix,
        amounts: &mut Matrix,
    ) -> Result<Matrix, Error> {
        let size = self.pulls.len();
        let per_task = data.rows().div_ceil(MOST_TASKS).max(ROWS_PER_TASK);
        let parts = amounts.as_mut_slice().chunks_mut(per_task * size);
        let tasks = parallel::blocks(data.rows(), per_task).zip(parts);
        let spectra = spectra.view().transposed();
        let directions: Vec<&[f64]> = spectra.iter_rows().collect();
        let scratch = || (self.system.solver(), vec![0.0; size], Matrix::zeros(size, BLOCK));
        let parts = parallel::map_with(tasks, scratch, |scratch, (task, amounts)| {
            // `across` has a column for each row: its right-hand side, and then its amounts.
            let (solver, right, across) = scratch;
            let mut sums = Matrix::zeros(size, data.columns());
            for (first, amounts) in
                task.clone().step_by(BLOCK).zip(amounts.chunks_mut(BLOCK * size))
            {
                Task::checkpoint()?;
                let block = Block::first_of(data, first..task.end);
                across.as_mut_slice().fill(0.0);
                block.add_scores(&directions, across, 0);
                for (i, amounts) in amounts.chunks_exact_mut(size).enumerate() {
                    right.iter_mut().enumerate().for_each(|(k, right)| *right = across[(k, i)]);
                    self.solve(solver, first + i, right, amounts)?;
                    amounts.iter().enumerate().for_each(|(k, &amount)| across[(k, i)] = amount);
                }
                block.add_sums(across.view(), 0, &mut sums);
            }
            Ok::<_, Error>(sums)
        });
        let mut sums = Matrix::zeros(size, data.columns());
        for part in parts {
            vector::add_scaled(sums.as_mut_slice(), 1.0, part?.as_slice());
        }
        Ok(sums)
    }
}
