use std::path::PathBuf;

use crate::failure::Failure;
use crate::input::Reading;
use crate::output::write_chunks;
use crate::paths::check_spares;
use crate::source::{Memory, Source};
use crate::summary::Summary;

#[derive(clap::Args)]
#[command(
    override_usage = "spectra convert [OPTIONS] <IN>... <OUT>\n       spectra convert [OPTIONS] <IN>... -o <OUT>"
)]
pub struct Convert {
    /// IN, or several files, folders or patterns that become one set; then OUT, whose extension
    /// chooses the format
    #[arg(value_name = "FILE", required = true)]
    paths: Vec<PathBuf>,
    /// OUT, as the other commands take it
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    #[command(flatten)]
    memory: Memory,
    #[command(flatten)]
    reading: Reading,
}

impl Convert {
    pub fn run(self) -> Result<Summary, Failure> {
        let named = self.output.as_ref().map(|output| (output, &self.paths[..]));
        let Some((output, inputs @ [_, ..])) = named.or(self.paths.split_last()) else {
            return Err(Failure::usage("convert needs IN and OUT"));
        };
        // `convert *.csv`, with OUT forgotten, would overwrite the last of the files.
        let same_kind = |input: &PathBuf| input.extension() == output.extension();
        let beside = |input: &PathBuf| input.parent() == output.parent();
        if self.output.is_none()
            && inputs.len() > 1
            && output.exists()
            && inputs.iter().any(|input| same_kind(input) && beside(input))
        {
            let problem = "it exists and may be one of the inputs; name another OUT, or remove it";
            return Err(Failure::usage(problem).about(output.display()));
        }
        check_spares(output, inputs)?;
        let source = match inputs {
            [input] => Source::open(input, &self.reading, self.memory)?,
            _ => Source::of_dataset(self.reading.open_all(inputs)?, &self.reading)?,
        };
        let driver = source.driver(None)?;
        let outline = driver.raw_outline();
        write_chunks(output, outline.clone(), |sink| driver.copy_to(sink))?;
        let mut summary = Summary::default();
        summary.add("spectra", "spectra", outline.spectra);
        summary.add("points", "points", outline.axis.len());
        Ok(summary)
    }
}
