//! Whole jobs, from standards to a model with its figures and its warnings.

mod amorphous;
mod calibration;
mod checks;
mod findings;
mod standards;

pub use amorphous::{AmorphousFindings, AmorphousStudy};
pub use calibration::Study;
pub use findings::{BandResponse, Findings};
