use core::ops::Range;

use spectra_core::noise_sd;

use super::prelude::*;
use crate::Remarks;

/// The longest run that is still reported as a spike.
const LONGEST: usize = 32;
/// A spike stands this many times higher than the spectrum falls just beside it.
const OVER_FLANK: f64 = 5.0;
/// A spike gains this share of its height in one jump. A band 3 points wide gains under a half.
const SHARPNESS: f64 = 0.6;

/// Replaces cosmic-ray spikes with the straight line across them. All other points stay as they are, to the bit.
///
/// A spike is a run of points that all lie above the line between its two neighbours by more than
/// `threshold` times the noise of a difference, √2·[`noise_sd`], and by 5 times the fall of the
/// spectrum just outside; and that gains 60 % of its height in one jump. The last two tests spare
/// real bands that are at least 3 points wide at half height.
///
/// It builds on the first differences of Whitaker and Hayes, Chemom. Intell. Lab. Syst. 179 (2018)
/// 82, whose test alone also cuts strong bands. At an end, the one neighbour's value is used.
/// Text: `despike(width=4,threshold=6)`, with these defaults.
///
/// ```
/// use spectra_preprocess::{Axis, Despike, Pipeline, Spectrum};
///
/// let hit = Spectrum::from_fn(&Axis::channels(21)?, |x| if x == 7.0 { 5000.0 } else { 100.0 });
/// let (clean, remarks) = Pipeline::new().then(Despike::new()).plan(hit.axis())?.apply_spectrum(&hit)?;
/// assert_eq!((clean.values(), remarks.repaired), (&[100.0; 21][..], 1));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// Planning fails for fewer than 5 points, a width outside 1 to 32, or a threshold not above 0. A
/// spike that is wider, up to 32 points, is left and counted as [`unrepaired`](Remarks::unrepaired).
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Despike {
    width: usize,
    threshold: f64,
}

impl Default for Despike {
    fn default() -> Self {
        Self { width: 4, threshold: 6.0 }
    }
}

impl Despike {
    /// Repairs spikes of up to 4 points that stand 6 standard deviations high.
    pub fn new() -> Self {
        Self::default()
    }

    /// Repairs spikes of up to this many points.
    #[must_use]
    pub fn width(self, width: usize) -> Self {
        Self { width, ..self }
    }

    /// Takes a spike to stand this many standard deviations high.
    #[must_use]
    pub fn threshold(self, threshold: f64) -> Self {
        Self { threshold, ..self }
    }
}

struct Search<'a, T> {
    x: &'a [f64],
    y: &'a [T],
    least_height: f64,
}

impl<T: Real> Search<'_, T> {
    fn value(&self, i: usize) -> Option<f64> {
        self.y.get(i).map(|value| value.widen())
    }

    /// y[from] − y[to], or 0 past an end.
    fn fall(&self, from: usize, to: usize) -> f64 {
        self.value(from).zip(self.value(to)).map_or(0.0, |(from, to)| from - to)
    }

    /// What point `i` would be without `run`.
    fn bridge(&self, run: &Range<usize>, i: usize) -> f64 {
        let before = run.start.wrapping_sub(1);
        match (self.value(before), self.value(run.end)) {
            (Some(left), Some(right)) => {
                left + (right - left) * (self.x[i] - self.x[before])
                    / (self.x[run.end] - self.x[before])
            }
            (left, right) => left.or(right).unwrap_or(f64::INFINITY),
        }
    }

    fn is_spike(&self, run: &Range<usize>) -> bool {
        let before = run.start.wrapping_sub(1);
        let flank =
            self.fall(before, run.start.wrapping_sub(2)).max(self.fall(run.end, run.end + 1));
        let least = self.least_height.max(OVER_FLANK * flank);
        let heights = || run.clone().map(|i| self.y[i].widen() - self.bridge(run, i));
        // Without this, the upper corner of a step would pass for a spike.
        let over_both = run.clone().all(|i| {
            [before, run.end].iter().all(|&side| side >= self.y.len() || self.fall(i, side) > 0.0)
        });
        let jumps = (run.start..=run.end).map(|i| self.fall(i, i.wrapping_sub(1)).abs());
        over_both
            && heights().all(|height| height > least)
            && jumps.fold(0.0, f64::max) >= SHARPNESS * heights().fold(0.0, f64::max)
    }

    /// The spike that starts at `start`: the longest that can be repaired, or else the shortest that cannot.
    fn spike_from(&self, start: usize, width: usize) -> Option<Range<usize>> {
        if start > 0 && self.fall(start, start - 1) <= self.least_height / 2.0 {
            return None;
        }
        // Of two levels, the one that holds most of the spectrum is no spike.
        let longest = LONGEST.min(self.y.len() / 2).min(self.y.len() - start);
        let lengths = (1..=width.min(longest)).rev().chain(width + 1..=longest);
        lengths.map(|len| start..start + len).find(|run| self.is_spike(run))
    }
}

impl Parse for Despike {
    fn parse(arguments: &mut Arguments<'_>) -> Result<Self, String> {
        let usual = Self::default();
        Ok(Self {
            width: arguments.or("width", usual.width)?,
            threshold: arguments.or("threshold", usual.threshold)?,
        })
    }
}

impl Preprocessor for Despike {
    const NAME: &str = "despike";

    fn settings(&self) -> Settings {
        let usual = Self::default();
        Settings::default().unless("width", self.width, usual.width).unless(
            "threshold",
            self.threshold,
            usual.threshold,
        )
    }

    fn plan<T: Real>(&self, axis: &Axis) -> Result<Operation<T>, Error> {
        let &Self { width, threshold } = self;
        let positions = axis.clone();
        check_count("width", width, 1, LONGEST, "from 1 to 32")?;
        Error::check_positive("threshold", threshold)?;
        check_points(axis, 5, "at least 5")?;

        Ok(Operation::with_scratch(axis, 0, move |input: &[T], output, _| {
            let largest = input.iter().fold(T::zero(), |largest, value| largest.max(value.abs()));
            let noise = noise_sd(input, output)?.max(largest * T::epsilon()).widen();
            let search = Search {
                x: positions.values(),
                y: input,
                least_height: threshold * core::f64::consts::SQRT_2 * noise,
            };
            output.copy_from_slice(input);

            let mut remarks = Remarks::default();
            let mut next = 0;
            while next < input.len() {
                match search.spike_from(next, width) {
                    Some(run) if run.len() > width => {
                        remarks.unrepaired += run.len();
                        next = run.end;
                    }
                    Some(run) => {
                        run.clone().for_each(|i| output[i] = T::of(search.bridge(&run, i)));
                        remarks.repaired += run.len();
                        next = run.end;
                    }
                    None => next += 1,
                }
            }
            Ok(remarks)
        }))
    }
}
