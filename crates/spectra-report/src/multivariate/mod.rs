//! Pages of principal components and of mixtures.

mod denoising;
mod pca;
mod resolution;

pub use denoising::denoising;
pub use pca::*;
pub use resolution::resolution;
