//! The options that describe a sample to diffusion theory.

use spectra_core::Spectra;
use spectra_optics::{Diffusion, Error, Geometry, Length};

use crate::failure::Failure;
use crate::numbers;

/// One number for all samples, or a column that holds each one's.
#[derive(Clone)]
pub enum PerSample {
    All(f64),
    Column(String),
}

impl PerSample {
    pub fn positive(text: &str) -> Result<Self, String> {
        Self::parse(text, numbers::positive)
    }

    fn not_negative(text: &str) -> Result<Self, String> {
        Self::parse(text, numbers::not_negative)
    }

    fn parse(text: &str, number: fn(&str) -> Result<f64, String>) -> Result<Self, String> {
        match text.replace(',', ".").parse::<f64>() {
            Ok(_) => number(text).map(Self::All),
            Err(_) => Ok(Self::Column(text.into())),
        }
    }

    /// NaN for a sample whose cell is empty, which the model then refuses.
    pub fn values(&self, spectra: &Spectra) -> Result<Vec<f64>, Failure> {
        Ok(match self {
            Self::All(value) => vec![*value; spectra.len()],
            Self::Column(name) => {
                spectra.optional_numbers(name)?.iter().map(|v| v.unwrap_or(f64::NAN)).collect()
            }
        })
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
    index: f64,
    /// The refractive index outside its faces
    #[arg(long, value_name = "N", value_parser = index, default_value = "1")]
    outside_index: f64,
    /// From the beam's axis to the detector: a number, or a column [default: the whole face]
    #[arg(long, value_name = "R|COLUMN", value_parser = PerSample::not_negative)]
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

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Shape {
    /// Through a slab
    Transmission,
    /// From a slab, on the side of the beam
    Reflectance,
    /// Reflectance from a sample too thick for light to pass
    HalfSpace,
}

impl Sample {
    /// A geometry for each spectrum, or what is wrong with its thickness or distance.
    pub fn geometries(
        &self,
        shape: Shape,
        thickness_mm: Option<&PerSample>,
        spectra: &Spectra,
    ) -> Result<Vec<Result<Geometry, Error>>, Failure> {
        let lengths = |given: Option<&PerSample>| given.map(|mm| mm.values(spectra)).transpose();
        let (thicknesses, distances) =
            (lengths(thickness_mm)?, lengths(self.distance_mm.as_ref())?);
        let diffusion = match self.diffusion {
            DiffusionName::WithAbsorption => Diffusion::WithAbsorption,
            DiffusionName::ScatteringOnly => Diffusion::ScatteringOnly,
        };
        let geometry = |row: usize| {
            let at = |all: &Option<Vec<f64>>| all.as_ref().map(|mm| Length::mm(mm[row]));
            let whole = match at(&thicknesses) {
                Some(d) if shape == Shape::Transmission => {
                    Geometry::slab_transmission(d, self.index)
                }
                Some(d) => Geometry::slab_reflectance(d, self.index),
                None => Geometry::half_space(self.index),
            };
            let whole = whole?.surrounded_by(self.outside_index)?.diffusion(diffusion);
            at(&distances).map_or(Ok(whole), |r| whole.at_distance(r))
        };
        Ok(spectra_core::parallel::map(0..spectra.len(), geometry))
    }
}
