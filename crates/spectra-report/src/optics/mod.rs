//! Pages of powder optics, photon fits and scatter correction.
//!
//! ```
//! use spectra_optics::{Length, PerLength, Powder};
//!
//! let lactose = Powder::new(1.55, PerLength::per_cm(4.5), Length::um(188.0))?;
//! assert!(spectra_report::optics::powder(lactose)?.to_html().contains("Against depth"));
//! # Ok::<(), spectra_report::Error>(())
//! ```

mod correction;
mod photon;
mod powder;

pub use correction::scatter_correction;
pub use photon::photon_fits;
pub use powder::{absorption_spectrum, powder};
