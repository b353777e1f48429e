//! The types that own their values, and so need a heap.

mod axis;
mod band;
mod chunks;
mod column;
mod image;
mod matrix;
mod memory;
mod positions;
mod spectra;
mod spectrum;
mod warning;

pub use axis::Axis;
pub use band::Band;
pub use chunks::{ChunkError, ChunkSink, ChunkSource, Outline};
pub use column::{Column, ColumnError};
pub use image::{Cube, Map, Mask};
pub use matrix::Matrix;
pub use spectra::Spectra;
pub use spectrum::Spectrum;
pub use warning::{Affected, BatchWarning, Trouble};
