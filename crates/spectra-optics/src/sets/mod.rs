//! What a set of spectra says of its samples: its columns, their geometries, and its axis's unit.

mod columns;
mod geometries;
mod units;

pub(crate) use columns::{ABSORPTION, SAMPLE, SCATTERING, STATUS, UNCONVERGED, WAVELENGTH};
pub(crate) use columns::{figures, median_of};
pub use geometries::{Geometries, PerSample};
pub use units::{assume_nanometres, assume_picoseconds};
