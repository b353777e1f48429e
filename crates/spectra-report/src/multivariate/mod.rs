//! Pages of principal components and of mixtures.

mod pca;
mod unmix;

pub use pca::*;
pub use unmix::*;
