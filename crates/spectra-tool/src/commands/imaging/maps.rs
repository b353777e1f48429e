//! Reading a map, and describing one.

use std::path::{Path, PathBuf};

use spectra_core::{Map, PixelSize};
use spectra_imaging::{LengthUnit, Moments, Rectangle, disc, median_filter};

use crate::failure::Failure;
use crate::input::Reading;
use crate::numbers;
use crate::summary::Summary;

#[derive(clap::Args)]
#[command(next_help_heading = "Choosing pixels")]
pub struct MapOptions {
    /// Use only the pixels that are a number other than 0 in this map
    #[arg(long, value_name = "MAP")]
    mask: Option<PathBuf>,
    /// Use only a disc, given in pixels
    #[arg(long, value_name = "ROW,COLUMN,RADIUS", value_parser = numbers::list::<f64, 3>)]
    disc: Option<[f64; 3]>,
    /// Use only the largest rectangle of pixels that have a value
    #[arg(long)]
    largest_rectangle: bool,
    /// First take the median of this many pixels each way; an odd number
    #[arg(long, value_name = "SIDE")]
    median: Option<usize>,
    /// The width of a pixel, and its height if that differs
    #[arg(long = "pixel-size-um", value_name = "WIDTH[,HEIGHT]", value_parser = pixel_size)]
    pub pixel_size: Option<PixelSize>,
}

fn pixel_size(text: &str) -> Result<PixelSize, String> {
    let (width, height) = text.split_once(',').unwrap_or((text, text));
    PixelSize::from_um(numbers::positive(width)?, numbers::positive(height)?)
        .map_err(|error| error.to_string())
}

impl MapOptions {
    pub fn read(&self, path: &Path, reading: &Reading) -> Result<Map, Failure> {
        let map = reading.map(path)?;
        let size = self.pixel_size.or(map.pixel_size());
        self.choose(map.with_pixel_size(size), reading)
            .map_err(|failure| failure.about(path.display()))
    }

    pub fn choose(&self, mut map: Map, reading: &Reading) -> Result<Map, Failure> {
        if let Some(path) = &self.mask {
            let mask = reading.for_another_file(None).map(path)?.mask(|value| value != 0.0);
            map = map.within(&mask).map_err(|error| Failure::from(error).about("--mask"))?;
        }
        if let Some([row, column, radius]) = self.disc {
            map = map.within(&disc(map.grid(), (row, column), radius))?;
        }
        if let Some(side) = self.median {
            map = median_filter(&map, side).map_err(Failure::usage)?;
        }
        if self.largest_rectangle {
            map = Rectangle::largest_in(&map.mask(|_| true))?.crop_map(&map)?;
        }
        Ok(map)
    }
}

/// Adds a map's size and moments. `without` is the key and label for its pixels with no value.
pub fn describe(
    summary: &mut Summary,
    map: &Map,
    without: (&str, &str),
) -> Result<Moments, Failure> {
    let moments = Moments::of(map)?;
    summary
        .add("rows", "rows", map.grid().rows())
        .add("columns", "columns", map.grid().columns())
        .add(without.0, without.1, moments.left_out)
        .add("least", "least", moments.least)
        .add("greatest", "greatest", moments.greatest)
        .add("mean", "mean", moments.mean)
        .add("sd", "standard deviation", moments.sd)
        .add("skewness", "skewness", moments.skewness)
        .add("kurtosis", "kurtosis", moments.kurtosis);
    Ok(moments)
}

pub const LEFT_OUT: (&str, &str) = ("left_out", "bad or masked pixels");

pub fn describe_unit(summary: &mut Summary, unit: LengthUnit) {
    summary
        .say("lengths in", unit)
        .hidden("unit", if unit == LengthUnit::Pixel { "pixel" } else { "um" });
}
