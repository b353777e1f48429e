use std::path::PathBuf;

use spectra_core::Trouble;
use spectra_imaging::JobError;
use spectra_report::jobs;

use super::models::{describe_test, load};
use crate::console;
use crate::failure::Failure;
use crate::input::Reading;
use crate::output::{has_extension, write_map, write_rows};
use crate::report::{Report, file_name};
use crate::source::{Memory, Source};
use crate::summary::Summary;

#[derive(clap::Args)]
pub struct Predict {
    /// A model file
    model: PathBuf,
    /// Raw spectra on the model's axis
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// The table to write; for a cube, .npy, .hdr or .png gives a map of the values instead
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// For a low-rank model: estimate all spectra together, so that each prediction depends on the others
    #[arg(long)]
    together: bool,
    #[command(flatten)]
    memory: Memory,
    #[command(flatten)]
    report: Report,
    #[command(flatten)]
    reading: Reading,
}

impl Predict {
    pub fn run(self) -> Result<Summary, Failure> {
        let mut model = load(&self.model)?;
        if self.together {
            if model.low_rank().is_none() {
                return Err(Failure::usage("--together needs a model calibrated with --low-rank"));
            }
            model = model.estimating_together(true);
        }
        let memory = if self.together { Memory::UNLIMITED } else { self.memory };
        let source = Source::open(&self.input, &self.reading, memory)?;
        let source = source.spilling_beside(&self.output);
        let driver = source.driver(None)?;
        let found = model.predict_over(&driver).map_err(|error| match error {
            JobError::Method(_) => Failure::from(error).about(self.input.display()),
            error => error.into(),
        })?;
        let tally = found.table().tally();
        console::warn_each(tally.warnings());

        let mut summary = Summary::default();
        summary
            .add("target", "target", model.target())
            .add("spectra", "spectra", tally.spectra())
            .add("bad", "bad spectra", tally.bad())
            .add("unconverged", "unconverged spectra", tally.count(Trouble::Unconverged))
            .add("outliers", "outliers", found.outliers());
        describe_test(&mut summary, found.tested());
        let title = format!("Prediction of {} for {}", model.target(), file_name(&self.input));
        self.report.save(&title, &summary, || jobs::predictions(&driver, &model, &found))?;

        let is_map = ["npy", "hdr", "png"].iter().any(|kind| has_extension(&self.output, kind));
        if is_map && driver.grid().is_ok() {
            write_map(&self.output, &found.map()?)?;
        } else {
            write_rows(&self.output, found.rows())?;
        }
        Ok(summary)
    }
}
