//! From steps, a regression and folds to a validated model.

mod fit;
mod refit;
mod search;
mod settings;

pub(crate) use refit::Method;
pub use search::{GridSearch, Searched, Trial};
pub use settings::Calibration;
