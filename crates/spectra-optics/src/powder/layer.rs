//! Benford's and Dahm's arithmetic of plane layers.

#[cfg(not(feature = "std"))]
use num_traits::Float;
use spectra_core::Error as Core;

use super::Coefficients;
use super::continuum::{attenuation, opaque_reflectance};
use crate::error::{check_fraction, check_not_negative, finite};
use crate::{Error, Length, PerLength};

/// Layers of any kind, as seen from above. Seen from below they may reflect otherwise, so a stack
/// can lie under a [`Layer`] but not over one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stack {
    r: f64,
    t: f64,
    /// Kept apart, since 1 − R − T loses a weak absorption to rounding.
    a: f64,
}

impl Stack {
    /// An opaque backing, such as the bottom of a cup.
    ///
    /// # Errors
    /// [`Error::Core`] unless the reflectance is from 0 to 1.
    pub fn backing(reflectance: f64) -> Result<Self, Error> {
        Layer::new(reflectance, 0.0).map(Self::from)
    }

    /// R, the share sent back.
    pub fn reflectance(self) -> f64 {
        self.r
    }

    /// T, the share that passes.
    pub fn transmittance(self) -> f64 {
        self.t
    }

    /// A = 1 − R − T.
    pub fn absorptance(self) -> f64 {
        self.a
    }
}

impl From<Layer> for Stack {
    fn from(layer: Layer) -> Self {
        layer.0
    }
}

/// A plane layer that is alike from both sides.
///
/// ```
/// use spectra_optics::{Layer, Length};
///
/// let layer = Layer::new(0.3, 0.6)?;
/// assert!((layer.repeated(7).invariant() - layer.invariant()).abs() < 1e-12);
/// assert!((layer.doubled().halved().reflectance() - 0.3).abs() < 1e-12);
///
/// let material = layer.coefficients(Length::mm(1.5))?;
/// assert!((material.r_infinite() - layer.repeated(1000).reflectance()).abs() < 1e-12);
/// # Ok::<(), spectra_optics::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Layer(Stack);

impl Layer {
    /// From the absolute R and T.
    ///
    /// # Errors
    /// [`Error::Core`] unless each is from 0 to 1; [`Error::Energy`] if R + T > 1.
    pub fn new(reflectance: f64, transmittance: f64) -> Result<Self, Error> {
        check_fraction("the reflectance", reflectance)?;
        check_fraction("the transmittance", transmittance)?;
        let absorbed = 1.0 - reflectance - transmittance;
        if absorbed < -1e-12 {
            return Err(Error::Energy { reflectance, transmittance });
        }
        Ok(Self::of(reflectance, transmittance, absorbed.max(0.0)))
    }

    /// The thinner of two layers, from their absolute reflectances over a black backing at
    /// thicknesses d and 2d: T₂ = R₂/R₁ − 1, and T₁ = √(T₂·(1 − R₁²)).
    ///
    /// Source: Cairós's eq. 27, which wrongly has R₂ in the root.
    ///
    /// ```
    /// use spectra_optics::{Layer, Length};
    ///
    /// let layer = Layer::from_two_thicknesses(0.36, 0.49)?;
    /// assert!((layer.doubled().reflectance() - 0.49).abs() < 1e-12);
    /// let scattering = layer.coefficients(Length::mm(1.5))?.scattering();
    /// assert!((scattering.as_per_cm() - 4.2).abs() < 0.1);
    /// # Ok::<(), spectra_optics::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Core`] unless 0 < R₁ ≤ R₂ ≤ 2R₁/(1 + R₁), which is reached with no absorption.
    pub fn from_two_thicknesses(single: f64, double: f64) -> Result<Self, Error> {
        let thin = "the thinner layer's reflectance";
        let thick = "the thicker layer's reflectance";
        check_fraction(thin, single)?;
        check_fraction(thick, double)?;
        Core::check_positive(thin, single)?;
        Core::check_setting(thick, double, double >= single, "at least the thinner one's")?;
        let passed = ((double - single) / single * (1.0 - single * single)).sqrt();
        let rule = "at most 2R/(1 + R) of the thinner one's R, which no absorption gives";
        Core::check_setting(thick, double, single + passed <= 1.0 + 1e-12, rule)?;
        Self::new(single, passed.min(1.0))
    }

    pub(super) fn of(r: f64, t: f64, a: f64) -> Self {
        Self(Stack { r, t, a })
    }

    /// R, the share sent back.
    pub fn reflectance(self) -> f64 {
        self.0.r
    }

    /// T, the share that passes.
    pub fn transmittance(self) -> f64 {
        self.0.t
    }

    /// A = 1 − R − T.
    pub fn absorptance(self) -> f64 {
        self.0.a
    }

    /// This layer laid on others: T = T₁T₂/(1 − R₁R₂) and R = R₁ + T₁²R₂/(1 − R₁R₂). These are
    /// Benford's equations, Cairós's eq. 15.
    pub fn over(self, below: impl Into<Stack>) -> Stack {
        let top = self.0;
        let below = below.into();
        if top.t == 0.0 {
            return top;
        }
        // 1 − R₁R₂, as a sum that cannot cancel.
        let down = top.t / (top.t + top.a + top.r * (below.t + below.a));
        let up = down * below.r;
        Stack { r: top.r + up * top.t, t: down * below.t, a: top.a + down * below.a + up * top.a }
    }

    /// Two such layers.
    #[must_use]
    pub fn doubled(self) -> Self {
        Self(self.over(self))
    }

    /// `count` such layers: Cairós's eqs. 16 and 24.
    #[must_use]
    pub fn repeated(self, count: u32) -> Self {
        (0..u32::BITS - count.leading_zeros()).rev().fold(Self::of(0.0, 1.0, 0.0), |pile, bit| {
            if count >> bit & 1 == 1 { Self(self.over(pile.doubled())) } else { pile.doubled() }
        })
    }

    /// Half the thickness: R½ = R/(1 + T) and T½ = √(T·(1 − R½²)). Cairós's eq. 25, and eqs. 3 and
    /// 4 of annex 3, misprint both.
    #[must_use]
    pub fn halved(self) -> Self {
        let Stack { r, t, a } = self.0;
        if t == 0.0 {
            return self;
        }
        let half_r = r / (1.0 + t);
        let not_reflected = (a + 2.0 * t) / (1.0 + t);
        let half_t = (t * not_reflected * (1.0 + half_r)).sqrt();
        Self::of(half_r, half_t, a / (1.0 + half_t / not_reflected))
    }

    /// Dahm's ((1 − R)² − T²)/R = 2K/S, which is the same for any thickness of one material:
    /// Cairós's eq. 17. Eq. 18 has a stray 2. It is 0 if nothing is absorbed, and otherwise
    /// infinite if nothing is reflected.
    pub fn invariant(self) -> f64 {
        if self.0.a == 0.0 { 0.0 } else { 2.0 * self.loss() / self.0.r }
    }

    /// R∞, the reflectance of endless such layers: the root of (1 − R∞)²/R∞ = the invariant.
    pub fn r_infinite(self) -> f64 {
        opaque_reflectance(self.loss(), self.0.r)
    }

    /// K and S of the material, if this layer is d thick. With a = (1 + R² − T²)/2R and
    /// b = √(a² − 1): S = asinh(b·R/T)/(b·d) and K = (a − 1)·S. That is the limit which Cairós
    /// approaches by halving (eq. 26).
    ///
    /// # Errors
    /// [`Error::Opaque`] if T = 0; [`Error::Core`] unless d > 0.
    pub fn coefficients(self, thickness: Length) -> Result<Coefficients, Error> {
        Core::check_positive("the thickness in mm", thickness.as_mm())?;
        if self.0.t == 0.0 {
            return Err(Error::Opaque);
        }
        let Coefficients { k, s } = self.coefficients_with(self.0.t.ln(), thickness.as_mm());
        Coefficients::new(PerLength::per_mm(finite(k)?), PerLength::per_mm(finite(s)?))
    }

    /// `ln_t` stays finite where T itself underflows.
    pub(super) fn coefficients_with(self, ln_t: f64, thickness_mm: f64) -> Coefficients {
        let Stack { r, t, .. } = self.0;
        let loss = self.loss();
        let br = attenuation(loss, r);
        let per_share = match br / t {
            ratio if ratio < 1e-9 => 1.0 / t,
            ratio if ratio < 1e9 => ratio.asinh() / br,
            _ => ((2.0 * br).ln() - ln_t) / br,
        } / thickness_mm;
        Coefficients { k: loss * per_share, s: r * per_share }
    }

    /// The fewest such layers that reflect `share` of R∞. Cairós takes 0.95 (section 5.4.2); times
    /// the particle size, that is an upper estimate of how deep a measurement looks.
    ///
    /// ```
    /// // With no absorption, n layers reflect n·R/(1 + (n − 1)·R).
    /// assert_eq!(spectra_optics::Layer::new(0.3, 0.7)?.count_to_reach(0.95)?, 45);
    /// # Ok::<(), spectra_optics::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Core`] unless 0 < `share` < 1, or if the count overflows.
    pub fn count_to_reach(self, share: f64) -> Result<u32, Error> {
        Core::check_setting("the share", share, 0.0 < share && share < 1.0, "between 0 and 1")?;
        let falls_short = |count| self.repeated(count).0.r < share * self.r_infinite();
        let most_short = (0..u32::BITS).rev().fold(0, |count, bit| {
            if falls_short(count | 1 << bit) { count | 1 << bit } else { count }
        });
        most_short.checked_add(1).ok_or(Core::Overflow.into())
    }

    /// ((1 − R)² − T²)/2, which is to R as K is to S.
    fn loss(self) -> f64 {
        self.0.a * (self.0.a / 2.0 + self.0.t)
    }
}

impl Coefficients {
    /// A layer of thickness d. With γ = √(K·(K + 2S)) and N = (K + S)·sinh γd + γ·cosh γd,
    /// R = S·sinh γd/N and T = γ/N.
    ///
    /// ```
    /// use spectra_optics::{Coefficients, Length, PerLength, Stack};
    ///
    /// let paint = Coefficients::new(PerLength::per_mm(0.0), PerLength::per_mm(10.0))?;
    /// let coat = paint.layer(Length::um(100.0))?;
    /// assert!((coat.reflectance() - 0.5).abs() < 1e-12);
    /// assert!((coat.over(Stack::backing(0.8)?).reflectance() - 5.0 / 6.0).abs() < 1e-12);
    /// # Ok::<(), spectra_optics::Error>(())
    /// ```
    ///
    /// # Errors
    /// [`Error::Core`] unless d ≥ 0.
    pub fn layer(self, thickness: Length) -> Result<Layer, Error> {
        let Self { k, s } = self;
        let d = thickness.as_mm();
        check_not_negative("the thickness in mm", d)?;
        let rate = attenuation(k, s);
        // Divided through by γ·cosh γd, so that neither K = 0 nor an opaque layer is special.
        let reach = if rate * d < 1e-9 { d } else { (rate * d).tanh() / rate };
        let fade = (-rate * d).exp();
        let lost = -(-rate * d).exp_m1();
        let whole = finite(1.0 + (k + s) * reach)?;
        let both = 1.0 + fade * fade;
        Ok(Layer::of(
            s * reach / whole,
            2.0 * fade / both / whole,
            (k * reach + lost * lost / both) / whole,
        ))
    }
}
