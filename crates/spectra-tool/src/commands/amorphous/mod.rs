mod compare;
mod report;

use std::path::PathBuf;

use spectra_calibration::{
    Band, LevelTable, Model, PeakFit, PeakMeasure, Prediction, Propagation, Recipe, Shape,
    SpectrumError, TwoPhase, Uncertainty,
};
use spectra_core::{Column, Spectra};

use super::predict::{unconverged, verdicts, warn_about_predictions};
use crate::failure::Failure;
use crate::input::Reading;
use crate::output::{sample_column, write_table};
use crate::report::{Report, file_name};
use crate::summary::Summary;
use crate::{console, numbers, prepare};

#[derive(clap::Args)]
pub struct Amorphous {
    /// Spectra of known content, with at least one at 0 %, one at 100 % and a mixture
    standards: PathBuf,
    /// The column that holds the amorphous content, in per cent
    #[arg(long, value_name = "COLUMN")]
    target: String,
    /// Preprocessing, such as 'crop(from=319,to=491) line area'. It replaces the recipe, unless --recipe or --range is given too
    #[arg(long)]
    steps: Option<String>,
    /// One of the recipes A to G of Pazesh et al. [default: A]
    #[arg(long, value_name = "LETTER", value_parser = recipe)]
    recipe: Option<Recipe>,
    /// The range of the recipe [default: the whole axis]
    #[arg(long, value_name = "FROM,TO", value_parser = numbers::range, allow_hyphen_values = true)]
    range: Option<(f64, f64)>,
    /// How a spectrum is reduced to one number
    #[arg(long, default_value = "pca")]
    method: MethodName,
    /// band: the height at X, or the area from X to Y
    #[arg(long, value_name = "X[,Y]", value_parser = numbers::band, allow_hyphen_values = true, required_if_eq("method", "band"))]
    band: Option<Band>,
    /// peaks: where they are [default: detected in the pure standards]
    #[arg(
        long,
        alias = "centers",
        value_name = "A,B,…",
        value_delimiter = ',',
        allow_hyphen_values = true,
        conflicts_with = "lactose"
    )]
    centres: Vec<f64>,
    /// Use the range, the seven peaks and the four peak measures that Pazesh et al. give for lactose
    #[arg(long)]
    lactose: bool,
    /// The standard deviation of the noise in a raw spectrum [default: estimated from each]
    #[arg(long, value_name = "SD", value_parser = numbers::not_negative)]
    noise: Option<f64>,
    /// The amorphous phase's intensity over the crystalline one's [default: fitted]
    #[arg(long, value_name = "C", value_parser = numbers::positive, conflicts_with = "compare")]
    intensity_ratio: Option<f64>,
    /// Rank every recipe with every method, and go on with the best
    #[arg(long, conflicts_with_all = ["recipe", "method"])]
    compare: bool,
    /// With --compare: leave out the peak methods, which take the longest
    #[arg(long, requires = "compare")]
    no_peaks: bool,
    /// Spectra of unknown content
    #[arg(long, value_name = "IN", requires = "output")]
    predict: Option<PathBuf>,
    /// The table of results for --predict, or else for the standards
    #[arg(short, long, value_name = "OUT.csv")]
    output: Option<PathBuf>,
    /// Also write a model file, for `spectra predict` and `spectra export`
    #[arg(long, value_name = "MODEL")]
    save: Option<PathBuf>,
    #[command(flatten)]
    report: Report,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum MethodName {
    Pca,
    Cls,
    Peaks,
    Band,
}

fn recipe(letter: &str) -> Result<Recipe, String> {
    Recipe::named(letter).ok_or("it must be a letter from A to G".into())
}

/// Spectra with what the model makes of them.
struct Results {
    spectra: Spectra,
    found: Vec<Result<Prediction, SpectrumError>>,
    uncertainties: Vec<Option<Uncertainty>>,
}

impl Amorphous {
    pub fn run(self) -> Result<Summary, Failure> {
        if self.band.is_some() && self.method != MethodName::Band {
            return Err(Failure::usage("--band is for --method band"));
        }
        if !(self.centres.is_empty() || self.compare || self.method == MethodName::Peaks) {
            return Err(Failure::usage("--centres is for --method peaks, or --compare"));
        }
        let standards = self.reading.read(&self.standards)?.spectra;
        let unknown = self
            .predict
            .as_ref()
            .map(|path| self.reading.for_another_file(None).read(path))
            .transpose()?;
        let (settings, ranking) = if self.compare {
            compare::best(&self, &standards)?
        } else {
            (self.settings(&standards)?, Vec::new())
        };
        let model = settings.fit(&standards, &self.target)?;
        if model.validation().unconverged > 0 {
            console::warn(format!(
                "a step or a peak fit did not converge for {} standards",
                model.validation().unconverged
            ));
        }

        let propagation = self.noise.into_iter().fold(Propagation::new(), Propagation::noise_sd);
        let levels = LevelTable::of(&model, &standards, &propagation)?;
        let mut summary = describe(&model, &levels);
        if self.compare {
            summary.table("comparison", ranking);
        }
        let shown = unknown
            .map(|unknown| unknown.spectra)
            .or_else(|| self.output.is_some().then(|| standards.clone()));
        let results =
            shown.map(|spectra| Results::of(&model, spectra, &propagation)).transpose()?;
        if let Some(Results { found, .. }) = &results {
            summary
                .add("spectra", "spectra predicted", found.len())
                .add("bad", "bad spectra", found.iter().filter(|found| found.is_err()).count())
                .add("unconverged", "unconverged spectra", unconverged(found))
                .add(
                    "outliers",
                    "outliers",
                    found.iter().flatten().filter(|found| found.outlier).count(),
                );
        }

        let title = format!("Amorphous content from {}", file_name(&self.standards));
        let unknown = results.as_ref().filter(|_| self.predict.is_some());
        self.report.write(&title, &summary, |page| {
            report::fill(page, &model, &standards, &propagation, unknown)
        })?;
        if let Some((path, results)) = self.output.as_ref().zip(results) {
            write_table(path, &results.columns(model.target()))?;
        }
        self.save.iter().try_for_each(|path| model.save(path))?;
        Ok(summary)
    }

    fn settings(&self, standards: &Spectra) -> Result<TwoPhase, Failure> {
        let settings = match (self.method, self.band) {
            (MethodName::Band, Some(band)) => TwoPhase::band(band),
            (MethodName::Peaks, _) => TwoPhase::peaks(
                self.peak_fit(),
                self.lactose.then(|| PeakMeasure::lactose()[2].clone()),
            ),
            (MethodName::Cls, _) => TwoPhase::cls(),
            _ => TwoPhase::pca(),
        };
        let mut settings = settings.preprocess(prepare::pipeline(self.steps.as_deref())?);
        if self.steps.is_none() || self.recipe.is_some() || self.range.is_some() {
            let (from, to) = self.range(standards)?;
            settings = settings.recipe(self.recipe.unwrap_or(Recipe::A), from, to);
        }
        let settings = self.noise.into_iter().fold(settings, TwoPhase::noise_sd);
        Ok(self.intensity_ratio.into_iter().fold(settings, TwoPhase::intensity_ratio))
    }

    /// The range that was given, or lactose's, or all that the steps leave.
    fn range(&self, standards: &Spectra) -> Result<(f64, f64), Failure> {
        if let Some(range) = self.range.or(self.lactose.then_some((319.0, 491.0))) {
            return Ok(range);
        }
        let plan = prepare::pipeline(self.steps.as_deref())?
            .fit_to_target(standards, &standards.numbers(&self.target)?)?;
        Ok((plan.output_axis().view().first(), plan.output_axis().view().last()))
    }

    fn peak_fit(&self) -> PeakFit {
        match &self.centres[..] {
            _ if self.lactose => PeakMeasure::lactose_fit(),
            [] => PeakFit::new(Shape::Voigt),
            centres => PeakFit::new(Shape::Voigt).peaks(centres.iter().copied()),
        }
    }
}

impl Results {
    fn of(model: &Model, spectra: Spectra, propagation: &Propagation) -> Result<Self, Failure> {
        let found = model.predict_set(&spectra)?;
        warn_about_predictions(&spectra, &found);
        let uncertainties: Vec<_> = console::with_progress("propagating noise", |progress| {
            let each =
                spectra.view().iter().enumerate().inspect(|(row, _)| progress(*row, spectra.len()));
            each.map(|(_, spectrum)| model.uncertainty(spectrum, propagation)).collect()
        });
        let failed = uncertainties.iter().enumerate().filter(|(row, _)| found[*row].is_ok());
        let failed = failed.filter_map(|(row, result)| {
            Some(format!("\"{}\": {}", spectra.name(row), result.as_ref().err()?))
        });
        console::warn_about(spectra.len(), "are too noisy to have a standard deviation", failed);
        Ok(Self {
            uncertainties: uncertainties.into_iter().map(Result::ok).collect(),
            spectra,
            found,
        })
    }

    fn columns(&self, target: &str) -> Vec<Column> {
        let part = |name: &str, value: fn(Uncertainty) -> f64| {
            Column::numbers(
                name,
                self.uncertainties.iter().map(|uncertainty| uncertainty.map(value)),
            )
        };
        let leading = vec![
            sample_column(&self.spectra),
            Column::numbers(
                target,
                self.found.iter().map(|found| found.ok().map(|found| found.value)),
            ),
            part("sd", |uncertainty| uncertainty.sd),
            part("sd_end_points", |uncertainty| uncertainty.end_points),
            part("sd_interior", |uncertainty| uncertainty.interior),
        ];
        [leading, verdicts(&self.found)].concat()
    }
}

fn describe(model: &Model, table: &LevelTable) -> Summary {
    let (mut summary, phases) = (Summary::default(), model.phases());
    let peaks = phases.and_then(|phases| phases.peaks());
    let column = |name: &str, value: fn(&spectra_calibration::Level) -> f64| {
        Column::numbers(name, table.levels.iter().map(value))
    };
    summary
        .add("target", "target", model.target())
        .add("method", "method", model.method().trim_start_matches("two-phase "))
        .add("measure", "peak measure", peaks.map(|(_, measure)| measure.to_string()))
        .add(
            "centres",
            "peaks, from 1",
            peaks.map(|(fit, _)| fit.given().iter().map(|peak| peak.centre()).collect::<Vec<_>>()),
        )
        .add("steps", "steps", model.plan().steps().to_string())
        .add("samples", "standards", model.validation().samples.len())
        .add(
            "intensity_ratio",
            "intensity ratio C",
            phases.map(|phases| phases.curve().intensity_ratio()),
        )
        .add("average_sd", "average SD", table.average_sd)
        .add("largest_sd", "largest SD", table.largest_sd)
        .add("rmsd", "RMSD", table.rmsd)
        .add("largest_deviation", "largest deviation", table.largest_deviation)
        .add("rmsecv_chosen", "RMSECV of the mixtures", model.validation().cross_validation.rmse)
        .add("levels_without_replicates", "levels whose SD is from noise alone", table.propagated)
        .table(
            "levels",
            vec![
                column("nominal", |level| level.nominal),
                column("mean", |level| level.mean),
                column("sd", |level| level.sd),
            ],
        );
    summary
}
