//! The sums of all windows of all sizes, from summed-area tables.

use std::ops::Range;

use spectra_core::simd::{Kernel, Lanes, Vector, dispatch};
use spectra_core::{Error as Core, Task, parallel};

use crate::{Map, Matrix, Moments};

/// Sides that go down the table together, so that each row is fetched from memory once for all.
const SIDES_AT_ONCE: usize = 12;

/// Over the windows of one side: their number, and the sum and the sum of squares of their means.
/// Where no pixel is missing, sums stand in for the means.
#[derive(Clone, Copy, Default)]
pub(super) struct Totals {
    pub windows: f64,
    sum: f64,
    squares: f64,
}

/// Entry (i, j) sums all pixels above row i and left of column j.
pub(super) struct Tables {
    /// Of (value − mean)/unit.
    sums: Matrix,
    /// Of 1 for each pixel with a value, unless all have one.
    counts: Option<Matrix>,
    unit: f64,
    coverage: f64,
}

impl Tables {
    pub fn of(map: &Map, moments: &Moments, coverage: f64) -> Result<Self, Core> {
        // A power of two scales without rounding.
        let unit = (moments.greatest - moments.least).max(f64::MIN_POSITIVE).log2().floor().exp2();
        let sums = summed(map, |value| (value - moments.mean) / unit)?;
        let counts = (moments.left_out > 0).then(|| summed(map, |_| 1.0)).transpose()?;
        Ok(Self { sums, counts, unit, coverage })
    }

    pub fn variance(&self, side: usize, Totals { windows, sum, squares }: Totals) -> f64 {
        let unit = if self.counts.is_some() { self.unit } else { self.unit / (side * side) as f64 };
        (squares / windows - (sum / windows).powi(2)).max(0.0) * unit * unit
    }

    pub fn moving(&self, largest: usize) -> Result<Vec<Totals>, Core> {
        let sides = parallel::blocks(largest, SIDES_AT_ONCE).map(|run| run.start + 1..run.end + 1);
        let task = Task::begin("averaging macro-pixels", sides.len());
        let sweep = |(): &mut (), sides| dispatch(Moving { tables: self, sides });
        Ok(parallel::map_counted(&task, sides, || (), sweep)?.concat())
    }

    pub fn tiled(&self, largest: usize) -> Result<Vec<Totals>, Core> {
        let lanes = spectra_core::simd::Single::<false>;
        let tile = |(): &mut (), side| {
            let mut totals = Totals::default();
            for top in (0..self.sums.rows() - side).step_by(side) {
                for left in (0..self.sums.columns() - side).step_by(side) {
                    self.add::<_, 1>(lanes, &mut totals, side, top, left..left + 1);
                }
            }
            totals
        };
        parallel::map_counted(
            &Task::begin("averaging macro-pixels", largest),
            1..=largest,
            || (),
            tile,
        )
    }

    /// Adds `STACK` windows, one under the other from this top row, at each of these left columns
    /// that fills a whole vector. Returns the first column that is left.
    #[inline(always)]
    fn add<L: Lanes<f64>, const STACK: usize>(
        &self,
        lanes: L,
        totals: &mut Totals,
        side: usize,
        top: usize,
        lefts: Range<usize>,
    ) -> usize {
        let lefts = lefts.start..lefts.end - lefts.len() % L::WIDTH;
        if lefts.is_empty() {
            return lefts.end;
        }
        let zero = lanes.splat(0.0);
        let one = lanes.splat(1.0);
        let mut sum = [zero; STACK];
        let mut squares = [zero; STACK];
        let sums = Edges::<STACK>::of(&self.sums, side, top, lefts.clone());
        let vectors = (0..lefts.len() / L::WIDTH).map(|nth| nth * L::WIDTH);
        if let Some(counts) = &self.counts {
            let counts = Edges::<STACK>::of(counts, side, top, lefts.clone());
            let too_few =
                lanes.splat((self.coverage * (side * side) as f64 - 1e-6).ceil().max(1.0) - 0.5);
            let mut windows = zero;
            for at in vectors {
                let sums = sums.enclosed(lanes, at);
                let counts = counts.enclosed(lanes, at);
                for k in 0..STACK {
                    let mean = too_few.if_less(counts[k], sums[k] / counts[k], zero);
                    windows = windows + too_few.if_less(counts[k], one, zero);
                    sum[k] = sum[k] + mean;
                    squares[k] = mean.mul_add(mean, squares[k]);
                }
            }
            totals.windows += windows.sum();
        } else {
            for at in vectors {
                let sums = sums.enclosed(lanes, at);
                for k in 0..STACK {
                    sum[k] = sum[k] + sums[k];
                    squares[k] = sums[k].mul_add(sums[k], squares[k]);
                }
            }
            totals.windows += (STACK * lefts.len()) as f64;
        }
        for k in 1..STACK {
            sum[0] = sum[0] + sum[k];
            squares[0] = squares[0] + squares[k];
        }
        totals.sum += sum[0].sum();
        totals.squares += squares[0].sum();
        lefts.end
    }

    /// As [`add`](Self::add), at every column.
    #[inline(always)]
    fn add_across<L: Lanes<f64>, const STACK: usize>(
        &self,
        lanes: L,
        totals: &mut Totals,
        side: usize,
        top: usize,
    ) {
        let end = self.sums.columns() - side;
        let done = self.add::<_, STACK>(lanes, totals, side, top, 0..end);
        self.add::<_, STACK>(lanes.single(), totals, side, top, done..end);
    }
}

fn summed(map: &Map, term: impl Fn(f64) -> f64) -> Result<Matrix, Core> {
    let grid = map.grid();
    let mut table =
        Matrix::try_zeros("the summed-area table", grid.rows() + 1, grid.columns() + 1)?;
    for (row, values) in map.matrix().iter_rows().enumerate() {
        Task::checkpoint()?;
        let mut running = 0.0;
        for (column, &value) in values.iter().enumerate() {
            running += if value.is_finite() { term(value) } else { 0.0 };
            table[(row + 1, column + 1)] = table[(row, column + 1)] + running;
        }
    }
    Ok(table)
}

/// A table's entries at the left and right corners of stacks of windows. Neighbours in a stack share
/// an edge, so three of them take eight loads and not twelve.
struct Edges<'a, const STACK: usize> {
    top: [&'a [f64]; 2],
    bottoms: [[&'a [f64]; 2]; STACK],
}

impl<'a, const STACK: usize> Edges<'a, STACK> {
    #[inline(always)]
    fn of(table: &'a Matrix, side: usize, top: usize, lefts: Range<usize>) -> Self {
        let first = edge(table.row(top), side, &lefts);
        let mut bottoms = [first; STACK];
        for (k, bottom) in bottoms.iter_mut().enumerate() {
            *bottom = edge(table.row(top + (k + 1) * side), side, &lefts);
        }
        Self { top: first, bottoms }
    }

    /// What each window encloses, in a vector of stacks.
    #[inline(always)]
    fn enclosed<L: Lanes<f64>>(&self, lanes: L, at: usize) -> [L::Vector; STACK] {
        let mut above = along(lanes, self.top, at);
        let mut enclosed = [above; STACK];
        for (k, window) in enclosed.iter_mut().enumerate() {
            let below = along(lanes, self.bottoms[k], at);
            *window = below - above;
            above = below;
        }
        enclosed
    }
}

#[inline(always)]
fn edge<'a>(row: &'a [f64], side: usize, lefts: &Range<usize>) -> [&'a [f64]; 2] {
    let row = &row[lefts.start..];
    [&row[..lefts.len()], &row[side..][..lefts.len()]]
}

#[inline(always)]
fn along<L: Lanes<f64>>(lanes: L, [left, right]: [&[f64]; 2], at: usize) -> L::Vector {
    lanes.load(&right[at..at + L::WIDTH]) - lanes.load(&left[at..at + L::WIDTH])
}

struct Moving<'a> {
    tables: &'a Tables,
    sides: Range<usize>,
}

impl Kernel<f64> for Moving<'_> {
    type Output = Vec<Totals>;

    #[inline(always)]
    fn run<L: Lanes<f64>>(self, lanes: L) -> Vec<Totals> {
        let tables = self.tables;
        let rows = self.tables.sums.rows();
        let mut all = vec![Totals::default(); self.sides.len()];
        for top in 0..rows - self.sides.start {
            for (side, totals) in (self.sides.start..rows - top).zip(&mut all) {
                // Other tops lie inside a stack of three that began higher up.
                if (top / side).is_multiple_of(3) {
                    match (rows - 1 - top) / side {
                        1 => tables.add_across::<_, 1>(lanes.doubled(), totals, side, top),
                        2 => tables.add_across::<_, 2>(lanes, totals, side, top),
                        _ => tables.add_across::<_, 3>(lanes, totals, side, top),
                    }
                }
            }
        }
        all
    }
}
