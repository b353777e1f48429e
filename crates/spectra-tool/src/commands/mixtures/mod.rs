//! `unmix`, `resolve` and `denoise`, which treat spectra as mixtures of a few components.

mod amounts;
mod denoise;
mod ending;
mod resolve;
mod resolve_options;
mod unmix;

pub use denoise::Denoise;
pub use resolve::Resolve;
pub use unmix::Unmix;
