//! A file for each command, with its arguments, its work and its report.

mod calibrate;
mod convert;
mod info;
mod pca;
mod plots;
mod predict;
mod preprocess;

use crate::failure::Failure;
use crate::summary::Summary;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Describe a file of spectra
    Info(info::Info),
    /// Write spectra in another format, with their values and axis order as stored
    Convert(convert::Convert),
    /// Run preprocessing steps on every spectrum
    Preprocess(preprocess::Preprocess),
    /// Fit and cross-validate a model that predicts a reference column
    Calibrate(calibrate::Calibrate),
    /// Predict with a saved model: value, interval and outlier verdict
    Predict(predict::Predict),
    /// Find the principal components
    Pca(pca::Pca),
}

impl Command {
    pub fn run(self) -> Result<Summary, Failure> {
        match self {
            Self::Info(command) => command.run(),
            Self::Convert(command) => command.run(),
            Self::Preprocess(command) => command.run(),
            Self::Calibrate(command) => command.run(),
            Self::Predict(command) => command.run(),
            Self::Pca(command) => command.run(),
        }
    }
}
