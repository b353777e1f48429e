use spectra_core::Stop;

/// A fitted quantity: a plain number, or a type that knows its unit.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate<Q = f64> {
    /// The best value.
    pub value: Q,
    /// Its standard error, to first order. There is none for a quantity that is fixed, lies on a
    /// bound or is not determined by the data, or when no degree of freedom is left.
    pub standard_error: Option<Q>,
}

#[doc(hidden)]
impl<Q> Estimate<Q> {
    pub fn new(value: Q, standard_error: Option<Q>) -> Self {
        Self { value, standard_error }
    }

    /// `unit` must be a plain scaling.
    pub fn in_unit<U>(self, unit: impl Fn(Q) -> U) -> Estimate<U> {
        Estimate { value: unit(self.value), standard_error: self.standard_error.map(unit) }
    }
}

/// How a fit ended, and how close it came. With weights, every sum of squares is weighted.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Summary {
    /// Why it ended. Check this before using the values.
    pub stop: Stop,
    /// The steps taken.
    pub iterations: usize,
    /// RSS = Σ (observed − model)².
    pub residual_sum_of_squares: f64,
    /// TSS = Σ (observed − their mean)².
    pub total_sum_of_squares: f64,
    /// n: the observations whose weight is not 0.
    pub points: usize,
    /// p: the parameters that are not fixed.
    pub unknowns: usize,
}

impl Summary {
    pub(crate) const EMPTY: Self = Self {
        stop: Stop::Stalled,
        iterations: 0,
        residual_sum_of_squares: 0.0,
        total_sum_of_squares: 0.0,
        points: 0,
        unknowns: 0,
    };

    /// n − p.
    pub fn degrees_of_freedom(&self) -> usize {
        self.points.saturating_sub(self.unknowns)
    }

    /// √(RSS/(n − p)); none if n = p.
    pub fn residual_sd(&self) -> Option<f64> {
        finite((self.residual_sum_of_squares / self.degrees_of_freedom() as f64).sqrt())
    }

    /// R² = 1 − RSS/TSS; none for constant data.
    pub fn r_squared(&self) -> Option<f64> {
        finite(1.0 - self.residual_sum_of_squares / self.total_sum_of_squares)
    }

    /// F = (R²/(p − 1)) / ((1 − R²)/(n − p)); none if p < 2, n = p or RSS = 0.
    pub fn f_statistic(&self) -> Option<f64> {
        let explained = self.total_sum_of_squares - self.residual_sum_of_squares;
        finite(explained / self.unknowns.saturating_sub(1) as f64 / self.residual_sd()?.powi(2))
    }
}

pub(crate) fn finite(value: f64) -> Option<f64> {
    value.is_finite().then_some(value)
}

/// What [`LeastSquares`](crate::LeastSquares) found.
#[derive(Clone, Debug)]
pub struct Solution {
    pub(super) values: Vec<f64>,
    pub(super) residuals: Vec<f64>,
    /// (JᵀWJ)⁻¹, with NaN for a parameter that has no variance.
    pub(super) inverse: Vec<f64>,
    pub(super) variance: f64,
    pub(super) summary: Summary,
}

impl Solution {
    pub(super) fn empty() -> Self {
        let summary = Summary::EMPTY;
        Self { values: vec![], residuals: vec![], inverse: vec![], variance: 0.0, summary }
    }

    /// The parameters, in the order given.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// One parameter with its standard error.
    ///
    /// # Panics
    /// If there is no such parameter.
    pub fn estimate(&self, index: usize) -> Estimate {
        let standard_error = self.covariance(index, index).map(f64::sqrt);
        Estimate { value: self.values[index], standard_error }
    }

    /// An element of s²·(JᵀWJ)⁻¹, with s² = RSS/(n − p), or 1 for known variances. Parameters on a
    /// bound count as fixed there. None if either has no [standard error](Estimate::standard_error).
    ///
    /// # Panics
    /// If there is no such parameter.
    pub fn covariance(&self, first: usize, second: usize) -> Option<f64> {
        finite(self.variance * self.unscaled_covariance(first, second)?)
    }

    /// √weight·(observed − model), for each observation.
    pub fn residuals(&self) -> &[f64] {
        &self.residuals
    }

    /// How the fit ended, and how close it came.
    pub fn summary(&self) -> Summary {
        self.summary
    }

    pub(crate) fn unscaled_covariance(&self, first: usize, second: usize) -> Option<f64> {
        let len = self.values.len();
        finite(self.inverse[first * len..][..len][second])
    }

    /// The standard error of a function of the parameters from `first` on, given its derivatives.
    pub(crate) fn propagate(&self, first: usize, gradient: &[f64]) -> Option<f64> {
        let mut variance = None;
        for (i, a) in (first..).zip(gradient) {
            for (k, b) in (first..).zip(gradient) {
                if let Some(covariance) = self.covariance(i, k) {
                    *variance.get_or_insert(0.0) += a * b * covariance;
                }
            }
        }
        finite(variance?.sqrt())
    }
}
