use std::path::PathBuf;

use crate::failure::Failure;
use crate::input::{Input, Reading};
use crate::output::write_spectra;
use crate::summary::Summary;

#[derive(clap::Args)]
pub struct Convert {
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// The file to write; its extension chooses the format
    #[arg(value_name = "OUT")]
    output: PathBuf,
    #[command(flatten)]
    reading: Reading,
}

impl Convert {
    pub fn run(self) -> Result<Summary, Failure> {
        let Input { spectra, grid } = self.reading.read(&self.input)?;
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
