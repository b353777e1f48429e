//! Amorphous content: how much of a sample is in each of two phases.

mod comparison;
mod curve;
mod levels;
mod peaks;
mod phases;
mod settings;
mod standards;
mod validate;

pub use comparison::{Comparison, Contender, Places};
pub use curve::MixingCurve;
pub use levels::{Level, LevelTable};
pub use peaks::{PeakMeasure, RankedMeasure};
pub use phases::{Phases, Synthesis};
pub use settings::TwoPhase;
