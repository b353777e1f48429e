use core::ops::Range;

use crate::{AxisSummary, AxisUnit, Error};

/// Borrowed channel positions with their unit.
///
/// Positions are finite, and may rise or fall, evenly or not. They may even be out of order, as in
/// a few instrument files; whatever needs an order asks [`direction`](Self::direction) and fails.
///
/// ```
/// use spectra_core::{AxisUnit, AxisView, Direction};
///
/// let axis = AxisView::new(&[1700.0, 1650.0, 1600.0], AxisUnit::Wavenumber)?;
/// assert_eq!((axis.direction()?, axis.nearest(1640.0)?), (Direction::Descending, 1));
/// assert!(axis.check_same(axis.slice(0..2)?).is_err());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct AxisView<'a> {
    pub(crate) values: &'a [f64],
    pub(crate) unit: AxisUnit,
}

/// Which way an axis runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    /// Each position is above the one before.
    Ascending,
    /// Each position is below the one before.
    Descending,
}

#[expect(clippy::len_without_is_empty, reason = "an axis is never empty")]
impl<'a> AxisView<'a> {
    /// Borrows positions.
    ///
    /// # Errors
    /// [`Error::EmptyAxis`], [`Error::NotFinite`].
    pub fn new(values: &'a [f64], unit: AxisUnit) -> Result<Self, Error> {
        if values.is_empty() {
            return Err(Error::EmptyAxis);
        }
        Error::check_finite("the axis", values)?;
        Ok(Self { values, unit })
    }

    /// The positions, in stored order.
    pub fn values(self) -> &'a [f64] {
        self.values
    }

    /// The unit of the positions.
    pub fn unit(self) -> AxisUnit {
        self.unit
    }

    /// The number of points, at least 1.
    pub fn len(self) -> usize {
        self.values.len()
    }

    /// The first position.
    pub fn first(self) -> f64 {
        self.values[0]
    }

    /// The last position.
    pub fn last(self) -> f64 {
        self.values[self.len() - 1]
    }

    /// (last − first) / (n − 1), negative on a falling axis and 0 for one point.
    pub fn mean_spacing(self) -> f64 {
        (self.last() - self.first()) / (self.len() - 1).max(1) as f64
    }

    /// The signed spacing, if the points are evenly spaced to the rounding of an `f64`.
    pub fn even_spacing(self) -> Option<f64> {
        let spacing = self.mean_spacing();
        let tolerance = 1e-9 * spacing.abs() + 4.0 * f64::EPSILON * self.magnitude();
        let on_grid =
            |(i, x): (usize, &f64)| (x - self.first() - spacing * i as f64).abs() <= tolerance;
        (spacing != 0.0 && self.values.iter().enumerate().all(on_grid)).then_some(spacing)
    }

    /// The width that each point stands for in a trapezoid area, positive whichever way the axis runs.
    pub fn trapezoid_widths(self) -> impl ExactSizeIterator<Item = f64> + 'a {
        let x = self.values;
        (0..x.len())
            .map(move |i| (x[(i + 1).min(x.len() - 1)] - x[i.saturating_sub(1)]).abs() / 2.0)
    }

    /// Which way the axis runs. A single point ascends.
    ///
    /// # Errors
    /// [`Error::UnorderedAxis`] if a position repeats or turns back.
    pub fn direction(self) -> Result<Direction, Error> {
        let falls = self.last() < self.first();
        for (i, pair) in self.values.windows(2).enumerate() {
            let previous = pair[0];
            let value = pair[1];
            if value == previous || (value < previous) != falls {
                return Err(Error::UnorderedAxis { index: i + 1, value, previous });
            }
        }
        Ok(if falls { Direction::Descending } else { Direction::Ascending })
    }

    /// The indices of the points from `from` to `to`, ends included, given in either order.
    ///
    /// # Errors
    /// [`Error::OutsideAxis`] if there is none; [`Error::UnorderedAxis`].
    pub fn range(self, from: f64, to: f64) -> Result<Range<usize>, Error> {
        // An end that was computed, such as 0.1 + 0.2, still counts as 0.3.
        let slack = 4.0 * f64::EPSILON * self.magnitude();
        let (low, high) = (from.min(to) - slack, from.max(to) + slack);
        let x = self.values;
        let range = match self.direction()? {
            Direction::Ascending => {
                x.partition_point(|&v| v < low)..x.partition_point(|&v| v <= high)
            }
            Direction::Descending => {
                x.partition_point(|&v| v > high)..x.partition_point(|&v| v >= low)
            }
        };
        if range.is_empty() || from.is_nan() || to.is_nan() {
            return Err(Error::OutsideAxis { from, to, axis: self.summary() });
        }
        Ok(range)
    }

    /// The index of the point nearest to `position`.
    ///
    /// # Errors
    /// [`Error::OutsideAxis`] more than half a spacing beyond either end; [`Error::UnorderedAxis`].
    pub fn nearest(self, position: f64) -> Result<usize, Error> {
        self.direction()?;
        let middle = f64::midpoint(self.first(), self.last());
        let reach = ((self.last() - self.first()).abs() + self.mean_spacing().abs()) / 2.0;
        let distance = |&i: &usize| (self.values[i] - position).abs();
        (0..self.len())
            .min_by(|a, b| distance(a).total_cmp(&distance(b)))
            .filter(|_| (position - middle).abs() <= reach)
            .ok_or(Error::OutsideAxis { from: position, to: position, axis: self.summary() })
    }

    /// The points at these indices.
    ///
    /// # Errors
    /// [`Error::Index`] past the end; [`Error::EmptyAxis`] for an empty range.
    pub fn slice(self, indices: Range<usize>) -> Result<Self, Error> {
        if indices.is_empty() {
            return Err(Error::EmptyAxis);
        }
        Error::check_index("point", indices.end - 1, self.len())?;
        Ok(Self { values: &self.values[indices], unit: self.unit })
    }

    /// Checks that `found` is this axis: the units agree, and each position is within a thousandth
    /// of the mean spacing, or within the rounding of an `f32`, as instrument files store it.
    ///
    /// # Errors
    /// [`Error::AxisMismatch`], which names both axes.
    pub fn check_same(self, found: AxisView<'_>) -> Result<(), Error> {
        let mut first_difference = None;
        if self.len() == found.len() && self.unit.agrees_with(found.unit) {
            if core::ptr::eq(self.values, found.values) {
                return Ok(());
            }
            let tolerance =
                1e-3 * self.mean_spacing().abs() + f64::from(f32::EPSILON) * self.magnitude();
            let mut pairs = self.values.iter().zip(found.values).enumerate();
            match pairs.find(|(_, (a, b))| (*a - *b).abs() > tolerance) {
                Some((index, (&a, &b))) => first_difference = Some((index, a, b)),
                None => return Ok(()),
            }
        }
        Err(Error::AxisMismatch {
            expected: self.summary(),
            found: found.summary(),
            first_difference,
        })
    }

    /// Length, ends and unit, for messages.
    pub fn summary(self) -> AxisSummary {
        AxisSummary { len: self.len(), first: self.first(), last: self.last(), unit: self.unit }
    }

    fn magnitude(self) -> f64 {
        self.first().abs().max(self.last().abs())
    }
}
