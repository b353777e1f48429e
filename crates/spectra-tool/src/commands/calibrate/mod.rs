mod merit;
mod methods;
mod report;

use std::path::PathBuf;

use spectra_calibration::{Calibration, Error, Folds, GridSearch, Model, Searched, TestResult};
use spectra_core::{Column, ColumnError, Spectra};

use self::merit::{Merit, Standards, describe_line};
use self::methods::Methods;
use super::predict::{describe_test, warn_about_predictions};
use crate::failure::Failure;
use crate::input::{Condition, Reading};
use crate::prepare::{self, STEPS_HELP};
use crate::report::{Report, file_name};
use crate::summary::Summary;
use crate::{console, numbers};

#[derive(clap::Args)]
pub struct Calibrate {
    /// Training spectra with their reference values
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// The column to predict
    #[arg(long, value_name = "COLUMN")]
    target: String,
    /// The model file to write
    #[arg(short, long, value_name = "MODEL")]
    output: PathBuf,
    #[arg(long, help = format!("{STEPS_HELP}; give it several times to search"))]
    steps: Vec<String>,
    /// Leave out samples with a bad spectrum or no reference value, instead of stopping
    #[arg(long)]
    skip_bad: bool,
    /// The share of ordinary samples that should pass each outlier limit
    #[arg(long, value_name = "P", default_value = "0.99", value_parser = numbers::probability)]
    outlier_confidence: f64,
    #[command(flatten)]
    report: Report,
    #[command(flatten)]
    methods: Methods,
    #[command(flatten)]
    merit: Merit,
    #[command(flatten)]
    validating: Validating,
    #[command(flatten)]
    reading: Reading,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Validation")]
struct Validating {
    /// The number of folds, where row i is in fold i mod K; or "loo" to leave one out
    #[arg(long, value_name = "K|loo", default_value = "10", value_parser = fold_count)]
    cv: usize,
    /// Make each fold a run of neighbouring rows
    #[arg(long)]
    contiguous: bool,
    /// Keep samples with the same value in this column in one fold
    #[arg(long, value_name = "COLUMN")]
    group: Option<String>,
    /// Keep identical spectra in one fold
    #[arg(long)]
    group_duplicates: bool,
    /// Spectra with reference values to test the model on
    #[arg(long, value_name = "FILE")]
    test: Option<PathBuf>,
    /// Test on the samples with this value in a column, from --test or else from IN
    #[arg(long, value_name = "COLUMN=VALUE", value_parser = Condition::parse)]
    test_where: Option<Condition>,
}

fn fold_count(text: &str) -> Result<usize, String> {
    match text.parse() {
        _ if text.eq_ignore_ascii_case("loo") => Ok(usize::MAX),
        Ok(count) if count >= 2 => Ok(count),
        _ => Err("it must be a number of folds, 2 or more, or \"loo\"".into()),
    }
}

impl Validating {
    fn folds(&self) -> Folds {
        let mut folds =
            if self.contiguous { Folds::contiguous(self.cv) } else { Folds::interleaved(self.cv) };
        if let Some(column) = &self.group {
            folds = folds.grouped_by(column);
        }
        if self.group_duplicates { folds.duplicates_together() } else { folds }
    }
}

impl Calibrate {
    pub fn run(self) -> Result<Summary, Failure> {
        let search = self.search()?;
        let mut training = self.reading.read(&self.input)?.spectra;
        let test_set = self.test_set(&training)?;
        let mut found = self.fit(&search, &training)?;
        if let Some(band) = self.methods.band.filter(|_| self.methods.linear_range) {
            let standards = Standards::of(&found.model, &training)?;
            let top = standards.line(band)?.range.1;
            training = standards.raw.select(
                (0..standards.amounts.len()).filter(|&row| standards.amounts[row] <= top),
            )?;
            found = self.fit(&search, &training)?;
        }
        let (model, standards) = (&found.model, Standards::of(&found.model, &training)?);
        self.warn(model);

        let mut summary = describe(model);
        self.methods
            .band
            .into_iter()
            .for_each(|band| describe_line(&mut summary, &standards, band));
        self.merit.describe(&mut summary, model, &standards, &self.reading)?;
        let tested = test_set.map(|spectra| test(model, &spectra)).transpose()?;
        describe_test(&mut summary, tested.as_ref());
        describe_search(&mut summary, &found);
        let title = format!("Calibration of {} on {}", model.target(), file_name(&self.input));
        self.report.write(&title, &summary, |page| {
            report::fill(page, model, &standards, self.methods.band, tested.as_ref())
        })?;
        model.save(&self.output)?;
        Ok(summary)
    }

    /// Most often it has a single point.
    fn search(&self) -> Result<GridSearch, Failure> {
        let complete = |calibration: Calibration| {
            let calibration = calibration
                .folds(self.validating.folds())
                .outlier_confidence(self.outlier_confidence);
            if self.skip_bad { calibration.skip_unusable() } else { calibration }
        };
        let pipelines = self
            .steps
            .iter()
            .map(|text| prepare::pipeline(Some(text)))
            .collect::<Result<Vec<_>, _>>()?;
        Ok(GridSearch::over(self.methods.calibrations()?.into_iter().map(complete))
            .steps(pipelines))
    }

    fn fit(&self, search: &GridSearch, training: &Spectra) -> Result<Searched, Failure> {
        let found = console::with_progress("cross-validating", |progress| {
            search.fit_with_progress(training, &self.target, progress)
        });
        found.map_err(|error| match error {
            Error::Sample { .. } | Error::Column(ColumnError::MissingValue { .. })
                if !self.skip_bad =>
            {
                Failure::from(error).with_advice("--skip-bad leaves such samples out")
            }
            error => error.into(),
        })
    }

    fn test_set(&self, training: &Spectra) -> Result<Option<Spectra>, Failure> {
        let condition = self.validating.test_where.clone();
        let spectra = match &self.validating.test {
            Some(path) => self.reading.for_another_file(condition).read(path)?.spectra,
            None if condition.is_some() => {
                self.reading.for_other_samples(condition).read(&self.input)?.spectra
            }
            None => return Ok(None),
        };
        let seen = (0..spectra.len()).filter(|&row| {
            training.matrix().iter_rows().any(|known| known == spectra.matrix().row(row))
        });
        let happened = "for testing are also training spectra, which flatters the RMSEP";
        console::warn_about(
            spectra.len(),
            happened,
            seen.map(|row| format!("\"{}\"", spectra.name(row))),
        );
        Ok(Some(spectra))
    }

    fn warn(&self, model: &Model) {
        let validation = model.validation();
        let skipped = validation
            .skipped
            .iter()
            .map(|sample| format!("\"{}\": {}", sample.name, sample.reason));
        console::warn_about(
            validation.samples.len() + validation.skipped.len(),
            "were left out",
            skipped,
        );
        if validation.unconverged > 0 {
            console::warn(format!(
                "a step did not converge for {} training spectra",
                validation.unconverged
            ));
        }
        if validation.split_duplicates > 0 {
            console::warn(format!(
                "{} spectra have an identical twin in another fold, which flatters the RMSECV; use --group-duplicates",
                validation.split_duplicates
            ));
        }
        if validation.rmsecv.len() == model.components()
            && self.methods.most_components() == Some(model.components())
        {
            console::warn(
                "the error is still falling at the last component that was tried; raise --max-components",
            );
        }
    }
}

fn test(model: &Model, spectra: &Spectra) -> Result<TestResult, Failure> {
    let tested = model.test(spectra).map_err(|error| Failure::from(error).about("the test set"))?;
    warn_about_predictions(spectra, &tested.predictions);
    let unknown = (0..spectra.len()).filter(|&row| tested.reference[row].is_none());
    console::warn_about(
        spectra.len(),
        "for testing have no reference value",
        unknown.map(|row| format!("\"{}\"", spectra.name(row))),
    );
    Ok(tested)
}

pub fn describe(model: &Model) -> Summary {
    let (validation, mut summary) = (model.validation(), Summary::default());
    let cross = validation.cross_validation;
    summary
        .add("target", "target", model.target())
        .add("method", "method", model.method())
        .add("steps", "steps", model.plan().steps().to_string())
        .add("samples", "samples", validation.samples.len())
        .hidden(
            "skipped_samples",
            validation.skipped.iter().map(|sample| sample.name.as_str()).collect::<Vec<_>>(),
        )
        .add("folds", "folds", validation.samples.iter().map(|sample| sample.fold + 1).max())
        .add("components", "components", model.components())
        .add("rmsec", "RMSEC", validation.calibration.rmse)
        .hidden("rmsecv", validation.rmsecv.as_slice())
        .add("rmsecv_chosen", "RMSECV", cross.rmse)
        .add("rmsecv_pct", "RMSECV, % of the mean", cross.relative_rmse_pct)
        .add("r2_cv", "R², cross-validated", cross.r_squared)
        .add("bias_cv", "bias, cross-validated", cross.bias)
        .hidden("t2_limit", model.limits().t2)
        .hidden("q_limit", model.limits().q)
        .add(
            "training_outliers",
            "training outliers",
            validation.samples.iter().filter(|sample| sample.outlier).count(),
        );
    summary
}

fn describe_search(summary: &mut Summary, found: &Searched) {
    if found.trials.len() < 2 {
        return;
    }
    for trial in &found.trials {
        if let Err(error) = &trial.accuracy {
            console::warn(format!("{} cannot be fitted: {error}", trial.calibration));
        }
    }
    let settings =
        Column::text("settings", found.trials.iter().map(|trial| trial.calibration.to_string()));
    let errors = Column::numbers(
        "rmsecv",
        found.trials.iter().map(|trial| trial.accuracy.as_ref().ok().map(|accuracy| accuracy.rmse)),
    );
    summary
        .add("settings", "best of the search", found.trials[found.best].calibration.to_string())
        .table("search", vec![errors, settings]);
}
