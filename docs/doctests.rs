//! Each page of the manual is listed here, so that `cargo test` compiles and runs its examples.

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
mod readme {}
#[cfg(doctest)]
#[doc = include_str!("calibration.md")]
mod calibration {}
#[cfg(doctest)]
#[doc = include_str!("preprocessing.md")]
mod preprocessing {}
#[cfg(doctest)]
#[doc = include_str!("optics.md")]
mod optics {}
