//! First-order kinetics and exponential decays.

use spectra_core::Error as Core;
use spectra_core::vector::{dot, mean, shift_and_scale, squares_about};

use crate::detect::{extremes, range_of};
use crate::{Error, Estimate, Jacobian, LeastSquares, Model, Parameter, Summary};

/// The line ln I = −k·t + n.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct FirstOrder {
    /// k, per unit of time. It is negative for an amount that grows.
    pub rate: Estimate,
    /// n, the logarithm of the amount at t = 0.
    pub intercept: Estimate,
    /// How close the line comes to the logarithms.
    pub summary: Summary,
}

impl FirstOrder {
    /// Fits a line to the logarithms of `amounts`, such as a band's areas: eqs. 10 and 11 of
    /// Keles et al., Analyst 139 (2014) 2355. That suits errors in proportion to the amount; for
    /// errors of one size, or amounts that level off, use [`Decay`].
    ///
    /// ```
    /// let days = [0.0, 1.0, 2.0, 3.0];
    /// let found = spectra_fit::FirstOrder::fit(&days, &[8.1, 3.9, 2.0, 1.0])?;
    /// assert!((found.half_life() - 1.0).abs() < 0.01);
    /// assert!(found.rate.standard_error.unwrap() < 0.01);
    /// # Ok::<(), spectra_fit::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::NotPositive`]; [`Error::TooFewPoints`] for fewer than 2 different times;
    /// [`Error::Core`] if the lengths differ or a value is not finite.
    pub fn fit(times: &[f64], amounts: &[f64]) -> Result<Self, Error> {
        check_pairs(times, amounts, 2)?;
        if let Some(index) = amounts.iter().position(|&amount| amount <= 0.0) {
            return Err(Error::NotPositive { index, value: amounts[index] });
        }
        let logarithms: Vec<f64> = amounts.iter().map(|amount| amount.ln()).collect();
        let middle = mean(times);
        let mut centred = times.to_vec();
        let (slope, _) = regress(&mut centred, &logarithms);
        // The start is the answer already. The solver adds the errors and the summary.
        let start = [Parameter::new(-slope), Parameter::new(mean(&logarithms))];
        let found = LeastSquares::new(&start).solve(&mut Falling(&centred), &logarithms)?;
        let intercept = Estimate {
            value: found.values()[0] * middle + found.values()[1],
            standard_error: found.propagate(0, &[middle, 1.0]),
        };
        Ok(Self { rate: found.estimate(0), intercept, summary: found.summary() })
    }

    /// ln 2/k, in the unit of time.
    pub fn half_life(&self) -> f64 {
        std::f64::consts::LN_2 / self.rate.value
    }
}

/// The curve y = a·exp(−b·x) + c.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Decay {
    /// a, which is negative for a curve that rises to its level.
    pub amplitude: Estimate,
    /// b, per unit of x. It is negative for a curve that runs away from c.
    pub rate: Estimate,
    /// c.
    pub offset: Estimate,
    /// How the fit ended. Points on a straight line have no best curve, and get vast errors or none.
    pub summary: Summary,
}

impl Decay {
    /// Fits the curve by least squares. It needs no start: a and c are linear, so b is scanned.
    ///
    /// ```
    /// let depth_mm = [0.5, 1.0, 2.0, 3.0, 5.0, 8.0];
    /// let absorbance = depth_mm.map(|x: f64| 0.6 * (-0.9 * x).exp() + 0.2);
    /// let found = spectra_fit::Decay::fit(&depth_mm, &absorbance)?;
    /// assert!(found.summary.stop.is_converged());
    /// assert!((found.rate.value - 0.9).abs() < 1e-9);
    /// # Ok::<(), spectra_fit::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::TooFewPoints`] for fewer than 3 different x; [`Error::Constant`] for a constant y;
    /// [`Error::Core`] if the lengths differ, a value is not finite, or x starts so far from 0
    /// that a overflows.
    pub fn fit(x: &[f64], y: &[f64]) -> Result<Self, Error> {
        check_pairs(x, y, 3)?;
        range_of("y", y)?;
        // Measuring x from its lowest value keeps a and b apart.
        let (first, last) = extremes(x);
        let x: Vec<f64> = x.iter().map(|x| x - first).collect();
        let trials = (-16..=40).flat_map(|step| {
            let rate = 1.25_f64.powi(step) / (last - first);
            [rate, -rate].map(|rate| scan(&x, y, rate))
        });
        let best = trials.filter(|trial| trial.0.is_finite()).max_by(|a, b| a.0.total_cmp(&b.0));
        let start = best.ok_or(Core::Overflow)?.1.map(Parameter::new);
        let found = LeastSquares::new(&start).solve(&mut Exponential(&x), y)?;

        let growth = (found.values()[1] * first).exp();
        let value = found.values()[0] * growth;
        if !value.is_normal() {
            return Err(Core::Overflow.into());
        }
        let standard_error = found.propagate(0, &[growth, value * first]);
        Ok(Self {
            amplitude: Estimate { value, standard_error },
            rate: found.estimate(1),
            offset: found.estimate(2),
            summary: found.summary(),
        })
    }

    /// The curve's value at `x`.
    pub fn at(&self, x: f64) -> f64 {
        self.amplitude.value * (-self.rate.value * x).exp() + self.offset.value
    }
}

fn check_pairs(x: &[f64], y: &[f64], needed: usize) -> Result<(), Error> {
    Core::check_length("the list of amounts", x.len(), y.len())?;
    Core::check_finite("the list of times or positions", x)?;
    Core::check_finite("the list of amounts", y)?;
    let mut distinct = x.to_vec();
    distinct.sort_by(f64::total_cmp);
    distinct.dedup();
    if distinct.len() < needed {
        return Err(Error::TooFewPoints { found: distinct.len(), needed });
    }
    Ok(())
}

/// Centres `x`, and gives the slope of `y` on it and the sum of squares which that explains.
fn regress(x: &mut [f64], y: &[f64]) -> (f64, f64) {
    shift_and_scale(x, mean(x), 1.0);
    let product = dot(x, y);
    let slope = product / squares_about(x, 0.0);
    (slope, slope * product)
}

/// The sum of squares that one rate explains, and the a, b and c that do so.
fn scan(x: &[f64], y: &[f64], rate: f64) -> (f64, [f64; 3]) {
    let mut curve: Vec<f64> = x.iter().map(|x| (-rate * x).exp()).collect();
    let level = mean(&curve);
    let (amplitude, explained) = regress(&mut curve, y);
    (explained, [amplitude, rate, mean(y) - amplitude * level])
}

struct Falling<'a>(&'a [f64]);

impl Model for Falling<'_> {
    fn values(&mut self, p: &[f64], values: &mut [f64]) {
        values.iter_mut().zip(self.0).for_each(|(value, t)| *value = p[1] - p[0] * t);
    }

    fn derivatives(&mut self, _: &[f64], jacobian: &mut Jacobian<'_>) -> bool {
        self.values(&[1.0, 0.0], jacobian.column(0));
        jacobian.column(1).fill(1.0);
        true
    }
}

struct Exponential<'a>(&'a [f64]);

impl Model for Exponential<'_> {
    fn values(&mut self, p: &[f64], values: &mut [f64]) {
        for (value, x) in values.iter_mut().zip(self.0) {
            *value = p[0] * (-p[1] * x).exp() + p[2];
        }
    }

    fn derivatives(&mut self, p: &[f64], jacobian: &mut Jacobian<'_>) -> bool {
        self.values(&[1.0, p[1], 0.0], jacobian.column(0));
        self.values(&[-p[0], p[1], 0.0], jacobian.column(1));
        spectra_core::vector::multiply(jacobian.column(1), self.0);
        jacobian.column(2).fill(1.0);
        true
    }
}
