//! Amorphous content: how much of a sample is in each of two phases.

// What a fitted model holds.
mod mixing_curve;
mod peak_measure;
mod phases;

// How it is fitted.
mod settings;
mod standards;
mod validation;

// How it is judged.
mod comparison;
mod level_table;
mod synthesis;

pub use comparison::{Comparison, Contender, Places};
pub use level_table::{Level, LevelTable};
pub use mixing_curve::MixingCurve;
pub use peak_measure::{PeakMeasure, RankedMeasure};
pub use phases::Phases;
pub use settings::TwoPhase;
pub use synthesis::Synthesis;
