//! Profiles along lines, and the sharpness of edges.

mod edge;
mod profile;
mod step;
mod survey;

pub use edge::{Edge, Scan};
pub use profile::Profile;
pub use survey::BandEdges;
