//! The fit of one curve.

use alloc::vec::Vec;
use core::ops::Range;

use spectra_core::{Error as Core, Task, vector};
use spectra_fit::{LeastSquares, Model, Parameter, Workspace};

use super::channels::{Channels, DIP, Response, above, highest};
use super::model::{ABSORPTION, AMPLITUDE, BACKGROUND, Buffers, Convolved, DELAY, SCATTERING};
use super::{Background, FittedCurve, PhotonFit, Settings, Weights, start};
use crate::photon::Face;
use crate::{
    AxisView, Doubts, Error, Estimate, Medium, PerLength, SpectrumView, Stop, Summary, Time,
};

/// The values then lie within about a hundredth of a standard error of the minimum.
const TOLERANCE: f64 = 1e-6;
const MOST_ITERATIONS: usize = 200;
const MOST_REWEIGHTINGS: usize = 30;
const FEWEST_CHANNELS: usize = 6;

/// A [`PhotonFit`] that is ready for curves on one axis.
#[derive(Clone, Debug)]
pub struct PhotonPlan {
    settings: Settings,
    channels: Channels,
    response: Response,
    /// In the order of time, with a mean of 1; empty if there is none.
    sensitivity: Vec<f64>,
    /// The channels whose mean is the background, if it is measured.
    quiet: Range<usize>,
}

/// Memory that [`PhotonPlan::fit`] reuses from curve to curve.
#[derive(Clone, Debug)]
pub struct PhotonScratch {
    curve: Vec<f64>,
    weights: Vec<f64>,
    model: Vec<f64>,
    buffers: Buffers,
    workspace: Workspace,
}

impl PhotonScratch {
    /// It grows as needed.
    pub fn new() -> Self {
        Self {
            curve: Vec::new(),
            weights: Vec::new(),
            model: Vec::new(),
            buffers: Buffers::default(),
            workspace: Workspace::new(0, 0),
        }
    }
}

impl Default for PhotonScratch {
    fn default() -> Self {
        Self::new()
    }
}

/// The part of a curve that is fitted. The solver sees (counts − `level`)/`peak`.
struct Window {
    channels: Range<usize>,
    level: f64,
    peak: f64,
}

/// Where one search ended.
#[derive(Clone, Copy)]
struct Found {
    estimates: [Estimate; 5],
    summary: Summary,
}

impl Found {
    fn values(&self) -> [f64; 5] {
        self.estimates.map(|estimate| estimate.value)
    }

    fn misses(&self) -> bool {
        self.summary.r_squared().is_none_or(|explained| explained < 0.9)
    }
}

impl PhotonPlan {
    pub(super) fn new(fit: &PhotonFit<'_>, axis: AxisView<'_>) -> Result<Self, Error> {
        let settings = fit.settings;
        let channels = Channels::of(axis)?;
        check(&settings)?;
        let mut plan = Self {
            settings,
            channels,
            response: Response::instant(),
            sensitivity: Vec::new(),
            quiet: 0..0,
        };
        if let Some(sensitivity) = fit.sensitivity {
            let own = plan.channels_of(sensitivity, true)?;
            for &value in sensitivity.values() {
                Core::check_positive("the sensitivity of a channel", value)?;
            }
            own.arrange(sensitivity.values(), &[], &mut plan.sensitivity);
            vector::scale(&mut plan.sensitivity, vector::mean(sensitivity.values()).recip());
        }
        if let Background::Between(from, to) = settings.background {
            plan.quiet = channels.between(from, to)?;
        }
        if let Some(response) = fit.response {
            Core::check_finite("the instrument response", response.values())?;
            let own = plan.channels_of(response, fit.sensitivity.is_some())?;
            let mut values = Vec::new();
            own.arrange(response.values(), &plan.sensitivity, &mut values);
            if let Background::Between(from, to) = settings.background {
                let level = vector::mean(&values[own.between(from, to)?]);
                vector::shift_and_scale(&mut values, level, 1.0);
            }
            plan.response = Response::new(own, &values)?;
        }
        Ok(plan)
    }

    fn channels_of(&self, other: SpectrumView<'_, f64>, same: bool) -> Result<Channels, Error> {
        let own = Channels::of(other.axis())?;
        let rule = "that of the curves";
        if same && !own.matches(self.channels) {
            let problem = "the sensitivity, the response and the curves must share one axis";
            return Err(Core::Unsuitable(problem).into());
        }
        let holds = own.has_width_of(self.channels);
        Core::check_setting("the response's channel width in ps", own.width, holds, rule)?;
        Ok(own)
    }

    /// Fits one curve. Failure to converge is not an error: see [`FittedCurve::stop`].
    ///
    /// # Errors
    /// [`Error::Core`] for a wrong length, a count that is not finite, or a curve that has no
    /// pulse, has under 6 channels above its thresholds, or comes before the response.
    pub fn fit(&self, counts: &[f64], scratch: &mut PhotonScratch) -> Result<FittedCurve, Error> {
        Core::check_length("the curve", self.channels.len, counts.len())?;
        Core::check_finite("the curve", counts)?;
        let PhotonScratch { curve, weights, model, buffers, workspace } = scratch;
        let window = self.window(counts, curve, model)?;
        let observed = &curve[window.channels.clone()];
        self.weigh(&window, observed, weights);

        let first = self.channels.time(window.channels.start);
        let timing = (first - self.response.first, self.channels.width);
        let mut convolved =
            Convolved::new(&self.settings, &self.response.reversed, timing, buffers);
        let mut search = |convolved: &mut Convolved<'_>, start: [f64; 5], weights: &[f64]| {
            Task::checkpoint().ok()?;
            let parameters = self.parameters(start);
            let problem = LeastSquares::new(&parameters).weights(weights);
            let problem = problem.tolerance(TOLERANCE).max_iterations(MOST_ITERATIONS);
            let found = problem.solve_in(workspace, convolved, observed).ok()?;
            let estimates = core::array::from_fn(|index| found.estimate(index));
            Some(Found { estimates, summary: found.summary() })
        };
        let best = self.best(observed, first, |start| search(&mut convolved, start, weights));
        // A search that was cancelled has only found nothing.
        Task::checkpoint()?;
        let mut found =
            best.ok_or(Core::Unsuitable("the curve comes before the response; check the delay"))?;

        model.resize(observed.len(), 0.0);
        convolved.values(&found.values(), model);
        let mut settled = self.settings.weights != Weights::Poisson;
        for _ in 0..MOST_REWEIGHTINGS {
            if settled {
                break;
            }
            self.weigh(&window, model, weights);
            let Some(next) = search(&mut convolved, found.values(), weights) else { break };
            found = next;
            settled = next.summary.iterations <= 1;
            convolved.values(&found.values(), model);
        }
        Task::checkpoint()?;
        if !settled {
            found.summary.stop = Stop::IterationLimit;
        }
        Ok(self.result(&window, &found, model, convolved.fullest_share()))
    }

    /// Puts the corrected curve in `curve`, and finds the part to fit.
    fn window(
        &self,
        counts: &[f64],
        curve: &mut Vec<f64>,
        spare: &mut Vec<f64>,
    ) -> Result<Window, Core> {
        self.channels.arrange(counts, &self.sensitivity, curve);
        let level = match self.settings.background {
            Background::None => 0.0,
            Background::Level(level) => level,
            Background::Between(..) => vector::mean(&curve[self.quiet.clone()]),
            Background::Fitted => {
                spare.clone_from(curve);
                *spare.select_nth_unstable_by(curve.len() / 10, f64::total_cmp).1
            }
        };
        let (top, most) = highest(curve);
        let peak = most - level;
        if !(peak > 0.0 && peak.is_normal()) || counts.iter().all(|count| *count == counts[0]) {
            return Err(Core::Unsuitable("the curve holds no pulse"));
        }
        vector::shift_and_scale(curve, level, peak.recip());
        let mut channels = above(curve, top, self.settings.rise, self.settings.fall);
        let name = "the number of channels above the thresholds";
        let len = channels.len();
        Core::check_setting(name, len as f64, len >= FEWEST_CHANNELS, "at least 6")?;
        if self.settings.weights == Weights::Poisson {
            // To leave out the channels that ended it for being low would bias the tail upwards.
            channels.end = (channels.end + DIP).min(curve.len());
        }
        Ok(Window { channels, level, peak })
    }

    /// Weights that make the sum of squares χ²/`peak` for counts, if `expected` is their mean.
    fn weigh(&self, window: &Window, expected: &[f64], weights: &mut Vec<f64>) {
        weights.clear();
        if self.settings.weights == Weights::Equal {
            weights.resize(expected.len(), 1.0);
            return;
        }
        let level = window.level / window.peak;
        weights.extend(expected.iter().map(|value| value + level));
        // An empty channel is taken to be as uncertain as the emptiest of the others.
        if weights.iter().filter(|mean| **mean > 0.0).count() < weights.len() {
            let least = weights.iter().copied().filter(|mean| *mean > 0.0).fold(1.0, f64::min);
            weights.iter_mut().for_each(|mean| *mean = mean.max(least));
        }
        weights.iter_mut().for_each(|weight| *weight = weight.max(1e-9).recip());
        if let Some(sensitivity) = self.sensitivity.get(window.channels.clone()) {
            vector::multiply(weights, sensitivity);
        }
    }

    fn parameters(&self, start: [f64; 5]) -> [Parameter; 5] {
        let (least, most) = start::scattering_limits(self.settings.geometry);
        let free_if =
            |free, value| if free { Parameter::new(value) } else { Parameter::fixed(value) };
        [
            Parameter::new(start[ABSORPTION]).at_least(0.0),
            Parameter::new(start[SCATTERING].clamp(least, most)).between(least, most),
            free_if(self.settings.fits_delay, start[DELAY]),
            Parameter::new(start[AMPLITUDE]).at_least(0.0),
            free_if(self.settings.background == Background::Fitted, start[BACKGROUND]),
        ]
    }

    /// The closest fit from several starts. One is enough for a fixed delay, unless it ends badly.
    fn best(
        &self,
        observed: &[f64],
        first: f64,
        mut search: impl FnMut([f64; 5]) -> Option<Found>,
    ) -> Option<Found> {
        let width = self.channels.width;
        let lead = first - self.response.centre;
        let mut from = |delay: f64, factor: f64| {
            let medium = start::guess(self.settings.geometry, observed, lead - delay, width);
            search([medium.mua * factor, medium.musp * factor, delay, vector::mean(observed), 0.0])
        };
        let cost = |found: &Found| found.summary.residual_sum_of_squares;
        let closer = |best: Option<Found>, next: Option<Found>| {
            best.into_iter().chain(next).min_by(|a, b| cost(a).total_cmp(&cost(b)))
        };
        let mut best = from(self.settings.delay, 1.0);
        if self.settings.fits_delay {
            let rise = width * (highest(observed).0 + 1) as f64;
            best = [0.3, 1.0]
                .map(|ahead| from(lead - ahead * rise, 1.0))
                .into_iter()
                .fold(best, closer);
        }
        if best.is_none_or(|found| found.misses() || !found.summary.stop.is_converged()) {
            best = [0.25, 4.0].map(|f| from(self.settings.delay, f)).into_iter().fold(best, closer);
        }
        best
    }

    fn result(&self, window: &Window, found: &Found, model: &[f64], fullest: f64) -> FittedCurve {
        let &Window { ref channels, level, peak } = window;
        let Found { estimates, summary } = found;
        let counted = self.settings.weights != Weights::Equal;
        let reduced_chi_square = summary.residual_sum_of_squares * peak
            / summary.degrees_of_freedom() as f64
            * if counted { 1.0 } else { peak };
        let loose = |index: usize| {
            estimates[index].standard_error.is_none_or(|error| error > estimates[index].value / 2.0)
        };
        let medium = Medium { mua: estimates[ABSORPTION].value, musp: estimates[SCATTERING].value };
        let doubts = Doubts {
            cut_short: channels.end == self.channels.len && self.settings.fall > 0.0,
            unresolved: fullest > 0.25,
            undetermined: loose(ABSORPTION) || loose(SCATTERING),
            misfit: found.misses() || counted && reduced_chi_square > 3.0,
            ..self.settings.geometry.doubts(medium)
        };

        let mut model: Vec<f64> = model.iter().map(|value| value * peak + level).collect();
        if let Some(sensitivity) = self.sensitivity.get(channels.clone()) {
            vector::multiply(&mut model, sensitivity);
        }
        let mut channels = channels.clone();
        if self.channels.falling {
            model.reverse();
            channels = self.channels.len - channels.end..self.channels.len - channels.start;
        }
        let mut background = estimates[BACKGROUND].in_unit(|share| share * peak);
        background.value += level;
        FittedCurve {
            absorption: estimates[ABSORPTION].in_unit(PerLength::per_mm),
            scattering: estimates[SCATTERING].in_unit(PerLength::per_mm),
            delay: estimates[DELAY].in_unit(Time::ps),
            background,
            stop: summary.stop,
            iterations: summary.iterations,
            reduced_chi_square,
            doubts,
            channels,
            model,
        }
    }
}

fn check(settings: &Settings) -> Result<(), Core> {
    for share in [settings.rise, settings.fall] {
        let holds = (0.0..1.0).contains(&share);
        Core::check_setting("a threshold", share, holds, "a share of the peak, from 0 to below 1")?;
    }
    Core::check_setting("the delay in ps", settings.delay, true, "finite")?;
    if let Background::Level(level) = settings.background {
        Core::check_setting("the background", level, true, "finite")?;
    }
    let geometry = settings.geometry;
    if geometry.face == Face::Front && geometry.distance.is_none_or(|r| r == 0.0) {
        return Err(Core::Unsuitable("a fit to reflectance needs a distance from the source"));
    }
    Ok(())
}
