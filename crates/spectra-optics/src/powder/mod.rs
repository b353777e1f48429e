//! Two-flux theories of powders: Kubelka and Munk's continuum, and Dahm's representative layer.

mod continuum;
mod depth;
#[cfg(feature = "std")]
mod fits;
mod layer;
mod particles;
#[cfg(feature = "std")]
mod sieves;

pub use continuum::{Coefficients, reflectance_from_remission, remission};
#[cfg(feature = "std")]
pub use depth::InformationDepth;
pub use depth::information_depth;
#[cfg(feature = "std")]
pub use fits::{AbsorptionFit, SizeLaw};
pub use layer::{Layer, Stack};
pub use particles::Powder;
#[cfg(feature = "std")]
pub use sieves::{AbsorptionSpectrum, SieveFit};
