use std::path::PathBuf;

use crate::failure::Failure;
use crate::input::{Input, Reading};
use crate::output::write_spectra;
use crate::summary::Summary;

#[derive(clap::Args)]
pub struct Convert {
    /// A file; or several files, folders or patterns, which become one set
    #[arg(value_name = "IN", required = true)]
    inputs: Vec<PathBuf>,
    /// The file to write; its extension chooses the format
    #[arg(value_name = "OUT")]
    output: PathBuf,
    #[command(flatten)]
    reading: Reading,
}

impl Convert {
    pub fn run(self) -> Result<Summary, Failure> {
        // `convert *.csv`, with OUT forgotten, would overwrite the last of the files.
        let same_kind = |input: &PathBuf| input.extension() == self.output.extension();
        let beside = |input: &PathBuf| input.parent() == self.output.parent();
        if self.inputs.len() > 1
            && self.output.exists()
            && self.inputs.iter().any(|input| same_kind(input) && beside(input))
        {
            let problem = "it exists and may be one of the inputs; name another OUT, or remove it";
            return Err(Failure::usage(problem).about(self.output.display()));
        }
        let Input { spectra, grid } = self.reading.select(self.reading.open_all(&self.inputs)?)?;
        let mut summary = Summary::default();
        summary.add("spectra", "spectra", spectra.len()).add(
            "points",
            "points",
            spectra.axis().len(),
        );
        write_spectra(&self.output, spectra, grid)?;
        Ok(summary)
    }
}
