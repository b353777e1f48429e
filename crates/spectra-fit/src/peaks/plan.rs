//! The fit of one spectrum.

use spectra_core::{AxisView, Error as Core, Real};

use super::descent::{Descent, Problem};
use super::listing::Listing;
use super::presence::Presence;
use super::restart::{self, Restarts};
use super::start::{self, Start};
use super::tuning::GLANCE;
use super::{FittedSpectrum, PeakFit, baseline};
use crate::Error;
use crate::shapes::SLOTS;
use crate::table::Table;

/// A [`PeakFit`] that has been checked and prepared for one axis. Threads can share it.
///
/// ```
/// use spectra_fit::{Axis, AxisUnit, Line, PeakFit, PeakScratch, PeakStatus, Shape};
///
/// let axis = Axis::evenly_spaced(400.0, 500.0, 101, AxisUnit::RamanShift)?;
/// let plan = PeakFit::new(Shape::Voigt).peaks([439.0, 473.0]).plan(&axis)?;
/// let mut scratch = PeakScratch::new();
/// for height in [1.0, 2.0] {
///     let line = Line::voigt(height, 475.0, 6.0, 5.0)?;
///     let values: Vec<f64> = axis.values().iter().map(|&x| line.at(x)).collect();
///     let peaks = plan.fit(&values, &mut scratch)?.peaks();
///     assert_eq!(peaks[0].status, PeakStatus::Absent);
///     assert!((peaks[1].height.value - height).abs() < 1e-6);
/// }
/// # Ok::<(), spectra_fit::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct PeakPlan {
    pub(super) settings: PeakFit,
    /// The axis, and then the baseline's terms.
    grid: Table,
    rough_grid: Table<f32>,
}

/// The memory of [`PeakPlan::fit`], one for each thread. It allocates only to grow, and results
/// never depend on what it was used for before.
#[derive(Clone, Debug)]
pub struct PeakScratch {
    pub(super) listing: Listing,
    descent: Descent,
    presence: Presence,
    restarts: Restarts,
    fitted: FittedSpectrum,
}

impl PeakScratch {
    /// Empty memory.
    pub fn new() -> Self {
        Self {
            listing: Listing::default(),
            descent: Descent::new(),
            presence: Presence::default(),
            restarts: Restarts::default(),
            fitted: FittedSpectrum::empty(),
        }
    }
}

impl Default for PeakScratch {
    fn default() -> Self {
        Self::new()
    }
}

impl PeakFit {
    /// Checks the settings, and prepares them for spectra on `axis`, which may rise or fall,
    /// evenly or not.
    ///
    /// # Errors
    /// [`Error::Peak`] for a peak that is outside the axis, is given twice or contradicts itself;
    /// [`Error::TooFewPoints`]; [`Error::Core`] for a bad setting or an axis that is out of order.
    pub fn plan<'a>(&self, axis: impl Into<AxisView<'a>>) -> Result<PeakPlan, Error> {
        let axis = axis.into();
        let x = axis.values();
        self.check()?;
        axis.direction()?;
        let ends = start::ends(x);
        self.given.iter().try_for_each(|peak| peak.check(ends))?;
        if let Some(pair) = self.given.windows(2).find(|pair| pair[0].centre >= pair[1].centre) {
            // Only limits of their own can keep two peaks at one place apart.
            if pair.iter().any(|peak| peak.centre_limits.is_none()) {
                return Err(Error::Peak { centre: pair[0].centre, problem: "is given twice" });
            }
        }
        let terms = self.baseline_terms();
        if x.len() < terms + 3 {
            return Err(Error::TooFewPoints { found: x.len(), needed: terms + 3 });
        }

        let mut grid = Table::default();
        grid.reshape(1 + terms, x.len());
        grid.padded_mut(0).fill(axis.last());
        grid.row_mut(0).copy_from_slice(x);
        for (point, &x) in x.iter().enumerate() {
            for (term, value) in baseline::terms(x, ends).take(terms).enumerate() {
                grid.row_mut(1 + term)[point] = value;
            }
        }
        Ok(PeakPlan { settings: self.clone(), rough_grid: grid.cast(), grid })
    }
}

impl PeakPlan {
    /// Fits the values of one spectrum. With a list of given peaks, the result has one peak for
    /// each. Failure to converge is not an error: see [`FittedSpectrum::summary`].
    ///
    /// # Errors
    /// [`Error::NoPeaks`]; [`Error::Constant`]; [`Error::TooFewPoints`] for more unknowns than
    /// channels; [`Error::Core`] for a wrong length, a value that is not finite, more peaks than
    /// there is memory for, or work that is cancelled.
    pub fn fit<'s, T: Real>(
        &self,
        values: &[T],
        scratch: &'s mut PeakScratch,
    ) -> Result<&'s FittedSpectrum, Error> {
        scratch.listing.load(self.x(), values)?;
        scratch.listing.find(&self.settings, self.x())?;
        self.fit_listed(scratch)
    }

    pub(super) fn x(&self) -> &[f64] {
        self.grid.row(0)
    }

    /// Fits the listing's peaks to its spectrum.
    pub(super) fn fit_listed<'s>(
        &self,
        scratch: &'s mut PeakScratch,
    ) -> Result<&'s FittedSpectrum, Error> {
        let PeakScratch { listing, descent, presence, restarts, fitted } = scratch;
        let Self { settings, grid, rough_grid } = self;
        let starts = listing.starts();
        self.check_size(starts)?;
        let problem = Problem { settings, grid, rough_grid, observed: listing.observed(), starts };

        let steps = settings.max_iterations;
        descent.begin(problem)?;
        if settings.significance == 0.0 || steps <= GLANCE {
            descent.advance(problem, steps)?;
        } else if !descent.advance(problem, GLANCE)? {
            presence.remove_absent(problem, descent, GLANCE / 2)?;
            descent.advance(problem, steps)?;
        }
        presence.settle(problem, descent)?;
        for _ in 0..settings.restarts {
            if !(restart::is_doubtful(problem, descent)? && restarts.search(problem, descent)?) {
                break;
            }
            descent.advance(problem, steps)?;
            presence.settle(problem, descent)?;
        }

        fitted.fill(starts, descent.solution(), descent.summary(), start::ends(self.x()));
        Ok(fitted)
    }

    fn check_size(&self, starts: &[Start]) -> Result<(), Error> {
        let points = self.x().len();
        let terms = self.settings.baseline_terms();
        let parameters = starts.iter().flat_map(|start| start.parameters(&start.line, 0.0));
        let needed = terms + parameters.filter(|parameter| !parameter.is_fixed()).count();
        if points < needed {
            return Err(Error::TooFewPoints { found: points, needed });
        }
        // The best fit, the trial and the steps in `f32` each hold a Jacobian and its products.
        let slots = SLOTS * starts.len() + terms;
        let values = slots.saturating_mul(points + 2 * slots).saturating_mul(3);
        Ok(Core::check_memory("the fit of so many peaks", values.saturating_mul(size_of::<f64>()))?)
    }
}
