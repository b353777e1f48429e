//! Each shape at unit height and width, with its derivatives, on vector instructions.

use std::f64::consts::LN_2;

use spectra_core::Real;
use spectra_core::simd::{Lanes, Single, Vector, atan, exp, ln, splat};

use super::Line;

/// g(u), with u = (x − centre)/width and g(0) = 1.
pub(crate) trait Profile: Copy {
    /// How many of the form and the skew it uses.
    const EXTRAS: usize;

    /// The number of passes that it takes.
    const PASSES: usize = 1;

    /// One pass of the work. After the last, `kept` holds g, and up to two by-products that make
    /// the slopes cheap.
    fn pass<T: Real, L: Lanes<T>>(self, lanes: L, pass: usize, u: L::Vector, kept: [&mut [T]; 3]);

    /// ∂g/∂u, ∂g/∂form and ∂g/∂skew, from what the passes kept.
    fn slopes<T: Real, L: Lanes<T>>(
        self,
        lanes: L,
        u: L::Vector,
        kept: [L::Vector; 3],
    ) -> [L::Vector; 3];

    /// g and its slopes at one point.
    fn at(self, u: f64) -> (f64, [f64; 3]) {
        let lanes = Single::<false>;
        let (u, mut kept) = (splat::<f64, _>(lanes, u), [[0.0]; 3]);
        for pass in 0..Self::PASSES {
            self.pass::<f64, _>(lanes, pass, u, kept.each_mut().map(|row| &mut row[..]));
        }
        (
            kept[0][0],
            self.slopes::<f64, _>(lanes, u, kept.map(|row| lanes.load(&row))).map(Vector::sum),
        )
    }
}

/// Evaluates `$body` with `$profile` bound to the [`Profile`] of a [`Line`](super::Line).
macro_rules! with_profile {
    ($line:expr, |$profile:ident| $body:expr) => {
        with_profile!(@each $line, $profile, $body, Gaussian Lorentzian PseudoVoigt Voigt Pearson7 Pearson4)
    };
    (@each $line:expr, $profile:ident, $body:expr, $($name:ident)*) => {
        match $line.shape {$(
            $crate::Shape::$name => {
                let $profile = $crate::shapes::$name::from(&$line);
                $body
            }
        )*}
    };
}
pub(crate) use with_profile;

/// eˣ, held above 10⁻⁶⁵ (10⁻⁹ in `f32`) so that products of far tails never become slow,
/// subnormal numbers.
#[inline(always)]
fn decay<T: Real, L: Lanes<T>>(lanes: L, x: L::Vector) -> L::Vector {
    exp(lanes, x.max(splat(lanes, if size_of::<T>() == 4 { -20.0 } else { -150.0 })))
}

#[inline(always)]
fn gaussian<T: Real, L: Lanes<T>>(lanes: L, u: L::Vector) -> L::Vector {
    decay(lanes, u * u * splat(lanes, -4.0 * LN_2))
}

#[inline(always)]
fn lorentzian<T: Real, L: Lanes<T>>(lanes: L, u: L::Vector) -> L::Vector {
    splat(lanes, 0.25) / u.mul_add(u, splat(lanes, 0.25))
}

#[derive(Clone, Copy)]
pub(crate) struct Gaussian;

impl From<&Line> for Gaussian {
    fn from(_: &Line) -> Self {
        Self
    }
}

impl Profile for Gaussian {
    const EXTRAS: usize = 0;

    #[inline(always)]
    fn pass<T: Real, L: Lanes<T>>(self, lanes: L, _: usize, u: L::Vector, kept: [&mut [T]; 3]) {
        gaussian(lanes, u).store(kept[0]);
    }

    #[inline(always)]
    fn slopes<T: Real, L: Lanes<T>>(
        self,
        lanes: L,
        u: L::Vector,
        kept: [L::Vector; 3],
    ) -> [L::Vector; 3] {
        [kept[0] * u * splat(lanes, -8.0 * LN_2), splat(lanes, 0.0), splat(lanes, 0.0)]
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Lorentzian;

impl From<&Line> for Lorentzian {
    fn from(_: &Line) -> Self {
        Self
    }
}

impl Profile for Lorentzian {
    const EXTRAS: usize = 0;

    #[inline(always)]
    fn pass<T: Real, L: Lanes<T>>(self, lanes: L, _: usize, u: L::Vector, kept: [&mut [T]; 3]) {
        lorentzian(lanes, u).store(kept[0]);
    }

    #[inline(always)]
    fn slopes<T: Real, L: Lanes<T>>(
        self,
        lanes: L,
        u: L::Vector,
        kept: [L::Vector; 3],
    ) -> [L::Vector; 3] {
        [kept[0] * kept[0] * u * splat(lanes, -8.0), splat(lanes, 0.0), splat(lanes, 0.0)]
    }
}

/// The form is the Lorentzian's share.
#[derive(Clone, Copy)]
pub(crate) struct PseudoVoigt(f64);

impl From<&Line> for PseudoVoigt {
    fn from(line: &Line) -> Self {
        Self(line.form)
    }
}

impl Profile for PseudoVoigt {
    const EXTRAS: usize = 1;

    #[inline(always)]
    fn pass<T: Real, L: Lanes<T>>(self, lanes: L, _: usize, u: L::Vector, kept: [&mut [T]; 3]) {
        let short = gaussian(lanes, u);
        let long = lorentzian(lanes, u);
        (long - short).mul_add(splat(lanes, self.0), short).store(kept[0]);
        short.store(kept[1]);
        long.store(kept[2]);
    }

    #[inline(always)]
    fn slopes<T: Real, L: Lanes<T>>(
        self,
        lanes: L,
        u: L::Vector,
        kept: [L::Vector; 3],
    ) -> [L::Vector; 3] {
        let short = Gaussian.slopes(lanes, u, [kept[1]; 3])[0];
        let long = Lorentzian.slopes(lanes, u, [kept[2]; 3])[0];
        [(long - short).mul_add(splat(lanes, self.0), short), kept[2] - kept[1], splat(lanes, 0.0)]
    }
}

pub(crate) type Pearson7 = Pearson<false>;
pub(crate) type Pearson4 = Pearson<true>;

/// g = exp(−M·E), where E = ln((1 + P²)/r²) + 2s·(atan P + atan s) and P = k·r·u − s.
///
/// The form is 1/M and the skew is s = ν/2M. k = 2·√(2^(1/M) − 1) and r = √(1 + s²), so that the
/// skew changes neither the maximum nor the curvature there.
#[derive(Clone, Copy)]
pub(crate) struct Pearson<const SKEWED: bool> {
    pub power: f64,
    pub skew: f64,
    /// k·r
    pub stretch: f64,
    /// r²
    pub lean: f64,
    /// atan s
    pub angle: f64,
    /// ∂(ln k)/∂form
    growth: f64,
}

impl<const SKEWED: bool> From<&Line> for Pearson<SKEWED> {
    fn from(&Line { form, skew, .. }: &Line) -> Self {
        let rise = (form * LN_2).exp_m1();
        let lean = 1.0 + skew * skew;
        let stretch = 2.0 * (rise * lean).sqrt();
        let growth = 0.5 * LN_2 * (1.0 + rise) / rise;
        Self { power: form.recip(), skew, stretch, lean, angle: skew.atan(), growth }
    }
}

impl<const SKEWED: bool> Pearson<SKEWED> {
    /// −M·E, from the two terms of E.
    #[inline(always)]
    fn exponent<T: Real, L: Lanes<T>>(
        self,
        lanes: L,
        logarithm: L::Vector,
        turn: L::Vector,
    ) -> L::Vector {
        let sum =
            if SKEWED { turn.mul_add(splat(lanes, 2.0 * self.skew), logarithm) } else { logarithm };
        sum * splat(lanes, -self.power)
    }
}

impl<const SKEWED: bool> Profile for Pearson<SKEWED> {
    const EXTRAS: usize = 1 + SKEWED as usize;
    const PASSES: usize = 2 + SKEWED as usize;

    #[inline(always)]
    fn pass<T: Real, L: Lanes<T>>(self, lanes: L, pass: usize, u: L::Vector, kept: [&mut [T]; 3]) {
        let [value, logarithm, turn] = kept;
        let p = u.mul_add(splat(lanes, self.stretch), splat(lanes, -self.skew));
        if pass == 0 {
            let square = p.mul_add(p, splat(lanes, 1.0)) * splat(lanes, self.lean.recip());
            ln(lanes, square.min(lanes.splat(T::max_value()))).store(logarithm);
        } else if pass + 1 < Self::PASSES {
            (atan(lanes, p) + splat(lanes, self.angle)).store(turn);
        } else {
            let exponent = self.exponent(lanes, lanes.load(logarithm), lanes.load(turn));
            decay(lanes, exponent).store(value);
        }
    }

    #[inline(always)]
    fn slopes<T: Real, L: Lanes<T>>(
        self,
        lanes: L,
        u: L::Vector,
        kept: [L::Vector; 3],
    ) -> [L::Vector; 3] {
        let [value, logarithm, turn] = kept;
        let offset = u * splat(lanes, self.stretch);
        let p = offset - splat(lanes, self.skew);
        // ∂g/∂E and ∂E/∂P.
        let outer = value * splat(lanes, -self.power);
        let inner = (offset + offset) / p.mul_add(p, splat(lanes, 1.0));
        let by_form = (inner * offset)
            .mul_add(splat(lanes, self.growth), self.exponent(lanes, logarithm, turn));
        let p_by_skew = offset.mul_add(splat(lanes, self.skew / self.lean), splat(lanes, -1.0));
        let by_skew = inner.mul_add(p_by_skew, turn + turn);
        [outer * inner * splat(lanes, self.stretch), outer * by_form, outer * by_skew]
    }
}
