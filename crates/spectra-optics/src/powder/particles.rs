//! The representative layer of a powder, and its inverses.

#[cfg(not(feature = "std"))]
use num_traits::Float;
use spectra_core::Error as Core;

use super::{Coefficients, Layer, remission};
use crate::error::{check_index, check_not_negative, finite};
use crate::{Angle, Error, Fresnel, Length, PerLength};

/// Particles of one size in air, seen as a pile of plates that are each one particle thick.
///
/// This is Dahm's representative layer theory, as in chapter 4 of Cairós. It has no voids, and
/// suits particles much larger than the wavelength.
///
/// ```
/// use spectra_optics::{Length, PerLength, Powder};
///
/// let absorption = PerLength::per_cm(4.5);
/// let reflectance = Powder::new(1.55, absorption, Length::um(188.0))?.r_infinite();
///
/// let found = Powder::with_unknown_size(1.55, absorption, reflectance)?;
/// assert!((found.size().as_um() - 188.0).abs() < 1e-9);
/// # Ok::<(), spectra_optics::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Powder {
    /// r₀, the reflectance of one face.
    surface: f64,
    absorption: PerLength,
    size: Length,
}

impl Powder {
    /// From the material's refractive index and absorption coefficient k, and the particles' size d.
    ///
    /// # Errors
    /// [`Error::Core`] unless 1 < index ≤ 10, k ≥ 0 and d > 0.
    pub fn new(index: f64, absorption: PerLength, size: Length) -> Result<Self, Error> {
        check_not_negative("the absorption per cm", absorption.as_per_cm())?;
        Core::check_positive("the particle size in µm", size.as_um())?;
        Self { surface: surface(index)?, absorption, size }.with_size(size)
    }

    /// The same material, in particles of another size.
    ///
    /// # Errors
    /// [`Error::Core`] unless d > 0.
    pub fn with_size(self, size: Length) -> Result<Self, Error> {
        Core::check_positive("the particle size in µm", size.as_um())?;
        let powder = Self { size, ..self };
        let Coefficients { k, s } = powder.coefficients();
        finite(4.0 * (k + s)).map(|_| powder)
    }

    /// The powder of known size whose opaque bed has this absolute reflectance.
    ///
    /// R∞ depends only on k·d, and inverts in closed form. With f the Kubelka-Munk function and
    /// g = f(R∞)/f(r₀): 2·k·d = ln((1 + g·(1 − 2r₀))/(1 − g)).
    ///
    /// # Errors
    /// [`Error::TooDark`] if R∞ ≤ r₀; [`Error::Core`] as [`new`](Self::new) and [`remission`].
    pub fn with_unknown_absorption(
        index: f64,
        size: Length,
        r_infinite: f64,
    ) -> Result<Self, Error> {
        Core::check_positive("the particle size in µm", size.as_um())?;
        Self::new(index, PerLength::per_mm(optical_size(index, r_infinite)? / size.as_mm()), size)
    }

    /// The powder of known absorption whose opaque bed has this absolute reflectance, by the
    /// equation of [`with_unknown_absorption`](Self::with_unknown_absorption).
    ///
    /// # Errors
    /// As that, and [`Error::Core`] if k = 0 or R∞ = 1, where size has no effect.
    pub fn with_unknown_size(
        index: f64,
        absorption: PerLength,
        r_infinite: f64,
    ) -> Result<Self, Error> {
        Core::check_positive("the absorption per cm", absorption.as_per_cm())?;
        let product = optical_size(index, r_infinite)?;
        let rule = "below 1 for a powder that absorbs";
        Core::check_setting("the reflectance", r_infinite, product > 0.0, rule)?;
        Self::new(index, absorption, Length::mm(product / absorption.as_per_mm()))
    }

    /// k, of the material itself.
    pub fn absorption(self) -> PerLength {
        self.absorption
    }

    /// d.
    pub fn size(self) -> Length {
        self.size
    }

    /// One layer, by Stokes's sum of the reflections within a plate. With e = exp(−k·d):
    /// R = r₀ + (1 − r₀)²·r₀·e²/(1 − r₀²e²) and T = (1 − r₀)²·e/(1 − r₀²e²).
    ///
    /// Source: Cairós's eq. 22. Eq. 8 of annex 3 wrongly has e² on top of T.
    pub fn layer(self) -> Layer {
        let r0 = self.surface;
        let kd = self.optical_size();
        let e = (-kd).exp();
        let t = (1.0 - r0).powi(2) * e / (1.0 - (r0 * e).powi(2));
        Layer::of(r0 * (1.0 + t * e), t, (1.0 - r0) * -(-kd).exp_m1() / (1.0 - r0 * e))
    }

    /// K and S of the powder, as [`Layer::coefficients`] gives them, and for opaque particles too.
    pub fn coefficients(self) -> Coefficients {
        let r0 = self.surface;
        let kd = self.optical_size();
        let ln_t = 2.0 * (-r0).ln_1p() - kd - (-r0 * r0 * (-2.0 * kd).exp()).ln_1p();
        self.layer().coefficients_with(ln_t, self.size.as_mm())
    }

    /// The reflectance of an opaque bed. It falls from 1 at k·d = 0 to r₀.
    pub fn r_infinite(self) -> f64 {
        self.layer().r_infinite()
    }

    /// The fewest layers that reflect 95 % of R∞, and their depth. That is an upper estimate of how
    /// deep a measurement looks. Source: Cairós, section 5.4.2.
    ///
    /// ```
    /// use spectra_optics::{Length, PerLength, Powder};
    ///
    /// let powder = Powder::new(1.55, PerLength::per_cm(4.5), Length::um(200.0))?;
    /// let (layers, depth) = powder.nearly_opaque()?;
    /// assert!(powder.layer().repeated(layers).reflectance() >= 0.95 * powder.r_infinite());
    /// assert_eq!(depth, Length::mm(0.2 * f64::from(layers)));
    /// # Ok::<(), spectra_optics::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Core`] if the count overflows.
    pub fn nearly_opaque(self) -> Result<(u32, Length), Error> {
        let layers = self.layer().count_to_reach(0.95)?;
        Ok((layers, Length::mm(f64::from(layers) * self.size.as_mm())))
    }

    /// The same particles with a k that the caller has checked.
    #[cfg(feature = "std")]
    pub(super) fn absorbing(self, absorption: PerLength) -> Self {
        Self { absorption, ..self }
    }

    fn optical_size(self) -> f64 {
        self.absorption.as_per_mm() * self.size.as_mm()
    }
}

fn surface(index: f64) -> Result<f64, Error> {
    check_index("the index", index)?;
    Core::check_setting("the index", index, index > 1.0, "above 1 for particles to scatter")?;
    Fresnel::new(1.0, index, Angle::default()).map(Fresnel::unpolarised)
}

/// k·d.
fn optical_size(index: f64, reflectance: f64) -> Result<f64, Error> {
    let least = surface(index)?;
    let g = remission(reflectance)? / remission(least)?;
    if g >= 1.0 {
        return Err(Error::TooDark { reflectance, least });
    }
    Ok(((g * (1.0 - 2.0 * least)).ln_1p() - (-g).ln_1p()) / 2.0)
}
