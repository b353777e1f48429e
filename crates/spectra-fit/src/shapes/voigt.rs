//! The true Voigt profile.

use std::f64::consts::{FRAC_PI_2, LN_2, PI};

use errorfunctions::ComplexErrorFunctions;
use num_complex::Complex64;
use spectra_core::Real;
use spectra_core::simd::{Lanes, Vector};

use super::{Line, Profile};

/// With this, `width` is the FWHM to 0.03 % (Olivero and Longbothum's approximation).
const BLEND: f64 = 0.5346;

/// The form is the Lorentzian's FWHM over the width. This gives the square of the Gaussian's.
pub(super) fn gaussian_square(form: f64) -> f64 {
    (1.0 - form) * (1.0 + (1.0 - 2.0 * BLEND) * form)
}

/// The width that goes with two FWHMs.
pub(super) fn width(gaussian: f64, lorentzian: f64) -> f64 {
    BLEND * lorentzian + gaussian.hypot((1.0 - BLEND) * lorentzian)
}

/// g = Re F(γ − iu) / F(γ), where F(ζ) = ∫ exp(−ζt − σ²t²/2) dt over t > 0.
#[derive(Clone, Copy)]
pub(crate) struct Voigt {
    /// γ, the Lorentzian's half width.
    half_width: f64,
    /// σ², and its derivative by the form.
    variance: (f64, f64),
    /// F(γ), and its derivative by the form.
    top: (f64, f64),
}

impl From<&Line> for Voigt {
    fn from(&Line { form, .. }: &Line) -> Self {
        let slope = 2.0 * ((2.0 * BLEND - 1.0) * form - BLEND);
        let variance = (gaussian_square(form) / (8.0 * LN_2), slope / (8.0 * LN_2));
        let mut voigt = Self { half_width: form / 2.0, variance, top: (1.0, 0.0) };
        let [top, _, by_form] = voigt.point(0.0);
        voigt.top = (top, by_form);
        voigt
    }
}

impl Voigt {
    pub(super) fn area(self) -> f64 {
        PI / self.top.0
    }

    /// F, F′ and F″, which obey σ²·F′ = ζ·F − 1 and σ²·F″ = F + ζ·F′.
    fn transform(self, zeta: Complex64) -> [Complex64; 3] {
        // (2k + 2)!/(2ᵏ·k!), the asymptotic series of ζ³·F″ in powers of −σ²/ζ².
        const SERIES: [f64; 8] =
            [2.0, 12.0, 90.0, 840.0, 9450.0, 124_740.0, 1_891_890.0, 32_432_400.0];

        let variance = self.variance.0;
        if zeta.norm_sqr() < 400.0 * variance {
            let scale = (2.0 * variance).sqrt().recip();
            let value = (Complex64::I * zeta * scale).w() * (FRAC_PI_2 / variance).sqrt();
            let first = (zeta * value - 1.0) / variance;
            return [value, first, (value + zeta * first) / variance];
        }
        // Far out, and for a pure Lorentzian, those differences cancel: go down from F″ instead.
        let inverse = zeta.inv();
        let square = inverse * inverse;
        let ratio = square * -variance;
        let series = SERIES.iter().rev().fold(Complex64::ZERO, |total, term| total * ratio + term);
        let second = series * square * inverse;
        let value = (second * inverse * variance.powi(2) + 1.0) / (zeta + inverse * variance);
        [value, (second * variance - value) * inverse, second]
    }

    /// g, ∂g/∂u and ∂g/∂form.
    fn point(self, u: f64) -> [f64; 3] {
        let [value, first, second] = self.transform(Complex64::new(self.half_width, -u));
        let by_form = (first.re - second.re * self.variance.1) / 2.0;
        let g = value.re / self.top.0;
        [g, first.im / self.top.0, (by_form - g * self.top.1) / self.top.0]
    }
}

impl Profile for Voigt {
    const EXTRAS: usize = 1;

    #[inline(always)]
    fn pass<T: Real, L: Lanes<T>>(self, _: L, _: usize, u: L::Vector, kept: [&mut [T]; 3]) {
        let [g, by_u, by_form] = kept;
        u.store(g);
        for lane in 0..L::WIDTH {
            [g[lane], by_u[lane], by_form[lane]] = self.point(g[lane].widen()).map(T::of);
        }
    }

    #[inline(always)]
    fn slopes<T: Real, L: Lanes<T>>(
        self,
        lanes: L,
        _: L::Vector,
        kept: [L::Vector; 3],
    ) -> [L::Vector; 3] {
        [kept[1], kept[2], lanes.splat(T::zero())]
    }
}
