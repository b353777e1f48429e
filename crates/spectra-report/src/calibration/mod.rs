//! Pages of calibrations, and of what they predict.

mod amorphous;
mod predictions;
mod shared;
mod study;
mod transfer;

pub use amorphous::amorphous;
pub use predictions::predictions;
pub use study::study;
pub use transfer::transfer;
