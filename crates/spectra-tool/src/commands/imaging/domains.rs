use std::path::PathBuf;

use spectra_core::{Column, Map, Mask};
use spectra_imaging::{Coating, Domain, LengthUnit, otsu};

use super::maps::{self, MapOptions};
use crate::failure::Failure;
use crate::input::{Reading, hidden_for_maps};
use crate::numbers;
use crate::output::{write_map, write_table};
use crate::report::{Report, file_name};
use crate::summary::Summary;

const SHOWN: usize = 10;

#[derive(clap::Args)]
#[command(mut_args = hidden_for_maps)]
pub struct Domains {
    /// Rows × columns of numbers, with NaN for a pixel to leave out
    map: PathBuf,
    /// Take the pixels above this value [default: Otsu's threshold, unless --below is given]
    #[arg(long, value_name = "V|otsu", value_parser = threshold)]
    above: Option<Threshold>,
    /// Take the pixels at or below this value
    #[arg(long, value_name = "V|otsu", value_parser = threshold)]
    below: Option<Threshold>,
    /// Leave out domains of fewer pixels
    #[arg(long, value_name = "N", default_value = "1", value_parser = numbers::count)]
    min_pixels: usize,
    /// Do not join pixels that touch only at a corner
    #[arg(long)]
    sides_only: bool,
    /// Take the largest domain for a closed coating, and measure its thickness
    #[arg(long)]
    coating: bool,
    /// Write every domain's place, sizes and shape
    #[arg(short, long, value_name = "OUT.csv")]
    output: Option<PathBuf>,
    /// Write each pixel's domain number, from 1 for the largest; it can serve as a --mask
    #[arg(long, value_name = "MAP")]
    labels: Option<PathBuf>,
    #[command(flatten)]
    report: Report,
    #[command(flatten)]
    pixels: MapOptions,
    #[command(flatten)]
    reading: Reading,
}

#[derive(Clone, Copy)]
enum Threshold {
    Otsu,
    At(f64),
}

fn threshold(text: &str) -> Result<Threshold, String> {
    let number = text.parse().ok().filter(|value: &f64| value.is_finite()).map(Threshold::At);
    number
        .or((text == "otsu").then_some(Threshold::Otsu))
        .ok_or("it must be a number, or otsu".into())
}

impl Domains {
    pub fn run(self) -> Result<Summary, Failure> {
        let map = self.pixels.read(&self.map, &self.reading)?;
        let value = |threshold| match threshold {
            Threshold::Otsu => otsu(&map, 2).map(|found| found[0]),
            Threshold::At(value) => Ok(value),
        };
        let above = self.above.or(self.below.is_none().then_some(Threshold::Otsu));
        let (above, below) = (above.map(value).transpose()?, self.below.map(value).transpose()?);
        let chosen = map
            .mask(|v| above.is_none_or(|limit| v > limit) && below.is_none_or(|limit| v <= limit));
        let all = if self.sides_only {
            spectra_imaging::Domains::by_sides
        } else {
            spectra_imaging::Domains::of
        };
        let found = all(&chosen).filter(|domain| domain.pixels >= self.min_pixels);
        let (domains, numbers) = (found.domains(), found.map());
        let labels = Map::from_fn(map.grid(), |row, column| numbers.matrix()[(row, column)] + 1.0);

        let mut diameters: Vec<f64> =
            domains.iter().map(|domain| domain.equivalent_diameter).collect();
        let mut summary = Summary::default();
        summary
            .add("above", "above", above)
            .add("below", "at or below", below)
            .add("count", "domains", domains.len())
            .add(
                "area_fraction",
                "their share of the area",
                labels.numbers().count() as f64 / map.numbers().count() as f64,
            )
            .add(
                "median_diameter",
                "median equivalent diameter",
                spectra_core::median(&mut diameters),
            );
        describe_unit(&mut summary, found.unit());
        if self.coating {
            describe_coating(
                &mut summary,
                &found.largest_filled(),
                &numbers.mask(|number| number == 0.0),
            )?;
        }
        maps::describe(&mut summary, &map, maps::LEFT_OUT)?;
        summary.table("largest", table(&domains[..domains.len().min(SHOWN)]));

        self.report.write(&format!("Domains in {}", file_name(&self.map)), &summary, |page| {
            maps::show(page, "values", &map, &above.into_iter().chain(below).collect::<Vec<_>>())?;
            let size = |label: f64| {
                if label.is_nan() { label } else { domains[label as usize].equivalent_diameter }
            };
            let sizes =
                Map::from_fn(map.grid(), |row, column| size(numbers.matrix()[(row, column)]));
            Ok(page.map(
                "Domains",
                &format!("Coloured by equivalent diameter, in {}.", found.unit()),
                &sizes,
            )?)
        })?;
        if let Some(path) = &self.output {
            write_table(path, &table(domains))?;
        }
        if let Some(path) = &self.labels {
            write_map(path, &labels)?;
        }
        Ok(summary)
    }
}

pub fn describe_unit(summary: &mut Summary, unit: LengthUnit) {
    summary
        .say("lengths in", unit)
        .hidden("unit", if unit == LengthUnit::Pixel { "pixel" } else { "um" });
}

fn describe_coating(summary: &mut Summary, tablet: &Mask, ring: &Mask) -> Result<(), Failure> {
    let core = tablet.and(&!ring)?;
    if core.count() == 0 {
        return Err(Failure::data(
            "the largest domain encloses nothing, so it is no closed coating",
        ));
    }
    let coating = Coating::between(&core, ring)?;
    summary
        .add("coating_mean", "coating, mean", coating.mean)
        .add("coating_sd", "coating, standard deviation", coating.sd)
        .add("coating_least", "coating, thinnest", coating.thinnest.value)
        .add("coating_greatest", "coating, thickest", coating.thickest.value);
    Ok(())
}

fn table(domains: &[Domain]) -> Vec<Column> {
    let column =
        |name: &str, value: fn(&Domain) -> f64| Column::numbers(name, domains.iter().map(value));
    vec![
        Column::numbers("domain", (1..=domains.len()).map(|number| number as f64)),
        column("row", |domain| domain.centre.0),
        column("column", |domain| domain.centre.1),
        column("pixels", |domain| domain.pixels as f64),
        column("area", |domain| domain.area),
        column("equivalent_diameter", |domain| domain.equivalent_diameter),
        column("largest_diameter", |domain| domain.largest_diameter),
        column("smallest_diameter", |domain| domain.smallest_diameter),
        column("aspect_ratio", |domain| domain.aspect_ratio),
        column("roundness", |domain| domain.roundness),
        column("solidity", |domain| domain.solidity),
        Column::text(
            "touches_border",
            domains.iter().map(|domain| domain.touches_border.to_string()),
        ),
    ]
}
