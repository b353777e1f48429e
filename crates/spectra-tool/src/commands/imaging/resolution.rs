use std::path::PathBuf;

use spectra_core::{Column, Cube};
use spectra_imaging::{BandEdges, Edge, Error, Rectangle, Scan};

use super::maps::{MapOptions, describe_unit};
use crate::failure::Failure;
use crate::input::{Input, Reading};
use crate::output::write_table;
use crate::report::{Report, file_name};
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

impl Resolution {
    pub fn run(self) -> Result<Summary, Failure> {
        let (summary, table) = if self.by_band { self.of_cube()? } else { self.of_map()? };
        if let Some(path) = &self.output {
            write_table(path, &table)?;
        }
        Ok(summary)
    }

    fn scan(&self) -> Option<Scan> {
        self.along.map(|along| match along {
            ScanName::Rows => Scan::Rows,
            ScanName::Columns => Scan::Columns,
        })
    }

    fn title(&self) -> String {
        format!("Resolution of {}", file_name(&self.input))
    }

    fn of_map(&self) -> Result<(Summary, Vec<Column>), Failure> {
        let mut map = self.pixels.read(&self.input, &self.reading)?;
        if let Some(region) = &self.region {
            map = region.crop_map(&map).map_err(Failure::usage)?;
        }
        let edge = Edge::find(&map, self.scan())?;
        for warning in edge.warnings() {
            console::warn(format!("{warning}; --region can single out one edge"));
        }

        let mut summary = Summary::default();
        summary
            .add("width", "5-95 % width", edge.width)
            .add("width_sd", "its standard deviation", edge.width_sd)
            .add("fwhm", "FWHM of the derivative", edge.derivative_fwhm);
        describe_unit(&mut summary, edge.unit);
        summary
            .add("along", "along", name(edge.scan))
            .add("tilt_degrees", "tilt, degrees", edge.tilt_degrees)
            .add("used", "regular lines", edge.used)
            .add("irregular", "lines left out", edge.lines.len() - edge.used);
        self.report.save(&self.title(), &summary, || spectra_report::imaging::edge(&map, &edge))?;
        Ok((summary, edge.table()))
    }

    fn of_cube(&self) -> Result<(Summary, Vec<Column>), Failure> {
        let Input { spectra, grid } = self.reading.read(&self.input)?;
        let grid = grid.ok_or_else(|| Failure::data("--by-band needs a cube"))?;
        let mut cube =
            Cube::on(grid, spectra)?.with_pixel_size(self.pixels.pixel_size.or(grid.pixel_size()));
        if let Some(region) = &self.region {
            cube = region.crop_cube(&cube).map_err(Failure::usage)?;
        }
        let found = BandEdges::find(&cube, self.scan()).map_err(|error| match error {
            Error::NoEdgeInAnyBand => Failure::data(error).with_advice("try --region"),
            error => error.into(),
        })?;

        let widths = found.edges.iter().map(|edge| edge.as_ref().ok().map(|edge| edge.width));
        let mut summary = Summary::default();
        summary.add("width", "median 5-95 % width", found.median_width);
        describe_unit(&mut summary, found.unit);
        summary
            .add("along", "along", name(found.scan))
            .add("bands", "bands with a clean edge", found.edges.iter().flatten().count())
            .hidden("widths", widths.collect::<Vec<_>>());
        self.report
            .save(&self.title(), &summary, || spectra_report::imaging::band_edges(&found))?;
        Ok((summary, found.table()))
    }
}

fn name(scan: Scan) -> &'static str {
    if scan == Scan::Rows { "rows" } else { "columns" }
}
