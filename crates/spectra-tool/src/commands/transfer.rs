use std::path::PathBuf;

use spectra_calibration::Standardisation;

use super::models::load;
use crate::failure::Failure;
use crate::input::Reading;
use crate::report::{Report, file_name};
use crate::summary::Summary;
use crate::{console, numbers};

#[derive(clap::Args)]
pub struct Transfer {
    /// A model for the first instrument
    model: PathBuf,
    /// Samples measured on the model's instrument
    #[arg(long, value_name = "FILE")]
    from: PathBuf,
    /// The same samples on the second instrument, under the same names or in the same order
    #[arg(long, value_name = "FILE")]
    to: PathBuf,
    /// The model file to write, for the second instrument
    #[arg(short, long, value_name = "MODEL")]
    output: PathBuf,
    /// Piecewise direct standardisation, or direct
    #[arg(long, default_value = "pds")]
    method: MethodName,
    /// pds: the channels to either side that each channel is made from [default: 2]
    #[arg(long, value_name = "N")]
    half_window: Option<usize>,
    /// The damping of each regression [default: chosen by cross-validation]
    #[arg(long, value_name = "STRENGTH", value_parser = numbers::not_negative)]
    ridge: Option<f64>,
    #[command(flatten)]
    report: Report,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum MethodName {
    Pds,
    Ds,
}

impl Transfer {
    pub fn run(self) -> Result<Summary, Failure> {
        let model = load(&self.model)?;
        let first = self.reading.read(&self.from)?.spectra;
        let second = self.reading.read(&self.to)?.spectra;
        let (name, mut standardisation) = match (self.method, self.half_window) {
            (MethodName::Pds, None) => ("pds", Standardisation::default()),
            (MethodName::Pds, Some(half_window)) => {
                ("pds", Standardisation::piecewise(half_window))
            }
            (MethodName::Ds, None) => ("ds", Standardisation::direct()),
            (MethodName::Ds, Some(_)) => {
                return Err(Failure::usage("--half-window is for --method pds"));
            }
        };
        if let Some(ridge) = self.ridge {
            standardisation = standardisation.ridge(ridge);
        }
        let moved = model.transfer(&first, &second, standardisation)?;
        moved.warnings.iter().for_each(console::warn);

        let mut summary = Summary::default();
        summary
            .add("target", "target", model.target())
            .add("method", "method", name)
            .add("samples", "transfer samples", first.len())
            .add("ridge", "ridge", moved.ridge)
            .add(
                "difference_before",
                "RMS difference between the instruments' results",
                moved.before.map(|before| before.rmse),
            )
            .add("difference_after", "the same after transfer, cross-validated", moved.after.rmse);

        let title = format!("Transfer of {} to {}", file_name(&self.model), file_name(&self.to));
        let page = || spectra_report::calibration::transfer(&moved, &first, &second);
        self.report.save(&title, &summary, page)?;
        moved.model.save(&self.output)?;
        Ok(summary)
    }
}
