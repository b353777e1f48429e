use std::path::PathBuf;

use spectra_calibration::Standardisation;
use spectra_core::Spectra;

use super::predict::load;
use crate::failure::Failure;
use crate::input::Reading;
use crate::report::{Chart, Ink, Report, file_name};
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
        let (first, second) =
            (self.reading.read(&self.from)?.spectra, self.reading.read(&self.to)?.spectra);
        let (name, standardisation) = match self.method {
            MethodName::Pds => ("pds", Standardisation::piecewise(self.half_window.unwrap_or(2))),
            MethodName::Ds if self.half_window.is_some() => {
                return Err(Failure::usage("--half-window is for --method pds"));
            }
            MethodName::Ds => ("ds", Standardisation::direct()),
        };
        let moved = model.transfer(
            &first,
            &second,
            self.ridge.into_iter().fold(standardisation, Standardisation::ridge),
        )?;
        let sorted = |spectra: &Spectra| std::collections::BTreeSet::from_iter(spectra.names());
        if sorted(&first) != sorted(&second) {
            console::warn(
                "the two files name their samples differently, so they were paired in order",
            );
        }
        if moved.after.rmse > 2.0 * model.validation().cross_validation.rmse {
            console::warn(
                "the instruments still disagree by over twice the model's own error; are the samples the same, and in the same order?",
            );
        }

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

        self.report.write(
            &format!("Transfer of {} to {}", file_name(&self.model), file_name(&self.to)),
            &summary,
            |page| {
                let mean = |chart: Chart, name, ink, spectra: &Spectra| {
                    chart.curve(
                        name,
                        ink,
                        spectra.axis().values(),
                        &spectra.matrix().column_means(),
                    )
                };
                let chart = mean(
                    Chart::on_axis(first.axis().view(), first.quantity()),
                    "first instrument",
                    Ink::Series(0),
                    &first,
                );
                page.chart(
                    "Mean spectra",
                    "",
                    mean(chart, "second instrument", Ink::Series(1), &second),
                )?;

                let differences = |found: &[f64]| {
                    moved
                        .on_first
                        .iter()
                        .zip(found)
                        .map(|(&first, second)| (first, second - first))
                        .collect::<Vec<_>>()
                };
                let chart = Chart::new(
                    format!("{} on the first instrument", model.target()),
                    "second − first",
                )
                .rule_at_y(0.0)
                .dots(
                    "before",
                    Ink::Series(1),
                    differences(moved.on_second.as_deref().unwrap_or_default()),
                )
                .dots("after", Ink::Series(0), differences(&moved.cross_validated));
                Ok(page.chart(
                    "Differences between the instruments",
                    "Each sample goes through a transfer that was fitted without it.",
                    chart,
                )?)
            },
        )?;
        moved.model.save(&self.output)?;
        Ok(summary)
    }
}
