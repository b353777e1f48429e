//! Estimating how well a model will do on samples that it has not seen.

mod accuracy;
mod choice;
mod each_fold;
mod folds;
mod summary;
mod twins;

pub use accuracy::Accuracy;
pub use choice::Choice;
pub(crate) use each_fold::EachFold;
pub use folds::Folds;
pub use summary::{Skipped, TrainingSample, Validation};
pub(crate) use twins::{found_among, split_duplicates};
