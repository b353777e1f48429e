//! µa and µs′ from the times that photons take to cross a sample.

mod batch;
mod channels;
mod fitted;
mod fitted_set;
mod model;
mod plan;
mod responses;
mod start;

use alloc::vec::Vec;

pub use batch::PhotonBatch;
pub use fitted::FittedCurve;
pub use fitted_set::FittedCurves;
pub use plan::{PhotonPlan, PhotonScratch};
use spectra_core::{Task, parallel};

use crate::{AxisView, Error, Geometry, SpectraView, SpectrumView, Time};

/// The constant level under a curve, from dark counts and stray light.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Background {
    /// There is none.
    #[default]
    None,
    /// So many counts in each channel of the curve.
    Level(f64),
    /// The mean between two times that no pulse reaches. The response's own mean there is taken
    /// from it too.
    Between(Time, Time),
    /// A further unknown. Lower the [thresholds](PhotonFit::thresholds), so that the fit sees it.
    Fitted,
}

/// How much each channel counts in the fit.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Weights {
    /// 1/counts, as the variance of a count is its mean. The model comes out about one count low.
    #[default]
    Counts,
    /// 1/model, renewed until it settles. That is Poisson's maximum likelihood, for curves that peak
    /// under a thousand counts or so. The three low channels that end the fall are fitted too.
    Poisson,
    /// All alike, for a detector whose noise does not depend on the signal.
    Equal,
}

/// Fits µa and µs′ to a histogram of times of flight.
///
/// The model of channel i is a·Σⱼ responseⱼ·F(tᵢ − tⱼ − delay) + background, with F the
/// [`Geometry::time_resolved`] signal. It is fitted from 20 % of the peak on the rise to 10 % on
/// the fall, by bounded Levenberg-Marquardt steps from a start that is found from the curve.
///
/// Source: Abrahamsson. Beyond the paper, the amplitude a is free, so that only the curve's shape
/// counts, and channels are weighted. Time axes are evenly spaced, in ps or ns, and may run either way.
///
/// ```
/// use spectra_optics::{Axis, AxisUnit, Geometry, Length, Medium, PerLength, PhotonFit, Spectrum, Time};
///
/// let tablet = Geometry::slab_transmission(Length::mm(2.3), 1.5)?;
/// let truth = Medium::new(PerLength::per_mm(0.01), PerLength::per_mm(50.0))?;
/// let axis = Axis::evenly_spaced(0.0, 2097.0, 467, AxisUnit::Picosecond)?;
/// let counts = |t| (1e9 * tablet.time_resolved(truth, Time::ps(t - 35.0)).unwrap()).round();
///
/// let found = PhotonFit::new(tablet).delay(Time::ps(35.0)).fit(&Spectrum::from_fn(&axis, counts))?;
/// assert!(found.stop.is_converged() && !found.doubts.any());
/// assert!((found.scattering.value.as_per_mm() - 50.0).abs() < 0.01);
/// # Ok::<(), spectra_optics::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct PhotonFit<'a> {
    response: Option<SpectrumView<'a, f64>>,
    sensitivity: Option<SpectrumView<'a, f64>>,
    settings: Settings,
}

#[derive(Clone, Copy, Debug)]
struct Settings {
    geometry: Geometry,
    background: Background,
    weights: Weights,
    /// In ps.
    delay: f64,
    fits_delay: bool,
    rise: f64,
    fall: f64,
}

impl<'a> PhotonFit<'a> {
    /// For an instant pulse at t = 0, with no delay and no background.
    pub fn new(geometry: Geometry) -> Self {
        let settings = Settings {
            geometry,
            background: Background::None,
            weights: Weights::Counts,
            delay: 0.0,
            fits_delay: false,
            rise: 0.2,
            fall: 0.1,
        };
        Self { response: None, sensitivity: None, settings }
    }

    /// The histogram with no sample. Its channels are as wide as the curves', but it may cover
    /// other times. Its size does not matter.
    pub fn response(self, response: impl Into<SpectrumView<'a, f64>>) -> Self {
        Self { response: Some(response.into()), ..self }
    }

    /// What each channel reads in steady light. Curves and response are divided by it, so all
    /// three must share one axis.
    pub fn sensitivity(self, sensitivity: impl Into<SpectrumView<'a, f64>>) -> Self {
        Self { sensitivity: Some(sensitivity.into()), ..self }
    }

    /// Says how to remove a constant level, after the correction for sensitivity.
    pub fn background(mut self, background: Background) -> Self {
        self.settings.background = background;
        self
    }

    /// Chooses the weights.
    pub fn weights(mut self, weights: Weights) -> Self {
        self.settings.weights = weights;
        self
    }

    /// How much later the pulse reaches the sample than the response says: 35 ps in the paper, and
    /// its main source of error. A wrong delay can give a close fit with wrong values.
    pub fn delay(mut self, delay: Time) -> Self {
        self.settings.delay = delay.as_ps();
        self
    }

    /// Makes the delay a further unknown, at the cost of larger standard errors.
    pub fn fit_delay(mut self) -> Self {
        self.settings.fits_delay = true;
        self
    }

    /// The shares of the peak at which the fit begins on the rise and ends on the fall. On each
    /// side of the peak, it goes on until three channels in a row are lower.
    pub fn thresholds(mut self, rise: f64, fall: f64) -> Self {
        self.settings.rise = rise;
        self.settings.fall = fall;
        self
    }

    /// Checks the settings and prepares the response, for curves on this axis.
    ///
    /// # Errors
    /// [`Error::WrongUnit`] for an axis that is not in ps or ns. [`Error::Core`] for an uneven axis, a
    /// response or sensitivity that does not suit it, a threshold outside [0, 1), or reflectance
    /// that is not collected at a distance, whose shape says too little of µs′.
    pub fn plan<'b>(&self, axis: impl Into<AxisView<'b>>) -> Result<PhotonPlan, Error> {
        PhotonPlan::new(self, axis.into())
    }

    /// Fits one curve.
    ///
    /// # Errors
    /// As [`plan`](Self::plan) and [`PhotonPlan::fit`].
    pub fn fit<'b>(&self, curve: impl Into<SpectrumView<'b, f64>>) -> Result<FittedCurve, Error> {
        let curve = curve.into();
        self.plan(curve.axis())?.fit(curve.values(), &mut PhotonScratch::new())
    }

    /// Fits each curve of a set, such as one for each wavelength. A bad curve gets its error, and
    /// the rest go on. Where each has its own response or thickness, use a [`PhotonBatch`].
    ///
    /// # Errors
    /// As [`plan`](Self::plan).
    pub fn fit_batch<'b>(
        &self,
        curves: impl Into<SpectraView<'b, f64>>,
    ) -> Result<Vec<Result<FittedCurve, Error>>, Error> {
        let curves = curves.into();
        let plan = self.plan(curves.axis())?;
        let rows = curves.matrix().iter_rows();
        let task = Task::begin("fitting curves", curves.len());
        let fit = |scratch: &mut PhotonScratch, row| plan.fit(row, scratch);
        Ok(parallel::map_counted(&task, rows, PhotonScratch::new, fit)?)
    }
}
