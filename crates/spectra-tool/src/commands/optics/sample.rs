//! The options that describe a sample to diffusion theory.

use spectra_optics::{Diffusion, Geometries, PerSample};

use crate::numbers;

/// A number above 0, or the name of a column.
pub fn positive(text: &str) -> Result<PerSample, String> {
    per_sample(text, numbers::positive)
}

fn not_negative(text: &str) -> Result<PerSample, String> {
    per_sample(text, numbers::not_negative)
}

fn per_sample(text: &str, number: fn(&str) -> Result<f64, String>) -> Result<PerSample, String> {
    match text.replace(',', ".").parse::<f64>() {
        Ok(_) => number(text).map(PerSample::All),
        Err(_) => Ok(text.into()),
    }
}

pub fn index(text: &str) -> Result<f64, String> {
    let index = text.parse().ok().filter(|index| (1.0..=10.0).contains(index));
    index.ok_or("it must be a refractive index, from 1 to 10".into())
}

#[derive(clap::Args)]
#[command(next_help_heading = "The sample")]
pub struct Sample {
    /// The refractive index
    #[arg(long, value_name = "N", value_parser = index)]
    pub index: f64,
    /// The refractive index outside its faces [default: 1]
    #[arg(long, value_name = "N", value_parser = index)]
    outside_index: Option<f64>,
    /// From the beam's axis to the detector: a number, or a column [default: the whole face]
    #[arg(long, value_name = "R|COLUMN", value_parser = not_negative)]
    pub distance_mm: Option<PerSample>,
    /// The definition of the diffusion coefficient
    #[arg(long, default_value = "with-absorption")]
    diffusion: DiffusionName,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum DiffusionName {
    /// 1/(3(µa + µs′)), as in Abrahamsson et al. (2005)
    WithAbsorption,
    /// 1/(3µs′), as in most later work
    ScatteringOnly,
}

impl Sample {
    /// Adds these options to a shape.
    pub fn describe(&self, shape: Geometries) -> Geometries {
        let mut geometries = shape.diffusion(match self.diffusion {
            DiffusionName::WithAbsorption => Diffusion::WithAbsorption,
            DiffusionName::ScatteringOnly => Diffusion::ScatteringOnly,
        });
        if let Some(index) = self.outside_index {
            geometries = geometries.surrounded_by(index);
        }
        if let Some(distance) = &self.distance_mm {
            geometries = geometries.at_distance_mm(distance.clone());
        }
        geometries
    }
}
