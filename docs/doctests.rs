//! Each page of the manual is listed here, so that `cargo test` compiles and runs its examples.

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
mod readme {}
#[cfg(doctest)]
#[doc = include_str!("slices.md")]
mod slices {}
#[cfg(doctest)]
#[doc = include_str!("files.md")]
mod files {}
#[cfg(doctest)]
#[doc = include_str!("calibration.md")]
mod calibration {}
#[cfg(doctest)]
#[doc = include_str!("preprocessing.md")]
mod preprocessing {}
#[cfg(doctest)]
#[doc = include_str!("amorphous.md")]
mod amorphous {}
#[cfg(doctest)]
#[doc = include_str!("extending.md")]
mod extending {}
#[cfg(doctest)]
#[doc = include_str!("mixtures.md")]
mod mixtures {}
#[cfg(doctest)]
#[doc = include_str!("peaks.md")]
mod peaks {}
#[cfg(doctest)]
#[doc = include_str!("imaging.md")]
mod imaging {}
#[cfg(doctest)]
#[doc = include_str!("firmware.md")]
mod firmware {}
#[cfg(doctest)]
#[doc = include_str!("optics.md")]
mod optics {}
#[cfg(doctest)]
#[doc = include_str!("reports.md")]
mod reports {}
#[cfg(doctest)]
#[doc = include_str!("cubes.md")]
mod cubes {}
