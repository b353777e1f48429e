use std::path::PathBuf;

use spectra_imaging::{MacroPixels, UniformityTarget, UniformityTest};

use super::maps::{self, MapOptions};
use crate::failure::Failure;
use crate::input::{Reading, hidden_for_maps};
use crate::output::write_table;
use crate::report::{Report, file_name};
use crate::summary::Summary;
use crate::{console, numbers};

#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("target").required(true))]
#[command(mut_args = hidden_for_maps)]
pub struct Uniformity {
    /// Rows × columns of numbers, with NaN for a pixel to leave out
    map: PathBuf,
    /// The variance between macro-pixels that counts as uniform
    #[arg(long, value_name = "V", group = "target", value_parser = numbers::not_negative)]
    target_variance: Option<f64>,
    /// Or: how far a macro-pixel may lie from the mean, in the map's unit
    #[arg(long, value_name = "T", group = "target", value_parser = numbers::positive)]
    target_tolerance: Option<f64>,
    /// Or: the variance of a random mix in macro-pixels of this side; the map must hold fractions
    #[arg(long, value_name = "SIDE", group = "target", value_parser = numbers::count)]
    random_at: Option<usize>,
    /// The share of macro-pixels that --target-tolerance must hold [default: 0.95]
    #[arg(long, value_name = "P", value_parser = numbers::probability)]
    confidence: Option<f64>,
    /// The area of one particle in pixels, for a random mix and Lacey's ratio [default: 1]
    #[arg(long, value_name = "AREA", value_parser = numbers::positive)]
    particle_pixels: Option<f64>,
    /// The map of a uniform sample, to compare with
    #[arg(long, value_name = "MAP")]
    standard: Option<PathBuf>,
    /// Write the curve and its indices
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

#[derive(clap::Args)]
pub struct Windows {
    /// Lay the macro-pixels side by side, instead of at every position
    #[arg(long)]
    tiled: bool,
    /// Count a macro-pixel if this share of its pixels have a value [default: 1]
    #[arg(long, value_name = "SHARE", value_parser = numbers::share)]
    coverage: Option<f64>,
}

impl Windows {
    pub fn settings(&self) -> MacroPixels {
        let windows = if self.tiled { MacroPixels::tiled() } else { MacroPixels::moving() };
        match self.coverage {
            Some(share) => windows.coverage(share),
            None => windows,
        }
    }
}

impl Uniformity {
    pub fn run(self) -> Result<Summary, Failure> {
        let read = |path| self.pixels.read(path, &self.reading);
        let map = read(&self.map)?;
        let standard = self.standard.as_deref().map(read).transpose()?;
        let found = self.test()?.assess(&map, standard.as_ref())?;
        let advice = match found.curve.moments().left_out {
            0 => "",
            _ => "; --coverage 0.95 lets a macro-pixel hold a few bad pixels",
        };
        found.warnings.iter().for_each(|warning| console::warn(format!("{warning}{advice}")));

        let shorter = map.grid().rows().min(map.grid().columns());
        let variances = (1..=shorter).map(|side| found.curve.variance_at(side).ok());
        let segregation = found.segregation;
        let relative_intensity = segregation.and_then(|it| it.relative_intensity);
        let mut summary = Summary::default();
        summary
            .add("target_variance", "target variance", found.target_variance)
            .add("scale", "scale of segregation, pixels", segregation.map(|it| it.scale))
            .add("scale_um", "scale of segregation, µm", segregation.and_then(|it| it.scale_um))
            .add("intensity", "intensity of segregation", segregation.map(|it| it.intensity))
            .add("relative_intensity", "relative intensity", relative_intensity)
            .hidden("near_image_size", segregation.map(|it| it.near_image_size))
            .add("slope", "slope against 1/area", found.inverse_area.map(|line| line.slope))
            .add("slope_r2", "R² of that line", found.inverse_area.map(|line| line.r_squared))
            .hidden("variances", variances.collect::<Vec<_>>());
        if standard.is_some() {
            let scrutiny = found.scrutiny.map(|it| it.scale);
            summary
                .add("scale_of_scrutiny", "scale of scrutiny, pixels", scrutiny)
                .add("relative_scale", "segregation over scrutiny", found.relative_scale())
                .add("area_above_standard", "area above the standard", found.area_above_standard);
        }
        maps::describe(&mut summary, &map, maps::LEFT_OUT)?;

        let title = format!("Uniformity of {}", file_name(&self.map));
        self.report.save(&title, &summary, || spectra_report::imaging::uniformity(&map, &found))?;
        if let Some(path) = &self.output {
            write_table(path, &found.table())?;
        }
        Ok(summary)
    }

    fn test(&self) -> Result<UniformityTest, Failure> {
        let target = (self.target_variance.map(UniformityTarget::Variance))
            .or(self.target_tolerance.map(UniformityTarget::Tolerance))
            .or(self.random_at.map(UniformityTarget::RandomAt))
            .ok_or_else(|| Failure::usage("give a target"))?;
        let mut test = UniformityTest::new(target).windows(self.windows.settings());
        if let Some(confidence) = self.confidence {
            test = test.confidence(confidence);
        }
        if let Some(area) = self.particle_pixels {
            test = test.particle_pixels(area);
        }
        Ok(test)
    }
}
