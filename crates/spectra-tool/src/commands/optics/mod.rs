//! `powder`, `photon-fit` and `scatter-correct`, which separate absorption from scattering.

mod photon_fit;
mod photon_report;
mod photon_table;
mod powder;
mod powder_fit;
mod responses;
mod sample;
mod scatter_correct;
mod scatter_report;

pub use photon_fit::PhotonFit;
pub use powder::Powder;
pub use scatter_correct::ScatterCorrect;

/// The column that says at which wavelength a curve was measured.
const WAVELENGTH: &str = "wavelength_nm";
