mod report;

use std::path::PathBuf;

use spectra_calibration::{Calibration, Choice, Error, Folds, Model, TestResult};
use spectra_core::{ColumnError, Spectra};

use super::pca::ScalingName;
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
    #[arg(long, help = STEPS_HELP)]
    steps: Option<String>,
    /// The regression
    #[arg(long, default_value = "pls")]
    method: MethodName,
    /// The number of components [default: the fewest that are not clearly worse than the best]
    #[arg(long, value_name = "N", value_parser = numbers::count)]
    components: Option<usize>,
    /// The most components to choose from
    #[arg(long, value_name = "N", default_value = "20", value_parser = numbers::count, conflicts_with = "components")]
    max_components: usize,
    /// Choose the number of components with the least RMSECV
    #[arg(long, conflicts_with = "components")]
    least_error: bool,
    /// What is done to each channel
    #[arg(long, default_value = "centred")]
    scaling: ScalingName,
    /// Leave out samples with a bad spectrum or no reference value, instead of stopping
    #[arg(long)]
    skip_bad: bool,
    /// The share of ordinary samples that should pass each outlier limit
    #[arg(long, value_name = "P", default_value = "0.99", value_parser = numbers::probability)]
    outlier_confidence: f64,
    #[command(flatten)]
    report: Report,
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

#[derive(Clone, Copy, clap::ValueEnum)]
enum MethodName {
    Pls,
    Pcr,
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
        let calibration = self.calibration()?;
        let training = self.reading.read(&self.input)?.spectra;
        let test_set = self.test_set(&training)?;
        let model = console::with_progress("cross-validating", |progress| {
            calibration.fit_with_progress(&training, &self.target, progress)
        });
        let model = model.map_err(|error| match error {
            Error::Sample { .. } | Error::Column(ColumnError::MissingValue { .. })
                if !self.skip_bad =>
            {
                Failure::from(error).with_advice("--skip-bad leaves such samples out")
            }
            error => error.into(),
        })?;
        self.warn(&model);

        let mut summary = describe(&model);
        let tested = test_set.map(|spectra| test(&model, &spectra)).transpose()?;
        describe_test(&mut summary, tested.as_ref());
        let title = format!("Calibration of {} on {}", model.target(), file_name(&self.input));
        self.report.write(&title, &summary, |page| {
            report::fill(page, &model, &training, tested.as_ref())
        })?;
        model.save(&self.output)?;
        Ok(summary)
    }

    fn calibration(&self) -> Result<Calibration, Failure> {
        let calibration = match self.method {
            MethodName::Pls => Calibration::pls(),
            MethodName::Pcr => Calibration::pcr(),
        };
        let calibration = calibration
            .preprocess(prepare::pipeline(self.steps.as_deref())?)
            .folds(self.validating.folds())
            .scaling(self.scaling.into())
            .choice(if self.least_error { Choice::Minimum } else { Choice::Parsimonious })
            .outlier_confidence(self.outlier_confidence);
        let calibration = match self.components {
            Some(components) => calibration.components(components),
            None => calibration.most_components(self.max_components),
        };
        Ok(if self.skip_bad { calibration.skip_unusable() } else { calibration })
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
        if self.components.is_none()
            && validation.rmsecv.len() == self.max_components
            && model.components() == self.max_components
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

fn describe(model: &Model) -> Summary {
    let (validation, mut summary) = (model.validation(), Summary::default());
    let cross = validation.cross_validation;
    summary
        .add("target", "target", model.target())
        .add("method", "method", model.method())
        .add("steps", "steps", model.plan().steps().to_string())
        .add("samples", "samples", validation.samples.len())
        .hidden(
            "skipped",
            validation.skipped.iter().map(|sample| sample.name.as_str()).collect::<Vec<_>>(),
        )
        .add("folds", "folds", validation.samples.iter().map(|sample| sample.fold + 1).max())
        .add("components", "components", model.components())
        .add("rmsec", "RMSEC", validation.calibration.rmse)
        .hidden("rmsecv", validation.rmsecv.as_slice())
        .add("rmsecv_chosen", "RMSECV", cross.rmse)
        .add("rmsecv_pct", "RMSECV, % of the mean", cross.relative_rmse_pct)
        .add("r2_cv", "R², cross-validated", cross.r2)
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
