//! The first steps of a fit, in `f32`, where they take half the time. The last ones, and every
//! result, are in `f64`.

use spectra_core::vector::norm;

use super::model::{Profiles, Sum};
use super::start::Start;
use super::tuning::LEAST_ROUGH_TOLERANCE;
use crate::shapes::SLOTS;
use crate::solver::{Ending, Work};
use crate::table::Table;
use crate::{LeastSquares, Parameter};

/// How a search starts, and when it ends.
#[derive(Clone, Copy)]
pub(super) struct Pace {
    pub damping: f64,
    pub tolerance: f64,
    pub steps: usize,
}

impl Pace {
    pub fn over(self, parameters: &[Parameter]) -> LeastSquares<'_> {
        let problem = LeastSquares::new(parameters).first_damping(self.damping);
        problem.tolerance(self.tolerance).max_iterations(self.steps)
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Rough {
    /// The spectrum, divided by `scale` so that any unit suits `f32`.
    observed: Vec<f32>,
    scale: f64,
    parameters: Vec<Parameter>,
    profiles: Profiles<f32>,
    work: Work<f32>,
}

impl Rough {
    pub fn load(&mut self, observed: &[f64], lines: usize) {
        self.scale = norm(observed) / (observed.len() as f64).sqrt();
        let factor = self.scale.recip();
        self.observed.clear();
        self.observed.extend(observed.iter().map(|value| (value * factor) as f32));
        self.profiles.reset(lines, observed.len());
    }

    /// Moves the starts of `parameters` downhill, unless the numbers do not suit `f32`.
    pub fn approach(
        &mut self,
        grid: &Table<f32>,
        starts: &[Start],
        parameters: &mut [Parameter],
        pace: Pace,
    ) -> Option<Ending> {
        let scale = self.scale;
        let is_linear = |index: usize| index.is_multiple_of(SLOTS) || index >= SLOTS * starts.len();
        self.parameters.clear();
        self.parameters.extend(parameters.iter().enumerate().map(|(index, &given)| {
            if is_linear(index) {
                let [start, lower, upper] =
                    [given.start, given.lower, given.upper].map(|x| x / scale);
                Parameter { start, lower, upper, ..given }
            } else {
                Parameter { stiffness: given.stiffness / scale, ..given }
            }
        }));

        let mut sum =
            Sum { grid, starts, parameters: &self.parameters, profiles: &mut self.profiles };
        let problem = Pace { tolerance: pace.tolerance.max(LEAST_ROUGH_TOLERANCE), ..pace }
            .over(&self.parameters);
        let ending = problem.approach(&mut self.work, &mut sum, &self.observed).ok()?;
        for (index, (parameter, value)) in parameters.iter_mut().zip(self.work.values()).enumerate()
        {
            let value = value * if is_linear(index) { scale } else { 1.0 };
            parameter.start = value.clamp(parameter.lower, parameter.upper);
        }
        Some(Ending { cost: ending.cost * scale * scale, ..ending })
    }
}
