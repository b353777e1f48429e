use std::path::PathBuf;

use spectra_core::{AxisView, Column, Quantity, vector};

use super::{calibrate, predict};
use crate::failure::Failure;
use crate::input::{Input, Reading, is_model, quantity_name, unit_name};
use crate::report::{Chart, Report, file_name};
use crate::summary::Summary;

#[derive(clap::Args)]
pub struct Info {
    /// A file of spectra, a folder, a pattern such as 'may/*.spc', or a model
    file: PathBuf,
    #[command(flatten)]
    report: Report,
    #[command(flatten)]
    reading: Reading,
}

impl Info {
    pub fn run(self) -> Result<Summary, Failure> {
        if is_model(&self.file) {
            let model = predict::load(&self.file)?;
            let mut summary = calibrate::describe(&model);
            summary.add("format", "format", "model");
            describe_axis(&mut summary, "axis", model.axis().view());
            self.report.write(&file_name(&self.file), &summary, |_| Ok(()))?;
            return Ok(summary);
        }
        let dataset = self.reading.open(&self.file)?;
        let mut summary = Summary::default();
        summary
            .add("format", "format", dataset.format().to_string())
            .add("parts", "parts", dataset.parts())
            .hidden("part", dataset.part());
        let on_own_axes = dataset.on_own_axes().len();
        let Input { spectra, grid } = self.reading.select(dataset)?;

        let quantity = spectra.quantity();
        let not_finite = spectra
            .matrix()
            .iter_rows()
            .filter(|row| row.iter().any(|value| !value.is_finite()))
            .count();
        summary
            .add("spectra", "spectra", spectra.len().max(on_own_axes))
            .hidden("own_axes", on_own_axes > 0);
        let label = if on_own_axes > 0 { "axis of the first" } else { "axis" };
        describe_axis(&mut summary, label, spectra.axis().view());
        if quantity != Quantity::Unknown {
            summary.say("quantity", quantity);
        }
        summary
            .hidden("quantity", quantity_name(quantity))
            .add(
                "reference_columns",
                "reference columns",
                spectra.columns().iter().map(Column::name).collect::<Vec<_>>(),
            )
            .add("not_finite", "spectra with NaN or infinity", not_finite);
        if let Some(grid) = grid {
            summary.add("rows", "image rows", grid.rows()).add(
                "columns",
                "image columns",
                grid.columns(),
            );
        }
        summary.hidden(
            "metadata",
            spectra.metadata().clone().into_iter().collect::<serde_json::Value>(),
        );

        self.report.write(&file_name(&self.file), &summary, |page| {
            page.chart("Spectra", "", Chart::spectra(&spectra, None))?;
            if let Some(grid) = grid {
                page.map(
                    "Mean of each pixel",
                    "",
                    &spectra_core::Map::on(
                        grid,
                        spectra.matrix().iter_rows().map(vector::mean).collect(),
                    )?,
                )?;
            }
            let (keys, values) = (spectra.metadata().keys(), spectra.metadata().values());
            page.table("Metadata", &[Column::text("key", keys), Column::text("value", values)]);
            Ok(())
        })?;
        Ok(summary)
    }
}

pub fn describe_axis(summary: &mut Summary, label: &str, axis: AxisView<'_>) {
    summary
        .say(label, axis.summary())
        .hidden("points", axis.len())
        .hidden("x_first", axis.first())
        .hidden("x_last", axis.last())
        .hidden("x_unit", unit_name(axis.unit()));
}
