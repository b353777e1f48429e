//! Where each number of a fit stands in its spectrum's row of results.

use std::fmt;

use spectra_fit::{Estimate, FittedPeak, FittedSpectrum, PeakBatchPlan, PeakStatus};

/// One of the four measures that every peak has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PeakMeasure {
    /// The position of the maximum, in axis units.
    Centre,
    /// The maximum, above the baseline and the other peaks.
    Height,
    /// The full width at half the maximum, in axis units.
    Fwhm,
    /// The whole area.
    Area,
}

impl PeakMeasure {
    /// All of them, in the order of a table's columns.
    pub const ALL: &[Self] = &[Self::Centre, Self::Height, Self::Fwhm, Self::Area];

    fn of(self, peak: &FittedPeak) -> Estimate {
        match self {
            Self::Centre => peak.centre,
            Self::Height => peak.height,
            Self::Fwhm => peak.fwhm,
            Self::Area => peak.area,
        }
    }
}

/// The measure's name in tables and files.
impl fmt::Display for PeakMeasure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Centre => "centre",
            Self::Height => "height",
            Self::Fwhm => "fwhm",
            Self::Area => "area",
        })
    }
}

/// A row begins with these, and then with 1 if the fit converged and 0 if not.
pub(super) const STATISTICS: [&str; 3] = ["r2", "f_statistic", "rss"];
pub(super) const R2: usize = 0;
pub(super) const CONVERGED: usize = STATISTICS.len();

/// The numbers that stand for a peak's status.
pub(super) const ABSENT: f64 = 0.0;
pub(super) const PRESENT: f64 = 1.0;
pub(super) const AT_LIMIT: f64 = 2.0;

const MEASURES: usize = PeakMeasure::ALL.len();

/// Each band has its status, its measures, their standard errors, and its shape's own parameters.
#[derive(Clone, Debug)]
pub(super) struct Layout {
    pub bands: usize,
    /// The parameters that are not measures too, of every shape that is in use.
    pub parameters: Vec<&'static str>,
}

impl Layout {
    pub fn of(plan: &PeakBatchPlan) -> Self {
        let mut parameters = Vec::new();
        for (name, _) in plan.starts().flat_map(|line| line.parameters()) {
            let is_measure = PeakMeasure::ALL.iter().any(|measure| measure.to_string() == name);
            if !is_measure && !parameters.contains(&name) {
                parameters.push(name);
            }
        }
        Self { bands: plan.bands().len(), parameters }
    }

    pub fn status(&self, band: usize) -> usize {
        CONVERGED + 1 + band * (1 + 2 * MEASURES + self.parameters.len())
    }

    pub fn value(&self, band: usize, measure: PeakMeasure) -> usize {
        self.status(band) + 1 + measure as usize
    }

    pub fn standard_error(&self, band: usize, measure: PeakMeasure) -> usize {
        self.value(band, measure) + MEASURES
    }

    pub fn parameter(&self, band: usize, index: usize) -> usize {
        self.status(band) + 1 + 2 * MEASURES + index
    }

    pub fn columns(&self) -> Vec<String> {
        let mut names: Vec<String> = STATISTICS.map(String::from).into();
        names.push("converged".into());
        for number in 1..=self.bands {
            names.push(format!("peak{number}-status"));
            names.extend(PeakMeasure::ALL.iter().map(|name| format!("peak{number}-{name}")));
            names.extend(PeakMeasure::ALL.iter().map(|name| format!("peak{number}-{name}_se")));
            names.extend(self.parameters.iter().map(|name| format!("peak{number}-{name}")));
        }
        names
    }

    pub fn numbers(&self, fit: &FittedSpectrum) -> impl Iterator<Item = f64> {
        let summary = fit.summary();
        let mut numbers = vec![
            summary.r_squared(),
            summary.f_statistic(),
            Some(summary.residual_sum_of_squares),
            Some(f64::from(summary.stop.is_converged())),
        ];
        for peak in fit.peaks() {
            numbers.push(Some(match peak.status {
                PeakStatus::Absent => ABSENT,
                PeakStatus::AtLimit => AT_LIMIT,
                _ => PRESENT,
            }));
            numbers.extend(PeakMeasure::ALL.iter().map(|measure| Some(measure.of(peak).value)));
            numbers.extend(PeakMeasure::ALL.iter().map(|measure| measure.of(peak).standard_error));
            let own = peak.line.parameters();
            let named = |name| own.iter().find(|(own, _)| own == name).map(|&(_, value)| value);
            numbers.extend(self.parameters.iter().map(named));
        }
        numbers.into_iter().map(|number| number.unwrap_or(f64::NAN))
    }
}
