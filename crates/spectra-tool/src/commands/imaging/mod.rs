//! The commands that make one map of a cube, and those that analyse maps.

mod band;
mod control_chart;
mod correlate;
mod domains;
mod maps;
mod resolution;
mod uniformity;

pub use band::BandMap;
pub use control_chart::ControlChart;
pub use correlate::Correlate;
pub use domains::Domains;
pub use resolution::Resolution;
pub use uniformity::Uniformity;
