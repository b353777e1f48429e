//! `unmix`, `resolve` and `denoise`, which treat spectra as mixtures of a few components.

mod denoise;
mod ending;
mod resolve;
mod resolve_options;
mod results;
mod unmix;

pub use denoise::Denoise;
pub use resolve::Resolve;
pub use unmix::Unmix;
