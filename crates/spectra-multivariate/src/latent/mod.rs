//! Methods that describe spectra by a few scores: PCA, PCR and PLS.

mod centred_gram;
mod classical;
mod cross_products;
mod importance;
mod model;
mod pca;
mod pcr;
mod pls;
mod pls_folds;
mod settings;
mod subspace;
mod sweep;

pub use cross_products::CrossProducts;
pub use model::{ByComponents, LatentModel};
pub use pca::{Pca, PcaModel};
pub use pcr::Pcr;
pub use pls::{CrossValidated, Pls};
pub use settings::Scaling;
pub use subspace::{Projected, Subspace};
