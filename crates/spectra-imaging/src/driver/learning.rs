//! Teaches the steps that learn, from spectra that may not fit in memory.

use std::borrow::Cow;

use spectra_preprocess::{Pipeline, Plan, Step};

use super::{Driver, JobError};
use crate::SpectraView;

impl Driver<'_> {
    pub(super) fn learn_steps(&mut self) -> Result<(), JobError> {
        if !self.is_chunked() {
            self.plan = self.learned_from_all()?;
            return Ok(());
        }
        let mut ready = Pipeline::new();
        for step in self.options.steps.clone().steps() {
            ready = ready.then(step.clone());
            if !step.learns() {
                continue;
            }
            if !matches!(step, Step::Msc(_) | Step::Emsc(_)) {
                return Err(self.must_hold(step.name()));
            }
            let (earlier, learner) = ready.split_at_learning(&self.raw.axis)?;
            self.plan = earlier;
            let (mean, _) = self.mean_spectrum(None)?;
            let learned: Plan = learner.fit(SpectraView::from(mean.view()))?;
            ready = self.plan.steps().clone().then_all(learned.steps().clone());
        }
        self.plan = ready.plan(&self.raw.axis)?;
        Ok(())
    }

    fn learned_from_all(&self) -> Result<Plan, JobError> {
        let steps = &self.options.steps;
        let mut training = Cow::Borrowed(self.held.as_deref().ok_or(self.must_hold("learning"))?);
        if steps.learns() {
            let is_alive = |&row: &usize| !self.is_dead(row, training.matrix().row(row));
            let alive: Vec<usize> = (0..training.len()).filter(is_alive).collect();
            if alive.len() < training.len() {
                training = Cow::Owned(training.select(alive)?);
            }
        }
        Ok(match &self.options.target {
            Some(target) => steps.fit_to_target(&*training, &training.numbers(target)?)?,
            None => steps.fit(&*training)?,
        })
    }
}
