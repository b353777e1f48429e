use std::path::PathBuf;

use spectra_imaging::{BatchUniformity, Error, UniformityCurve};

use super::maps::MapOptions;
use super::uniformity::Windows;
use crate::failure::Failure;
use crate::input::{Reading, hidden_for_maps};
use crate::numbers;
use crate::output::write_table;
use crate::report::{Report, file_name};
use crate::summary::Summary;

#[derive(clap::Args)]
#[command(mut_args = hidden_for_maps)]
pub struct ControlChart {
    /// A map of each tablet
    #[arg(value_name = "MAP", required = true)]
    maps: Vec<PathBuf>,
    /// The maps of good tablets: three or more set the limit, or one with --factor
    #[arg(long, value_name = "MAP", required = true, num_args = 1..)]
    standards: Vec<PathBuf>,
    /// The macro-pixel side at which tablets are judged, in pixels
    #[arg(long, value_name = "SIDE", value_parser = numbers::count)]
    side: usize,
    /// The limit, as a multiple of the one standard's variance
    #[arg(long, value_name = "F", value_parser = numbers::positive)]
    factor: Option<f64>,
    /// Write the verdicts
    #[arg(short, long, value_name = "OUT.csv")]
    output: Option<PathBuf>,
    #[command(flatten)]
    windows: Windows,
    #[command(flatten)]
    report: Report,
    #[command(flatten)]
    pixels: MapOptions,
    #[command(flatten)]
    reading: Reading,
}

impl ControlChart {
    pub fn run(self) -> Result<Summary, Failure> {
        let standards = self.curves(&self.standards)?;
        let names = self.maps.iter().map(|path| file_name(path));
        let tablets = names.zip(self.curves(&self.maps)?);
        let batch = match BatchUniformity::judge(tablets, standards, self.side, self.factor) {
            Err(Error::Standards { .. }) => {
                return Err(Failure::usage("give three or more standards, or one and --factor"));
            }
            judged => judged?,
        };

        let mut summary = Summary::default();
        summary
            .add("side", "macro-pixel side", batch.chart.side())
            .add("centre", "standard's variance", batch.chart.centre())
            .add("limit", "limit", batch.chart.limit())
            .add("failed", "not uniform", batch.failed())
            .table("tablets", batch.table());
        self.report.save("Uniformity of a batch", &summary, || {
            spectra_report::imaging::control_chart(&batch)
        })?;
        if let Some(path) = &self.output {
            write_table(path, &batch.table())?;
        }
        Ok(summary)
    }

    fn curves(&self, paths: &[PathBuf]) -> Result<Vec<UniformityCurve>, Failure> {
        let curve = |path: &PathBuf| {
            let curve = self.windows.settings().curve(&self.pixels.read(path, &self.reading)?);
            let reaches = curve.and_then(|curve| curve.variance_at(self.side).map(|_| curve));
            reaches.map_err(|error| Failure::from(error).about(path.display()))
        };
        paths.iter().map(curve).collect()
    }
}
