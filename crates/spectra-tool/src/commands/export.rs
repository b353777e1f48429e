use std::path::PathBuf;

use spectra_calibration::Exported;

use super::info::describe_axis;
use super::models::load;
use crate::failure::Failure;
use crate::output::has_extension;
use crate::summary::Summary;

#[derive(clap::Args)]
pub struct Export {
    /// A model file
    model: PathBuf,
    /// The block of bytes (.bin), or a C header that holds it (.h)
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// What the header's names begin with [default: the file's name]
    #[arg(long)]
    name: Option<String>,
}

impl Export {
    pub fn run(self) -> Result<Summary, Failure> {
        let is_header = has_extension(&self.output, "h");
        if !is_header && !has_extension(&self.output, "bin") {
            return Err(
                Failure::usage("a model is exported as .bin or .h").about(self.output.display())
            );
        }
        let model = load(&self.model)?;
        let exported = model.export()?;
        if is_header {
            let header = exported.c_header(&self.name()).map_err(Failure::usage)?;
            spectra_io::write_atomically(&self.output, header.as_bytes())?;
        } else {
            spectra_io::write_atomically(&self.output, exported.bytes())?;
        }

        let mut summary = Summary::default();
        summary
            .add("target", "target", model.target())
            .add("method", "method", model.method())
            .add("steps", "steps", model.plan().steps().to_string());
        describe_axis(&mut summary, "axis", model.axis().view());
        summary
            .add("bytes", "flash, bytes", exported.bytes().len())
            .add("scratch_len", "scratch, f32 values", exported.scratch_len())
            .add("self_test_value", "self-test value", exported.expected().value)
            .add("self_test_difference", "its difference in f32", exported.difference())
            .add("name", "name in C", is_header.then(|| self.name()));
        Ok(summary)
    }

    fn name(&self) -> String {
        let stem = self.output.file_stem().unwrap_or_default().to_string_lossy();
        self.name.clone().unwrap_or_else(|| Exported::c_name(&stem))
    }
}
