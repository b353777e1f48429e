//! Charts, pictures of maps, and reports that hold them.
//!
//! | To make | Use |
//! |---|---|
//! | The report of a result, as the `spectra` command writes it | The module for that kind of work |
//! | A report of your own | [`Page`] |
//! | Lines and dots on two axes, as SVG | [`Chart`] |
//! | A map with its colour bar, as PNG | [`map_png`] |
//! | A number as people read it | [`rounded`] |
//!
//! ```
//! use spectra_report::{Chart, Ink, Page};
//!
//! let (minutes, water) = ([0.0, 10.0, 20.0], [5.1, 3.2, 2.4]);
//! let mut page = Page::new("Drying of batch 7");
//! page.number("water at the end (%)", water[2]);
//! let chart = Chart::new("minutes", "water (%)").curve("", Ink::Series(0), &minutes, &water);
//! page.chart("Water", "Drying ends where the curve is level.", chart)?;
//! assert!(page.to_html().contains("<svg"));
//! # Ok::<(), spectra_report::Error>(())
//! ```
//!
//! # Features
//!
//! All are on by default. Turn off those that you do not draw, and their libraries are not built.
//!
//! | Feature | Adds |
//! |---|---|
//! | `files` | `Page::save` |
//! | `calibration`, `imaging`, `jobs`, `multivariate`, `optics`, `peaks` | The module of that name |
//!
//! What a page says, and how it looks, may improve in any release. Scripts should read results
//! from the libraries, and not from a page.

mod drawing;
mod error;
mod numbers;
mod page;
#[cfg(feature = "jobs")]
mod sampling;

#[cfg(feature = "calibration")]
pub mod calibration;
#[cfg(feature = "imaging")]
pub mod imaging;
#[cfg(feature = "jobs")]
pub mod jobs;
#[cfg(feature = "multivariate")]
pub mod multivariate;
#[cfg(feature = "optics")]
pub mod optics;
#[cfg(feature = "peaks")]
pub mod peaks;
pub mod spectra;

pub use drawing::{Chart, Ink, map_png};
pub use error::Error;
pub use numbers::{rounded, rounded_cells};
pub use page::Page;
pub use spectra_core::prelude::*;
