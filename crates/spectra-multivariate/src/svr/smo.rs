//! The dual problem: minimise ½·βᵀKβ − yᵀβ + ε·Σ|βᵢ| subject to Σβᵢ = 0 and |βᵢ| ≤ C.

use std::collections::VecDeque;

use spectra_core::simd::{Kernel, Lanes, MAX_F64_LANES, Vector, dispatch};
use spectra_core::{Error as CoreError, Task, vector};

use crate::{Error, MatrixView};

/// Kernel values that are remembered: 256 MiB, or every one for up to 5,792 samples.
const CACHED_VALUES: usize = 1 << 25;
/// A step can take under a microsecond, which is too often to tell anyone.
const STEPS_IN_A_REPORT: usize = 1024;

pub(super) struct Problem<'a> {
    pub spectra: MatrixView<'a>,
    pub targets: &'a [f64],
    pub gamma: Option<f64>,
    pub cost: f64,
    pub epsilon: f64,
}

pub(super) fn kernel(gamma: Option<f64>, a: &[f64], b: &[f64]) -> f64 {
    match gamma {
        Some(gamma) => (-gamma * vector::squared_distance(a, b)).exp(),
        None => vector::dot(a, b),
    }
}

impl Problem<'_> {
    /// The weights β and the intercept. Each step raises one weight and lowers another.
    pub fn solve(&self, tolerance: f64, max_iterations: usize) -> Result<(Vec<f64>, f64), Error> {
        let count = self.targets.len();
        // Padding, which can neither rise nor fall, fills the last vector.
        let padded = |values: &mut dyn Iterator<Item = f64>, padding| {
            let len = count.next_multiple_of(MAX_F64_LANES);
            values.chain(std::iter::repeat(padding)).take(len).collect::<Vec<f64>>()
        };
        let diagonal = padded(&mut self.spectra.iter_rows().map(|x| kernel(self.gamma, x, x)), 0.0);
        let least_curvature = 1e-12 * vector::mean(&diagonal);
        let mut rows = Rows { problem: self, rows: vec![Vec::new(); count], ages: VecDeque::new() };
        let mut weights = vec![0.0; count];
        // The objective's slope along a weight is `error + rising` upward and `error + falling` downward.
        let mut errors = padded(&mut self.targets.iter().map(|y| -y), 0.0);
        let mut rising = padded(&mut weights.iter().map(|_| self.epsilon), f64::INFINITY);
        let mut falling = padded(&mut weights.iter().map(|_| -self.epsilon), f64::NEG_INFINITY);

        let cached = CACHED_VALUES.min(count.saturating_mul(count));
        crate::linalg::check_room("the kernel matrix", [cached])?;
        let task = Task::begin("optimising", max_iterations);
        for iteration in 1..=max_iterations {
            if iteration % STEPS_IN_A_REPORT == 0 {
                task.advance(STEPS_IN_A_REPORT)?;
            }
            Task::checkpoint()?;
            let (up, lowest, highest) = dispatch(Extremes(&errors, &rising, &falling));
            if !(highest - lowest).is_finite() {
                return Err(CoreError::Overflow.into());
            }
            if highest - lowest <= tolerance {
                return Ok((weights, -(lowest + highest) / 2.0));
            }
            let row = rows.get(up);
            let own = diagonal[up];
            let down = dispatch(Partner {
                columns: [&errors, &falling, &diagonal, row],
                lowest,
                own,
                least_curvature,
            });
            let curvature = (own + diagonal[down] - 2.0 * row[down]).max(least_curvature);

            // A step ends at a bound, or at 0, where the slope changes.
            let ceiling = if weights[up] < 0.0 { 0.0 } else { self.cost };
            let floor = if weights[down] > 0.0 { 0.0 } else { -self.cost };
            let room_up = ceiling - weights[up];
            let room_down = weights[down] - floor;
            let step =
                ((errors[down] + falling[down] - lowest) / curvature).min(room_up).min(room_down);
            weights[up] = if step == room_up { ceiling } else { weights[up] + step };
            weights[down] = if step == room_down { floor } else { weights[down] - step };
            vector::add_scaled(&mut errors, step, row);
            vector::add_scaled(&mut errors, -step, rows.get(down));
            for moved in [up, down] {
                rising[moved] = self.slope_above(weights[moved]);
                falling[moved] = -self.slope_above(-weights[moved]);
            }
        }
        Err(Error::NotConverged {
            method: "support vector regression",
            iterations: max_iterations,
            advice: "lower the cost, or raise epsilon or the iteration limit",
        })
    }

    /// The slope of ε·|β| just above `weight`; infinite at the bound.
    fn slope_above(&self, weight: f64) -> f64 {
        match weight {
            _ if weight >= self.cost => f64::INFINITY,
            _ if weight >= 0.0 => self.epsilon,
            _ => -self.epsilon,
        }
    }
}

/// Rows of the kernel matrix, made when they are first needed. The oldest makes way.
struct Rows<'a> {
    problem: &'a Problem<'a>,
    rows: Vec<Vec<f64>>,
    ages: VecDeque<usize>,
}

impl Rows<'_> {
    fn get(&mut self, index: usize) -> &[f64] {
        if self.rows[index].is_empty() {
            if self.ages.len() * self.rows.len() >= CACHED_VALUES
                && let Some(oldest) = self.ages.pop_front()
            {
                self.rows[oldest] = Vec::new();
            }
            let Problem { spectra, gamma, .. } = *self.problem;
            let mut row = vec![0.0; spectra.rows().next_multiple_of(MAX_F64_LANES)];
            for (other, known) in self.rows.iter().enumerate() {
                let fresh = || kernel(gamma, spectra.row(index), spectra.row(other));
                row[other] = known.get(index).copied().unwrap_or_else(fresh);
            }
            self.rows[index] = row;
            self.ages.push_back(index);
        }
        &self.rows[index]
    }
}

/// The largest value so far in each lane, and where the vector that held it began.
struct Largest<V>(V, V);

impl<V: Vector<f64>> Largest<V> {
    #[inline(always)]
    fn new(lanes: impl Lanes<f64, Vector = V>) -> Self {
        Self(lanes.splat(f64::NEG_INFINITY), lanes.splat(0.0))
    }

    #[inline(always)]
    fn offer(&mut self, values: V, start: V) {
        *self = Self(self.0.max(values), self.0.if_less(values, start, self.1));
    }

    /// (index, value); the first of equals, whatever the width.
    #[inline(always)]
    fn finish(self) -> (usize, f64) {
        let [mut values, mut starts] = [[0.0; MAX_F64_LANES]; 2];
        self.0.store(&mut values);
        self.1.store(&mut starts);
        let mut best = (starts[0] as usize, values[0]);
        for lane in 1..V::WIDTH {
            let index = starts[lane] as usize + lane;
            if values[lane] > best.1 || (values[lane] == best.1 && index < best.0) {
                best = (index, values[lane]);
            }
        }
        best
    }
}

/// From (errors, rising, falling): the best weight to raise, its slope, and the highest downward slope.
struct Extremes<'a>(&'a [f64], &'a [f64], &'a [f64]);

impl Kernel<f64> for Extremes<'_> {
    type Output = (usize, f64, f64);

    #[inline(always)]
    fn run<L: Lanes<f64>>(self, lanes: L) -> Self::Output {
        let mut up = Largest::new(lanes);
        let mut down = Largest::new(lanes);
        for at in (0..self.0.len()).step_by(L::WIDTH) {
            let error = lanes.load(&self.0[at..]);
            let start = lanes.splat(at as f64);
            up.offer(-(error + lanes.load(&self.1[at..])), start);
            down.offer(error + lanes.load(&self.2[at..]), start);
        }
        let (index, descent) = up.finish();
        (index, -descent, down.finish().1)
    }
}

/// The weight to lower that gains most: (difference of slopes)² / curvature.
struct Partner<'a> {
    /// The errors, the downward slopes, and the kernel's diagonal and its row for the rising weight.
    columns: [&'a [f64]; 4],
    lowest: f64,
    own: f64,
    least_curvature: f64,
}

impl Kernel<f64> for Partner<'_> {
    type Output = usize;

    #[inline(always)]
    fn run<L: Lanes<f64>>(self, lanes: L) -> usize {
        let [errors, falling, diagonal, row] = self.columns;
        let mut best = Largest::new(lanes);
        for at in (0..errors.len()).step_by(L::WIDTH) {
            let slope = lanes.load(&errors[at..]) + lanes.load(&falling[at..]);
            let excess = slope - lanes.splat(self.lowest);
            let both = lanes.load(&diagonal[at..]) + lanes.splat(self.own);
            let curvature = lanes.load(&row[at..]).mul_add(lanes.splat(-2.0), both);
            let gain = excess * excess.abs() / curvature.max(lanes.splat(self.least_curvature));
            best.offer(gain, lanes.splat(at as f64));
        }
        best.finish().0
    }
}
