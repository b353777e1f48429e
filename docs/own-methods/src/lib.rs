//! A baseline and a regression that spectra does not have. ../extending.md explains them.

mod opening;
mod ridge;

pub use opening::Opening;
pub use ridge::{Ridge, RidgeModel};
