//! Estimating how well a model will do on samples that it has not seen.

mod accuracy;
mod choice;
mod each_fold;
mod folds;
mod summary;

pub use accuracy::Accuracy;
pub use choice::Choice;
pub(crate) use each_fold::EachFold;
pub use folds::Folds;
pub(crate) use folds::split_duplicates;
pub use summary::{Skipped, TrainingSample, Validation};
