use std::fmt;

use serde::{Deserialize, Serialize};
use spectra_core::{Error as CoreError, vector};
use spectra_fit::{FittedPeak, PeakFit, Shape};

use crate::{Accuracy, Error, MixingCurve, Task};

/// A number made from fitted peaks: a height, a sum of areas, or the ratio of two such.
/// Peaks are numbered from 1 by rising centre, as in Pazesh et al.
///
/// ```
/// use spectra_calibration::PeakMeasure;
///
/// let share = PeakMeasure::area([6]).over(PeakMeasure::area([6, 7]));
/// assert_eq!(share.to_string(), "area 6 / area 6+7");
/// assert_eq!(share, PeakMeasure::lactose()[2]);
/// ```
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct PeakMeasure {
    numerator: Sum,
    denominator: Option<Sum>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum Sum {
    Height(usize),
    Area(Vec<usize>),
}

/// How well one [`PeakMeasure`] follows the standards.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct RankedMeasure {
    /// The measure.
    pub measure: PeakMeasure,
    /// Pearson's correlation with the amorphous content.
    pub correlation: f64,
    /// The root mean square error on the standards once C is fitted, in percentage points.
    pub rmse: f64,
}

impl Sum {
    fn of(&self, peaks: &[FittedPeak]) -> Result<f64, CoreError> {
        let peak = |number: usize| {
            let rule = "from 1 to the number of fitted peaks";
            peaks.get(number.wrapping_sub(1)).ok_or(CoreError::setting(
                "a peak's number",
                number as f64,
                rule,
            ))
        };
        match self {
            Self::Height(number) => Ok(peak(*number)?.height.value),
            Self::Area(numbers) => numbers.iter().map(|&number| Ok(peak(number)?.area.value)).sum(),
        }
    }
}

impl PeakMeasure {
    /// The height of one peak.
    pub fn height(peak: usize) -> Self {
        Self { numerator: Sum::Height(peak), denominator: None }
    }

    /// The summed areas of some peaks.
    pub fn area(peaks: impl IntoIterator<Item = usize>) -> Self {
        Self { numerator: Sum::Area(peaks.into_iter().collect()), denominator: None }
    }

    /// This height or area divided by another. Any denominator that either had is dropped.
    #[must_use]
    pub fn over(self, denominator: Self) -> Self {
        Self { denominator: Some(denominator.numerator), ..self }
    }

    /// The four that Pazesh et al. found best for the peaks of [`lactose_fit`](Self::lactose_fit):
    /// height 6; areas 5 + 6; area 6 over areas 6 + 7; height 7 over height 6.
    pub fn lactose() -> [Self; 4] {
        [
            Self::height(6),
            Self::area([5, 6]),
            Self::area([6]).over(Self::area([6, 7])),
            Self::height(7).over(Self::height(6)),
        ]
    }

    /// Their seven Voigt peaks of lactose, which they fit from 315 to 496 cm⁻¹ of Raman shift.
    pub fn lactose_fit() -> PeakFit {
        PeakFit::new(Shape::Voigt).peaks([339.0, 354.0, 375.0, 396.0, 419.0, 439.0, 473.0])
    }

    /// The measure of one spectrum's peaks.
    ///
    /// # Errors
    /// If there is no such peak, or the denominator is 0.
    pub fn of(&self, peaks: &[FittedPeak]) -> Result<f64, CoreError> {
        let denominator = self.denominator.as_ref().map_or(Ok(1.0), |sum| sum.of(peaks))?;
        CoreError::check_positive("the denominator of the peak ratio", denominator)?;
        Ok(self.numerator.of(peaks)? / denominator)
    }

    /// Whether both are heights, area sums, area ratios or height ratios.
    pub(crate) fn is_like(&self, other: &Self) -> bool {
        let kind = |measure: &Self| {
            (matches!(measure.numerator, Sum::Height(_)), measure.denominator.is_some())
        };
        kind(self) == kind(other)
    }

    /// Every height and area, and for every pair their summed area, one's share of it, and their height ratios.
    fn candidates(peaks: usize) -> impl Iterator<Item = Self> {
        let pairs = (1..=peaks).flat_map(move |i| (i + 1..=peaks).map(move |j| (i, j)));
        (1..=peaks).flat_map(|i| [Self::height(i), Self::area([i])]).chain(pairs.flat_map(
            |(i, j)| {
                let ratio = |i, j| Self::height(i).over(Self::height(j));
                [
                    Self::area([i, j]),
                    Self::area([i]).over(Self::area([i, j])),
                    ratio(i, j),
                    ratio(j, i),
                ]
            },
        ))
    }

    /// The candidates that give a curve through the standards, the best correlated first.
    pub(crate) fn ranked(fits: &[Vec<FittedPeak>], percents: &[f64]) -> Vec<RankedMeasure> {
        let judge = |measure: Self| {
            Task::checkpoint()?;
            let responses =
                fits.iter().map(|peaks| measure.of(peaks)).collect::<Result<Vec<_>, _>>()?;
            let curve = MixingCurve::fit(&responses, percents)?;
            let found = responses
                .iter()
                .map(|&response| curve.percent(response))
                .collect::<Result<Vec<_>, _>>()?;
            Ok::<_, Error>(RankedMeasure {
                measure,
                correlation: correlation(&responses, percents),
                rmse: Accuracy::of(&found, percents)?.rmse,
            })
        };
        let mut ranked: Vec<_> = Self::candidates(fits.first().map_or(0, Vec::len))
            .filter_map(|measure| judge(measure).ok())
            .collect();
        ranked.sort_by(|a, b| b.correlation.abs().total_cmp(&a.correlation.abs()));
        ranked
    }
}

fn correlation(x: &[f64], y: &[f64]) -> f64 {
    let x_mean = vector::mean(x);
    let y_mean = vector::mean(y);
    let covariance: f64 = x.iter().zip(y).map(|(x, y)| (x - x_mean) * (y - y_mean)).sum();
    covariance / (vector::squares_about(x, x_mean) * vector::squares_about(y, y_mean)).sqrt()
}

impl fmt::Display for Sum {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Height(peak) => write!(f, "height {peak}"),
            Self::Area(peaks) => write!(
                f,
                "area {}",
                peaks.iter().map(usize::to_string).collect::<Vec<_>>().join("+")
            ),
        }
    }
}

impl fmt::Display for PeakMeasure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.numerator)?;
        self.denominator.as_ref().map_or(Ok(()), |denominator| write!(f, " / {denominator}"))
    }
}
