//! Pages, charts and pictures, as a user of the library makes them.

#[cfg(feature = "calibration")]
mod calibration;
mod page;
