//! Pages of maps, and of the numbers that come from them.
//!
//! ```
//! use spectra_imaging::{DomainSearch, Grid, Map, UniformityTarget, UniformityTest};
//! use spectra_report::imaging::{domains, uniformity};
//!
//! let squares = Map::from_fn(Grid::new(40, 40), |row, column| ((row / 5 + column / 5) % 2) as f64);
//! let found = UniformityTest::new(UniformityTarget::Variance(0.0035)).assess(&squares, None)?;
//! assert!(uniformity(&squares, &found)?.to_html().contains("Uniformity curve"));
//!
//! let found = DomainSearch::new().sides_only(true).find(&squares)?;
//! assert!(domains(&squares, &found)?.to_html().contains("<dd>32</dd>"));
//! # Ok::<(), spectra_report::Error>(())
//! ```

mod domains;
mod edges;
mod histogram;
mod uniformity;

pub use domains::domains;
pub use edges::{band_edges, edge};
pub use histogram::map_and_histogram;
pub use uniformity::{control_chart, uniformity};
