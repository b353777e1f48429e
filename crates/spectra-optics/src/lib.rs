//! Separates absorption from scattering in powders and tablets.
//!
//! | To | Use |
//! |---|---|
//! | Find what a surface reflects, or how deep ATR looks | [`Fresnel`], [`atr_depth`], [`rayleigh_limit`] |
//! | Apply Kubelka-Munk theory | [`remission`], [`Coefficients`] |
//! | Stack, double or halve layers | [`Layer`] |
//! | Relate a powder's reflectance, particle size and absorption | [`Powder`], [`AbsorptionFit`], [`SieveFit`], [`SizeLaw`] |
//! | Find how deep a measurement looks | [`InformationDepth`], [`Layer::count_to_reach`] |
//! | Predict the light that diffuses through a sample | [`Geometry`] |
//! | Get µa and µs′ from time-of-flight curves | [`PhotonFit`]; for a set, [`PhotonBatch`] |
//! | Turn transmittance into µa, for a calibration | [`ScatterCorrection`], [`TimeResolved`] |
//!
//! Every length, coefficient, time and angle has a type that knows its unit. Reflectance and
//! transmittance are fractions. Work on a whole set reports to a `Control`, which can cancel it,
//! and its result lists what needs a word as [`OpticsWarning`]s.
//!
//! ```
//! use spectra_optics::{Length, PerLength, Powder};
//!
//! let powder = Powder::new(1.55, PerLength::per_cm(30.0), Length::um(450.0))?;
//! assert!((powder.coefficients().absorption().as_per_cm() - 28.8715).abs() < 1e-4);
//! # Ok::<(), spectra_optics::Error>(())
//! ```
//!
//! # Sources
//!
//! - Cairós: Cairós Barreto, doctoral thesis, Universitat Autònoma de Barcelona, 2009.
//! - Abrahamsson: Abrahamsson et al., Appl. Spectrosc. 59 (2005) 1381.
//! - Keles: Keles, Naylor, Clegg and Sammon, Analyst 139 (2014) 2355.
//!
//! # Features
//!
//! | Feature | Adds |
//! |---|---|
//! | none | The forward models and their closed-form inverses: `no_std`, no heap |
//! | `alloc` | [`KubelkaMunk`], the preprocessing step |
//! | `std` (default) | Fits, searches and the scatter correction |
//! | `threads` | Batches on rayon's pool, with the same results |

#![no_std]

#[cfg(feature = "std")]
extern crate alloc;

mod error;
mod photon;
mod powder;
mod surface;
mod units;

pub use error::Error;
pub use num_complex::Complex64;
pub use photon::{Diffusion, Doubts, Geometry, Medium};
pub use powder::{
    Coefficients, Layer, Powder, Stack, information_depth, reflectance_from_remission, remission,
};
pub use spectra_core::prelude::*;
pub use surface::{Fresnel, atr_depth, rayleigh_limit};
pub use units::{Angle, Length, PerLength, Time};

#[cfg(feature = "alloc")]
pub use spectra_preprocess::KubelkaMunk;

#[cfg(feature = "std")]
mod correction;
#[cfg(feature = "std")]
mod sets;
#[cfg(feature = "std")]
mod time_of_flight;
#[cfg(feature = "std")]
mod warning;
#[cfg(feature = "std")]
pub use {
    correction::{
        Collection, Corrected, Correction, PowerLaw, ScatterCorrection, Tablet, TimeResolved,
    },
    powder::{AbsorptionFit, AbsorptionSpectrum, InformationDepth, SieveFit, SizeLaw},
    sets::{Geometries, PerSample, assume_nanometres, assume_picoseconds},
    spectra_fit::{Error as FitError, Estimate, Stop, Summary},
    time_of_flight::{
        Background, FittedCurve, FittedCurves, PhotonBatch, PhotonFit, PhotonPlan, PhotonScratch,
        Weights,
    },
    warning::OpticsWarning,
};
