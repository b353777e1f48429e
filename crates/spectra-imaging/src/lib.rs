//! Chemical imaging: from a [`Cube`] to [`Map`]s, and from maps to numbers.
//!
//! | To | Use |
//! |---|---|
//! | Turn counts into reflectance | [`Correction`] |
//! | Find and repair dead pixels | [`bad_pixels`], [`outlying_pixels`], [`repair`] |
//! | Choose a region, or bin pixels | [`Mask`], [`disc`], [`Rectangle`], [`bin`] |
//! | Map a band, or fitted peaks | [`band_map`], [`ratio_map`], [`peak_map`] |
//! | Map likeness to a spectrum | [`correlation_map`], [`enhance`] |
//! | Map PCA, CLS or MCR results | [`Pixels`] |
//! | Map any function of a pixel, such as a prediction | [`map_pixels`] |
//! | Run steps and any per-pixel job on a cube of any size | [`Driver`] |
//! | Join the maps of chunks yourself | [`Mosaic`] |
//! | Smooth and describe a map | [`median_filter`], [`mean_filter`], [`Moments`], [`Histogram`] |
//! | Sort pixels into classes | [`Classes`], [`otsu`], [`KMeans`] |
//! | Measure particles and coatings | [`DomainSearch`], [`Domains`], [`Coating`] |
//! | Measure resolution and widths | [`Edge`], [`BandEdges`], [`Profile`] |
//! | Get rate constants from maps in time | [`Series`] |
//! | Judge uniformity | [`UniformityTest`], [`BatchUniformity`], [`MacroPixels`], [`ControlChart`], [`BlendCurve`] |
//!
//! A pixel that has no value is NaN in a map, and every analysis leaves it out. So one call of
//! [`Map::within`] confines them all to a mask. Lengths are in µm where the pixel size is known,
//! and otherwise in pixels; each result names its [`LengthUnit`].
//!
//! ```
//! use spectra_imaging::{Axis, Cube, Domains, Matrix, Spectra, correlation_map};
//!
//! // Two grains of one substance in another.
//! let (grain, filler) = ([1.0, 5.0, 2.0], [4.0, 1.0, 1.0]);
//! let pixels = (0..24).map(|i| if [7, 8, 16].contains(&i) { grain } else { filler });
//! let cube = Cube::new(Spectra::new(Axis::channels(3)?, Matrix::from_rows(pixels)?)?, 4, 6)?;
//!
//! let likeness = correlation_map(&cube, cube.pixel(1, 1)?)?;
//! let grains = Domains::of(&likeness.mask(|rho| rho > 0.9));
//! assert_eq!(grains.domains().iter().map(|grain| grain.pixels).collect::<Vec<_>>(), [2, 1]);
//! # Ok::<(), spectra_imaging::Error>(())
//! ```
//!
//! Two sources are cited by name. *Cairós* is the doctoral thesis of C. Cairós on near-infrared
//! imaging (Universitat Autònoma de Barcelona, 2009), and *Keles* is Keles et al., Analyst 139
//! (2014) 2355.
//!
//! The feature `threads` runs the work on rayon's pool, with the same results. The feature
//! `multivariate` adds PCA and unmixing to the driver's jobs.

mod analysis;
mod cubes;
mod driver;
mod error;
mod jobs;
mod kinetics;
mod length;
mod maps;
mod per_pixel;
mod resolution;
mod uniformity;
mod warning;

pub use analysis::*;
pub use cubes::*;
pub use driver::*;
pub use error::Error;
pub use jobs::*;
pub use kinetics::{RateMaps, RegionRates, Series};
pub use length::LengthUnit;
pub use maps::*;
pub use per_pixel::{Fault, map_pixels};
pub use resolution::*;
pub use spectra_core::prelude::*;
pub use spectra_core::{Band, Stop};
pub use spectra_fit::{
    Error as FitError, Estimate, FirstOrder, FittedPeak, FittedSpectra, Summary,
};
pub use uniformity::*;
pub use warning::ImagingWarning;
