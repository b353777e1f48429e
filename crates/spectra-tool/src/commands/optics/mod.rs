//! `powder`, `photon-fit` and `scatter-correct`, which separate absorption from scattering.

mod photon_fit;
mod powder;
mod sample;
mod scatter_correct;

pub use photon_fit::PhotonFit;
pub use powder::Powder;
pub use scatter_correct::ScatterCorrect;
