use std::path::PathBuf;

use spectra_core::{AxisView, Outline, Quantity};
use spectra_io::Format;
use spectra_report::{Page, jobs};

use super::{calibrate, models};
use crate::failure::Failure;
use crate::input::{Reading, is_model, quantity_name, unit_name};
use crate::report::{Report, file_name};
use crate::source::{Memory, Source};
use crate::summary::Summary;

#[derive(clap::Args)]
pub struct Info {
    /// A file of spectra, a folder, a pattern such as 'may/*.spc', or a model
    file: PathBuf,
    #[command(flatten)]
    memory: Memory,
    #[command(flatten)]
    report: Report,
    #[command(flatten)]
    reading: Reading,
}

impl Info {
    pub fn run(self) -> Result<Summary, Failure> {
        if is_model(&self.file) {
            let model = models::load(&self.file)?;
            let mut summary = calibrate::describe(&model);
            summary.add("format", "format", "model");
            describe_axis(&mut summary, "axis", model.axis().view());
            self.report.save(&file_name(&self.file), &summary, || Ok(Page::new("Model")))?;
            return Ok(summary);
        }
        let mut summary = Summary::default();
        let mut on_own_axes = 0;
        let source = match self.memory.leaves_on_disk(&self.file, &self.reading) {
            Some(file) => {
                describe_file(&mut summary, file.format(), &[file.part().into()], file.part());
                Source::on_disk(file, &self.reading, self.memory)
            }
            None => {
                let dataset = self.reading.open(&self.file)?;
                describe_file(&mut summary, dataset.format(), dataset.parts(), dataset.part());
                on_own_axes = dataset.on_own_axes().len();
                Source::of_dataset(dataset, &self.reading)?
            }
        };
        let driver = source.driver(None)?;
        let found = driver.overview()?;

        let Outline { axis, quantity, spectra, grid, .. } = driver.outline();
        summary.add("spectra", "spectra", spectra.max(on_own_axes));
        summary.hidden("own_axes", on_own_axes > 0);
        let label = if on_own_axes > 0 { "axis of the first" } else { "axis" };
        describe_axis(&mut summary, label, axis.view());
        if quantity != Quantity::Unknown {
            summary.say("quantity", quantity);
        }
        summary
            .hidden("quantity", quantity_name(quantity))
            .add("reference_columns", "reference columns", &found.reference_columns[..])
            .add("not_finite", "spectra with NaN or infinity", found.not_finite);
        if let Some(grid) = grid {
            summary.add("rows", "image rows", grid.rows());
            summary.add("columns", "image columns", grid.columns());
        }
        summary.hidden("metadata", serde_json::Value::from_iter(found.metadata.clone()));
        self.report.save(&file_name(&self.file), &summary, || jobs::overview(&driver, &found))?;
        Ok(summary)
    }
}

fn describe_file(summary: &mut Summary, format: Format, parts: &[String], part: &str) {
    summary.add("format", "format", format.to_string()).add("parts", "parts", parts);
    summary.hidden("part", part);
}

pub fn describe_axis(summary: &mut Summary, label: &str, axis: AxisView<'_>) {
    summary
        .say(label, axis.summary())
        .hidden("points", axis.len())
        .hidden("x_first", axis.first())
        .hidden("x_last", axis.last())
        .hidden("x_unit", unit_name(axis.unit()));
}
