//! Getting a cube ready: correction, bad pixels and regions.

mod binning;
mod correction;
mod dead;
mod pixels;
mod regions;

pub use binning::bin;
pub use correction::Correction;
pub use dead::{bad_pixels, outlying_pixels, repair};
pub use pixels::Pixels;
pub(crate) use regions::around;
pub use regions::{Rectangle, disc};
