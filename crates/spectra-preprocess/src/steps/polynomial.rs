//! Polynomial baselines through points that are chosen anew for each spectrum.

use nalgebra::{SMatrix, SVector};
use spectra_core::noise_sd;

use super::least_squares::unit_positions;
use super::prelude::*;
use crate::{Remarks, SavitzkyGolay};

const MOST_ORDER: usize = 8;
const TERMS: usize = MOST_ORDER + 1;
const MOST_FITS: usize = 200;

/// Fits the points where `chosen` is 1, and writes y minus the fit to `residuals`. It fails if
/// those points do not determine the polynomial.
fn subtract_fit<T: Real>(
    u: &[f64],
    y: &[T],
    chosen: &[f64],
    order: usize,
    residuals: &mut [f64],
) -> Option<()> {
    // Leaving out the first value keeps a large offset from costing digits.
    let shifted = |value: &T| value.widen() - y[0].widen();
    let mut moments = [0.0; 2 * TERMS];
    let mut products = SVector::<f64, TERMS>::zeros();
    for ((&u, value), _) in u.iter().zip(y).zip(chosen).filter(|(_, chosen)| **chosen > 0.0) {
        let mut power = 1.0;
        for (k, moment) in moments.iter_mut().enumerate().take(2 * order + 1) {
            *moment += power;
            if k <= order {
                products[k] += power * shifted(value);
            }
            power *= u;
        }
    }
    let normal = SMatrix::<f64, TERMS, TERMS>::from_fn(|j, k| {
        if j.max(k) <= order { moments[j + k] } else { f64::from(j == k) }
    });
    let coefficients = normal.cholesky().filter(|_| moments[0] > order as f64)?.solve(&products);
    for ((residual, &u), value) in residuals.iter_mut().zip(u).zip(y) {
        *residual = shifted(value)
            - coefficients.as_slice()[..=order].iter().rev().fold(0.0, |total, c| total * u + c);
    }
    Some(())
}

/// Subtracts a polynomial baseline that allows for noise: fit, leave out the points that lie more
/// than the noise level above the fit, and refit until the choice of points no longer changes.
///
/// Source: Pazesh, method C, after Lieber and Mahadevan-Jansen, Appl. Spectrosc. 57 (2003) 1363.
/// The paper does not say whether a point can return. Here it can, which lowers a truncated sum of
/// squares at each fit, and so always ends. Text: `polynomial(order=3,noise=12.5)`; without `noise`,
/// each spectrum's own is estimated by [`noise_sd`].
///
/// ```
/// use spectra_preprocess::{Axis, IterativePolynomial, Pipeline, Spectrum};
///
/// let band = Spectrum::from_fn(&Axis::channels(200)?, |x| 1e-3 * x * x + (-(x - 90.0).powi(2) / 9.0).exp());
/// let corrected = Pipeline::new().then(IterativePolynomial::new(3).noise_sd(1e-4)).apply(&band)?;
/// assert!((corrected.values()[90] - 1.0).abs() < 1e-3);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// Planning fails for an order above 8, fewer than order + 3 points, or a negative noise level. If
/// too few points are left for a fit, the last fit is used and is [`unconverged`](Remarks::unconverged).
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct IterativePolynomial {
    order: usize,
    noise: Option<f64>,
}

impl IterativePolynomial {
    /// A polynomial of this `order`.
    pub fn new(order: usize) -> Self {
        Self { order, noise: None }
    }

    /// Uses this standard deviation of the noise, in the unit of the spectra.
    #[must_use]
    pub fn noise_sd(self, sd: f64) -> Self {
        Self { noise: Some(sd), ..self }
    }
}

impl Parse for IterativePolynomial {
    fn parse(arguments: &mut Arguments<'_>) -> Result<Self, String> {
        Ok(Self { order: arguments.or("order", 3)?, noise: arguments.optional("noise")? })
    }
}

impl Preprocessor for IterativePolynomial {
    const NAME: &str = "polynomial";

    fn settings(&self) -> Settings {
        Settings::of("order", self.order).and_some("noise", self.noise)
    }

    fn plan<T: Real>(&self, axis: &Axis) -> Result<Operation<T>, Error> {
        let &Self { order, noise } = self;
        let u = unit_positions(axis.values());
        check_count("order", order, 0, MOST_ORDER, "at most 8")?;
        check_points(axis, order + 3, "at least the order plus 3")?;
        noise.map_or(Ok(()), |sd| Error::check_setting("noise", sd, sd >= 0.0, "0 or more"))?;

        let operation =
            Operation::with_scratch(axis, 2 * u.len(), move |input: &[T], output, scratch| {
                let (chosen, residuals) = scratch.split_at_mut(u.len());
                let noise = noise.map_or_else(|| noise_sd(input, output).map(T::widen), Ok)?;
                // With no noise at all, rounding error alone must not decide which points are in.
                let level = noise.max(
                    1e-12
                        * input.iter().fold(0.0, |largest, value| value.widen().abs().max(largest)),
                );
                chosen.fill(1.0);
                residuals.fill(f64::NAN);
                let mut settled = false;
                for _ in 0..MOST_FITS {
                    if settled || subtract_fit(&u, input, chosen, order, residuals).is_none() {
                        break;
                    }
                    settled = true;
                    for (chosen, &residual) in chosen.iter_mut().zip(&*residuals) {
                        settled &=
                            core::mem::replace(chosen, f64::from(residual <= level)) == *chosen;
                    }
                }
                copy_converted(residuals, output);
                Ok(Remarks { unconverged: !settled, ..Remarks::default() })
            });
        Ok(operation.cancelling(256.0))
    }
}

/// Subtracts the least-squares line through the stretches where the spectrum is straight.
///
/// A point's curvature is the largest size of the Savitzky-Golay second derivative within its
/// window, which is small only where that derivative is both flat and near zero. In the first and
/// the last third of the spectrum, the `share` of points with the least curvature is used; in the
/// middle, those that would pass in both.
///
/// Source: Pazesh, method G, which describes a commercial program's routine but not its thresholds;
/// the rule above is ours. Text: `flat-line(window=9,share=0.2)`, with these defaults.
///
/// ```
/// use spectra_preprocess::{Axis, FlatLine, Pipeline, Spectrum};
///
/// let band_at_the_end = Spectrum::from_fn(&Axis::channels(200)?, |x| 0.1 * x + (-x * x / 9.0).exp());
/// let corrected = Pipeline::new().then(FlatLine::new()).apply(&band_at_the_end)?;
/// assert!((corrected.values()[0] - 1.0).abs() < 1e-9);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// Planning fails as for [`SavitzkyGolay`], or unless 0 < share ≤ 1.
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct FlatLine {
    window: usize,
    share: f64,
}

impl Default for FlatLine {
    fn default() -> Self {
        Self { window: 9, share: 0.2 }
    }
}

impl FlatLine {
    /// The flattest fifth of the points, judged over 9 points.
    pub fn new() -> Self {
        Self::default()
    }

    /// Judges curvature over this odd number of points.
    #[must_use]
    pub fn window(self, window: usize) -> Self {
        Self { window, ..self }
    }

    /// Uses this share of the points, 0 to 1.
    #[must_use]
    pub fn share(self, share: f64) -> Self {
        Self { share, ..self }
    }
}

impl Parse for FlatLine {
    fn parse(arguments: &mut Arguments<'_>) -> Result<Self, String> {
        let usual = Self::default();
        Ok(Self {
            window: arguments.or("window", usual.window)?,
            share: arguments.or("share", usual.share)?,
        })
    }
}

impl Preprocessor for FlatLine {
    const NAME: &str = "flat-line";

    fn settings(&self) -> Settings {
        let usual = Self::default();
        Settings::default().unless("window", self.window, usual.window).unless(
            "share",
            self.share,
            usual.share,
        )
    }

    fn plan<T: Real>(&self, axis: &Axis) -> Result<Operation<T>, Error> {
        let &Self { window, share } = self;
        let u = unit_positions(axis.values());
        let len = axis.len();
        Error::check_setting(
            "share",
            share,
            share > 0.0 && share <= 1.0,
            "above 0, and at most 1",
        )?;
        let second_derivative = SavitzkyGolay::new(window, 2).derivative(2).sliding(axis)?;
        let third = len / 3;

        let operation =
            Operation::with_scratch(axis, 2 * len, move |input: &[T], output, scratch| {
                let (curvature, work) = scratch.split_at_mut(len);
                copy_converted(input, curvature);
                second_derivative.apply(curvature, work)?;
                for (i, curvature) in curvature.iter_mut().enumerate() {
                    let near = &work[i.saturating_sub(window / 2)..len.min(i + window / 2 + 1)];
                    *curvature = near.iter().fold(0.0, |largest, value| value.abs().max(largest));
                }
                let [first, last] = [0, len - third].map(|start| {
                    work[..third].copy_from_slice(&curvature[start..start + third]);
                    *work[..third]
                        .select_nth_unstable_by(
                            (share * (third - 1) as f64) as usize,
                            f64::total_cmp,
                        )
                        .1
                });
                for (i, curvature) in curvature.iter_mut().enumerate() {
                    let limit = if i < third {
                        first
                    } else if i >= len - third {
                        last
                    } else {
                        first.min(last)
                    };
                    // Neighbours often share their largest value, which rounding must not tell apart.
                    *curvature = f64::from(*curvature <= limit * (1.0 + 1e-9));
                }
                subtract_fit(&u, input, curvature, 1, work).ok_or(Error::Overflow)?;
                copy_converted(work, output);
                Ok(Remarks::default())
            });
        Ok(operation.cancelling(256.0))
    }
}
