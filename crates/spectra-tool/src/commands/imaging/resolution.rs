use std::path::PathBuf;

use spectra_core::{Column, Cube, Map};
use spectra_imaging::{Edge, Error, Profile, Rectangle, Scan};

use super::domains::describe_unit;
use super::maps::MapOptions;
use crate::failure::Failure;
use crate::input::{Input, Reading};
use crate::output::write_table;
use crate::prepare::status;
use crate::report::{Chart, Ink, Page, Report, file_name};
use crate::summary::Summary;
use crate::{console, numbers};

#[derive(clap::Args)]
pub struct Resolution {
    /// A map with one straight edge between two materials, or with --by-band a cube
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// Which way the profiles run [default: the way in which more of them are regular]
    #[arg(long)]
    along: Option<ScanName>,
    /// Use only the rectangle between two corner pixels
    #[arg(long, value_name = "ROW,COLUMN,ROW,COLUMN", value_parser = numbers::rectangle)]
    region: Option<Rectangle>,
    /// Measure the edge in each channel of a cube
    #[arg(long, conflicts_with_all = ["mask", "disc", "median", "largest_rectangle"])]
    by_band: bool,
    /// Write each line's width, or each band's
    #[arg(short, long, value_name = "OUT.csv")]
    output: Option<PathBuf>,
    #[command(flatten)]
    report: Report,
    #[command(flatten)]
    pixels: MapOptions,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum ScanName {
    Rows,
    Columns,
}

/// The share of an edge's lines that count.
fn regular(edge: &Result<Edge, Error>) -> f64 {
    edge.as_ref().map_or(0.0, |edge| edge.used as f64 / edge.lines.len() as f64)
}

impl Resolution {
    pub fn run(self) -> Result<Summary, Failure> {
        let (summary, table) = if self.by_band { self.of_cube()? } else { self.of_map()? };
        if let Some(path) = &self.output {
            write_table(path, &table)?;
        }
        Ok(summary)
    }

    /// The way that was asked for, or the one that `score` prefers.
    fn best<R>(&self, measure: impl Fn(Scan) -> R, score: impl Fn(&R) -> f64) -> (Scan, R) {
        let along = |scan| (scan, measure(scan));
        match self.along {
            Some(ScanName::Rows) => along(Scan::Rows),
            Some(ScanName::Columns) => along(Scan::Columns),
            None => {
                // Both ways cross a slanted edge, so columns must do clearly better.
                let (rows, columns) = (along(Scan::Rows), along(Scan::Columns));
                if score(&columns.1) > 1.1 * score(&rows.1) { columns } else { rows }
            }
        }
    }

    fn title(&self) -> String {
        format!("Resolution of {}", file_name(&self.input))
    }

    fn of_map(&self) -> Result<(Summary, Vec<Column>), Failure> {
        let mut map = self.pixels.read(&self.input, &self.reading)?;
        if let Some(region) = &self.region {
            map = region.crop_map(&map).map_err(Failure::usage)?;
        }
        let (scan, edge) = self.best(|scan| Edge::of(&map, scan), regular);
        let (edge, mut summary) = (edge?, Summary::default());
        if 2 * edge.used < edge.lines.len() {
            let (used, lines) = (edge.used, edge.lines.len());
            console::warn(format!(
                "only {used} of {lines} lines are regular; --region can single out one edge"
            ));
        }
        summary
            .add("width", "5-95 % width", edge.width)
            .add("width_sd", "its standard deviation", edge.width_sd)
            .add("fwhm", "FWHM of the derivative", edge.derivative_fwhm);
        describe_unit(&mut summary, edge.unit);
        summary
            .add("along", "along", name(scan))
            .add("tilt_degrees", "tilt, degrees", edge.tilt_degrees)
            .add("used", "regular lines", edge.used)
            .add("irregular", "lines left out", edge.lines.len() - edge.used);
        self.report.write(&self.title(), &summary, |page| show(page, &map, scan, &edge))?;
        let table = vec![
            Column::numbers("line", (0..edge.lines.len()).map(|line| line as f64)),
            Column::numbers("width", edge.lines.iter().map(|line| line.clone().ok())),
            Column::text(
                "status",
                edge.lines.iter().map(|line| status(line.clone().map(|_| true))),
            ),
        ];
        Ok((summary, table))
    }

    fn of_cube(&self) -> Result<(Summary, Vec<Column>), Failure> {
        let Input { spectra, grid } = self.reading.read(&self.input)?;
        let grid = grid.ok_or_else(|| Failure::data("--by-band needs a cube"))?;
        let mut cube =
            Cube::on(grid, spectra)?.with_pixel_size(self.pixels.pixel_size.or(grid.pixel_size()));
        if let Some(region) = &self.region {
            cube = region.crop_cube(&cube).map_err(Failure::usage)?;
        }
        let (scan, edges) =
            self.best(|scan| Edge::by_band(&cube, scan), |edges| edges.iter().map(regular).sum());
        let unit = edges.iter().flatten().next().map(|edge| edge.unit);
        let unit = unit.ok_or_else(|| {
            Failure::data("no band shows one clean edge").with_advice("try --region")
        })?;
        let figure = |of: fn(&Edge) -> Option<f64>| -> Vec<f64> {
            edges.iter().map(|edge| edge.as_ref().ok().and_then(of).unwrap_or(f64::NAN)).collect()
        };
        let (widths, fwhms) =
            (figure(|edge| Some(edge.width)), figure(|edge| edge.derivative_fwhm));
        let mut found: Vec<f64> = edges.iter().flatten().map(|edge| edge.width).collect();

        let mut summary = Summary::default();
        summary.add("width", "median 5-95 % width", spectra_core::median(&mut found));
        describe_unit(&mut summary, unit);
        summary.add("along", "along", name(scan)).add(
            "bands",
            "bands with a clean edge",
            found.len(),
        );
        summary.hidden("widths", &widths[..]);
        let x = cube.axis().values();
        self.report.write(&self.title(), &summary, |page| {
            let chart = Chart::on_axis(cube.axis().view(), unit)
                .dots("5-95 % width", Ink::Series(0), x.iter().copied().zip(widths.iter().copied()))
                .dots(
                    "FWHM of the derivative",
                    Ink::Series(1),
                    x.iter().copied().zip(fwhms.iter().copied()),
                );
            Ok(page.chart(
                "Resolution by band",
                "A band in which the two materials look alike has no dot.",
                chart,
            )?)
        })?;
        let table = vec![
            Column::numbers("band", x.iter().copied()),
            Column::numbers("width", widths),
            Column::numbers("width_sd", figure(|edge| edge.width_sd)),
            Column::numbers("fwhm", fwhms),
            Column::numbers("used", figure(|edge| Some(edge.used as f64))),
            Column::text("status", edges.iter().map(|edge| status(edge.as_ref().map(|_| true)))),
        ];
        Ok((summary, table))
    }
}

fn name(scan: Scan) -> &'static str {
    if scan == Scan::Rows { "rows" } else { "columns" }
}

fn show(page: &mut Page, map: &Map, scan: Scan, edge: &Edge) -> Result<(), Failure> {
    page.map("Map", "", map)?;
    let mut chart = Chart::new(format!("position ({})", edge.unit), "value");
    for (line, width) in edge.lines.iter().enumerate().step_by(edge.lines.len().div_ceil(24)) {
        let profile =
            if scan == Scan::Rows { Profile::row(map, line) } else { Profile::column(map, line) }?;
        let ink = if width.is_ok() { Ink::Series(0) } else { Ink::Faint };
        chart = chart.curve("", ink, &profile.positions(), profile.values());
    }
    page.chart("Profiles", "Grey ones are irregular, and left out.", chart)?;
    let widths =
        (0..).map(f64::from).zip(edge.lines.iter().map(|line| line.clone().unwrap_or(f64::NAN)));
    let chart = Chart::new("line", format!("5-95 % width ({})", edge.unit)).rule_at_y(edge.width);
    Ok(page.chart("Widths", "", chart.dots("", Ink::Series(0), widths))?)
}
