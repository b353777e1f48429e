//! Tests of the core types and kernels.

mod axis;
mod control;
mod elementary;
mod interop;
mod kernels;
mod positions;
mod prediction;
mod sets;
