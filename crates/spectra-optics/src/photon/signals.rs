//! The light that a geometry collects.

use spectra_core::Error as Core;

use super::geometry::Transport;
use super::pulse::Pulse;
use super::{Geometry, Medium, steady};
use crate::error::finite;
use crate::{Error, Time};

impl Geometry {
    /// The light that leaves at the time t after a pulse, per ps; 0 for t ≤ 0.
    ///
    /// At a distance it is exp(−µa·v·t − r²/4Dvt)/(2·(4πDv)^1.5·t^2.5)·Σ [h(z₁) − h(z₂)], with
    /// h(z) = z·exp(−z²/4Dvt): Abrahamsson's eq. 1. With P = 2·(d + 2zₑ) and m any integer, the
    /// sources lie at z₁ = d − z₀ + m·P and z₂ = d + 2zₑ + z₀ + m·P for transmission, and at
    /// z₁ = z₀ + m·P and z₂ = −2zₑ − z₀ + m·P for reflectance. A half-space has only m = 0.
    ///
    /// The paper takes 30 sources. Here the sum runs to rounding, and late in the pulse, where its
    /// terms cancel, it is taken over the slab's modes instead.
    ///
    /// # Errors
    /// [`Error::Core`] if t is not finite, or the slab is no thicker than z₀.
    pub fn time_resolved(self, medium: Medium, time: Time) -> Result<f64, Error> {
        Core::check_setting("the time in ps", time.as_ps(), true, "finite")?;
        finite(Pulse::new(&self.checked(medium)?).at(time.as_ps()))
    }

    /// The light that leaves under a steady beam, which is the integral of
    /// [`time_resolved`](Self::time_resolved).
    ///
    /// With κ = √(µa/D), at a distance it is Σ [g(z₁) − g(z₂)]/4π, where
    /// g(z) = z·(1 + κρ)·exp(−κρ)/ρ³ and ρ² = r² + z²: Abrahamsson's eq. 3. The sum runs to 10⁻¹⁰,
    /// since the paper's 30 sources are too few as µa → 0. The whole back face gives
    /// sinh(κ·(z₀ + zₑ))·cosh(κ·zₑ)/sinh(κ·(d + 2zₑ)), and the front the same with d − z₀ for z₀.
    ///
    /// # Errors
    /// [`Error::Core`] if the slab is no thicker than z₀.
    pub fn steady_state(self, medium: Medium) -> Result<f64, Error> {
        finite(steady::signal(&self.checked(medium)?))
    }

    fn checked(self, medium: Medium) -> Result<Transport, Core> {
        let depth = self.thickness * medium.musp;
        let rule = "above 1, for light to diffuse at all";
        Core::check_setting("the thickness times µs′", depth.min(f64::MAX), depth > 1.0, rule)?;
        Ok(self.transport(medium))
    }
}
