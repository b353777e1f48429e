//! What a peak fit found.

use std::fmt;

use spectra_core::{Real, SpectrumView};

use super::baseline;
use super::start::Start;
use crate::shapes::SLOTS;
use crate::{Estimate, Line, Solution, Summary};

/// How far one peak's figures can be trusted, given that its spectrum's fit converged.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PeakStatus {
    /// The peak is there, and its centre and width are within their limits.
    Present,
    /// The centre or the width stopped on a limit. The peak may be standing in for a background
    /// or for a neighbour that is not in the list.
    AtLimit,
    /// The data do not support it. Its height and area are 0, and its centre and width are where
    /// they started.
    Absent,
}

impl fmt::Display for PeakStatus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Present => "present",
            Self::AtLimit => "at a limit",
            Self::Absent => "absent",
        })
    }
}

/// One peak's true measures. Their errors allow for every other parameter of the fit, and assume
/// that the model is right and the noise white.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct FittedPeak {
    /// The position of the maximum, in axis units.
    pub centre: Estimate,
    /// The maximum, above the baseline and the other peaks.
    pub height: Estimate,
    /// The full width at half the maximum, in axis units.
    pub fwhm: Estimate,
    /// The whole area, which is positive whichever way the axis runs.
    pub area: Estimate,
    /// Whether the peak is there.
    pub status: PeakStatus,
    /// The curve itself.
    pub line: Line,
}

impl FittedPeak {
    pub(super) fn absent(start: &Start) -> Self {
        let exact = |value| Estimate { value, standard_error: None };
        Self {
            centre: exact(start.line.centre),
            height: exact(0.0),
            fwhm: exact(start.line.fwhm()),
            area: exact(0.0),
            status: PeakStatus::Absent,
            line: start.line,
        }
    }

    fn new(start: &Start, solution: &Solution, first: usize) -> Self {
        let line = Line::from_slots(start.line.shape, &solution.values()[first..]);
        let Line { height, centre, width, .. } = line;
        if height == 0.0 {
            return Self::absent(start);
        }
        // The slopes of the FWHM and the area by the form and the skew, by differences.
        let fwhm = line.unit_fwhm();
        let area = line.unit_area();
        let mut fwhm_slopes = [0.0, 0.0, fwhm, 0.0, 0.0];
        let mut area_slopes = [width * area, 0.0, height * area, 0.0, 0.0];
        for slot in
            (3..SLOTS).filter(|slot| solution.estimate(first + slot).standard_error.is_some())
        {
            let mut slots = line.slots();
            let step = if slots[slot] > 0.5 { -1e-6 } else { 1e-6 };
            slots[slot] += step;
            let moved = Line::from_slots(line.shape, &slots);
            fwhm_slopes[slot] = width * (moved.unit_fwhm() - fwhm) / step;
            area_slopes[slot] = height * width * (moved.unit_area() - area) / step;
        }
        let derived = |value: f64, slopes: &[f64], leading: usize| {
            let known = solution.estimate(first + leading).standard_error;
            Estimate { value, standard_error: known.and(solution.propagate(first, slopes)) }
        };
        let on =
            |value: f64, (low, high): (f64, f64)| low < high && (value == low || value == high);
        let at_limit = on(centre, start.centre_limits) || on(width, start.width_limits);
        Self {
            centre: solution.estimate(first + 1),
            height: solution.estimate(first),
            fwhm: derived(width * fwhm, &fwhm_slopes, 2),
            area: derived(height * width * area, &area_slopes, 0),
            status: if at_limit { PeakStatus::AtLimit } else { PeakStatus::Present },
            line,
        }
    }
}

/// The peaks and baseline that were fitted to one spectrum.
#[derive(Clone, Debug, PartialEq)]
pub struct FittedSpectrum {
    pub(super) peaks: Vec<FittedPeak>,
    baseline: Vec<f64>,
    ends: (f64, f64),
    summary: Summary,
}

impl FittedSpectrum {
    /// The peaks by rising centre, absent ones included.
    pub fn peaks(&self) -> &[FittedPeak] {
        &self.peaks
    }

    /// Why the fit stopped, with its R², F statistic and residual sum of squares. Absent peaks do
    /// not count among the unknowns.
    pub fn summary(&self) -> Summary {
        self.summary
    }

    /// The baseline at `x`: 0 if none was asked for.
    pub fn baseline_at(&self, x: f64) -> f64 {
        let terms = baseline::terms(x, self.ends).zip(&self.baseline);
        terms.fold(0.0, |total, (term, coefficient)| total + term * coefficient)
    }

    /// Whether a fitted baseline stays below all of `spectrum` by over 5 % of the range above it.
    /// Heavy tails may then be standing in for a level, with inflated heights and areas.
    pub fn baseline_is_sunken<'a, T: Real>(
        &self,
        spectrum: impl Into<SpectrumView<'a, T>>,
    ) -> bool {
        let spectrum = spectrum.into();
        let points = spectrum.axis().values().iter().zip(spectrum.values());
        let above = points.map(|(&x, y)| y.widen() - self.baseline_at(x));
        let (least, most) =
            above.fold((f64::NAN, f64::NAN), |(least, most), y| (y.min(least), y.max(most)));
        !self.baseline.is_empty() && least > 0.05 * (most - least)
    }

    /// The baseline plus every peak, at `x`.
    pub fn at(&self, x: f64) -> f64 {
        self.baseline_at(x) + self.peaks.iter().map(|peak| peak.line.at(x)).sum::<f64>()
    }

    /// Measured less fitted, in each channel of `spectrum`.
    pub fn residuals<'a, T: Real>(&self, spectrum: impl Into<SpectrumView<'a, T>>) -> Vec<f64> {
        let spectrum = spectrum.into();
        let points = spectrum.axis().values().iter().zip(spectrum.values());
        points.map(|(&x, y)| y.widen() - self.at(x)).collect()
    }

    pub(super) fn empty() -> Self {
        Self { peaks: Vec::new(), baseline: Vec::new(), ends: (0.0, 1.0), summary: Summary::EMPTY }
    }

    pub(super) fn fill(
        &mut self,
        starts: &[Start],
        solution: &Solution,
        summary: Summary,
        ends: (f64, f64),
    ) {
        let peaks = starts.iter().enumerate();
        self.peaks.clear();
        self.peaks
            .extend(peaks.map(|(peak, start)| FittedPeak::new(start, solution, SLOTS * peak)));
        self.baseline.clear();
        self.baseline.extend(&solution.values()[SLOTS * starts.len()..]);
        self.summary = summary;
        self.ends = ends;
    }
}
