//! What happens to spectra before any kind of model sees them, in training and in use.

mod copies;
mod denoiser;
mod intake;
mod training;

pub(crate) use copies::{check_copy, selected, widened};
pub(crate) use denoiser::{Denoised, Denoiser};
pub(crate) use intake::{Intake, IntakeScratch};
pub(crate) use training::Training;
