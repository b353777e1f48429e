use std::path::PathBuf;

use spectra_calibration::{AmorphousFindings, AmorphousStudy, Band, Measurements, Recipe};

use crate::failure::Failure;
use crate::input::Reading;
use crate::output::write_table;
use crate::report::{Report, file_name};
use crate::summary::Summary;
use crate::{console, numbers, steps};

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

impl Amorphous {
    pub fn run(self) -> Result<Summary, Failure> {
        if self.band.is_some() && self.method != MethodName::Band {
            return Err(Failure::usage("--band is for --method band"));
        }
        if !(self.centres.is_empty() || self.compare || self.method == MethodName::Peaks) {
            return Err(Failure::usage("--centres is for --method peaks, or --compare"));
        }
        let standards = self.reading.read(&self.standards)?.spectra;
        let unknown = match &self.predict {
            Some(path) => Some(self.reading.for_another_file(None).read(path)?.spectra),
            None => None,
        };

        let findings = self.study()?.run(&standards, &self.target)?;
        findings.warnings.iter().for_each(console::warn);
        let mut summary = describe(&findings);
        let mut measured = None;
        if self.output.is_some() {
            let spectra = unknown.as_ref().unwrap_or(&standards);
            let found = findings.model.measure(spectra, &findings.propagation)?;
            found.warnings.iter().for_each(console::warn);
            describe_measurements(&mut summary, &found);
            measured = Some(found);
        }

        let title = format!("Amorphous content from {}", file_name(&self.standards));
        self.report.save(&title, &summary, || {
            let unknown = unknown.as_ref().zip(measured.as_ref());
            spectra_report::calibration::amorphous(&findings, &standards, unknown)
        })?;
        if let Some((path, measured)) = self.output.as_ref().zip(measured) {
            write_table(path, &measured.table())?;
        }
        if let Some(path) = &self.save {
            findings.model.save(path)?;
        }
        Ok(summary)
    }

    fn study(&self) -> Result<AmorphousStudy, Failure> {
        let mut study = match (self.method, self.band) {
            _ if self.compare => AmorphousStudy::comparison(),
            (MethodName::Band, Some(band)) => AmorphousStudy::band(band),
            (MethodName::Peaks, _) => AmorphousStudy::peaks(),
            (MethodName::Cls, _) => AmorphousStudy::cls(),
            _ => AmorphousStudy::pca(),
        };
        if let Some(text) = &self.steps {
            study = study.preprocess(steps::pipeline(Some(text))?);
        }
        if let Some(recipe) = self.recipe {
            study = study.recipe(recipe);
        }
        if let Some((from, to)) = self.range {
            study = study.range(from, to);
        }
        if self.lactose {
            study = study.lactose();
        }
        if self.no_peaks {
            study = study.without_peaks();
        }
        if let Some(sd) = self.noise {
            study = study.noise_sd(sd);
        }
        if let Some(ratio) = self.intensity_ratio {
            study = study.intensity_ratio(ratio);
        }
        Ok(study.centres(&self.centres[..]))
    }
}

fn describe(findings: &AmorphousFindings) -> Summary {
    let AmorphousFindings { model, levels, .. } = findings;
    let phases = model.phases();
    let peaks = phases.and_then(|phases| phases.peaks());
    let centres =
        peaks.map(|(fit, _)| Vec::from_iter(fit.given().iter().map(|peak| peak.centre())));
    let ratio = phases.map(|phases| phases.curve().intensity_ratio());
    let mut summary = Summary::default();
    summary
        .add("target", "target", model.target())
        .add("method", "method", model.method().trim_start_matches("two-phase "))
        .add("measure", "peak measure", peaks.map(|(_, measure)| measure.to_string()))
        .add("centres", "peaks, from 1", centres)
        .add("steps", "steps", model.plan().steps().to_string())
        .add("samples", "standards", model.validation().samples.len())
        .add("intensity_ratio", "intensity ratio C", ratio)
        .add("average_sd", "average SD", levels.average_sd)
        .add("largest_sd", "largest SD", levels.largest_sd)
        .add("rmsd", "RMSD", levels.rmsd)
        .add("largest_deviation", "largest deviation", levels.largest_deviation)
        .add("rmsecv_chosen", "RMSECV of the mixtures", model.validation().cross_validation.rmse)
        .add("levels_without_replicates", "levels whose SD is from noise alone", levels.propagated)
        .table("levels", findings.level_table());
    if !findings.contenders.is_empty() {
        summary.table("comparison", findings.comparison_table());
    }
    summary
}

fn describe_measurements(summary: &mut Summary, measured: &Measurements) {
    let all = measured.predictions.len();
    let good = || measured.predictions.iter().flatten();
    summary
        .add("spectra", "spectra predicted", all)
        .add("bad", "bad spectra", all - good().count())
        .add("unconverged", "unconverged spectra", good().filter(|found| !found.converged).count())
        .add("outliers", "outliers", good().filter(|found| found.outlier).count());
}
