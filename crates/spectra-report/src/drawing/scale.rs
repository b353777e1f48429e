//! A chart's axis: its range, and where its ticks go.

use std::ops::Range;

use plotters::coord::ranged1d::{KeyPointHint, NoDefaultFormatting, Ranged, ValueFormatter};
use plotters::coord::types::RangedCoordf64;

use super::extent;
use crate::rounded;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Spacing {
    #[default]
    Linear,
    Logarithmic,
    /// Linear, with ticks at whole numbers only.
    Counted,
    /// Linear, from the greatest value to the least.
    Falling,
}

#[derive(Clone, Copy)]
pub(super) struct Scale {
    spacing: Spacing,
    /// The ends, after any logarithm.
    low: f64,
    high: f64,
}

impl Spacing {
    /// Not finite for a value that cannot be shown.
    pub fn place(self, value: f64) -> f64 {
        if self == Self::Logarithmic { value.log10() } else { value }
    }
}

impl Scale {
    /// Holds all `values`, with a margin.
    pub fn around(values: impl Iterator<Item = f64>, spacing: Spacing) -> Self {
        let (low, high) = extent(
            values
                .map(|value| spacing.place(value).clamp(-1e300, 1e300))
                .filter(|value| value.abs() < 1e300),
        )
        .unwrap_or((0.0, 1.0));
        let size = low.abs().max(high.abs());
        let margin = if high - low > 1e-9 * size + 1e-200 {
            0.04 * (high - low)
        } else {
            0.5 * size.max(1e-12)
        };
        Self { spacing, low: low - margin, high: high + margin }
    }

    pub fn ends(&self) -> [f64; 2] {
        [self.low, self.high]
            .map(|end| if self.spacing == Spacing::Logarithmic { 10_f64.powf(end) } else { end })
    }
}

impl Ranged for Scale {
    type FormatOption = NoDefaultFormatting;
    type ValueType = f64;

    fn map(&self, value: &f64, (start, end): (i32, i32)) -> i32 {
        let share =
            ((self.spacing.place(*value) - self.low) / (self.high - self.low)).clamp(0.0, 1.0);
        let share = if self.spacing == Spacing::Falling { 1.0 - share } else { share };
        start + (share * f64::from(end - start)).round() as i32
    }

    fn key_points<Hint: KeyPointHint>(&self, hint: Hint) -> Vec<f64> {
        let most = hint.max_num_points();
        let [low, high] = self.ends();
        let even = |low: f64, high: f64| RangedCoordf64::from(low..high).key_points(most);
        match self.spacing {
            Spacing::Counted => even(low, high)
                .into_iter()
                .filter(|tick| (tick - tick.round()).abs() < 1e-9)
                .collect(),
            Spacing::Logarithmic if self.high - self.low > 2.5 => even(self.low, self.high)
                .into_iter()
                .filter(|power| (power - power.round()).abs() < 1e-9)
                .map(|power| 10_f64.powf(power))
                .collect(),
            Spacing::Logarithmic if self.high - self.low > 1.0 => {
                let decades = self.low.floor() as i32..=self.high.ceil() as i32;
                let ticks = decades
                    .flat_map(|power| [1.0, 2.0, 5.0].map(|digit| digit * 10_f64.powi(power)));
                ticks.filter(|tick| most > 0 && (low..=high).contains(tick)).collect()
            }
            _ => even(low, high),
        }
    }

    fn range(&self) -> Range<f64> {
        let [low, high] = self.ends();
        if self.spacing == Spacing::Falling { high..low } else { low..high }
    }
}

impl ValueFormatter<f64> for Scale {
    fn format_ext(&self, value: &f64) -> String {
        let rounding =
            self.spacing != Spacing::Logarithmic && value.abs() < 1e-9 * (self.high - self.low);
        let value = if rounding { 0.0 } else { *value };
        // Millions in full would run into each other.
        if value.abs() >= 1e6 && value % 1e4 == 0.0 {
            format!("{value:e}")
        } else {
            rounded(value, 7)
        }
    }
}
