use std::path::PathBuf;

use spectra_core::{Column, vector};

use crate::failure::Failure;
use crate::input::{Input, Reading};
use crate::report::{Chart, Report, file_name};
use crate::summary::Summary;

#[derive(clap::Args)]
pub struct Info {
    /// A file, a folder, or a pattern such as 'may/*.spc'
    file: PathBuf,
    #[command(flatten)]
    report: Report,
    #[command(flatten)]
    reading: Reading,
}

impl Info {
    pub fn run(self) -> Result<Summary, Failure> {
        let dataset = self.reading.open(&self.file)?;
        let mut summary = Summary::default();
        summary
            .add("format", "format", dataset.format().to_string())
            .add("parts", "parts", dataset.parts())
            .hidden("part", dataset.part());
        let on_own_axes = dataset.on_own_axes().len();
        let Input { spectra, grid } = self.reading.select(dataset)?;

        let axis = spectra.axis().view();
        let not_finite = spectra
            .matrix()
            .iter_rows()
            .filter(|row| row.iter().any(|value| !value.is_finite()))
            .count();
        summary
            .add("spectra", "spectra", spectra.len().max(on_own_axes))
            .hidden("own_axes", on_own_axes > 0)
            .say(if on_own_axes > 0 { "axis of the first" } else { "axis" }, axis.summary())
            .hidden("points", axis.len())
            .hidden("x_first", axis.first())
            .hidden("x_last", axis.last())
            .hidden("x_unit", axis.unit().symbol())
            .add("quantity", "quantity", spectra.quantity().to_string())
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
