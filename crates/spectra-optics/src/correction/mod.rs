//! From the transmittance of tablets to their absorption coefficients.

mod batch;
mod invert;
mod outcome;
mod power_law;
mod tablet;
mod time_resolved;

use alloc::vec::Vec;

pub use outcome::Correction;
pub use power_law::PowerLaw;
pub use tablet::{Corrected, Tablet};
pub use time_resolved::TimeResolved;

use crate::Length;

/// The factor between what a spectrometer reads and the light that leaves the tablet. Abrahamsson
/// passes over it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Collection {
    /// Each tablet's own: the geometric mean of reading over model at its anchors. A tablet's
    /// result then does not depend on the others.
    #[default]
    EachTablet,
    /// The median of those. It suits one spectrometer with a repeatable holder: it is less noisy,
    /// and makes the check more searching.
    Shared,
    /// A known factor, such as [`Correction::collection_factor`] of the training tablets.
    Known(f64),
}

/// Turns transmittance spectra into µa, which does not depend on thickness or scattering.
///
/// For each tablet, following Abrahamsson:
///
/// 1. The time-resolved µs′ is averaged around a few anchor wavelengths, and a [`PowerLaw`]
///    through those extends it over the spectrum.
/// 2. The time-resolved µa around the anchors fixes the [`Collection`] factor.
/// 3. [`Geometry::absorption_from`](crate::Geometry::absorption_from) gives µa at each channel.
/// 4. That is checked against the time-resolved µa that was not used. Where there is none, each
///    anchor is checked with a factor from the tablet's other anchors.
///
/// ```
/// use spectra_optics::{AxisUnit, Geometry, Length, Medium, PerLength, ScatterCorrection, Tablet};
/// # use spectra_core::{Axis, Matrix, Spectra};
///
/// let axis = Axis::new([855.0, 905.0, 1200.0], AxisUnit::Nanometre)?;
/// let transmittance = Spectra::new(axis, Matrix::from_rows([[4.47e-4, 2.03e-4, 1.0e-6]])?)?;
/// let tablet = Tablet::new(
///     Geometry::slab_transmission(Length::mm(2.3), 1.5)?,
///     [
///         (Length::nm(855.0), Medium::new(PerLength::per_mm(0.01), PerLength::per_mm(50.0))?),
///         (Length::nm(905.0), Medium::new(PerLength::per_mm(0.0185), PerLength::per_mm(49.0))?),
///     ],
/// );
///
/// let found = ScatterCorrection::new().correct(&transmittance, &[tablet])?;
/// assert!(found.disagreeing().is_empty());
/// assert!(found.absorption.matrix()[(0, 2)] > 0.1);
/// # Ok::<(), spectra_optics::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[must_use]
pub struct ScatterCorrection {
    anchors: Option<Vec<Length>>,
    window: Length,
    collection: Collection,
    tolerance: f64,
}

impl Default for ScatterCorrection {
    fn default() -> Self {
        let collection = Collection::default();
        Self { anchors: None, window: Length::nm(10.0), collection, tolerance: 0.1 }
    }
}

impl ScatterCorrection {
    /// The paper's scheme.
    pub fn new() -> Self {
        Self::default()
    }

    /// The wavelengths whose time-resolved values are used. The default is the paper's 855, 905,
    /// 955, 1005 and 1075 nm. For a tablet that lacks one of those, it is five of the measured
    /// wavelengths spread evenly, or all if there are fewer.
    pub fn anchors(self, anchors: impl IntoIterator<Item = Length>) -> Self {
        Self { anchors: Some(anchors.into_iter().collect()), ..self }
    }

    /// The whole width over which values are averaged, at the anchors and in the check (default 10 nm).
    pub fn window(self, window: Length) -> Self {
        Self { window, ..self }
    }

    /// Says where the collection factor comes from.
    pub fn collection(self, collection: Collection) -> Self {
        Self { collection, ..self }
    }

    /// The relative residual above which a tablet disagrees (default 0.1, as in the paper).
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }
}
