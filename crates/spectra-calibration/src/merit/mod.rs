//! Figures of merit: how little can be found, and how well it is told from the rest.

mod detection;
mod line;
mod net_signal;

pub use detection::DetectionLimits;
pub use line::StraightLine;
pub use net_signal::NetSignal;
