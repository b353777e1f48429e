//! Training samples, checked and put through the steps that learn nothing.

use std::borrow::Cow;

use spectra_core::{Error as CoreError, Matrix, MatrixView};
use spectra_preprocess::{BatchReport, Processed};

use super::{check_copy, selected};
use crate::{Axis, Error, Pipeline, Plan, Skipped, Spectra, SpectraView, SpectrumError};

pub(crate) struct Training<'a> {
    /// The usable samples, after `fixed_steps`.
    pub spectra: Cow<'a, Spectra>,
    /// Samples × reference columns, the target first.
    pub amounts: Matrix,
    /// The steps before the first that learns. They cannot leak, so they run once for all folds.
    pub fixed_steps: Plan,
    pub remaining_steps: Pipeline,
    pub skipped: Vec<Skipped>,
    pub unconverged: usize,
}

impl<'a> Training<'a> {
    /// With `skip`, a sample with a missing value or a bad spectrum is left out; otherwise it is an error.
    pub fn new(
        raw: &'a Spectra,
        steps: &Pipeline,
        columns: &[String],
        skip: bool,
    ) -> Result<Self, Error> {
        let mut reasons: Vec<Option<String>> = vec![None; raw.len()];
        for column in columns {
            if !skip {
                raw.numbers(column)?;
            }
            for (reason, _) in reasons
                .iter_mut()
                .zip(raw.optional_numbers(column)?)
                .filter(|(_, value)| value.is_none())
            {
                *reason = Some(format!("it has no value in column \"{column}\""));
            }
        }

        let (fixed_steps, remaining_steps) = steps.split_at_learning(raw.axis())?;
        let (mut spectra, report) = if fixed_steps.steps().steps().is_empty() {
            (Cow::Borrowed(raw), finite_rows(raw.matrix()))
        } else {
            let processed = fixed_steps.apply_set(raw)?;
            (Cow::Owned(processed.spectra), processed.report)
        };
        let mut failures = report.failures.clone();
        let mut unconverged = report.unconverged_rows();
        if !remaining_steps.steps().is_empty() {
            // A trial run finds the spectra that the later steps refuse.
            let good: Vec<usize> =
                report.good_rows().into_iter().filter(|&row| reasons[row].is_none()).collect();
            let trial = selected(&spectra, &good)?;
            let later = remaining_steps
                .fit_to_target(&trial, &trial.numbers(&columns[0])?)?
                .apply_batch(&trial)?
                .report;
            unconverged.extend(later.unconverged_rows().iter().map(|&row| good[row]));
            failures.extend(later.failures.iter().map(|&(row, cause)| (good[row], cause)));
        }
        for (row, cause) in failures {
            if !skip {
                return Err(Error::in_sample(raw, row, cause));
            }
            reasons[row] = Some(cause.to_string());
        }
        unconverged.sort_unstable();
        unconverged.dedup();

        if reasons.iter().any(Option::is_some) {
            let usable = Vec::from_iter((0..raw.len()).filter(|&row| reasons[row].is_none()));
            spectra = Cow::Owned(selected(&spectra, &usable)?);
        }
        let skipped = reasons
            .into_iter()
            .enumerate()
            .filter_map(|(row, reason)| Some(Skipped { reason: reason?, name: raw.name(row) }));
        let amounts =
            columns.iter().map(|column| spectra.numbers(column)).collect::<Result<Vec<_>, _>>()?;
        let amounts = Matrix::from_rows(amounts)?.view().transposed();
        Ok(Self {
            spectra,
            amounts,
            fixed_steps,
            remaining_steps,
            skipped: skipped.collect(),
            unconverged: unconverged.len(),
        })
    }

    pub fn axis(&self) -> &Axis {
        self.spectra.axis()
    }

    pub fn target(&self) -> Vec<f64> {
        self.amounts.view().column(0).collect()
    }

    /// The remaining steps, fitted to these rows alone.
    pub fn learn_steps(&self, rows: &[usize]) -> Result<Plan, Error> {
        if !self.remaining_steps.learns() {
            return Ok(self.remaining_steps.plan(self.axis())?);
        }
        let values = self.copy_of(rows)?;
        let target: Vec<f64> = rows.iter().map(|&row| self.amounts[(row, 0)]).collect();
        Ok(self
            .remaining_steps
            .fit_to_target(SpectraView::new(self.axis(), values.as_slice())?, &target)?)
    }

    /// These rows after the remaining steps, as `plan` has learned them.
    pub fn through(&self, plan: &Plan, rows: &[usize]) -> Result<Spectra, Error> {
        let mut values = self.copy_of(rows)?;
        if !plan.steps().steps().is_empty() {
            let report;
            Processed { spectra: values, report, .. } =
                plan.apply_batch(SpectraView::new(self.axis(), values.as_slice())?)?;
            if let Some(&(at, cause)) = report.failures.first() {
                return Err(Error::in_sample(&self.spectra, rows[at], cause));
            }
        }
        Ok(Spectra::new(plan.output_axis().clone(), values)?)
    }

    /// All rows after the remaining steps.
    pub fn all_through(&self, plan: &Plan) -> Result<Cow<'_, Spectra>, Error> {
        if plan.steps().steps().is_empty() {
            return Ok(Cow::Borrowed(&self.spectra));
        }
        self.through(plan, &(0..self.spectra.len()).collect::<Vec<_>>()).map(Cow::Owned)
    }

    /// The fixed steps and then `learned`, as one plan for raw spectra.
    pub fn whole_plan(&self, learned: &Plan) -> Result<Plan, Error> {
        let steps = self.fixed_steps.steps().clone().then_all(learned.steps().clone());
        Ok(steps.plan(self.fixed_steps.input_axis())?)
    }

    fn copy_of(&self, rows: &[usize]) -> Result<Matrix, CoreError> {
        check_copy(rows.len(), self.axis().len())?;
        self.spectra.matrix().select_rows(rows)
    }
}

/// What a pipeline of no steps would report, without its copy of the spectra.
fn finite_rows(spectra: MatrixView<'_>) -> BatchReport {
    let failure = |(row, values)| {
        Some((row, SpectrumError::from(CoreError::check_finite("the spectrum", values).err()?)))
    };
    let mut report = BatchReport::default();
    report.rows = spectra.rows();
    report.failures = spectra.iter_rows().enumerate().filter_map(failure).collect();
    report
}
