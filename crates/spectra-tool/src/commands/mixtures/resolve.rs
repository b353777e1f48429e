use std::path::PathBuf;

use spectra_imaging::{Driver, Tally};
use spectra_multivariate::{Error, MixtureWarning, Resolution};
use spectra_report::{jobs, multivariate};

use super::amounts::write_amounts;
use super::ending::describe_ending;
use super::resolve_options::Options;
use crate::failure::Failure;
use crate::input::Reading;
use crate::report::{Report, file_name};
use crate::source::{Memory, Source};
use crate::steps::STEPS_HELP;
use crate::summary::Summary;
use crate::{console, numbers};

#[derive(clap::Args)]
pub struct Resolve {
    /// One file, or several runs or images that share their components
    #[arg(value_name = "IN", required = true)]
    inputs: Vec<PathBuf>,
    /// The number of components [default: suggested by the singular values]
    #[arg(long, value_name = "N", value_parser = numbers::count)]
    components: Option<usize>,
    #[arg(long, help = STEPS_HELP)]
    steps: Option<String>,
    /// The folder for spectra.csv, amounts.csv, fit.csv and a cube's maps
    #[arg(short, long, value_name = "FOLDER")]
    output: PathBuf,
    #[command(flatten)]
    report: Report,
    #[command(flatten)]
    options: Options,
    #[command(flatten)]
    reading: Reading,
}

impl Resolve {
    pub fn run(self) -> Result<Summary, Failure> {
        let open = |path: &PathBuf| Source::open(path, &self.reading, Memory::UNLIMITED);
        let sources = self.inputs.iter().map(open).collect::<Result<Vec<_>, _>>()?;
        let driver = Source::driver_of_all(&sources, &self.inputs, self.steps.as_deref())?;
        let tally = driver.tally()?;
        tally.check_usable()?;
        console::warn_each(tally.warnings());

        let mut resolver = self.options.resolver(&driver, &self.reading)?;
        if let Some(components) = self.components {
            resolver = resolver.components(components);
        }
        let found = resolver.resolve(driver.whole()?.sound()).map_err(blame_option)?;
        found.warnings.iter().for_each(warn);
        let amounts = driver.amounts_of(&found)?;

        let summary = describe(&driver, &tally, &found);
        let files: Vec<String> = self.inputs.iter().map(|path| file_name(path)).collect();
        self.report.save(&format!("Resolution of {}", files.join(", ")), &summary, || {
            let mut page = jobs::amounts(&driver, &amounts)?;
            page.append(multivariate::resolution(&found)?);
            Ok(page)
        })?;
        write_amounts(&self.output, &amounts)?;
        Ok(summary)
    }
}

fn blame_option(error: Error) -> Failure {
    let option = match error {
        Error::TooManyKnown { .. } => "--known-spectra",
        Error::StartCount { .. } => "--start-spectra",
        Error::NoSampleColumn
        | Error::UnknownSample { .. }
        | Error::UnknownComponent { .. }
        | Error::TextColumn { .. } => "--known-amounts",
        _ => return error.into(),
    };
    Failure::from(error).about(option)
}

fn warn(warning: &MixtureWarning) {
    let advice = match warning {
        MixtureWarning::Stalled { .. } => "; --ridge may steady it",
        MixtureWarning::IterationLimit { .. } => "; raise --max-iterations",
        MixtureWarning::NegativeData => "; try --allow-negative spectra",
        _ => "",
    };
    console::warn(format!("{warning}{advice}"));
}

fn describe(driver: &Driver<'_>, tally: &Tally, found: &Resolution) -> Summary {
    let fit = &found.resolved;
    let mut summary = Summary::default();
    summary
        .add("spectra", "spectra", tally.spectra())
        .add("bad", "bad spectra", tally.bad())
        .add("steps", "steps", driver.plan().steps().to_string())
        .add("components", "components", found.components.len())
        .add("suggested_components", "suggested components", found.suggestion.components)
        .hidden("singular_values", found.leading_singular_values())
        .add("lack_of_fit_pct", "lack of fit (%)", fit.lack_of_fit_pct())
        .add("explained_variance_pct", "explained variance (%)", fit.explained_variance_pct())
        .add("iterations", "iterations", fit.iterations());
    describe_ending(&mut summary, fit.stop());
    summary.table("amounts", found.overview());
    summary
}
