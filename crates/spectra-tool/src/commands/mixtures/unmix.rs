use std::path::PathBuf;

use spectra_imaging::{Driver, KnownComponents};
use spectra_multivariate::Cls;
use spectra_report::jobs;

use super::amounts::write_amounts;
use crate::failure::Failure;
use crate::input::{INPUT_HELP, Reading};
use crate::report::{Report, file_name};
use crate::source::{Memory, Source, companions};
use crate::steps::STEPS_HELP;
use crate::summary::Summary;
use crate::{console, numbers};

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("components").required(true))]
pub struct Unmix {
    #[arg(value_name = "IN", help = INPUT_HELP)]
    input: PathBuf,
    /// The pure spectra, on the same axis; their sample names name the components
    #[arg(long, value_name = "FILE", group = "components")]
    pure: Option<PathBuf>,
    /// Mixtures of known composition, to find the pure spectra from
    #[arg(long, value_name = "FILE", group = "components", requires = "constituents")]
    standards: Option<PathBuf>,
    /// The standards' columns of amounts
    #[arg(long, value_name = "A,B,…", value_delimiter = ',', conflicts_with = "pure")]
    constituents: Vec<String>,
    /// Keep the amounts at 0 or above
    #[arg(long)]
    non_negative: bool,
    /// Make each sample's amounts sum to 1, or with --closure=TOTAL to that
    #[arg(long, alias = "sum-to-one", value_name = "TOTAL", value_parser = numbers::positive)]
    #[arg(num_args = 0..=1, require_equals = true, default_missing_value = "1")]
    closure: Option<f64>,
    /// Also fit a polynomial to each spectrum: 0 for an offset, 1 for a line
    #[arg(long, value_name = "DEGREE")]
    baseline: Option<usize>,
    #[arg(long, help = STEPS_HELP)]
    steps: Option<String>,
    /// The folder for amounts.csv, fit.csv, spectra.csv and a cube's maps
    #[arg(short, long, value_name = "FOLDER")]
    output: PathBuf,
    #[command(flatten)]
    memory: Memory,
    #[command(flatten)]
    report: Report,
    #[command(flatten)]
    reading: Reading,
}

impl Unmix {
    pub fn run(self) -> Result<Summary, Failure> {
        let source = Source::open(&self.input, &self.reading, self.memory)?;
        let source = source.spilling_beside(&self.output);
        let driver = source.driver(self.steps.as_deref())?;
        let found = driver.unmix(&self.components(&driver)?)?;
        let tally = found.table().tally();
        console::warn_each(tally.warnings());

        let overview = found.overview()?;
        let mut summary = Summary::default();
        summary
            .add("spectra", "spectra", tally.spectra())
            .add("bad", "bad spectra", tally.bad())
            .add("steps", "steps", driver.plan().steps().to_string())
            .add("components", "components", found.components().len())
            .add("lack_of_fit_pct", "lack of fit (%)", found.lack_of_fit_pct())
            .table("amounts", overview.clone());
        self.report.save(&format!("Unmixing of {}", file_name(&self.input)), &summary, || {
            let mut page = jobs::amounts(&driver, &found)?;
            page.table("", &overview);
            Ok(page)
        })?;
        write_amounts(&self.output, &found)?;
        Ok(summary)
    }

    fn components(&self, driver: &Driver<'_>) -> Result<KnownComponents, Failure> {
        let mut settings = if self.non_negative { Cls::new().non_negative() } else { Cls::new() };
        if let Some(total) = self.closure {
            settings = settings.closure(total);
        }
        if let Some(degree) = self.baseline {
            settings = settings.baseline(degree, driver.axis().values());
        }
        let path = self.pure.as_ref().or(self.standards.as_ref());
        let path = path.ok_or_else(|| Failure::usage("give --pure or --standards"))?;
        let given = companions(path, &self.reading, driver)?;
        let known = match self.pure {
            Some(_) => KnownComponents::of_pure(&settings, &given),
            None => KnownComponents::of_standards(&settings, &given, &self.constituents),
        };
        known.map_err(|error| Failure::from(error).about(path.display()))
    }
}
