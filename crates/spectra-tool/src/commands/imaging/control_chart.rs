use std::path::PathBuf;

use spectra_core::Column;
use spectra_imaging::{UniformityCurve, Verdict};

use super::maps::MapOptions;
use super::uniformity::{Windows, against_side};
use crate::failure::Failure;
use crate::input::{Reading, hidden_for_maps};
use crate::numbers;
use crate::output::write_table;
use crate::report::{Chart, Ink, Report, file_name};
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
        let good = self.curves(&self.standards)?;
        let chart = match (&good[..], self.factor) {
            ([standard], Some(factor)) => {
                spectra_imaging::ControlChart::around(standard, self.side, factor)?
            }
            ([_, _, _, ..], None) => spectra_imaging::ControlChart::from_good(&good, self.side)?,
            _ => return Err(Failure::usage("give three or more standards, or one and --factor")),
        };
        let curves = self.curves(&self.maps)?;
        let verdicts =
            curves.iter().map(|curve| chart.judge(curve)).collect::<Result<Vec<Verdict>, _>>()?;
        let areas = curves
            .iter()
            .map(|curve| curve.area_above(&good[0]))
            .collect::<Result<Vec<f64>, _>>()?;
        let table = vec![
            Column::text("map", self.maps.iter().map(|path| file_name(path))),
            Column::numbers("variance", verdicts.iter().map(|verdict| verdict.variance)),
            Column::numbers("area_above_standard", areas),
            Column::text("uniform", verdicts.iter().map(|verdict| verdict.uniform.to_string())),
        ];

        let mut summary = Summary::default();
        summary
            .add("side", "macro-pixel side", chart.side())
            .add("centre", "standard's variance", chart.centre())
            .add("limit", "limit", chart.limit())
            .add(
                "failed",
                "not uniform",
                verdicts.iter().filter(|verdict| !verdict.uniform).count(),
            )
            .table("tablets", table.clone());
        self.report.write("Uniformity of a batch", &summary, |page| {
            let of = |uniform: bool| {
                let numbered = (1..).map(f64::from).zip(&verdicts);
                numbered
                    .filter(move |(_, it)| it.uniform == uniform)
                    .map(|(number, it)| (number, it.variance))
            };
            let dots = Chart::new("tablet", "variance")
                .log_y()
                .rule_at_y(chart.centre())
                .rule_at_y(chart.limit());
            let dots = dots.dots("uniform", Ink::Series(0), of(true)).dots(
                "not uniform",
                Ink::Alarm,
                of(false),
            );
            page.chart("Control chart", "The dashed lines are the standard and the limit.", dots)?;
            let inks =
                verdicts.iter().map(|it| if it.uniform { Ink::Series(0) } else { Ink::Alarm });
            let all = good.iter().map(|curve| (curve, Ink::Faint)).chain(curves.iter().zip(inks));
            let blank = Chart::new("macro-pixel side (pixels)", "variance")
                .log_y()
                .rule_at_x(self.side as f64);
            let lines =
                all.fold(blank, |lines, (curve, ink)| lines.line("", ink, against_side(curve)));
            Ok(page.chart("Uniformity curves", "The standards are grey.", lines)?)
        })?;
        if let Some(path) = &self.output {
            write_table(path, &table)?;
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
