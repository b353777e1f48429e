//! Amorphous content: how much of a sample is in each of two phases.

mod comparison;
mod levels;
mod settings;
mod standards;
mod synthesis;
mod validate;

pub use comparison::{Comparison, Contender, Places};
pub use levels::{Level, LevelTable};
pub use settings::TwoPhase;
pub use synthesis::Synthesis;
