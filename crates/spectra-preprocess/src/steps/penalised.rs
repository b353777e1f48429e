//! Smoothing and baselines by penalised least squares.

use super::prelude::*;
use crate::kernels::{BaselineRule, Penalised, Weighting};

/// Enough that the lanes are seldom idle while the slowest spectra finish.
const ROWS_AT_ONCE: usize = 128;

/// The settings that the three baselines share.
#[derive(Clone, Copy, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
struct Penalty {
    lambda: f64,
    iterations: usize,
    tolerance: f64,
}

impl Penalty {
    fn new(lambda: f64) -> Self {
        Self { lambda, iterations: 50, tolerance: 1e-3 }
    }

    fn parse(arguments: &mut Arguments<'_>, lambda: f64) -> Result<Self, String> {
        let usual = Self::new(arguments.or("lambda", lambda)?);
        Ok(Self {
            iterations: arguments.or("iterations", usual.iterations)?,
            tolerance: arguments.or("tolerance", usual.tolerance)?,
            ..usual
        })
    }

    fn settings(&self) -> Settings {
        let usual = Self::new(self.lambda);
        Settings::of("lambda", self.lambda)
            .unless("iterations", self.iterations, usual.iterations)
            .unless("tolerance", self.tolerance, usual.tolerance)
    }

    fn plan<T: Real>(&self, weighting: Weighting, axis: &Axis) -> Result<Operation<T>, Error> {
        check_points(axis, 3, "at least 3")?;
        let kernel = Penalised::new(self.lambda, weighting, self.iterations, self.tolerance)?;
        let scratch =
            [Penalised::scratch_len(axis.len()), Penalised::batch_scratch_len(axis.len())];
        let operation = Operation::on_rows(axis, ROWS_AT_ONCE, scratch, move |rows, scratch| {
            kernel.subtract_rows(rows.input, rows.output, rows.statuses, scratch);
            if weighting == Weighting::Uniform {
                rows.output
                    .iter_mut()
                    .zip(rows.input)
                    .for_each(|(residual, &value)| *residual = value - *residual);
            }
        });
        let (rule, p) = match weighting {
            Weighting::Uniform => return Ok(operation),
            Weighting::Asymmetric(p) => (BaselineRule::AsLs, p),
            Weighting::Logistic => (BaselineRule::ArPls, 0.0),
            Weighting::Exponential => (BaselineRule::AirPls, 0.0),
        };
        let kind = Kind::Baseline { rule, iterations: self.iterations };
        Ok(operation.equal_to(kind, &[self.lambda, self.tolerance, p]).cancelling(32.0))
    }
}

/// The Whittaker smoother: the curve z that minimises Σ(yᵢ − zᵢ)² + λ·Σ(zᵢ₋₁ − 2zᵢ + zᵢ₊₁)².
///
/// As in the paper, differences are between channels, whatever their spacing, so λ has no unit;
/// twice the points need 16 times the λ. Source: Eilers, Anal. Chem. 75 (2003) 3631.
/// Text: `whittaker(lambda=10)`.
///
/// ```
/// use spectra_preprocess::{Axis, Pipeline, Spectrum, Whittaker};
///
/// let zigzag = Spectrum::from_fn(&Axis::channels(101)?, |x| x + x % 2.0);
/// let smooth = Pipeline::new().then(Whittaker::new(100.0)).apply(&zigzag)?;
/// assert!((smooth.values()[50] - 50.5).abs() < 1e-3);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// Planning fails for fewer than 3 points, or unless 0 < λ ≤ 10¹².
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct Whittaker {
    lambda: f64,
}

impl Whittaker {
    /// A larger `lambda` is smoother.
    pub fn new(lambda: f64) -> Self {
        Self { lambda }
    }
}

impl Parse for Whittaker {
    fn parse(arguments: &mut Arguments<'_>) -> Result<Self, String> {
        arguments.or("lambda", 10.0).map(Self::new)
    }
}

impl Preprocessor for Whittaker {
    const NAME: &str = "whittaker";
    const DIFFERENTIABLE: bool = true;

    fn settings(&self) -> Settings {
        Settings::of("lambda", self.lambda)
    }

    fn plan<T: Real>(&self, axis: &Axis) -> Result<Operation<T>, Error> {
        Penalty::new(self.lambda).plan(Weighting::Uniform, axis)
    }
}

/// Subtracts an asymmetric least-squares baseline: a [`Whittaker`] curve with weight p on the
/// points above it and 1 − p on the others, refitted until the weights settle.
///
/// Source: Eilers and Boelens, "Baseline correction with asymmetric least squares smoothing" (2005).
/// Text: `asls(lambda=1e6,p=0.01,iterations=50,tolerance=0.001)`, with these defaults.
///
/// ```
/// use spectra_preprocess::{AsLs, Axis, Pipeline, Spectrum};
///
/// let band = Spectrum::from_fn(&Axis::channels(200)?, |x| 0.1 * x + (-(x - 90.0).powi(2) / 9.0).exp());
/// let corrected = Pipeline::new().then(AsLs::new(1e6, 0.001)).apply(&band)?;
/// assert!((corrected.values()[90] - 1.0).abs() < 0.01);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// As [`Whittaker`], and unless 0 < p < 1. At the iteration limit a result is
/// [`unconverged`](crate::Remarks::unconverged).
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct AsLs {
    penalty: Penalty,
    p: f64,
}

impl AsLs {
    /// `lambda` is usually 10⁴ to 10⁹, and `p` 0.001 to 0.05.
    pub fn new(lambda: f64, p: f64) -> Self {
        Self { penalty: Penalty::new(lambda), p }
    }

    /// Reweights at most this many times (default 50).
    #[must_use]
    pub fn max_iterations(self, iterations: usize) -> Self {
        Self { penalty: Penalty { iterations, ..self.penalty }, ..self }
    }

    /// Stops when the weights change by under this share of their length (default 10⁻³).
    #[must_use]
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { penalty: Penalty { tolerance, ..self.penalty }, ..self }
    }
}

impl Parse for AsLs {
    fn parse(arguments: &mut Arguments<'_>) -> Result<Self, String> {
        Ok(Self { penalty: Penalty::parse(arguments, 1e6)?, p: arguments.or("p", 0.01)? })
    }
}

impl Preprocessor for AsLs {
    const NAME: &str = "asls";

    fn settings(&self) -> Settings {
        self.penalty.settings().and("p", self.p)
    }

    fn plan<T: Real>(&self, axis: &Axis) -> Result<Operation<T>, Error> {
        self.penalty.plan(Weighting::Asymmetric(self.p), axis)
    }
}

/// Subtracts an asymmetrically reweighted baseline (arPLS), which runs through the middle of the
/// noise and so suits noisy Raman spectra.
///
/// It refits a [`Whittaker`] curve with weights 1/(1 + exp(2·(r − (2s − m))/s)), where r = y − z,
/// and m and s are the mean and standard deviation of the negative r. Source: Baek, Park, Ahn and
/// Choo, Analyst 140 (2015) 250. Text: `arpls(lambda=1e5,iterations=50,tolerance=0.001)`, with these defaults.
///
/// ```
/// use spectra_preprocess::{ArPls, Axis, Pipeline, Spectrum};
///
/// let noisy = |x: f64| 0.1 * x + (-(x - 90.0).powi(2) / 9.0).exp() + 0.005 * (x * x).sin();
/// let corrected = Pipeline::new().then(ArPls::new(1e5)).apply(&Spectrum::from_fn(&Axis::channels(200)?, noisy))?;
/// assert!((corrected.values()[90] - 1.0).abs() < 0.01);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// As [`Whittaker`]. At the iteration limit a result is [`unconverged`](crate::Remarks::unconverged).
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct ArPls {
    penalty: Penalty,
}

impl ArPls {
    /// A larger `lambda` is stiffer.
    pub fn new(lambda: f64) -> Self {
        Self { penalty: Penalty::new(lambda) }
    }

    /// Reweights at most this many times (default 50).
    #[must_use]
    pub fn max_iterations(self, iterations: usize) -> Self {
        Self { penalty: Penalty { iterations, ..self.penalty } }
    }

    /// Stops when the weights change by under this share of their length (default 10⁻³).
    #[must_use]
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { penalty: Penalty { tolerance, ..self.penalty } }
    }
}

impl Parse for ArPls {
    fn parse(arguments: &mut Arguments<'_>) -> Result<Self, String> {
        Ok(Self { penalty: Penalty::parse(arguments, 1e5)? })
    }
}

impl Preprocessor for ArPls {
    const NAME: &str = "arpls";

    fn settings(&self) -> Settings {
        self.penalty.settings()
    }

    fn plan<T: Real>(&self, axis: &Axis) -> Result<Operation<T>, Error> {
        self.penalty.plan(Weighting::Logistic, axis)
    }
}

/// Subtracts an adaptive iteratively reweighted baseline (airPLS).
///
/// Fit t of a [`Whittaker`] curve gives weights exp(t·|r|/d) where r = y − z is negative and 0
/// elsewhere, with d = Σ|negative r|. Source: Zhang, Chen and Liang, Analyst 135 (2010) 1138. Its
/// eq. 9 lacks the absolute value; and t is held to 50, as in pybaselines, so that weights stay finite.
/// Text: `airpls(lambda=1e6,iterations=50,tolerance=0.001)`, with these defaults.
///
/// ```
/// use spectra_preprocess::{AirPls, Axis, Pipeline, Spectrum};
///
/// let band = Spectrum::from_fn(&Axis::channels(200)?, |x| 0.001 * x + (-(x - 90.0).powi(2) / 9.0).exp());
/// let corrected = Pipeline::new().then(AirPls::new(1e6)).apply(&band)?;
/// assert!((corrected.values()[90] - 1.0).abs() < 0.01);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// As [`Whittaker`]. At the iteration limit a result is [`unconverged`](crate::Remarks::unconverged).
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct AirPls {
    penalty: Penalty,
}

impl AirPls {
    /// A larger `lambda` is stiffer.
    pub fn new(lambda: f64) -> Self {
        Self { penalty: Penalty::new(lambda) }
    }

    /// Reweights at most this many times (default 50).
    #[must_use]
    pub fn max_iterations(self, iterations: usize) -> Self {
        Self { penalty: Penalty { iterations, ..self.penalty } }
    }

    /// Stops when d is under this share of Σ|y| (default 10⁻³).
    #[must_use]
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { penalty: Penalty { tolerance, ..self.penalty } }
    }
}

impl Parse for AirPls {
    fn parse(arguments: &mut Arguments<'_>) -> Result<Self, String> {
        Ok(Self { penalty: Penalty::parse(arguments, 1e6)? })
    }
}

impl Preprocessor for AirPls {
    const NAME: &str = "airpls";

    fn settings(&self) -> Settings {
        self.penalty.settings()
    }

    fn plan<T: Real>(&self, axis: &Axis) -> Result<Operation<T>, Error> {
        self.penalty.plan(Weighting::Exponential, axis)
    }
}
