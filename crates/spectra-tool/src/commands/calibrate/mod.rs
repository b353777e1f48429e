mod methods;
mod summary;

use std::path::PathBuf;

use spectra_calibration::{Calibration, CalibrationWarning, Error, Folds, GridSearch, Study};
use spectra_core::{ColumnError, Spectra};

use self::methods::Methods;
pub use self::summary::describe;
use crate::failure::Failure;
use crate::input::{Condition, Reading};
use crate::report::{Report, file_name};
use crate::steps::{self, STEPS_HELP};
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
#[command(next_help_heading = "Detection limits")]
struct Merit {
    /// Spectra of blanks, whose scatter gives the limits of detection and quantitation
    #[arg(long, value_name = "FILE")]
    blanks: Option<PathBuf>,
    /// The noise in each raw channel, which gives the limits without blanks
    #[arg(long, value_name = "SD", value_parser = numbers::positive, conflicts_with = "blanks")]
    noise: Option<f64>,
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
        let mut study = Study::of(self.search()?);
        let training = self.reading.read(&self.input)?.spectra;
        let test_set = self.test_set()?;
        let blanks = self.blanks()?;
        if let Some(test_set) = &test_set {
            study = study.test_on(test_set);
        }
        if let Some(blanks) = &blanks {
            study = study.blanks(blanks);
        }
        if let Some(sd) = self.merit.noise {
            study = study.noise_sd(sd);
        }
        if self.methods.linear_range {
            study = study.within_linear_range();
        }

        let findings = study.run(&training, &self.target).map_err(|error| self.failure(error))?;
        findings.warnings.iter().for_each(warn_with_advice);
        let summary = summary::describe_findings(&findings);
        let model = &findings.model;
        let title = format!("Calibration of {} on {}", model.target(), file_name(&self.input));
        self.report.save(&title, &summary, || spectra_report::calibration::study(&findings))?;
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
            .map(|text| steps::pipeline(Some(text)))
            .collect::<Result<Vec<_>, _>>()?;
        Ok(GridSearch::over(self.methods.calibrations()?.into_iter().map(complete))
            .steps(pipelines))
    }

    fn test_set(&self) -> Result<Option<Spectra>, Failure> {
        let condition = self.validating.test_where.clone();
        let input = match &self.validating.test {
            Some(path) => self.reading.for_another_file(condition).read(path)?,
            None if condition.is_some() => {
                self.reading.for_other_samples(condition).read(&self.input)?
            }
            None => return Ok(None),
        };
        Ok(Some(input.spectra))
    }

    fn blanks(&self) -> Result<Option<Spectra>, Failure> {
        let Some(path) = &self.merit.blanks else { return Ok(None) };
        Ok(Some(self.reading.for_another_file(None).read(path)?.spectra))
    }

    /// Adds the file or the option that an error concerns.
    fn failure(&self, error: Error) -> Failure {
        match (error, &self.merit.blanks) {
            (Error::Blanks(cause), Some(path)) => Failure::from(*cause).about(path.display()),
            (
                error @ (Error::Sample { .. } | Error::Column(ColumnError::MissingValue { .. })),
                _,
            ) if !self.skip_bad => {
                Failure::from(error).with_advice("--skip-bad leaves such samples out")
            }
            (error, _) => error.into(),
        }
    }
}

fn warn_with_advice(warning: &CalibrationWarning) {
    let advice = match warning {
        CalibrationWarning::SplitDuplicates { .. } => "use --group-duplicates",
        CalibrationWarning::StillImproving => "raise --max-components",
        CalibrationWarning::BeyondLinearRange { .. } => {
            "--linear-range leaves out the standards above that"
        }
        _ => return console::warn(warning),
    };
    console::warn(format!("{warning}; {advice}"));
}
