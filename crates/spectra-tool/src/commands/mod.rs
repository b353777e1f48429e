//! A file for each command, which parses its arguments, calls a library and describes the result.

mod amorphous;
mod calibrate;
mod convert;
mod export;
mod imaging;
mod info;
mod mixtures;
mod models;
mod optics;
mod pca;
mod peaks;
mod predict;
mod preprocess;
mod transfer;

use crate::failure::Failure;
use crate::summary::Summary;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Describe a file of spectra, or a saved model
    Info(info::Info),
    /// Write spectra in another format, with their values and axis order as stored
    Convert(convert::Convert),
    /// Run preprocessing steps on every spectrum
    Preprocess(preprocess::Preprocess),
    /// Fit and cross-validate a model that predicts a reference column
    Calibrate(calibrate::Calibrate),
    /// Predict with a saved model: value, interval and outlier verdict
    Predict(predict::Predict),
    /// Make a model for a second instrument, from samples measured on both
    Transfer(transfer::Transfer),
    /// Write a saved model for firmware, as a block of bytes or a C header
    Export(export::Export),
    /// Measure amorphous content, with its standard deviation
    Amorphous(amorphous::Amorphous),
    /// Find the principal components
    Pca(pca::Pca),
    /// Find the amounts of known components, by classical least squares
    Unmix(mixtures::Unmix),
    /// Find unknown components and their amounts, by MCR-ALS
    Resolve(mixtures::Resolve),
    /// Remove noise by low-rank estimation
    Denoise(mixtures::Denoise),
    /// Find and fit peaks: centre, height, width and area in every spectrum
    Peaks(peaks::Peaks),
    /// Map how closely each pixel of a cube resembles one spectrum
    Correlate(imaging::Correlate),
    /// Map the height, area or ratio of bands in a cube
    Band(imaging::BandMap),
    /// Judge how evenly a map's values are spread, by macro-pixel analysis
    Uniformity(imaging::Uniformity),
    /// Judge the uniformity of a batch of maps against standard tablets
    ControlChart(imaging::ControlChart),
    /// Count and measure the particles in a map, or a coating
    Domains(imaging::Domains),
    /// Measure the sharpness of an edge in a map, or in each band of a cube
    Resolution(imaging::Resolution),
    /// Relate a powder's reflectance, particle size and absorption
    Powder(optics::Powder),
    /// Find absorption and scattering from the times of flight of photons
    PhotonFit(optics::PhotonFit),
    /// Turn the transmittance of tablets into absorption, free of thickness and scattering
    ScatterCorrect(optics::ScatterCorrect),
}

impl Command {
    pub fn run(self) -> Result<Summary, Failure> {
        match self {
            Self::Info(command) => command.run(),
            Self::Convert(command) => command.run(),
            Self::Preprocess(command) => command.run(),
            Self::Calibrate(command) => command.run(),
            Self::Predict(command) => command.run(),
            Self::Transfer(command) => command.run(),
            Self::Export(command) => command.run(),
            Self::Amorphous(command) => command.run(),
            Self::Pca(command) => command.run(),
            Self::Unmix(command) => command.run(),
            Self::Resolve(command) => command.run(),
            Self::Denoise(command) => command.run(),
            Self::Peaks(command) => command.run(),
            Self::Correlate(command) => command.run(),
            Self::Band(command) => command.run(),
            Self::Uniformity(command) => command.run(),
            Self::ControlChart(command) => command.run(),
            Self::Domains(command) => command.run(),
            Self::Resolution(command) => command.run(),
            Self::Powder(command) => command.run(),
            Self::PhotonFit(command) => command.run(),
            Self::ScatterCorrect(command) => command.run(),
        }
    }
}
