//! Peak detection by a threshold on the rise and the fall.

use spectra_core::{Error as Core, Real, SpectraView, SpectrumView, noise_sd};

use crate::Error;
use crate::table::refill;

/// A maximum that [`find_peaks`] found.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Maximum {
    /// The highest channel.
    pub index: usize,
    /// The top of the parabola through that channel and its neighbours, in axis units.
    pub centre: f64,
    /// The value in that channel, background included.
    pub height: f64,
    /// The largest delta that still finds it.
    pub prominence: f64,
    /// A rough FWHM, from the flanks down to the neighbouring valleys.
    pub fwhm: f64,
}

/// The maxima that the signal rises to, and then falls from, by at least `delta`, by rising centre.
///
/// This is the detector of Keles et al., Analyst 139 (2014) 2355. Asking for the rise as well as
/// the fall means that an end of the spectrum is never a peak, whichever way the axis runs.
///
/// ```
/// use spectra_fit::{Axis, Spectrum, find_peaks};
///
/// let spectrum = Spectrum::new(Axis::channels(7)?, [0.0, 5.0, 4.0, 4.5, 0.0, 3.0, 0.0])?;
/// let channels: Vec<_> = find_peaks(&spectrum, 1.0)?.iter().map(|peak| peak.index).collect();
/// assert_eq!(channels, [1, 5]);
/// # Ok::<(), spectra_fit::Error>(())
/// ```
///
/// # Errors
/// [`Error::Core`] unless `delta` is above 0, the values are finite and the axis is in order.
pub fn find_peaks<'a, T: Real>(
    spectrum: impl Into<SpectrumView<'a, T>>,
    delta: f64,
) -> Result<Vec<Maximum>, Error> {
    let spectrum = spectrum.into();
    Core::check_positive("delta", delta)?;
    spectrum.axis().direction()?;
    let mut detector = Detector::default();
    detector.load(spectrum.values())?;
    detector.find(spectrum.axis().values(), delta);
    Ok(detector.found)
}

/// The delta that is used when none is given: 2·√(2·ln n)·σ, which white noise in n channels
/// almost never spans, and at least 0.5 % of the spectrum's range, since smoothed noise escapes
/// the estimate of σ ([`spectra_core::noise_sd`]).
///
/// ```
/// use spectra_fit::{Axis, Spectrum, default_delta};
///
/// let clean = Spectrum::from_fn(&Axis::channels(101)?, |x| 100.0 - 2.0 * (x - 50.0).abs());
/// assert_eq!(default_delta(&clean)?, 0.5);
/// # Ok::<(), spectra_fit::Error>(())
/// ```
///
/// # Errors
/// [`Error::Constant`]; [`Error::Core`] for fewer than 3 values, or one that is not finite.
pub fn default_delta<'a, T: Real>(spectrum: impl Into<SpectrumView<'a, T>>) -> Result<f64, Error> {
    let mut detector = Detector::default();
    detector.load(spectrum.into().values())?;
    detector.default_delta()
}

/// Tunes delta on chosen spectra, in which you have counted `counts` peaks.
///
/// The result finds every counted peak, and as few others as it can: it is the geometric mean of
/// the weakest counted peak's prominence and the next prominence below that.
///
/// ```
/// use spectra_fit::{Axis, Spectrum, tune_delta};
///
/// let chosen = Spectrum::new(Axis::channels(7)?, [0.0, 5.0, 3.0, 4.0, 0.0, 4.0, 0.0])?;
/// assert_eq!(tune_delta(&chosen, &[2])?, 2.0);
/// # Ok::<(), spectra_fit::Error>(())
/// ```
///
/// # Errors
/// [`Error::NoDelta`] if a spectrum has fewer maxima than its count; [`Error::Core`] unless there
/// is a count for each spectrum and one is above 0, and as for [`find_peaks`].
pub fn tune_delta<'a, T: Real>(
    chosen: impl Into<SpectraView<'a, T>>,
    counts: &[usize],
) -> Result<f64, Error> {
    let chosen = chosen.into();
    Core::check_length("the counts of peaks", chosen.len(), counts.len())?;
    Core::check_positive("the number of peaks", counts.iter().max().map_or(0.0, |&n| n as f64))?;
    let mut weakest = f64::INFINITY;
    let mut all = Vec::new();
    for (index, (spectrum, &count)) in chosen.iter().zip(counts).enumerate() {
        let mut maxima = find_peaks(spectrum, f64::MIN_POSITIVE)?;
        if maxima.len() < count {
            return Err(Error::NoDelta { spectrum: index, count, maxima: maxima.len() });
        }
        maxima.sort_by(|a, b| b.prominence.total_cmp(&a.prominence));
        weakest = maxima[..count].last().map_or(weakest, |last| weakest.min(last.prominence));
        all.extend(maxima.iter().map(|maximum| maximum.prominence));
    }
    let next = all.into_iter().filter(|&prominence| prominence < weakest).reduce(f64::max);
    Ok(next.map_or(weakest / 2.0, |next| (next * weakest).sqrt()))
}

/// The largest value less the smallest.
pub(crate) fn range_of(what: &'static str, values: &[f64]) -> Result<f64, Error> {
    let (low, high) = extremes(values);
    if low < high { Ok(high - low) } else { Err(Error::Constant { what, value: low }) }
}

pub(crate) fn extremes(values: &[f64]) -> (f64, f64) {
    let widen = |(low, high): (f64, f64), &value: &f64| (low.min(value), high.max(value));
    values.iter().fold((f64::INFINITY, f64::NEG_INFINITY), widen)
}

/// One spectrum as `f64`, and the memory to search it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Detector {
    pub values: Vec<f64>,
    pub found: Vec<Maximum>,
    /// Valleys and tops by turns, with a valley at each end.
    turns: Vec<usize>,
    scratch: Vec<f64>,
}

impl Detector {
    pub fn load<T: Real>(&mut self, values: &[T]) -> Result<(), Error> {
        self.values.clear();
        self.values.extend(values.iter().map(|value| value.widen()));
        Ok(Core::check_finite("the spectrum", &self.values)?)
    }

    pub fn range(&self) -> Result<f64, Error> {
        range_of("the spectrum", &self.values)
    }

    pub fn default_delta(&mut self) -> Result<f64, Error> {
        let len = self.values.len();
        refill(&mut self.scratch, len, 0.0);
        let noise = noise_sd(&self.values, &mut self.scratch)?;
        Ok((2.0 * (2.0 * (len as f64).ln()).sqrt() * noise).max(0.005 * self.range()?))
    }

    pub fn find(&mut self, x: &[f64], delta: f64) {
        let y = &self.values;
        self.turns.clear();
        // `sign` is 1 on the way up to a top, and −1 on the way down to a valley.
        let mut extreme = 0;
        let mut sign = -1.0;
        for (index, value) in y.iter().enumerate() {
            let beyond = sign * (value - y[extreme]);
            if beyond > 0.0 {
                extreme = index;
            } else if -beyond >= delta {
                self.turns.push(extreme);
                extreme = index;
                sign = -sign;
            }
        }
        self.turns.push(extreme);

        self.found.clear();
        let tops = self.turns.windows(3).step_by(2);
        self.found.extend(tops.map(|turn| describe(x, y, turn[0], turn[1], turn[2])));
        if x[0] > x[x.len() - 1] {
            self.found.reverse();
        }
    }
}

fn describe(x: &[f64], y: &[f64], before: usize, index: usize, after: usize) -> Maximum {
    let height = y[index];
    let left = y[..index].iter().rev().take_while(|&&v| v < height).fold(height, |a, &b| a.min(b));
    let right = y[index..].iter().take_while(|&&v| v <= height).fold(height, |a, &b| a.min(b));

    // The distance at which a flank falls to `level`, if it does so before its valley.
    let reach = |valley: usize, level: f64| {
        let along = |steps: usize| if valley < index { index - steps } else { index + steps };
        let steps = (1..=index.abs_diff(valley)).find(|&steps| y[along(steps)] <= level)?;
        let inner = along(steps - 1);
        let outer = along(steps);
        let share = ((y[inner] - level) / (y[inner] - y[outer])).min(1.0);
        Some((x[inner] + share * (x[outer] - x[inner]) - x[index]).abs())
    };
    let width_above = |base: f64| {
        let level = f64::midpoint(height, base);
        match (reach(before, level), reach(after, level)) {
            (Some(one), Some(other)) => (one + other).min(3.0 * one.min(other)),
            (one, other) => 2.0 * one.or(other).unwrap_or(0.0),
        }
    };
    // The higher valley makes an overlapped peak too narrow; the lower, one on a slope too wide.
    let narrow = width_above(y[before].max(y[after]));
    let fwhm = width_above(y[before].min(y[after])).min(2.0 * narrow).max(narrow);

    let rise = height - y[index - 1];
    let fall = height - y[index + 1];
    let back = x[index] - x[index - 1];
    let on = x[index + 1] - x[index];
    let shift = 0.5 * (rise * on * on - fall * back * back) / (rise * on + fall * back);
    let centre = x[index] + if shift.is_finite() { shift } else { 0.0 };
    Maximum { index, centre, height, prominence: height - left.max(right), fwhm }
}
