//! The fit that stands, and the moves that can be made from it. The other stages choose the moves.

use std::mem::swap;

use spectra_core::noise_sd;
use spectra_core::vector::{add_scaled, dot, norm};

use super::PeakFit;
use super::model::{Profiles, Sum};
use super::rough::{Pace, Rough};
use super::start::Start;
use super::tuning::{FIRST_DAMPING, HEIGHTS, LEAST_NOISE, MOST_SCATTER};
use crate::detect::range_of;
use crate::shapes::SLOTS;
use crate::solver::Ending;
use crate::table::{Table, refill};
use crate::{Error, Line, Parameter, Solution, Stop, Summary, Workspace};

/// What stays the same throughout the fit of one spectrum.
#[derive(Clone, Copy)]
pub(super) struct Problem<'a> {
    pub settings: &'a PeakFit,
    /// The axis, and then the baseline's terms.
    pub grid: &'a Table,
    pub rough_grid: &'a Table<f32>,
    pub observed: &'a [f64],
    pub starts: &'a [Start],
}

#[derive(Clone, Debug)]
pub(super) struct Descent {
    /// Where the next steps start: [`SLOTS`] for each peak, and then the baseline's coefficients.
    parameters: Vec<Parameter>,
    /// The parameters as they were before a peak was left out.
    spared: Vec<Parameter>,
    /// See [`Start::parameters`].
    stiffness: f64,
    iterations: usize,
    best: Workspace,
    trial: Workspace,
    profiles: Profiles<f64>,
    rough: Rough,
    numbers: Vec<f64>,
}

impl Descent {
    pub fn new() -> Self {
        Self {
            parameters: Vec::new(),
            spared: Vec::new(),
            stiffness: 0.0,
            iterations: 0,
            best: Workspace::new(0, 0),
            trial: Workspace::new(0, 0),
            profiles: Profiles::default(),
            rough: Rough::default(),
            numbers: Vec::new(),
        }
    }

    /// Starts from the problem's lines, at the heights and the baseline that suit them best.
    pub fn begin(&mut self, problem: Problem<'_>) -> Result<(), Error> {
        self.iterations = 0;
        self.profiles.reset(problem.starts.len(), problem.observed.len());
        self.rough.load(problem.observed, problem.starts.len());
        self.solve_heights(problem)?;
        self.stiffness = self.size_of_a_peak(problem);
        for (peak, start) in problem.starts.iter().enumerate() {
            let line = Line { height: self.height(peak).start, ..start.line };
            self.start_again(problem, peak, &line);
        }
        Ok(())
    }

    /// Takes up to `steps` steps, and tells whether they converged.
    pub fn advance(&mut self, problem: Problem<'_>, steps: usize) -> Result<bool, Error> {
        let summary = self.solve(problem, steps)?;
        self.accept();
        Ok(summary.stop.is_converged())
    }

    /// Fits again without these peaks, and keeps that fit if it loses less than `allowance`.
    pub fn try_without(
        &mut self,
        problem: Problem<'_>,
        peaks: impl IntoIterator<Item = usize>,
        allowance: f64,
        steps: usize,
    ) -> Result<bool, Error> {
        self.spared.clone_from(&self.parameters);
        for peak in peaks {
            self.parameters[SLOTS * peak..][..SLOTS].fill(Parameter::fixed(0.0));
        }
        let with = self.cost();
        let absent = self.solve(problem, steps)?.residual_sum_of_squares < with + allowance;
        if absent {
            self.accept();
        } else {
            swap(&mut self.parameters, &mut self.spared);
        }
        Ok(absent)
    }

    /// Makes the next steps start with one peak at `line`.
    pub fn start_again(&mut self, problem: Problem<'_>, peak: usize, line: &Line) {
        let own = self.unknowns(problem, peak, line);
        self.parameters[SLOTS * peak..][..SLOTS].copy_from_slice(&own);
    }

    /// Makes the next steps start where `others` do, within the limits that hold now.
    pub fn start_from(&mut self, others: &[Parameter]) {
        self.parameters.iter_mut().zip(others).for_each(|(own, other)| own.start = other.start);
    }

    /// Moves `others` downhill in `f32`. The fit that stands is not changed.
    pub fn explore(
        &mut self,
        problem: Problem<'_>,
        others: &mut [Parameter],
        pace: Pace,
    ) -> Option<Ending> {
        self.rough.approach(problem.rough_grid, problem.starts, others, pace)
    }

    /// The line within a peak's limits that takes most from the residual, if that is over `gain`.
    pub fn most_wanted(
        &mut self,
        problem: Problem<'_>,
        peak: usize,
        mut gain: f64,
    ) -> Option<Line> {
        let mut found = None;
        for line in problem.starts[peak].alternatives() {
            let profile = self.profiles.of(peak, line, problem.grid);
            let overlap = dot(profile, self.best.solution().residuals());
            let height = overlap / dot(profile, profile);
            if height > 0.0 && height * overlap > gain {
                gain = height * overlap;
                found = Some(Line { height, ..line });
            }
        }
        found
    }

    /// The noise in the residual, apart from any smooth misfit, which must not hide a small peak.
    pub fn noise(&mut self, problem: Problem<'_>) -> Result<f64, Error> {
        let solution = self.best.solution();
        refill(&mut self.numbers, solution.residuals().len(), 0.0);
        let roughness = noise_sd(solution.residuals(), &mut self.numbers)?;
        let scatter = solution.summary().residual_sd();
        let noise = scatter.map_or(roughness, |scatter| scatter.min(MOST_SCATTER * roughness));
        Ok(noise.max(LEAST_NOISE * range_of("the spectrum", problem.observed)?))
    }

    /// A peak's unknowns, were it to start from `line`.
    pub fn unknowns(&self, problem: Problem<'_>, peak: usize, line: &Line) -> [Parameter; SLOTS] {
        problem.starts[peak].parameters(line, self.stiffness)
    }

    pub fn parameters(&self) -> &[Parameter] {
        &self.parameters
    }

    /// A peak's height, which is fixed at 0 once the peak is left out.
    pub fn height(&self, peak: usize) -> Parameter {
        self.parameters[SLOTS * peak]
    }

    pub fn solution(&self) -> &Solution {
        self.best.solution()
    }

    /// The summary of the fit that stands, with all the steps that led to it.
    pub fn summary(&self) -> Summary {
        Summary { iterations: self.iterations, ..self.solution().summary() }
    }

    /// The residual sum of squares.
    pub fn cost(&self) -> f64 {
        self.solution().summary().residual_sum_of_squares
    }

    pub fn has_converged(&self) -> bool {
        self.solution().summary().stop.is_converged()
    }

    fn solve_heights(&mut self, problem: Problem<'_>) -> Result<(), Error> {
        let Problem { grid, starts, observed, .. } = problem;
        let Self { parameters, profiles, rough, trial, .. } = self;
        parameters.clear();
        for start in starts {
            parameters.push(Parameter::new(0.0).at_least(0.0));
            parameters.extend(start.line.slots()[1..].iter().map(|&value| Parameter::fixed(value)));
        }
        let terms = problem.settings.baseline_terms();
        parameters.extend(std::iter::repeat_n(Parameter::new(0.0), terms));
        let near = rough.approach(problem.rough_grid, starts, parameters, HEIGHTS);
        if near.is_some_and(|near| near.stop == Stop::Converged) {
            return Ok(());
        }
        let mut sum = Sum { grid, starts, parameters, profiles };
        let found = HEIGHTS.over(parameters).solve_curve(trial, &mut sum, observed)?;
        for (parameter, &value) in parameters.iter_mut().zip(found.values()) {
            parameter.start = value;
        }
        Ok(())
    }

    /// Each peak's share of what stands above the starting baseline. A high background must not
    /// count, or it would hold the peaks at their starts.
    fn size_of_a_peak(&mut self, problem: Problem<'_>) -> f64 {
        let peaks = problem.starts.len();
        let above = &mut self.numbers;
        problem.observed.clone_into(above);
        for (term, coefficient) in self.parameters[SLOTS * peaks..].iter().enumerate() {
            add_scaled(above, -coefficient.start, problem.grid.row(1 + term));
        }
        norm(above) / (peaks as f64).sqrt()
    }

    /// Fits the parameters as a trial.
    fn solve(&mut self, problem: Problem<'_>, steps: usize) -> Result<Summary, Error> {
        let Problem { settings, grid, starts, observed, .. } = problem;
        let Self { parameters, profiles, rough, trial, iterations, .. } = self;
        let mut pace = Pace { damping: FIRST_DAMPING, tolerance: settings.tolerance, steps };
        let first = Pace { steps: steps.saturating_sub(1), ..pace };
        if steps > 1
            && let Some(near) = rough.approach(problem.rough_grid, starts, parameters, first)
        {
            pace.damping = pace.damping.min(near.damping);
            pace.steps -= near.iterations;
            *iterations += near.iterations;
        }
        let mut sum = Sum { grid, starts, parameters, profiles };
        let summary = pace.over(parameters).solve_curve(trial, &mut sum, observed)?.summary();
        *iterations += summary.iterations;
        Ok(summary)
    }

    /// Makes the trial the fit that stands, and the start of the next.
    fn accept(&mut self) {
        swap(&mut self.best, &mut self.trial);
        for (parameter, &value) in self.parameters.iter_mut().zip(self.best.solution().values()) {
            parameter.start = value;
        }
    }
}
