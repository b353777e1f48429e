//! A sum of lines on a baseline, as the solver sees it.

use spectra_core::Real;
use spectra_core::simd::{Kernel, Lanes, Vector, dispatch, splat};
use spectra_core::vector::add_scaled;

use super::start::Start;
use crate::shapes::{Profile, SLOTS, with_profile};
use crate::solver::Curve;
use crate::table::{Table, refill};
use crate::{Line, Parameter};

/// The rows that are kept for each line: its unit profile and two by-products.
const KEPT: usize = 3;

/// The profiles from the last evaluation.
#[derive(Clone, Debug, Default)]
pub(super) struct Profiles<T> {
    rows: Table<T>,
    /// The line, at height 0, that each profile belongs to.
    lines: Vec<Option<Line>>,
}

impl<T: Real> Profiles<T> {
    pub fn reset(&mut self, lines: usize, points: usize) {
        self.rows.reshape(KEPT * lines, points);
        refill(&mut self.lines, lines, None);
    }

    /// `line` at unit height, on the first row of `grid`. It is kept as number `index`.
    pub fn of(&mut self, index: usize, line: Line, grid: &Table<T>) -> &[T] {
        let unit = Some(Line { height: 0.0, ..line });
        if self.lines[index] != unit {
            self.lines[index] = unit;
            let x = grid.padded(0);
            let kept = self.rows.rows_mut(KEPT * index);
            with_profile!(line, |profile| dispatch(Values { profile, line, x, kept }));
        }
        self.rows.row(KEPT * index)
    }
}

/// The parameters are [`SLOTS`] for each line, and then the baseline's coefficients.
pub(super) struct Sum<'a, T> {
    /// The axis, and then the baseline's terms.
    pub grid: &'a Table<T>,
    pub starts: &'a [Start],
    /// Which parameters are fixed. A line whose height is fixed at 0 is left out.
    pub parameters: &'a [Parameter],
    pub profiles: &'a mut Profiles<T>,
}

impl<T> Sum<'_, T> {
    fn line(&self, index: usize, values: &[f64]) -> Option<Line> {
        let line = Line::from_slots(self.starts[index].line.shape, &values[SLOTS * index..]);
        (line.height != 0.0 || !self.parameters[SLOTS * index].is_fixed()).then_some(line)
    }
}

impl<T: Real> Curve<T> for Sum<'_, T> {
    fn values(&mut self, parameters: &[f64], values: &mut [T]) {
        values.fill(T::zero());
        for index in 0..self.starts.len() {
            let Some(line) = self.line(index, parameters) else { continue };
            add_scaled(values, T::of(line.height), self.profiles.of(index, line, self.grid));
        }
        for (term, &coefficient) in parameters[SLOTS * self.starts.len()..].iter().enumerate() {
            add_scaled(values, T::of(coefficient), self.grid.row(1 + term));
        }
    }

    fn derivatives(&mut self, parameters: &[f64], jacobian: &mut Table<T>) -> bool {
        let points = self.grid.row(0).len();
        for index in 0..self.starts.len() {
            let Some(line) = self.line(index, parameters) else { continue };
            let first = SLOTS * index;
            if !self.parameters[first].is_fixed() {
                jacobian.row_mut(first).copy_from_slice(self.profiles.rows.row(KEPT * index));
            }
            if self.parameters[first + 1..first + SLOTS].iter().all(Parameter::is_fixed) {
                continue;
            }
            let x = self.grid.padded(0);
            let kept = self.profiles.rows.rows_mut(KEPT * index);
            let columns = jacobian.rows_mut(first + 1);
            with_profile!(line, |profile| dispatch(Slopes { profile, line, x, kept, columns }));
            for column in jacobian.rows_mut::<4>(first + 1) {
                column[points..].fill(T::zero());
            }
        }
        for (term, index) in (SLOTS * self.starts.len()..parameters.len()).enumerate() {
            jacobian.row_mut(index).copy_from_slice(self.grid.row(1 + term));
        }
        true
    }
}

/// Turns x into u = (x − centre)/width, and keeps the digits of the centre that `T` has no room for.
#[derive(Clone, Copy)]
struct Place<T> {
    centre: T,
    scale: T,
    rest: T,
}

impl<T: Real> Place<T> {
    fn of(&Line { centre, width, .. }: &Line) -> Self {
        let rest = (T::of(centre).widen() - centre) / width;
        Self { centre: T::of(centre), scale: T::of(width.recip()), rest: T::of(rest) }
    }

    #[inline(always)]
    fn reduce<L: Lanes<T>>(self, lanes: L, x: &[T]) -> L::Vector {
        let offset = lanes.load(x) - lanes.splat(self.centre);
        offset.mul_add(lanes.splat(self.scale), lanes.splat(self.rest))
    }
}

struct Values<'a, T, P> {
    profile: P,
    line: Line,
    x: &'a [T],
    kept: [&'a mut [T]; KEPT],
}

impl<T: Real, P: Profile> Values<'_, T, P> {
    #[inline(always)]
    fn pass<L: Lanes<T>>(&mut self, lanes: L, pass: usize) {
        let place = Place::of(&self.line);
        let [a, b, c] = self.kept.each_mut().map(|row| row.chunks_exact_mut(L::WIDTH));
        for (x, ((a, b), c)) in self.x.chunks_exact(L::WIDTH).zip(a.zip(b).zip(c)) {
            self.profile.pass(lanes, pass, place.reduce(lanes, x), [a, b, c]);
        }
    }

    /// Short passes beat one long one, whose chain of operations would stall the processor.
    #[inline(always)]
    fn passes<L: Lanes<T>>(mut self, lanes: L) {
        self.pass(lanes, 0);
        if P::PASSES > 1 {
            self.pass(lanes, 1);
        }
        if P::PASSES > 2 {
            self.pass(lanes, 2);
        }
    }
}

impl<T: Real, P: Profile> Kernel<T> for Values<'_, T, P> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes<T>>(self, lanes: L) {
        if size_of::<T>() * L::WIDTH >= 64 {
            self.passes(lanes.doubled())
        } else {
            self.passes(lanes.doubled().doubled())
        }
    }
}

struct Slopes<'a, T, P> {
    profile: P,
    line: Line,
    x: &'a [T],
    kept: [&'a mut [T]; KEPT],
    /// By centre, width, form and skew.
    columns: [&'a mut [T]; SLOTS - 1],
}

impl<T: Real, P: Profile> Kernel<T> for Slopes<'_, T, P> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes<T>>(self, lanes: L) {
        let Self { profile, line, x, kept: [a, b, c], columns } = self;
        let place = Place::of(&line);
        let height = splat(lanes, line.height);
        let steepness = splat(lanes, -line.height / line.width);
        for at in (0..x.len()).step_by(L::WIDTH) {
            let u = place.reduce(lanes, &x[at..]);
            let kept = [lanes.load(&a[at..]), lanes.load(&b[at..]), lanes.load(&c[at..])];
            let slopes = profile.slopes(lanes, u, kept);
            (slopes[0] * steepness).store(&mut columns[0][at..]);
            (slopes[0] * steepness * u).store(&mut columns[1][at..]);
            for extra in 0..P::EXTRAS {
                (slopes[1 + extra] * height).store(&mut columns[2 + extra][at..]);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use spectra_testkit::{largest_difference, seeded};

    use super::*;
    use crate::Shape;

    proptest! {
        #![proptest_config(seeded(600))]

        #[test]
        fn derivatives_agree_with_finite_differences(
            shape in prop::sample::select(Shape::ALL),
            (height, centre, width) in (0.5..2.0, -3.0..3.0, 0.5..4.0),
            shares in [0.001..0.999, 0.001..0.999_f64],
        ) {
            let [form, skew] = [0, 1].map(|k| {
                let (_, least, most) = shape.extras()[k];
                least + shares[k] * (most - least)
            });
            let line = Line { shape, height, centre, width, form, skew };
            let x: Vec<f64> = (-50..=50).map(|i| f64::from(i * i * i) / 2e3).collect();
            let [mut grid, mut columns] = [Table::default(), Table::default()];
            grid.reshape(1, x.len());
            grid.row_mut(0).copy_from_slice(&x);
            columns.reshape(SLOTS, x.len());
            let mut profiles = Profiles::default();
            profiles.reset(1, x.len());
            let mut sum = Sum {
                grid: &grid,
                starts: &[Start { line, centre_limits: (-9.0, 9.0), width_limits: (0.1, 9.0), held: false }],
                parameters: &line.slots().map(Parameter::new),
                profiles: &mut profiles,
            };
            sum.values(&line.slots(), &mut x.clone());
            sum.derivatives(&line.slots(), &mut columns);

            for slot in 0..3 + shape.extras().iter().filter(|extra| extra.1 < extra.2).count() {
                let moved = |step: f64, x: f64| {
                    let mut slots = line.slots();
                    slots[slot] += step;
                    Line::from_slots(shape, &slots).at(x)
                };
                let expected: Vec<f64> =
                    x.iter().map(|&x| (moved(1e-5, x) - moved(-1e-5, x)) / 2e-5).collect();
                prop_assert!(largest_difference(columns.row(slot), &expected) < 1e-6, "{slot}");
            }
        }
    }
}
