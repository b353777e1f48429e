//! One edge in one profile. Positions are in steps of the profile.

use std::ops::Range;

use spectra_core::{SD_PER_MEDIAN_DEVIATION, median};
use spectra_fit::{LeastSquares, Line, Parameter};

/// The share of a profile, at each end, that gives its level there.
const PLATEAU: f64 = 0.15;
/// With more noise than this share of the step, the 5 % points are set by chance.
const MOST_NOISE: f64 = 0.05;

pub(super) struct Step {
    /// The profile, scaled to rise from 0 to 1.
    scaled: Vec<f64>,
    foot: f64,
    pub middle: f64,
    shoulder: f64,
}

impl Step {
    /// The error says how the profile is irregular. NaN at either end, as outside a mask, is cut off.
    pub fn of(values: &[f64]) -> Result<Self, &'static str> {
        let first = values.iter().position(|value| value.is_finite()).unwrap_or(0);
        let end = values.iter().rposition(|value| value.is_finite()).map_or(0, |last| last + 1);
        let values = &values[first..end];
        if values.len() < 8 {
            return Err("there are fewer than 8 points");
        }
        if !values.iter().all(|value| value.is_finite()) {
            return Err("a pixel has no value");
        }
        let len = values.len();
        let flat = ((values.len() as f64 * PLATEAU) as usize).max(2);
        let before = &values[..flat];
        let after = &values[len - flat..];
        let (low, high) = (median(&mut before.to_vec()), median(&mut after.to_vec()));
        let scaled: Vec<f64> = values.iter().map(|value| (value - low) / (high - low)).collect();
        let ends =
            scaled[..flat].iter().copied().chain(scaled[len - flat..].iter().map(|y| y - 1.0));
        let noise = SD_PER_MEDIAN_DEVIATION * median(&mut ends.map(f64::abs).collect::<Vec<_>>());
        if !(noise <= MOST_NOISE && scaled.iter().all(|y| y.is_finite())) {
            return Err("the step is under 20 times the noise at its ends");
        }

        // Noise may cross the middle several times, but only another feature goes from 25 to 75 %.
        let sides: Vec<bool> =
            scaled.iter().filter(|y| (*y - 0.5).abs() > 0.25).map(|&y| y > 0.5).collect();
        if !sides.is_sorted() {
            return Err("there is more than one step");
        }
        let upper = spans_above(&scaled, 0.5);
        let starts = upper.first().zip(upper.last()).map(|(a, b)| f64::midpoint(a.start, b.start));
        let middle = starts.unwrap_or(0.0);
        let rises = |level| spans_above(&scaled, level).into_iter().map(|span| span.start);
        let foot = rises(0.05).rfind(|&at| at <= middle);
        let shoulder = rises(0.95).find(|&at| at >= middle);
        let between_plateaus = |&(foot, shoulder): &(f64, f64)| {
            foot >= (flat - 1) as f64 && shoulder <= (len - flat) as f64
        };
        let (foot, shoulder) = foot
            .zip(shoulder)
            .filter(between_plateaus)
            .ok_or("the step does not level off at both ends")?;

        let shift = first as f64;
        let scaled = std::iter::repeat_n(0.0, first).chain(scaled).collect();
        Ok(Self { scaled, foot: foot + shift, middle: middle + shift, shoulder: shoulder + shift })
    }

    pub fn width(&self) -> f64 {
        self.shoulder - self.foot
    }

    pub fn derivative_fwhm(&self) -> Option<f64> {
        let slopes: Vec<f64> = self.scaled.windows(2).map(|pair| pair[1] - pair[0]).collect();
        let mut gaussian = |p: &[f64], values: &mut [f64]| match Line::gaussian(p[0], p[1], p[2]) {
            Ok(line) => {
                (0..).zip(values).for_each(|(i, value)| *value = line.at(f64::from(i) + 0.5))
            }
            Err(_) => values.fill(f64::NAN),
        };
        // A Gaussian blur's FWHM is 0.716 of its 5-95 % width. One step is the least that shows.
        let fwhm = (0.716 * self.width()).max(1.0);
        let start = [
            Parameter::new(0.94 / fwhm).at_least(0.0),
            Parameter::new(self.middle).between(self.foot, self.shoulder),
            Parameter::new(fwhm).between(1.0, slopes.len() as f64),
        ];
        let found = LeastSquares::new(&start).solve(&mut gaussian, &slopes).ok()?;
        found.summary().stop.is_converged().then(|| found.values()[2])
    }
}

/// Where the line through finite `values` lies above `level`, in steps.
pub(super) fn spans_above(values: &[f64], level: f64) -> Vec<Range<f64>> {
    let crossing =
        |at: usize| (at - 1) as f64 + (level - values[at - 1]) / (values[at] - values[at - 1]);
    let mut spans = Vec::new();
    let mut start = 0;
    for run in values.chunk_by(|a, b| (*a > level) == (*b > level)) {
        let end = start + run.len();
        if run[0] > level {
            let from = if start == 0 { 0.0 } else { crossing(start) };
            spans.push(from..if end == values.len() { (end - 1) as f64 } else { crossing(end) });
        }
        start = end;
    }
    spans
}
