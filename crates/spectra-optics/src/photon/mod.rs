//! The diffusion of light through a slab or a half-space.

mod doubts;
mod geometry;
pub(crate) mod pulse;
mod signals;
mod steady;

pub use doubts::Doubts;
pub use geometry::{Diffusion, Geometry, Medium};
#[cfg(feature = "std")]
pub(crate) use geometry::{Face, Transport};
