use std::path::PathBuf;

use spectra_imaging::{DomainSearch, Threshold};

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

fn threshold(text: &str) -> Result<Threshold, String> {
    let number = text.parse().ok().filter(|value: &f64| value.is_finite()).map(Threshold::At);
    number
        .or((text == "otsu").then_some(Threshold::Otsu))
        .ok_or("it must be a number, or otsu".into())
}

impl Domains {
    pub fn run(self) -> Result<Summary, Failure> {
        let map = self.pixels.read(&self.map, &self.reading)?;
        let found = self.search().find(&map)?;

        let mut summary = Summary::default();
        summary
            .add("above", "above", found.above)
            .add("below", "at or below", found.below)
            .add("count", "domains", found.domains.domains().len())
            .add("area_fraction", "their share of the area", found.area_fraction)
            .add("median_diameter", "median equivalent diameter", found.median_diameter);
        maps::describe_unit(&mut summary, found.domains.unit());
        if let Some(coating) = &found.coating {
            summary
                .add("coating_mean", "coating, mean", coating.mean)
                .add("coating_sd", "coating, standard deviation", coating.sd)
                .add("coating_least", "coating, thinnest", coating.thinnest.value)
                .add("coating_greatest", "coating, thickest", coating.thickest.value);
        }
        maps::describe(&mut summary, &map, maps::LEFT_OUT)?;
        summary.table("largest", found.table(SHOWN));

        let title = format!("Domains in {}", file_name(&self.map));
        self.report.save(&title, &summary, || spectra_report::imaging::domains(&map, &found))?;
        if let Some(path) = &self.output {
            write_table(path, &found.table(usize::MAX))?;
        }
        if let Some(path) = &self.labels {
            write_map(path, &found.labels())?;
        }
        Ok(summary)
    }

    fn search(&self) -> DomainSearch {
        let mut search = DomainSearch::new()
            .min_pixels(self.min_pixels)
            .sides_only(self.sides_only)
            .coating(self.coating);
        if let Some(threshold) = self.above {
            search = search.above(threshold);
        }
        if let Some(threshold) = self.below {
            search = search.below(threshold);
        }
        search
    }
}
