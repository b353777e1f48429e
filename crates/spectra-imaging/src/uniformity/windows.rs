//! The sums of all windows of all sizes, from summed-area tables.

use std::ops::Range;

use spectra_core::parallel;
use spectra_core::simd::{Kernel, Lanes, Vector, dispatch};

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
    pub fn of(map: &Map, moments: &Moments, coverage: f64) -> Self {
        // A power of two scales without rounding.
        let unit = (moments.greatest - moments.least).max(f64::MIN_POSITIVE).log2().floor().exp2();
        let sums = summed(map, |value| (value - moments.mean) / unit);
        Self { sums, counts: (moments.left_out > 0).then(|| summed(map, |_| 1.0)), unit, coverage }
    }

    pub fn variance(&self, side: usize, Totals { windows, sum, squares }: Totals) -> f64 {
        let unit = if self.counts.is_some() { self.unit } else { self.unit / (side * side) as f64 };
        (squares / windows - (sum / windows).powi(2)).max(0.0) * unit * unit
    }

    pub fn moving(&self, largest: usize) -> Vec<Totals> {
        let sides = parallel::blocks(largest, SIDES_AT_ONCE).map(|run| run.start + 1..run.end + 1);
        parallel::map(sides, |sides| dispatch(Moving { tables: self, sides })).concat()
    }

    pub fn tiled(&self, largest: usize) -> Vec<Totals> {
        let lanes = spectra_core::simd::Single::<false>;
        parallel::map(1..=largest, |side| {
            let mut totals = Totals::default();
            for top in (0..self.sums.rows() - side).step_by(side) {
                for left in (0..self.sums.columns() - side).step_by(side) {
                    self.add(lanes, &mut totals, side, top, left..left + 1);
                }
            }
            totals
        })
    }

    /// Adds the windows with this top row and these left columns, as many as fill whole vectors,
    /// and returns the first column that is left.
    #[inline(always)]
    fn add<L: Lanes<f64>>(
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
        let (zero, one) = (lanes.splat(0.0), lanes.splat(1.0));
        let (mut sum, mut squares) = (zero, zero);
        let sums = corners::<L>(&self.sums, side, top, lefts.clone());
        if let Some(counts) = &self.counts {
            let too_few =
                lanes.splat((self.coverage * (side * side) as f64 - 1e-6).ceil().max(1.0) - 0.5);
            let mut windows = zero;
            for (sums, counts) in sums.zip(corners::<L>(counts, side, top, lefts.clone())) {
                let count = enclosed(lanes, counts);
                let mean = too_few.if_less(count, enclosed(lanes, sums) / count, zero);
                windows = windows + too_few.if_less(count, one, zero);
                (sum, squares) = (sum + mean, mean.mul_add(mean, squares));
            }
            totals.windows += windows.sum();
        } else {
            for sums in sums {
                let total = enclosed(lanes, sums);
                (sum, squares) = (sum + total, total.mul_add(total, squares));
            }
            totals.windows += lefts.len() as f64;
        }
        totals.sum += sum.sum();
        totals.squares += squares.sum();
        lefts.end
    }
}

fn summed(map: &Map, term: impl Fn(f64) -> f64) -> Matrix {
    let mut table = Matrix::zeros(map.grid().rows() + 1, map.grid().columns() + 1);
    for (row, values) in map.matrix().iter_rows().enumerate() {
        let mut running = 0.0;
        for (column, &value) in values.iter().enumerate() {
            running += if value.is_finite() { term(value) } else { 0.0 };
            table[(row + 1, column + 1)] = table[(row, column + 1)] + running;
        }
    }
    table
}

type Corners<'a> = ((&'a [f64], &'a [f64]), (&'a [f64], &'a [f64]));

/// A vector of entries at each of the four corners: upper left and right, then lower left and right.
#[inline(always)]
fn corners<L: Lanes<f64>>(
    table: &Matrix,
    side: usize,
    top: usize,
    lefts: Range<usize>,
) -> impl Iterator<Item = Corners<'_>> {
    let run = |row, shift: usize| {
        table.row(row)[lefts.start + shift..lefts.end + shift].chunks_exact(L::WIDTH)
    };
    run(top, 0).zip(run(top, side)).zip(run(top + side, 0).zip(run(top + side, side)))
}

#[inline(always)]
fn enclosed<L: Lanes<f64>>(lanes: L, ((a, b), (c, d)): Corners<'_>) -> L::Vector {
    (lanes.load(d) - lanes.load(c)) - (lanes.load(b) - lanes.load(a))
}

struct Moving<'a> {
    tables: &'a Tables,
    sides: Range<usize>,
}

impl Kernel<f64> for Moving<'_> {
    type Output = Vec<Totals>;

    #[inline(always)]
    fn run<L: Lanes<f64>>(self, lanes: L) -> Vec<Totals> {
        let (rows, columns) = (self.tables.sums.rows(), self.tables.sums.columns());
        let mut all = vec![Totals::default(); self.sides.len()];
        for top in 0..rows - self.sides.start {
            for (side, totals) in (self.sides.start..rows - top).zip(&mut all) {
                let end = columns - side;
                let done = self.tables.add(lanes.doubled(), totals, side, top, 0..end);
                self.tables.add(lanes.single(), totals, side, top, done..end);
            }
        }
        all
    }
}
