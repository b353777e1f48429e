use std::path::PathBuf;

use spectra_multivariate::Scaling;
use spectra_report::jobs;

use crate::failure::Failure;
use crate::input::{INPUT_HELP, Reading};
use crate::output::Folder;
use crate::report::{Report, file_name};
use crate::source::{Memory, Source};
use crate::steps::STEPS_HELP;
use crate::summary::Summary;
use crate::{console, numbers};

#[derive(clap::Args)]
pub struct Pca {
    #[arg(value_name = "IN", help = INPUT_HELP)]
    input: PathBuf,
    /// The number of components
    #[arg(long, value_name = "N", value_parser = numbers::count)]
    components: usize,
    #[arg(long, help = STEPS_HELP)]
    steps: Option<String>,
    /// What is done to each channel
    #[arg(long, default_value = "centred")]
    scaling: ScalingName,
    /// The share of ordinary samples that should pass each outlier limit
    #[arg(long, value_name = "P", default_value = "0.99", value_parser = numbers::probability)]
    outlier_confidence: f64,
    /// The folder for scores.csv, loadings.csv, variance.csv and a cube's maps
    #[arg(short, long, value_name = "FOLDER")]
    output: PathBuf,
    #[command(flatten)]
    memory: Memory,
    #[command(flatten)]
    report: Report,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum ScalingName {
    #[value(alias = "centered")]
    Centred,
    #[value(alias = "auto")]
    UnitVariance,
    #[value(aliases = ["uncentered", "none"])]
    Uncentred,
}

impl From<ScalingName> for Scaling {
    fn from(name: ScalingName) -> Self {
        match name {
            ScalingName::Centred => Self::Centred,
            ScalingName::UnitVariance => Self::UnitVariance,
            ScalingName::Uncentred => Self::Uncentred,
        }
    }
}

impl Pca {
    pub fn run(self) -> Result<Summary, Failure> {
        let source = Source::open(&self.input, &self.reading, self.memory)?;
        let source = source.spilling_beside(&self.output);
        let driver = source.driver(self.steps.as_deref())?;
        let settings = spectra_multivariate::Pca::new(self.components).scaling(self.scaling.into());
        let found = driver.pca(&settings, self.outlier_confidence)?;
        let table = found.table();
        console::warn_each(table.tally().warnings());

        let count = found.loadings().len();
        let mut summary = Summary::default();
        summary
            .add("spectra", "spectra", table.tally().spectra())
            .add("bad", "bad spectra", table.tally().bad())
            .add("steps", "steps", driver.plan().steps().to_string())
            .add("components", "components", count)
            .hidden("explained_variance", found.model().subspace().score_variances())
            .hidden("explained_variance_ratio", &found.model().shares()[..count])
            .add("t2_limit", "T² limit", found.limits().t2)
            .add("q_limit", "Q limit", found.limits().q)
            .add("outliers", "outliers", found.outliers())
            .table("variance", found.variances());
        let title = format!("Principal components of {}", file_name(&self.input));
        self.report.save(&title, &summary, || jobs::pca(&driver, &found))?;

        let folder = Folder::create(&self.output)?;
        if driver.is_chunked() {
            let note = "the cube is read in chunks, so the scores are written as maps only";
            console::tell("note", note);
        } else {
            folder.rows("scores", found.score_rows())?;
        }
        folder.spectra("loadings", found.loadings())?;
        folder.table("variance", &found.variances())?;
        folder.maps(table.maps(0..table.columns().len()))?;
        Ok(summary)
    }
}
