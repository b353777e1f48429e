use std::path::PathBuf;

use spectra_core::Trouble;
use spectra_report::jobs;

use crate::console;
use crate::failure::Failure;
use crate::input::{INPUT_HELP, Reading};
use crate::output::write_chunks;
use crate::report::{Report, file_name};
use crate::source::{Memory, Source};
use crate::steps::{self, STEPS_HELP};
use crate::summary::Summary;

#[derive(clap::Args)]
pub struct Preprocess {
    #[arg(value_name = "IN", help = INPUT_HELP)]
    input: PathBuf,
    #[arg(long, help = STEPS_HELP)]
    steps: String,
    /// The file to write; a bad spectrum's values are NaN
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// A reference column, for steps that learn from one
    #[arg(long, value_name = "COLUMN")]
    target: Option<String>,
    #[command(flatten)]
    memory: Memory,
    #[command(flatten)]
    report: Report,
    #[command(flatten)]
    reading: Reading,
}

impl Preprocess {
    pub fn run(self) -> Result<Summary, Failure> {
        let steps = steps::pipeline(Some(&self.steps))?;
        let source = Source::open(&self.input, &self.reading, self.memory)?;
        let mut options = source.options().steps(steps.clone()).keep_constant_pixels();
        if let Some(target) = &self.target {
            options = options.target(target);
        }
        let driver = options.open(source.spectra())?;
        let tally = write_chunks(&self.output, driver.outline(), |sink| driver.write_to(sink))?;
        console::warn_each(tally.warnings());

        let bad = tally.bad_rows().iter().map(|&row| driver.name(row));
        let mut summary = Summary::default();
        summary
            .add("steps", "steps", steps.to_string())
            .add("spectra", "spectra", tally.spectra())
            .add("points", "points", driver.axis().len())
            .add("bad", "bad spectra", tally.bad())
            .hidden("bad_samples", serde_json::Value::from_iter(bad))
            .add("unconverged", "unconverged spectra", tally.count(Trouble::Unconverged))
            .add("repaired_points", "spike points repaired", tally.repaired_points());
        let title = format!("Preprocessing of {}", file_name(&self.input));
        self.report
            .save(&title, &summary, || jobs::preprocessing(&driver, self.target.as_deref()))?;
        Ok(summary)
    }
}
