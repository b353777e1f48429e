//! Making a [`Line`] from textbook parameters, and reading them back.

use spectra_core::Error as Core;

use super::profiles::Pearson4;
use super::{Line, Profile, SLOTS, Shape, voigt, with_profile};
use crate::Error;

impl Line {
    /// height·exp(−4·ln 2·u²), with u = (x − centre)/fwhm. Eq. 5 of Keles et al. lacks the square.
    pub fn gaussian(height: f64, centre: f64, fwhm: f64) -> Result<Self, Error> {
        Self::from_slots(Shape::Gaussian, &[height, centre, fwhm, 0.0, 0.0]).checked()
    }

    /// height/(1 + 4u²), with u = (x − centre)/fwhm.
    pub fn lorentzian(height: f64, centre: f64, fwhm: f64) -> Result<Self, Error> {
        Self::from_slots(Shape::Lorentzian, &[height, centre, fwhm, 0.0, 0.0]).checked()
    }

    /// mixing·Lorentzian + (1 − mixing)·Gaussian, both of this height and FWHM; 0 ≤ mixing ≤ 1.
    pub fn pseudo_voigt(height: f64, centre: f64, fwhm: f64, mixing: f64) -> Result<Self, Error> {
        Core::check_setting("the mixing", mixing, (0.0..=1.0).contains(&mixing), "from 0 to 1")?;
        Self::from_slots(Shape::PseudoVoigt, &[height, centre, fwhm, mixing, 0.0]).checked()
    }

    /// The convolution of a Gaussian and a Lorentzian, from the Faddeeva function, scaled to this
    /// height. One of the two FWHMs may be 0.
    pub fn voigt(
        height: f64,
        centre: f64,
        gaussian_fwhm: f64,
        lorentzian_fwhm: f64,
    ) -> Result<Self, Error> {
        for fwhm in [gaussian_fwhm, lorentzian_fwhm] {
            Core::check_setting("a FWHM", fwhm, fwhm >= 0.0, "0 or above")?;
        }
        let width = voigt::width(gaussian_fwhm, lorentzian_fwhm);
        let form = (lorentzian_fwhm / width).min(1.0);
        Self::from_slots(Shape::Voigt, &[height, centre, width, form, 0.0]).checked()
    }

    /// height·(1 + P²)^−m, with P = 2·√(2^(1/m) − 1)·(x − centre)/fwhm and m > ½.
    /// It is a Lorentzian at m = 1, and nears a Gaussian as m grows.
    pub fn pearson7(height: f64, centre: f64, fwhm: f64, m: f64) -> Result<Self, Error> {
        Ok(Self { shape: Shape::Pearson7, ..Self::pearson4(height, centre, fwhm, m, 0.0)? })
    }

    /// i0·(1 + P²)^−m·exp(−nu·atan P), with P = 2·√(2^(1/m) − 1)·(x − k0)/w and m > ½, as in
    /// Keles et al., Analyst 139 (2014) 2355. Unless nu = 0, `i0`, `k0` and `w` are not the height,
    /// centre and FWHM. A positive `nu` gives the longer tail on the low side.
    pub fn pearson4(i0: f64, k0: f64, w: f64, m: f64, nu: f64) -> Result<Self, Error> {
        Core::check_setting("the exponent M", m, m > 0.5, "above 0.5, for a finite area")?;
        Core::check_setting("the asymmetry", nu, true, "finite")?;
        let slots = [i0, k0, w, m.recip(), nu / (2.0 * m)];
        let mut line = Self::from_slots(Shape::Pearson4, &slots).checked()?;
        let profile = Pearson4::from(&line);
        line.height /= profile.ln_amplitude().exp();
        line.width *= profile.lean.sqrt();
        line.centre -= line.skew * line.width / profile.stretch;
        line.checked()
    }

    /// The family that it belongs to.
    pub fn shape(&self) -> Shape {
        self.shape
    }

    /// The value at `x`.
    pub fn at(&self, x: f64) -> f64 {
        self.height * with_profile!(*self, |profile| profile.at((x - self.centre) / self.width).0)
    }

    /// The position of the maximum.
    pub fn centre(&self) -> f64 {
        self.centre
    }

    /// The value at the maximum.
    pub fn height(&self) -> f64 {
        self.height
    }

    /// The full width at half the maximum.
    pub fn fwhm(&self) -> f64 {
        self.width * self.unit_fwhm()
    }

    /// The integral over all x, tails beyond the measured range included. For the Pearson shapes
    /// it is i0·a·√π·Γ(m − ½)·Γ(m)/|Γ(m + i·nu/2)|², with a = w/(2·√(2^(1/m) − 1)).
    pub fn area(&self) -> f64 {
        self.height * self.width * self.unit_area()
    }

    /// The arguments of the constructor that makes this line, with their names.
    pub fn parameters(&self) -> Vec<(&'static str, f64)> {
        let Self { height, centre, width, form, skew, .. } = *self;
        let rest: &[_] = match self.shape {
            Shape::Gaussian | Shape::Lorentzian => &[("fwhm", width)],
            Shape::PseudoVoigt => &[("fwhm", width), ("mixing", form)],
            Shape::Voigt => &[
                ("gaussian_fwhm", width * voigt::gaussian_square(form).sqrt()),
                ("lorentzian_fwhm", width * form),
            ],
            Shape::Pearson7 => &[("fwhm", width), ("m", form.recip())],
            Shape::Pearson4 => {
                let profile = Pearson4::from(self);
                return vec![
                    ("i0", height * profile.ln_amplitude().exp()),
                    ("k0", centre + skew * width / profile.stretch),
                    ("w", width / profile.lean.sqrt()),
                    ("m", profile.power),
                    ("nu", 2.0 * skew * profile.power),
                ];
            }
        };
        [&[("height", height), ("centre", centre)], rest].concat()
    }

    pub(crate) fn from_slots(shape: Shape, slots: &[f64]) -> Self {
        let [height, centre, width, form, skew] = std::array::from_fn(|slot| slots[slot]);
        Self { shape, height, centre, width, form, skew }
    }

    pub(crate) fn slots(&self) -> [f64; SLOTS] {
        [self.height, self.centre, self.width, self.form, self.skew]
    }

    fn checked(self) -> Result<Self, Error> {
        Core::check_setting("the height", self.height, true, "finite")?;
        Core::check_setting("the centre", self.centre, true, "finite")?;
        Core::check_positive("the width", self.width)?;
        Ok(self)
    }
}
