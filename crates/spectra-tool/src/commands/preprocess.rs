use std::path::PathBuf;

use crate::failure::Failure;
use crate::input::{INPUT_HELP, Input, Reading};
use crate::output::write_spectra;
use crate::prepare::{self, STEPS_HELP};
use crate::report::{Chart, Report, file_name};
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
    report: Report,
    #[command(flatten)]
    reading: Reading,
}

impl Preprocess {
    pub fn run(self) -> Result<Summary, Failure> {
        let steps = prepare::pipeline(Some(&self.steps))?;
        let Input { spectra: raw, grid } = self.reading.read(&self.input)?;
        let plan = match &self.target {
            Some(target) => steps.fit_to_target(&raw, &raw.numbers(target)?)?,
            None => steps.fit(&raw)?,
        };
        let processed = prepare::apply(&plan, &raw)?;

        let (report, mut summary) = (&processed.report, Summary::default());
        let repaired: usize = report.remarks.iter().map(|(_, remarks)| remarks.repaired).sum();
        summary
            .add("steps", "steps", steps.to_string())
            .add("spectra", "spectra", raw.len())
            .add("points", "points", plan.output_axis().len())
            .add("bad", "bad spectra", report.failures.len())
            .hidden(
                "bad_samples",
                report.failures.iter().map(|&(row, _)| raw.name(row)).collect::<Vec<_>>(),
            )
            .add("unconverged", "unconverged spectra", report.unconverged_rows().len())
            .add("repaired_points", "spike points repaired", repaired);
        self.report.write(
            &format!("Preprocessing of {}", file_name(&self.input)),
            &summary,
            |page| {
                page.chart("Before", "", Chart::spectra(&raw, self.target.as_deref()))?;
                Ok(page.chart(
                    "After",
                    "",
                    Chart::spectra(&processed.spectra, self.target.as_deref()),
                )?)
            },
        )?;
        write_spectra(&self.output, processed.spectra, grid)?;
        Ok(summary)
    }
}
