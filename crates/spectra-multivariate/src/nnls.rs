//! Least squares with few unknowns and many right-hand sides, under bounds, a sum and known values.

use std::collections::BTreeMap;

use spectra_core::{Error as CoreError, Task, parallel};

use crate::kept_axis::KeptAxis;
use crate::linalg::{mat, product};
use crate::{Error, Matrix, MatrixView};

/// A bit for each unknown.
pub(crate) type Set = u128;

/// A column is taken to depend on others if this share of its squared length, or less, is its own.
const DEPENDENT: f64 = 1e-13;
/// Faces that are remembered hold at most about this many values.
const CACHED_VALUES: usize = 1 << 20;
/// Right-hand sides in one task.
pub(crate) const ROWS_PER_TASK: usize = 256;

/// Non-negative least squares: for each row y of `targets`, the x ≥ 0 that minimises ‖y − x·B‖².
///
/// `basis` B is components × channels, and the result is samples × components. If the rows of B
/// depend on each other, one of the equally good solutions is returned.
///
/// This is the active-set method of Lawson and Hanson (Solving Least Squares Problems, 1974), on
/// the Gram matrix B·Bᵀ as in Bro and de Jong, J. Chemom. 11 (1997) 393. Rows that have the same
/// zeros share one factorisation. The Gram matrix squares the condition number, so rows of B that
/// differ by less than about 10⁻⁶ of their length cannot be told apart.
///
/// ```
/// use spectra_multivariate::{Matrix, MatrixView, nnls};
///
/// let basis = Matrix::from_rows([[1.0, 0.0], [1.0, 1.0]])?;
/// let found = nnls(&basis, MatrixView::from_row(&[1.0, 3.0]))?;
/// assert!(found[(0, 0)] == 0.0 && (found[(0, 1)] - 2.0).abs() < 1e-12);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// [`Error::NotFinite`]; [`Error::NotConverged`]; [`Error::Core`] for unequal axes or numbers of
/// channels, no components or more than 128, or an overflow.
pub fn nnls<'a, 'b>(
    basis: impl Into<MatrixView<'a>>,
    targets: impl Into<MatrixView<'b>>,
) -> Result<Matrix, Error> {
    let basis = basis.into();
    let targets = targets.into();
    CoreError::check_length("each target", basis.columns(), targets.columns())?;
    KeptAxis::of(basis).check_axis(targets)?;
    check_components(basis.rows())?;
    Error::check_finite("the components", basis)?;
    Error::check_finite("the targets", targets)?;
    let system = System::new(product(mat(basis), mat(basis).transpose()), true, None)?;
    let mut found = Matrix::try_zeros("the amounts", targets.rows(), basis.rows())?;
    let parts = found.as_mut_slice().chunks_mut(ROWS_PER_TASK * basis.rows());
    let tasks = parallel::blocks(targets.rows(), ROWS_PER_TASK).zip(parts);
    let done = parallel::map_counted(
        &Task::begin("unmixing", tasks.len()),
        tasks,
        || system.solver(),
        |solver, (rows, out)| {
            let products = product(mat(targets.slice_rows(rows)), mat(basis).transpose());
            let mut pairs = products.iter_rows().zip(out.chunks_exact_mut(basis.rows()));
            pairs.try_for_each(|(products, x)| solver.solve(products, x, 0))
        },
    )?;
    done.into_iter().collect::<Result<(), _>>().map(|()| found)
}

pub(crate) fn check_components(count: usize) -> Result<(), CoreError> {
    let holds = (1..=Set::BITS as usize).contains(&count);
    CoreError::check_setting("the number of components", count as f64, holds, "from 1 to 128")
}

pub(crate) fn has(set: Set, member: usize) -> bool {
    set >> member & 1 == 1
}

/// Too short for vector instructions to pay.
fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// What all right-hand sides b share in: minimise ½·xᵀGx − bᵀx, perhaps with x ≥ 0 and Σx = total.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct System {
    gram: Matrix,
    non_negative: bool,
    total: Option<f64>,
    /// Added to every element of G under a total, which changes no solution, but lets the total
    /// settle what G leaves open, such as the amount of a component with no signal.
    lift: f64,
}

/// The solution with some unknowns free and the rest at 0: x = Σ w·(w·b) over the rows w.
struct Face {
    /// Orthonormal under G, row after row.
    rows: Vec<f64>,
    /// The solution for a b of ones, and its sum.
    for_ones: Vec<f64>,
    ones_sum: f64,
    dependent: Option<usize>,
}

impl Face {
    fn apply(&self, b: &[f64], x: &mut [f64]) {
        x.fill(0.0);
        for row in self.rows.chunks_exact(b.len()) {
            let weight = dot(row, b);
            x.iter_mut().zip(row).for_each(|(x, w)| *x += weight * w);
        }
    }
}

impl System {
    pub fn new(mut gram: Matrix, non_negative: bool, total: Option<f64>) -> Result<Self, Error> {
        check_components(gram.rows())?;
        CoreError::check_finite("", gram.as_slice()).map_err(|_| CoreError::Overflow)?;
        let lengths = (0..gram.rows()).map(|i| gram[(i, i)]).filter(|&length| length > 0.0);
        let lift = total.map_or(0.0, |_| lengths.reduce(f64::min).unwrap_or(1.0));
        gram.as_mut_slice().iter_mut().for_each(|value| *value += lift);
        Ok(Self { gram, non_negative, total, lift })
    }

    pub fn solver(&self) -> Solver<'_> {
        let zeros = vec![0.0; self.gram.rows()];
        Solver { system: self, faces: BTreeMap::new(), right: zeros.clone(), trial: zeros }
    }

    /// The first unknown that the earlier ones can stand in for.
    pub fn first_dependent(&self) -> Option<usize> {
        self.face(Set::MAX).dependent
    }

    /// The variance of each unknown for noise of variance 1, with no bounds.
    pub fn unit_variances(&self) -> Vec<f64> {
        let face = self.face(Set::MAX);
        let size = self.gram.rows();
        let variance = |i: usize| {
            let free: f64 = face.rows.chunks_exact(size).map(|row| row[i] * row[i]).sum();
            let settled = self.total.map_or(0.0, |_| face.for_ones[i].powi(2) / face.ones_sum);
            (free - settled).max(0.0)
        };
        (0..size).map(variance).collect()
    }

    /// Gram-Schmidt under G, which gives the inverse of the Cholesky factor.
    fn face(&self, free: Set) -> Face {
        let size = self.gram.rows();
        let mut rows = Vec::new();
        let mut dependent = None;
        for j in (0..size).filter(|&j| has(free, j)) {
            let mut row = vec![0.0; size];
            let mut own = self.gram[(j, j)];
            row[j] = 1.0;
            for earlier in rows.chunks_exact(size) {
                let shared = dot(earlier, self.gram.row(j));
                own -= shared * shared;
                row.iter_mut().zip(earlier).for_each(|(value, w)| *value -= shared * w);
            }
            if own > DEPENDENT * self.gram[(j, j)] {
                rows.extend(row.iter().map(|value| value / own.sqrt()));
            } else {
                dependent = dependent.or(Some(j));
            }
        }
        let mut face = Face { rows, for_ones: Vec::new(), ones_sum: 0.0, dependent };
        let mut for_ones = vec![0.0; size];
        face.apply(&vec![1.0; size], &mut for_ones);
        face.ones_sum = for_ones.iter().sum();
        face.for_ones = for_ones;
        face
    }
}

/// One thread's scratch, and the faces that it has met.
pub(crate) struct Solver<'a> {
    system: &'a System,
    faces: BTreeMap<Set, Face>,
    right: Vec<f64>,
    trial: Vec<f64>,
}

impl Solver<'_> {
    /// Solves for the right-hand side `b`. On entry `x` holds the `known` values, which stay, and
    /// elsewhere a guess, or zeros.
    pub fn solve(&mut self, b: &[f64], x: &mut [f64], known: Set) -> Result<(), Error> {
        let size = x.len();
        let most = 30 + 10 * x.len();
        let System { non_negative, total, lift, ref gram } = *self.system;
        let lifted = lift * total.unwrap_or(0.0);
        self.right.iter_mut().zip(b).for_each(|(right, b)| *right = b + lifted);
        let mut left = total;
        if known != 0 {
            for j in (0..size).filter(|&j| has(known, j)) {
                self.right.iter_mut().zip(gram.row(j)).for_each(|(right, g)| *right -= g * x[j]);
                left = left.map(|left| left - x[j]);
            }
        }
        let unknown = (Set::MAX >> (Set::BITS as usize - size)) & !known;
        let mut free = if non_negative { make_feasible(x, unknown, left) } else { unknown };
        if free == 0 {
            return Ok(());
        }

        // Rounding can make an unknown look worth freeing when it is not. It is then passed over.
        let mut newcomer: Option<usize> = None;
        let mut passed_over: Set = 0;
        for _ in 0..most {
            let multiplier = self.solve_face(free, left);
            if !self.trial.iter().sum::<f64>().is_finite() {
                return Err(CoreError::Overflow.into());
            }
            match newcomer.take() {
                Some(j) if self.trial[j] <= 0.0 => {
                    free &= !(1 << j);
                    passed_over |= 1 << j;
                    continue;
                }
                Some(_) => passed_over = 0,
                None => {}
            }
            if non_negative && self.trial.iter().any(|&value| value < 0.0) {
                free = step_to_bound(x, &self.trial, free);
                continue;
            }
            (0..size).filter(|&j| has(unknown, j)).for_each(|j| x[j] = self.trial[j]);
            newcomer = self.most_promising(unknown & !free & !passed_over, multiplier);
            match newcomer {
                Some(j) => free |= 1 << j,
                None => return Ok(()),
            }
        }
        Err(Error::NotConverged {
            method: "non-negative least squares",
            iterations: most,
            advice: "remove components that are nearly alike",
        })
    }

    /// Puts the optimum over the `free` unknowns in `trial`, and returns the sum's multiplier.
    fn solve_face(&mut self, free: Set, total: Option<f64>) -> f64 {
        if self.faces.len() * self.trial.len().pow(2) > CACHED_VALUES {
            self.faces.clear();
        }
        let face = self.faces.entry(free).or_insert_with(|| self.system.face(free));
        face.apply(&self.right, &mut self.trial);
        let Some(total) = total.filter(|_| face.ones_sum > 0.0) else { return 0.0 };
        let multiplier = (self.trial.iter().sum::<f64>() - total) / face.ones_sum;
        self.trial.iter_mut().zip(&face.for_ones).for_each(|(x, unit)| *x -= multiplier * unit);
        multiplier
    }

    /// The candidate along which the error falls most steeply, if it falls by more than rounding.
    fn most_promising(&self, candidates: Set, multiplier: f64) -> Option<usize> {
        if candidates == 0 {
            return None;
        }
        let mut best = None;
        let mut steepest = 0.0;
        for j in (0..self.trial.len()).filter(|&j| has(candidates, j)) {
            let row = self.system.gram.row(j);
            let slope = self.right[j] - multiplier - dot(row, &self.trial);
            let rounding = 1e-14 * (self.right[j].abs() + multiplier.abs());
            if slope > rounding && slope / row[j].sqrt() > steepest {
                best = Some(j);
                steepest = slope / row[j].sqrt();
            }
        }
        best
    }
}

/// Makes the guess non-negative, with the sum `total`, and returns the unknowns to try first.
fn make_feasible(x: &mut [f64], unknown: Set, total: Option<f64>) -> Set {
    let mut positive: Set = 0;
    let mut sum: f64 = 0.0;
    for (j, x) in x.iter_mut().enumerate().filter(|&(j, _)| has(unknown, j)) {
        *x = x.max(0.0);
        positive |= Set::from(*x > 0.0) << j;
        sum += *x;
    }
    if let Some(total) = total {
        for (_, x) in x.iter_mut().enumerate().filter(|&(j, _)| has(unknown, j)) {
            let share = if sum > 0.0 { *x / sum } else { 1.0 / f64::from(unknown.count_ones()) };
            *x = share * total.max(0.0);
        }
        if total <= 0.0 {
            return 0;
        }
    }
    if positive == 0 { unknown } else { positive }
}

/// Moves `x` towards `trial` until an unknown reaches 0, and returns those that stay free.
fn step_to_bound(x: &mut [f64], trial: &[f64], mut free: Set) -> Set {
    let reach = |x: f64, trial: f64| if trial < 0.0 { x / (x - trial) } else { f64::INFINITY };
    let step = x.iter().zip(trial).map(|(&x, &trial)| reach(x, trial)).fold(1.0, f64::min);
    for (j, (x, &trial)) in x.iter_mut().zip(trial).enumerate() {
        if reach(*x, trial) <= step {
            *x = 0.0;
            free &= !(1 << j);
        } else if has(free, j) {
            *x = (*x + step * (trial - *x)).max(0.0);
        }
    }
    free
}
