use spectra_core::{Error as CoreError, vector};
use spectra_multivariate::distributions::f_quantile;

use crate::{DetectionLimits, Error, Estimate, Task};

/// The least-squares line of a response against an amount: r = intercept + slope·y (ISO 8466-1).
///
/// [`Band::read`](crate::Band::read) gives responses from spectra, and
/// [`Calibration::band`](crate::Calibration::band) makes a whole model of the same line.
///
/// ```
/// use spectra_calibration::StraightLine;
///
/// let amounts = [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0];
/// let saturating = [0.11, 2.09, 4.11, 6.1, 8.09, 10.11, 11.2, 11.6];
/// let line = StraightLine::fit_linear_range(&amounts, &saturating)?;
/// assert_eq!(line.range, (0.0, 5.0));
/// assert!((line.amount(5.1) - 2.5).abs() < 0.01);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct StraightLine {
    /// The response for each unit of amount, which is also the sensitivity.
    pub slope: Estimate,
    /// The response of a blank.
    pub intercept: Estimate,
    /// The scatter of the responses about the line, with n − 2.
    pub residual_sd: f64,
    /// The share of the responses' variance that the line explains.
    pub r_squared: f64,
    /// The least and the greatest amount that it was fitted to.
    pub range: (f64, f64),
    /// The number of standards in that range.
    pub samples: usize,
    /// Whether a parabola fits better by Mandel's F test at 99 %. It is false where there are too
    /// few standards to tell: the test needs 4, at 3 levels.
    pub curved: bool,
}

/// A line has at least 3 standards, so both of its estimates have an error.
fn error_of(estimate: Estimate) -> f64 {
    estimate.standard_error.unwrap_or(f64::NAN)
}

impl StraightLine {
    /// Fits all standards.
    ///
    /// # Errors
    /// [`Error::Standards`] for fewer than 3, or if the amounts or the responses do not vary
    /// together; [`Error::Core`] if the lengths differ or a value is not finite.
    pub fn fit(amounts: &[f64], responses: &[f64]) -> Result<Self, Error> {
        CoreError::check_length("the responses", amounts.len(), responses.len())?;
        CoreError::check_finite("the amounts", amounts)?;
        CoreError::check_finite("the responses", responses)?;
        let n = amounts.len() as f64;
        let mean = vector::mean(amounts);
        let mean_response = vector::mean(responses);
        let range = amounts
            .iter()
            .fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), &y| (low.min(y), high.max(y)));
        if amounts.len() < 3 || range.0 == range.1 {
            return Err(Error::Standards(
                "a straight line needs at least 3 standards, with more than one amount",
            ));
        }

        let y: Vec<f64> = amounts.iter().map(|y| y - mean).collect();
        let spread = vector::dot(&y, &y);
        let size = vector::norm(responses);
        // Centres `values`, takes the part along y out of them, and returns its slope.
        let remove_line = |values: &mut [f64]| {
            vector::shift_and_scale(values, vector::mean(values), 1.0);
            let slope = vector::dot(values, &y) / spread;
            vector::add_scaled(values, -slope, &y);
            slope
        };
        let mut residuals = responses.to_vec();
        let slope = remove_line(&mut residuals);
        let mut bend: Vec<f64> = y.iter().map(|y| y * y).collect();
        remove_line(&mut bend);
        CoreError::check_finite("the line", &[slope, size, spread * spread])?;
        if slope.abs() * spread.sqrt() <= 1e-12 * size {
            return Err(Error::Standards("the response does not vary with the amount"));
        }

        let squares = vector::dot(&residuals, &residuals);
        let testable =
            n > 3.0 && vector::norm(&bend) > 1e-10 * spread && squares.sqrt() > 1e-12 * size;
        let gained = (vector::dot(&residuals, &bend) / vector::norm(&bend)).powi(2);
        let residual_sd = (squares / (n - 2.0)).sqrt();
        let intercept_error = residual_sd * (1.0 / n + mean * mean / spread).sqrt();
        Ok(Self {
            slope: Estimate::new(slope, Some(residual_sd / spread.sqrt())),
            intercept: Estimate::new(mean_response - slope * mean, Some(intercept_error)),
            residual_sd,
            r_squared: 1.0 - squares / vector::squares_about(responses, mean_response),
            range,
            samples: amounts.len(),
            curved: testable
                && gained * (n - 3.0) > f_quantile(0.99, 1.0, n - 3.0)? * (squares - gained),
        })
    }

    /// Fits the linear range. It ends at the first level past which every level lies outside the
    /// 99.9 % prediction interval of the line so far, which catches a sudden saturation. Then the
    /// highest level is left out until the line is no longer [`curved`](Self::curved).
    ///
    /// # Errors
    /// As [`fit`](Self::fit); [`Error::Standards`] if even the lowest 3 levels are curved.
    pub fn fit_linear_range(amounts: &[f64], responses: &[f64]) -> Result<Self, Error> {
        Self::fit(amounts, responses)?;
        let mut standards: Vec<(f64, f64)> =
            amounts.iter().copied().zip(responses.iter().copied()).collect();
        standards.sort_by(|a, b| a.0.total_cmp(&b.0));
        let levels: Vec<&[(f64, f64)]> = standards.chunk_by(|a, b| a.0 == b.0).collect();

        let mut straight = None;
        for count in levels.len().min(3)..=levels.len() {
            Task::checkpoint()?;
            let (amounts, responses): (Vec<f64>, Vec<f64>) =
                levels[..count].concat().into_iter().unzip();
            let Ok(line) = Self::fit(&amounts, &responses) else { continue };
            let reach = f_quantile(0.999, 1.0, line.samples as f64 - 2.0)?;
            let misses = |level: &&[(f64, f64)]| {
                let amount = level[0].0;
                let repeats = level.len() as f64;
                let mean = level.iter().map(|standard| standard.1).sum::<f64>() / repeats;
                let variance = line.residual_sd.powi(2)
                    * (1.0 / repeats + 1.0 / line.samples as f64)
                    + (error_of(line.slope) * (amount - vector::mean(&amounts))).powi(2);
                let rounding = (1e-10 * line.slope.value * amount).powi(2);
                (mean - line.intercept.value - line.slope.value * amount).powi(2)
                    > reach * variance + rounding
            };
            straight = if line.curved { straight } else { Some(line) };
            if levels[count..].iter().all(misses) {
                break;
            }
        }
        straight.ok_or(Error::Standards("the response is curved even over the lowest three levels"))
    }

    /// The amount that gives this response. It holds only within the [`range`](Self::range).
    pub fn amount(&self, response: f64) -> f64 {
        (response - self.intercept.value) / self.slope.value
    }

    /// The limits from the line alone, with s = √(residual_sd² + e²)/|slope|, where e is the
    /// standard error of the intercept.
    ///
    /// # Errors
    /// [`Error::Core`] if they overflow.
    pub fn detection_limits(&self) -> Result<DetectionLimits, Error> {
        DetectionLimits::of(
            self.residual_sd.hypot(error_of(self.intercept)) / self.slope.value.abs(),
        )
    }
}
