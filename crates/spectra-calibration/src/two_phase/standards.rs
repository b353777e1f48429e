//! The standards, checked and preprocessed.

use super::mixing_curve::pure_rows;
use crate::{Error, Pipeline, Plan, Spectra, Spectrum};

pub(super) struct Standards {
    pub plan: Plan,
    pub processed: Spectra,
    pub percents: Vec<f64>,
    pub unconverged: usize,
}

impl Standards {
    /// Steps learn from the pure standards alone, so that every mixture is new to them.
    pub fn new(raw: &Spectra, target: &str, steps: &Pipeline) -> Result<Self, Error> {
        let percents = raw.numbers(target)?;
        let pure = raw.select(pure_rows(&percents)?.concat())?;
        let plan = steps.fit_to_target(&pure, &pure.numbers(target)?)?;
        let processed = plan.apply_set(raw)?;
        if let Some(&(row, cause)) = processed.report.failures.first() {
            return Err(Error::in_sample(raw, row, cause));
        }
        Ok(Self {
            plan,
            percents,
            unconverged: processed.report.unconverged_rows().len(),
            processed: processed.spectra,
        })
    }

    pub fn pure(&self) -> Result<Spectra, Error> {
        Ok(self.processed.select(pure_rows(&self.percents)?.concat())?)
    }
}

/// The mean spectra at 0 and at 100 %.
pub(super) fn pure_means(spectra: &Spectra, percents: &[f64]) -> Result<[Spectrum; 2], Error> {
    let mean = |rows: Vec<usize>| {
        Spectrum::new(
            spectra.axis().clone(),
            spectra.matrix().select_rows(&rows)?.view().column_means(),
        )
    };
    let [crystalline, amorphous] = pure_rows(percents)?.map(mean);
    Ok([crystalline?, amorphous?])
}
