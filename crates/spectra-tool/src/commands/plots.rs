//! Figures that several commands show.

pub use spectra_report::calibration::{distances_of, with_intervals};
pub use spectra_report::spectra::t2_against_q;
