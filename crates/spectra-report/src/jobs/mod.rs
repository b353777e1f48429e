//! Pages of the jobs that a [`Driver`](spectra_imaging::Driver) runs. They read what they show from
//! the driver and its results a little at a time, so they suit a cube of any size.
//!
//! ```
//! use spectra_imaging::{Axis, Cube, Driver, Matrix, Spectra};
//! use spectra_multivariate::Pca;
//!
//! let values = Matrix::from_fn(60, 8, |i, j| (i * j) as f64 + ((i * 8 + j) as f64).sin());
//! let cube = Cube::new(Spectra::new(Axis::channels(8)?, values)?, 6, 10)?;
//! let driver = Driver::new(&cube)?;
//! let page = spectra_report::jobs::pca(&driver, &driver.pca(&Pca::new(2), 0.99)?)?;
//! assert!(page.to_html().contains("Map of pc2"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod amounts;
mod pca;
mod peaks;
#[cfg(feature = "calibration")]
mod predictions;
mod spectra;

pub use amounts::amounts;
pub use pca::pca;
pub use peaks::peaks;
#[cfg(feature = "calibration")]
pub use predictions::predictions;
pub use spectra::{map, overview, preprocessing};
