//! Simulators and checks for the workspace's tests, benchmarks and examples. Each is written once,
//! here. The crate depends on the core types alone, so that it stays independent of what it tests.

mod checks;
mod data;
pub mod files;
pub mod hydrolysis;
pub mod images;
pub mod lactose;
pub mod mixtures;
pub mod peaks;
pub mod photon_walk;
pub mod powders;
mod random;
pub mod tablets;

pub use checks::{assert_close, largest_difference, on_threads, seeded};
pub use data::{STORED_BLOCK, STORED_MODEL, python, reference_data, shipped_data, stored_samples};
pub use random::Random;
