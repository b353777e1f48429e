use std::path::PathBuf;

use spectra_imaging::{Band, band_map, ratio_map};
use spectra_report::jobs;

use super::maps;
use crate::failure::Failure;
use crate::input::Reading;
use crate::output::write_map;
use crate::report::{Report, file_name};
use crate::source::{Memory, Source};
use crate::steps::STEPS_HELP;
use crate::summary::Summary;
use crate::{console, numbers};

#[derive(clap::Args)]
pub struct BandMap {
    /// An image with a spectrum in each pixel
    cube: PathBuf,
    /// A position for a height, or two for an area
    #[arg(long, value_name = "X[,Y]", value_parser = numbers::band, allow_hyphen_values = true)]
    band: Band,
    /// Divide by this band
    #[arg(long, value_name = "X[,Y]", value_parser = numbers::band, allow_hyphen_values = true)]
    over: Option<Band>,
    #[arg(long, help = STEPS_HELP)]
    steps: Option<String>,
    /// The map: .npy, .csv or .hdr for numbers, .png for a picture
    #[arg(short, long, value_name = "MAP")]
    output: PathBuf,
    #[command(flatten)]
    memory: Memory,
    #[command(flatten)]
    report: Report,
    #[command(flatten)]
    reading: Reading,
}

impl BandMap {
    pub fn run(self) -> Result<Summary, Failure> {
        let source = Source::cube(&self.cube, &self.reading, self.memory)?;
        let source = source.spilling_beside(&self.output);
        let driver = source.driver(self.steps.as_deref())?;
        let (map, tally) = driver.map(|pixels| match self.over {
            Some(over) => ratio_map(pixels, self.band, over),
            None => band_map(pixels, self.band),
        })?;
        console::warn_each(tally.warnings());
        let name = format!(
            "{}{}",
            self.band,
            self.over.map_or_else(String::new, |over| format!(" over {over}"))
        );

        let mut summary = Summary::default();
        summary.add("band", "band", &*name);
        summary.add("steps", "steps", driver.plan().steps().to_string());
        maps::describe(&mut summary, &map, ("bad", "bad pixels"))?;
        let title = format!("Band map of {}", file_name(&self.cube));
        self.report.save(&title, &summary, || jobs::map(&name, &map, None))?;
        write_map(&self.output, &map)?;
        Ok(summary)
    }
}
