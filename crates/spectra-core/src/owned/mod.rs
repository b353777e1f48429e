//! The types that own their values, and so need a heap.

mod axis;
mod column;
mod image;
mod matrix;
mod memory;
mod spectra;
mod spectrum;

pub use axis::Axis;
pub use column::{Column, ColumnError};
pub use image::{Cube, Map, Mask, PixelSize};
pub use matrix::Matrix;
pub use spectra::Spectra;
pub use spectrum::Spectrum;
