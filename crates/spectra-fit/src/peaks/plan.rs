//! The fit of one spectrum.

use spectra_core::vector::{add_scaled, norm};
use spectra_core::{AxisView, Error as Core, Real};

use super::model::{Profiles, Sum};
use super::rough::{Pace, Rough};
use super::start::{self, Start};
use super::{FittedSpectrum, Peak, PeakFit, baseline};
use crate::detect::Detector;
use crate::shapes::SLOTS;
use crate::table::Table;
use crate::{Error, Line, Parameter, Stop, Summary, Workspace};

/// The steps after which a fit that has not converged looks for absent peaks.
const GLANCE: usize = 15;

/// Starts are good, so the first step is nearly Gauss and Newton's.
const FIRST_DAMPING: f64 = 3e-4;

/// How often lost peaks are looked for again.
const REVIVALS: usize = 2;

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
    pub(super) grid: Table,
    pub(super) rough_grid: Table<f32>,
    terms: usize,
}

/// The memory of [`PeakPlan::fit`], one for each thread. It allocates only to grow, and results
/// never depend on what it was used for before.
#[derive(Clone, Debug)]
pub struct PeakScratch {
    pub(super) detector: Detector,
    pub(super) peaks: Vec<Peak>,
    pub(super) starts: Vec<Start>,
    pub(super) parameters: Vec<Parameter>,
    /// The parameters as they were before a peak was left out.
    pub(super) spared: Vec<Parameter>,
    pub(super) profiles: Profiles<f64>,
    pub(super) rough: Rough,
    /// The fit that stands, and the one being tried.
    pub(super) best: Workspace,
    pub(super) trial: Workspace,
    /// The peaks that may be absent, each with what its loss would add to the sum of squares.
    pub(super) suspects: Vec<(f64, usize)>,
    /// See [`Start::parameters`].
    pub(super) stiffness: f64,
    iterations: usize,
    pub(super) numbers: Vec<f64>,
    pub(super) fitted: FittedSpectrum,
}

impl PeakScratch {
    /// Empty memory.
    pub fn new() -> Self {
        Self {
            detector: Detector::default(),
            peaks: Vec::new(),
            starts: Vec::new(),
            parameters: Vec::new(),
            spared: Vec::new(),
            profiles: Profiles::default(),
            rough: Rough::default(),
            best: Workspace::new(0, 0),
            trial: Workspace::new(0, 0),
            suspects: Vec::new(),
            stiffness: 0.0,
            iterations: 0,
            numbers: Vec::new(),
            fitted: FittedSpectrum::empty(),
        }
    }

    fn has_converged(&self) -> bool {
        self.best.solution().summary().stop.is_converged()
    }

    /// Makes the trial the fit that stands, and the start of the next.
    pub(super) fn accept(&mut self) {
        std::mem::swap(&mut self.best, &mut self.trial);
        for (parameter, &value) in self.parameters.iter_mut().zip(self.best.solution().values()) {
            parameter.start = value;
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
        let terms = self.baseline.map_or(0, |degree| degree + 1);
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
        Ok(PeakPlan { settings: self.clone(), rough_grid: grid.cast(), grid, terms })
    }
}

impl PeakPlan {
    /// Fits the values of one spectrum. With a list of given peaks, the result has one peak for
    /// each. Failure to converge is not an error: see [`FittedSpectrum::summary`].
    ///
    /// # Errors
    /// [`Error::NoPeaks`]; [`Error::Constant`]; [`Error::TooFewPoints`] for more unknowns than
    /// channels; [`Error::Core`] for a wrong length or a value that is not finite.
    pub fn fit<'s, T: Real>(
        &self,
        values: &[T],
        scratch: &'s mut PeakScratch,
    ) -> Result<&'s FittedSpectrum, Error> {
        self.load(values, scratch)?;
        self.list_peaks(scratch)?;
        self.fit_listed(scratch)?;
        Ok(&scratch.fitted)
    }

    pub(super) fn x(&self) -> &[f64] {
        self.grid.row(0)
    }

    pub(super) fn load<T: Real>(
        &self,
        values: &[T],
        scratch: &mut PeakScratch,
    ) -> Result<(), Error> {
        Core::check_length("the spectrum", self.x().len(), values.len())?;
        scratch.detector.load(values)?;
        scratch.detector.range().map(drop)
    }

    /// Finds the loaded spectrum's maxima, and gives the delta that it used.
    pub(super) fn detect(&self, scratch: &mut PeakScratch) -> Result<f64, Error> {
        let delta = self.settings.delta.map_or_else(|| scratch.detector.default_delta(), Ok)?;
        scratch.detector.find(self.x(), delta);
        Ok(delta)
    }

    /// Puts the loaded spectrum's peaks in `scratch.peaks`, by rising centre.
    pub(super) fn list_peaks(&self, scratch: &mut PeakScratch) -> Result<(), Error> {
        let settings = &self.settings;
        if !settings.detects && settings.given.iter().all(|peak| peak.fwhm.is_some()) {
            scratch.peaks.clone_from(&settings.given);
            return Ok(());
        }
        let delta = self.detect(scratch)?;
        let PeakScratch { detector, peaks, .. } = scratch;
        start::gather(settings, self.x(), &detector.found, peaks);
        if settings.detects {
            peaks.sort_unstable_by(|a, b| a.centre.total_cmp(&b.centre));
        }
        if peaks.is_empty() { Err(Error::NoPeaks { delta }) } else { Ok(()) }
    }

    pub(super) fn complete(&self, scratch: &mut PeakScratch) {
        let PeakScratch { peaks, numbers, starts, .. } = scratch;
        start::complete(peaks, self.settings.shape, self.x(), numbers, starts);
    }

    /// Fits `scratch.peaks` to the loaded spectrum.
    pub(super) fn fit_listed(&self, scratch: &mut PeakScratch) -> Result<(), Error> {
        self.complete(scratch);
        let (points, needed) = (self.x().len(), self.unknowns(&scratch.starts));
        if points < needed {
            return Err(Error::TooFewPoints { found: points, needed });
        }
        scratch.profiles.reset(scratch.starts.len(), points);
        scratch.rough.load(&scratch.detector.values, scratch.starts.len());
        self.solve_heights(scratch)?;

        scratch.stiffness = self.size_of_a_peak(scratch);
        let PeakScratch { starts, parameters, stiffness, iterations, .. } = scratch;
        *iterations = 0;
        for (start, slots) in starts.iter().zip(parameters.chunks_exact_mut(SLOTS)) {
            let line = Line { height: slots[0].start, ..start.line };
            slots.copy_from_slice(&start.parameters(&line, *stiffness));
        }
        self.descend(scratch)?;

        let solution = scratch.best.solution();
        let summary = Summary { iterations: scratch.iterations, ..solution.summary() };
        scratch.fitted.fill(&scratch.starts, solution, summary, start::ends(self.x()));
        Ok(())
    }

    /// Each peak's share of what stands above the starting baseline. A high background must not
    /// count, or it would hold the peaks at their starts.
    fn size_of_a_peak(&self, scratch: &mut PeakScratch) -> f64 {
        let PeakScratch { starts, parameters, detector, numbers: above, .. } = scratch;
        above.clone_from(&detector.values);
        for (term, coefficient) in parameters[SLOTS * starts.len()..].iter().enumerate() {
            add_scaled(above, -coefficient.start, self.grid.row(1 + term));
        }
        norm(above) / (starts.len() as f64).sqrt()
    }

    /// Fits, and settles which peaks are present.
    fn descend(&self, scratch: &mut PeakScratch) -> Result<(), Error> {
        // Absent peaks converge slowly, so a fit that drags on looks for them before it goes on.
        let limit = self.settings.max_iterations;
        if self.settings.significance == 0.0 || limit <= GLANCE {
            self.advance(scratch, limit)?;
        } else if !self.advance(scratch, GLANCE)? {
            self.remove_absent(scratch, GLANCE / 2)?;
            self.advance(scratch, limit)?;
        }
        self.settle_presence(scratch)?;
        for _ in 0..self.settings.restarts {
            let was_slow = scratch.iterations > GLANCE && scratch.has_converged();
            if !(was_slow && self.is_doubtful(scratch)? && self.restart(scratch)?) {
                break;
            }
            self.advance(scratch, limit)?;
            self.settle_presence(scratch)?;
        }
        Ok(())
    }

    /// Takes absent peaks out of a fit that has converged, and puts lost ones back.
    fn settle_presence(&self, scratch: &mut PeakScratch) -> Result<(), Error> {
        let limit = self.settings.max_iterations;
        for round in 0.. {
            if !scratch.has_converged() {
                break;
            }
            self.remove_absent(scratch, limit)?;
            if round == REVIVALS || !self.revive(scratch)? {
                break;
            }
            self.advance(scratch, limit)?;
        }
        Ok(())
    }

    /// Takes up to `steps` steps, and tells whether they converged.
    fn advance(&self, scratch: &mut PeakScratch, steps: usize) -> Result<bool, Error> {
        let summary = self.solve(scratch, steps)?;
        scratch.accept();
        Ok(summary.stop.is_converged())
    }

    fn unknowns(&self, starts: &[Start]) -> usize {
        let parameters = starts.iter().flat_map(|start| start.parameters(&start.line, 0.0));
        self.terms + parameters.filter(|parameter| !parameter.is_fixed()).count()
    }

    /// Starts the heights and the baseline at their best values for the starting shapes.
    fn solve_heights(&self, scratch: &mut PeakScratch) -> Result<(), Error> {
        let PeakScratch { starts, parameters, profiles, rough, trial, detector, .. } = scratch;
        parameters.clear();
        for start in starts.iter() {
            parameters.push(Parameter::new(0.0).at_least(0.0));
            parameters.extend(start.line.slots()[1..].iter().map(|&value| Parameter::fixed(value)));
        }
        parameters.extend(std::iter::repeat_n(Parameter::new(0.0), self.terms));
        let pace = Pace { damping: 1e-8, tolerance: 1e-3, steps: 4 };
        let near = rough.approach(&self.rough_grid, starts, parameters, pace);
        if near.is_some_and(|near| near.stop == Stop::Converged) {
            return Ok(());
        }
        let mut sum = Sum { grid: &self.grid, starts, parameters, profiles };
        let found = pace.over(parameters).solve_curve(trial, &mut sum, &detector.values)?;
        for (parameter, &value) in parameters.iter_mut().zip(found.values()) {
            parameter.start = value;
        }
        Ok(())
    }

    /// Fits `scratch.parameters` in `scratch.trial`.
    pub(super) fn solve(&self, scratch: &mut PeakScratch, steps: usize) -> Result<Summary, Error> {
        let PeakScratch { starts, parameters, profiles, rough, trial, detector, .. } = scratch;
        let mut pace = Pace { damping: FIRST_DAMPING, tolerance: self.settings.tolerance, steps };
        let first = Pace { steps: steps.saturating_sub(1), ..pace };
        if steps > 1
            && let Some(near) = rough.approach(&self.rough_grid, starts, parameters, first)
        {
            pace.damping = pace.damping.min(near.damping);
            pace.steps -= near.iterations;
            scratch.iterations += near.iterations;
        }
        let mut sum = Sum { grid: &self.grid, starts, parameters, profiles };
        let summary =
            pace.over(parameters).solve_curve(trial, &mut sum, &detector.values)?.summary();
        scratch.iterations += summary.iterations;
        Ok(summary)
    }
}
