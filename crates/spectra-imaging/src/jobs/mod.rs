//! The jobs that a [`Driver`](crate::Driver) has built in.

#[cfg(feature = "multivariate")]
mod amounts;
mod companions;
mod copy;
mod maps;
mod overview;
#[cfg(feature = "multivariate")]
mod pca;
mod peaks;
#[cfg(feature = "multivariate")]
mod unmix;

#[cfg(feature = "multivariate")]
pub use amounts::Amounts;
pub use companions::Companions;
pub use overview::Overview;
#[cfg(feature = "multivariate")]
pub use pca::PcaResults;
pub use peaks::{PeakMeasure, PeakResults};
#[cfg(feature = "multivariate")]
pub use unmix::KnownComponents;
