//! Fitting sums of peaks to spectra.

mod bands;
mod baseline;
mod batch;
mod descent;
mod fitted;
mod listing;
mod model;
mod peak;
mod plan;
mod presence;
mod restart;
mod rough;
mod start;
mod survey;
mod tuning;

pub use batch::{FittedSpectra, PeakBatchPlan};
pub use fitted::{FittedPeak, FittedSpectrum, PeakStatus};
pub use peak::Peak;
pub use plan::{PeakPlan, PeakScratch};
use spectra_core::{Error as Core, Real, SpectrumView};
pub use survey::PeakSurvey;

use crate::{Error, Shape};

/// How to fit peaks: their shape, where they are, and what lies under them.
///
/// The model is a sum of [`Line`](crate::Line)s with heights of 0 or above, on an optional
/// polynomial. It is fitted by [least squares](crate::LeastSquares), as in Keles et al., Analyst
/// 139 (2014) 2355. Unlike there, centres and widths are bounded, heights are first solved for
/// linearly, and a peak that the data do not support is taken out.
///
/// | To fit | Call |
/// |---|---|
/// | One spectrum | [`fit`](Self::fit) |
/// | A set or an image | [`fit_batch`](Self::fit_batch) |
/// | A set that comes in chunks | [`survey`](Self::survey) |
/// | Spectra as they arrive | [`learn`](Self::learn) if you have examples, then [`plan`](Self::plan) |
///
/// ```
/// use spectra_fit::{Axis, AxisUnit, Line, PeakFit, Shape, Spectrum};
///
/// let axis = Axis::evenly_spaced(1820.0, 1500.0, 161, AxisUnit::Wavenumber)?;
/// let ester = Line::pearson4(0.8, 1750.0, 28.0, 2.0, 0.5)?;
/// let water = Line::pearson4(0.2, 1635.0, 80.0, 3.0, 0.0)?;
/// let spectrum = Spectrum::from_fn(&axis, |x| ester.at(x) + water.at(x) + 0.05);
///
/// let found = PeakFit::new(Shape::Pearson4).baseline(0).fit(&spectrum)?;
/// assert!(found.summary().stop.is_converged());
/// assert!((found.peaks()[0].area.value / water.area() - 1.0).abs() < 1e-6);
/// # Ok::<(), spectra_fit::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub struct PeakFit {
    shape: Shape,
    /// The whole list, or the shoulders that join the detected peaks; by rising centre.
    given: Vec<Peak>,
    detects: bool,
    in_each: bool,
    shares_forms: bool,
    delta: Option<f64>,
    baseline: Option<usize>,
    significance: f64,
    restarts: usize,
    tolerance: f64,
    max_iterations: usize,
}

impl PeakFit {
    /// Detects peaks and fits them with this shape, on no baseline.
    pub fn new(shape: Shape) -> Self {
        Self {
            shape,
            given: Vec::new(),
            detects: true,
            in_each: false,
            shares_forms: false,
            delta: None,
            baseline: None,
            significance: 4.0,
            restarts: 1,
            tolerance: 1e-4,
            max_iterations: 500,
        }
    }

    /// Fits these peaks and no others. Each is a [`Peak`], or just its centre. Results come by
    /// rising centre, whatever the order here.
    #[must_use]
    pub fn peaks(self, peaks: impl IntoIterator<Item = impl Into<Peak>>) -> Self {
        Self { detects: false, ..self.shoulders(peaks) }
    }

    /// Fits these as well as the detected peaks, since a shoulder has no maximum to detect. Where
    /// one does have a maximum, it is not fitted twice. This replaces [`peaks`](Self::peaks).
    #[must_use]
    pub fn shoulders(self, shoulders: impl IntoIterator<Item = impl Into<Peak>>) -> Self {
        let mut given: Vec<Peak> = shoulders.into_iter().map(Into::into).collect();
        given.sort_by(|a, b| a.centre.total_cmp(&b.centre));
        Self { given, detects: true, ..self }
    }

    /// The threshold of [`find_peaks`](crate::find_peaks), in the unit of the values. Without it,
    /// each spectrum has its own [`default_delta`](crate::default_delta).
    #[must_use]
    pub fn delta(self, delta: f64) -> Self {
        Self { delta: Some(delta), ..self }
    }

    /// Makes [`fit_batch`](Self::fit_batch) fit in each spectrum only the peaks detected there, and the
    /// shoulders, as Keles et al. do. By default every band is tried in every spectrum, which also
    /// measures a band where it has no maximum. This has no effect on a list of given peaks.
    #[must_use]
    pub fn detect_in_each(self) -> Self {
        Self { in_each: true, ..self }
    }

    /// Makes [`learn`](Self::learn) fix each band's mixing, exponent and skew at those of the mean
    /// spectrum, so that only its height, centre and width vary within a set. The areas of
    /// overlapping bands are then several times more precise, as far as the forms really are the
    /// same. Keles et al. leave them free, as the default does.
    #[must_use]
    pub fn share_forms(self) -> Self {
        Self { shares_forms: true, ..self }
    }

    /// Fits a polynomial of this degree, at most 12, under the peaks: 0 is a constant.
    #[must_use]
    pub fn baseline(self, degree: usize) -> Self {
        Self { baseline: Some(degree), ..self }
    }

    /// A peak is [absent](PeakStatus::Absent) if the fit without it has a sum of squares that is
    /// higher by less than (`sigmas`·σ)², with σ the noise in the residual. The default is 4.
    /// With 0 every peak stays, so that small heights are not rounded down to nothing.
    #[must_use]
    pub fn significance(self, sigmas: f64) -> Self {
        Self { significance: sigmas, ..self }
    }

    /// Weak or overlapping peaks give a fit many minima. So where a fit was slow, and has a peak on
    /// a limit or leaves more than noise, each peak is started again from five other places, and
    /// whatever leads lower is kept. This is the most rounds of that (default 1). With 0, such
    /// fits are two to four times as quick.
    #[must_use]
    pub fn restarts(self, rounds: usize) -> Self {
        Self { restarts: rounds, ..self }
    }

    /// As [`LeastSquares::tolerance`](crate::LeastSquares::tolerance); the default is 10⁻⁴.
    #[must_use]
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// Gives up on a spectrum after this many steps (default 500). With 0, the result is the start.
    #[must_use]
    pub fn max_iterations(self, max_iterations: usize) -> Self {
        Self { max_iterations, ..self }
    }

    /// The peaks or shoulders that were given or [learned](Self::learn), by rising centre.
    pub fn given(&self) -> &[Peak] {
        &self.given
    }

    /// The degree of the polynomial under the peaks, if there is one.
    pub fn baseline_degree(&self) -> Option<usize> {
        self.baseline
    }

    /// Fits one spectrum. Failure to converge is not an error: see [`FittedSpectrum::summary`].
    ///
    /// # Errors
    /// As [`plan`](Self::plan) and [`PeakPlan::fit`].
    pub fn fit<'a, T: Real>(
        &self,
        spectrum: impl Into<SpectrumView<'a, T>>,
    ) -> Result<FittedSpectrum, Error> {
        let spectrum = spectrum.into();
        self.plan(spectrum.axis())?.fit(spectrum.values(), &mut PeakScratch::new()).cloned()
    }

    fn baseline_terms(&self) -> usize {
        self.baseline.map_or(0, |degree| degree + 1)
    }

    fn check(&self) -> Result<(), Core> {
        let degree = self.baseline.unwrap_or(0);
        let sigmas = self.significance;
        Core::check_setting("the baseline's degree", degree as f64, degree <= 12, "at most 12")?;
        Core::check_setting("the significance", sigmas, sigmas >= 0.0, "0 or above")?;
        Core::check_positive("delta", self.delta.unwrap_or(1.0))?;
        if !self.detects {
            Core::check_positive("the number of peaks", self.given.len() as f64)?;
        }
        crate::solver::check_tolerance(self.tolerance)
    }
}
