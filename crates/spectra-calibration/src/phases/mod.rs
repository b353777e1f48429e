//! What a two-phase model holds: the pure spectra, the response, and its curve against content.

mod curve;
mod learned;
mod peaks;

pub use curve::MixingCurve;
pub(crate) use curve::{Misfit, pure_rows};
pub use learned::Phases;
pub(crate) use learned::{Response, fit_peaks};
pub use peaks::{PeakMeasure, RankedMeasure};
