//! The FWHM and the area of a line of unit height and width.

use std::f64::consts::{LN_2, PI, TAU};

use num_complex::Complex64;

use super::{Line, Pearson4, Profile, Shape, Voigt};

impl Line {
    pub(crate) fn unit_fwhm(&self) -> f64 {
        match self.shape {
            Shape::Voigt => 2.0 * half_point(Voigt::from(self), 0.5),
            Shape::Pearson4 => {
                let profile = Pearson4::from(self);
                half_point(profile, 0.5) - half_point(profile, -0.5)
            }
            _ => 1.0,
        }
    }

    pub(crate) fn unit_area(&self) -> f64 {
        let gaussian = (PI / LN_2).sqrt() / 2.0;
        let lorentzian = PI / 2.0;
        match self.shape {
            Shape::Gaussian => gaussian,
            Shape::Lorentzian => lorentzian,
            Shape::PseudoVoigt => gaussian + self.form * (lorentzian - gaussian),
            Shape::Voigt => Voigt::from(self).area(),
            Shape::Pearson7 | Shape::Pearson4 => {
                let profile = Pearson4::from(self);
                let Pearson4 { power, skew, stretch, .. } = profile;
                let gammas = ln_gamma_modulus(power - 0.5, 0.0) + ln_gamma_modulus(power, 0.0)
                    - 2.0 * ln_gamma_modulus(power, power * skew);
                (gammas + profile.ln_amplitude()).exp() * PI.sqrt() / stretch
            }
        }
    }
}

impl Pearson4 {
    /// ln(I₀/height)
    pub(super) fn ln_amplitude(self) -> f64 {
        self.power * (self.lean.ln() - 2.0 * self.skew * self.angle)
    }
}

/// Where g = ½ on the side of `u`, by Newton's method on ln g, held to that side.
fn half_point(profile: impl Profile, mut u: f64) -> f64 {
    for _ in 0..100 {
        let (value, [slope, ..]) = profile.at(u);
        let share = ((2.0 * value).ln() * value / (slope * u)).clamp(-1.0, 0.3);
        u -= share * u;
        if share.abs() < 1e-7 {
            break;
        }
    }
    u
}

/// ln|Γ(x + iy)| for x > 0: Stirling's series, after Γ(z) = Γ(z + 1)/z has moved x beyond 10.
fn ln_gamma_modulus(x: f64, y: f64) -> f64 {
    const SERIES: [f64; 6] =
        [1.0 / 12.0, -1.0 / 360.0, 1.0 / 1260.0, -1.0 / 1680.0, 1.0 / 1188.0, -691.0 / 360_360.0];

    let mut z = Complex64::new(x, y);
    let mut divisor = 1.0;
    while z.re < 10.0 {
        divisor *= z.norm_sqr();
        z.re += 1.0;
    }
    let inverse = z.inv();
    let square = inverse * inverse;
    let series = SERIES.iter().rev().fold(Complex64::ZERO, |total, term| total * square + term);
    let leading = (z.re - 0.5) * 0.5 * z.norm_sqr().ln() - y * (y / z.re).atan() - z.re;
    leading + (series * inverse).re + 0.5 * (TAU / divisor).ln()
}
