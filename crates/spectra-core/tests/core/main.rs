//! Tests of the core types and kernels.

mod axis;
mod elementary;
mod kernels;
mod prediction;
mod sets;
