//! Tests of the core types and kernels.

mod axis;
mod kernels;
mod prediction;
mod sets;
