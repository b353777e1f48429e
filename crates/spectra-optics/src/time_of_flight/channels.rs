//! Time axes, the instrument response, and the stretch of a curve that is fitted.

use alloc::vec::Vec;
use core::ops::Range;

use spectra_core::{Error as Core, vector};

use crate::{AxisUnit, AxisView, Error, Time};

/// So many low channels in a row end the stretch that is fitted.
pub(super) const DIP: usize = 3;

/// An even time axis in ps, in rising order whichever way it is stored.
#[derive(Clone, Copy, Debug)]
pub(super) struct Channels {
    pub first: f64,
    pub width: f64,
    pub len: usize,
    pub falling: bool,
}

impl Channels {
    /// Files round their axes, so a point may be off by this share of a channel.
    const SLACK: f64 = 0.1;

    pub fn of(axis: AxisView<'_>) -> Result<Self, Error> {
        let to_ps = match axis.unit() {
            AxisUnit::Picosecond => 1.0,
            AxisUnit::Nanosecond => 1e3,
            found => return Err(Error::WrongUnit { expected: "a time in ps or ns", found }),
        };
        let spacing = axis.mean_spacing();
        let on_grid = |(i, t): (usize, &f64)| {
            (t - axis.first() - spacing * i as f64).abs() <= Self::SLACK * spacing.abs()
        };
        if spacing == 0.0 || !axis.values().iter().enumerate().all(on_grid) {
            return Err(Core::Unsuitable("the times must be evenly spaced; resample them").into());
        }
        Ok(Self {
            first: to_ps * axis.first().min(axis.last()),
            width: to_ps * spacing.abs(),
            len: axis.len(),
            falling: spacing < 0.0,
        })
    }

    pub fn time(self, index: usize) -> f64 {
        self.first + self.width * index as f64
    }

    pub fn has_width_of(self, other: Self) -> bool {
        (self.width - other.width).abs() * self.len.min(other.len) as f64
            <= 2.0 * Self::SLACK * self.width
    }

    pub fn matches(self, other: Self) -> bool {
        self.len == other.len
            && self.has_width_of(other)
            && (self.first - other.first).abs() <= Self::SLACK * self.width
    }

    /// Overwrites `out` with the values in the order of time, divided by any sensitivity.
    pub fn arrange(self, values: &[f64], sensitivity: &[f64], out: &mut Vec<f64>) {
        out.clear();
        out.extend_from_slice(values);
        if self.falling {
            out.reverse();
        }
        out.iter_mut().zip(sensitivity).for_each(|(value, share)| *value /= share);
    }

    pub fn between(self, from: Time, to: Time) -> Result<Range<usize>, Core> {
        let [from, to] = [from, to].map(|t| (t.as_ps() - self.first) / self.width);
        let start = (from.min(to) - 1e-6).ceil().max(0.0) as usize;
        let end = ((from.max(to) + 1.0 + 1e-6).floor() as usize).min(self.len);
        if start >= end || (from + to).is_nan() {
            return Err(Core::Unsuitable("no channel lies between the times of the background"));
        }
        Ok(start..end)
    }
}

/// The instrument response, with a sum of 1 and without its empty ends.
#[derive(Clone, Debug)]
pub(super) struct Response {
    /// The latest channel first, as a convolution reads them.
    pub reversed: Vec<f64>,
    /// The time of the earliest channel.
    pub first: f64,
    /// The mean time of its main peak.
    pub centre: f64,
}

impl Response {
    pub fn instant() -> Self {
        Self { reversed: alloc::vec![1.0], first: 0.0, centre: 0.0 }
    }

    pub fn new(channels: Channels, values: &[f64]) -> Result<Self, Core> {
        let (top, peak) = highest(values);
        let matters = |value: &f64| value.abs() > 1e-12 * peak;
        let start = values.iter().position(matters).unwrap_or(0);
        let end = values.iter().rposition(matters).map_or(0, |last| last + 1);
        let mut reversed: Vec<f64> = values[start..end].iter().rev().copied().collect();
        let total = vector::sum(&reversed);
        if !(total > 0.0 && total.is_normal()) {
            return Err(Core::Unsuitable("the instrument response holds no counts"));
        }
        vector::scale(&mut reversed, total.recip());
        let main = above(values, top, 0.1 * peak, 0.1 * peak);
        let moment: f64 = main.clone().map(|i| values[i] * channels.time(i)).sum();
        let centre = moment / vector::sum(&values[main]);
        Ok(Self { reversed, first: channels.time(start), centre })
    }
}

/// The first of the highest values, and where it is.
pub(super) fn highest(values: &[f64]) -> (usize, f64) {
    // Several maxima at once hide the latency of a comparison.
    let higher = |best: f64, &value: &f64| if value > best { value } else { best };
    let (groups, rest) = values.as_chunks::<8>();
    let each = groups.iter().fold([f64::NEG_INFINITY; 8], |best, group| {
        core::array::from_fn(|lane| higher(best[lane], &group[lane]))
    });
    let most = each.iter().chain(rest).fold(f64::NEG_INFINITY, higher);
    (values.iter().position(|value| *value == most).unwrap_or(0), most)
}

/// The channels around `top` that are above the level of their side. Noise may dip below it.
pub(super) fn above(values: &[f64], top: usize, rise: f64, fall: f64) -> Range<usize> {
    fn reach<'a>(outwards: impl Iterator<Item = &'a f64>, level: f64) -> usize {
        let mut kept = 0;
        for (passed, &value) in (1..).zip(outwards) {
            if value > level {
                kept = passed;
            } else if passed - kept == DIP {
                break;
            }
        }
        kept
    }
    top - reach(values[..top].iter().rev(), rise)..top + 1 + reach(values[top + 1..].iter(), fall)
}
