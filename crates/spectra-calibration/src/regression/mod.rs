//! What a regression provides, and how a model holds one whatever its type.

mod erased;
mod estimator;
mod interface;
mod storage;

pub(crate) use erased::{AnyRegression, Learned};
pub(crate) use estimator::{Estimator, Scored};
pub use interface::{FittedRegression, Regression, TrainingData};
pub(crate) use storage::Storage;
