//! Model files. docs/calibration.md describes their layout.

mod envelope;
mod model;
