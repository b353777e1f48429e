//! Pipelines and their plans.

mod batch;
mod chain;
mod pipeline;
mod plan;
mod planning;
mod recipe;
mod syntax;

pub use batch::{BatchReport, Processed};
pub use pipeline::Pipeline;
pub use plan::{Plan, Scratch};
pub use recipe::{Recipe, Recipes};
