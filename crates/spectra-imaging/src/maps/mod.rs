//! From a cube to a map.

mod bands;
mod correlation;
mod mosaic;

pub use bands::{band_map, peak_map, ratio_map};
pub use correlation::{correlation_map, enhance};
pub use mosaic::Mosaic;
