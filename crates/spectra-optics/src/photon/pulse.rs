//! The light that leaves after a pulse, and its derivatives, in vector lanes.
//!
//! With s = D·v·t, early light is a sum over mirror sources of z·exp(−z²/4s), and late light is a
//! sum over the slab's modes of c·exp(−k²·s). The two are equal, and each needs few terms where the
//! other would cancel.

use core::f64::consts::PI;

use num_complex::Complex64;
use spectra_core::simd::{Lanes, Single, Vector, exp};

use super::geometry::{Source, Transport};

/// The s/L² at which the modes take over.
const HANDOVER: f64 = 0.05;
/// Terms this many e-folds below the first are lost in rounding.
const NEGLIGIBLE: f64 = 38.0;
/// The first n for which (n + 1)²·π²·HANDOVER is well past NEGLIGIBLE.
const MODES: usize = 9;
/// In ps. No light has left by then, and powers of 1/t stay finite after it.
pub(crate) const EARLIEST: f64 = 1e-30;

/// A mode's c, and its derivatives by ln zₑ and ln z₀.
#[derive(Clone, Copy, Default)]
struct Mode {
    c: f64,
    by_edge: f64,
    by_depth: f64,
}

pub(crate) struct Pulse {
    /// The nearest first.
    sources: [Source; 10],
    count: usize,
    modes: [Mode; MODES],
    /// D·v
    spread: f64,
    /// µa·v
    decay: f64,
    distance: Option<f64>,
    /// (π/L)²
    first_mode: f64,
    /// ∂ln L/∂ln zₑ
    stretch: f64,
    /// The time from which [`late`](Self::late) holds; infinite for a half-space.
    pub handover: f64,
}

/// The flux, and its derivatives by the logarithms of D, z₀ and t.
#[cfg_attr(not(feature = "std"), expect(dead_code, reason = "only fits need derivatives"))]
pub(crate) struct Flux<V> {
    pub value: V,
    pub by_diffusion: V,
    pub by_depth: V,
    pub by_time: V,
}

impl Pulse {
    pub fn new(light: &Transport) -> Self {
        let speed = light.geometry.speed();
        let span = light.span;
        let mut pulse = Self {
            sources: Default::default(),
            count: 2,
            modes: Default::default(),
            spread: light.diffusion * speed,
            decay: light.mua * speed,
            distance: light.geometry.distance,
            first_mode: (PI / span) * (PI / span),
            stretch: 2.0 * light.edge / span,
            handover: HANDOVER * span * span / (light.diffusion * speed),
        };
        pulse.sources[..2].copy_from_slice(&light.sources(0.0));
        if span.is_finite() {
            pulse.add_mirrors(light);
            pulse.add_modes(light);
        }
        pulse
    }

    fn add_mirrors(&mut self, light: &Transport) {
        let nearest = self.sources[0].z;
        let reach = nearest * nearest + 4.0 * NEGLIGIBLE * HANDOVER * light.span * light.span;
        for source in [-1.0, 1.0, -2.0, 2.0].into_iter().flat_map(|m| light.sources(m)) {
            if source.z * source.z < reach {
                self.sources[self.count] = source;
                self.count += 1;
            }
        }
    }

    /// c = ±(2/L)·k·sin(k·(z₀ + zₑ))·cos(k·zₑ), for k = n·π/L.
    fn add_modes(&mut self, light: &Transport) {
        let &Transport { depth, edge, span, .. } = light;
        let stretch = self.stretch;
        let turns = [depth + edge, edge].map(|length| Complex64::cis(PI * length / span));
        let [mut source, mut face] = turns;
        for (n, mode) in (1..).zip(&mut self.modes) {
            let k = n as f64 * PI / span;
            let size = light.mode_sign(n) * 2.0 * k / span;
            let c = size * source.im * face.re;
            let slope = size * k * source.re * face.re;
            let by_edge = slope * (edge - stretch * (depth + edge))
                - size * k * source.im * face.im * edge * (1.0 - stretch)
                - 2.0 * stretch * c;
            *mode = Mode { c, by_edge, by_depth: slope * depth };
            source *= turns[0];
            face *= turns[1];
        }
    }

    /// The flux at one time in ps.
    pub fn at(&self, time: f64) -> f64 {
        fn value<L: Lanes<f64>>(pulse: &Pulse, lanes: L, time: f64) -> f64 {
            let t = lanes.splat(time);
            let flux = if time < pulse.handover {
                pulse.early(lanes, t)
            } else {
                pulse.late(lanes, t, time, pulse.decays(lanes, t))
            };
            flux.value.sum()
        }
        if time < EARLIEST { 0.0 } else { value(self, Single::<false>, time) }
    }

    #[inline(always)]
    pub fn early<L: Lanes<f64>>(&self, lanes: L, t: L::Vector) -> Flux<L::Vector> {
        let zero = lanes.splat(0.0);
        let rate = lanes.splat(1.0) / t;
        let quarter = rate * lanes.splat(0.25 / self.spread);
        // µa·v·t + r²/4s
        let fade =
            t.mul_add(lanes.splat(self.decay), quarter * lanes.splat(self.distance_squared()));
        let [mut sum, mut by_spread, mut by_edge, mut by_depth] = [zero; 4];
        for source in &self.sources[..self.count] {
            let z = lanes.splat(source.z);
            let square = quarter * lanes.splat(source.z * source.z);
            let gauss = dying(lanes, fade + square);
            let slope = (gauss * square).mul_add(lanes.splat(-2.0), gauss);
            sum = gauss.mul_add(z, sum);
            by_spread = (gauss * z).mul_add(square, by_spread);
            by_edge = slope.mul_add(lanes.splat(source.by_edge), by_edge);
            by_depth = slope.mul_add(lanes.splat(source.by_depth), by_depth);
        }
        // 1/(2·t·√(4πs))
        let size = (quarter * lanes.splat(0.25 / PI)).sqrt() * rate;
        self.finish(lanes, t, quarter, (size, -0.5), [sum, by_spread, by_edge, by_depth])
    }

    /// What is left of the first mode at `t`, without absorption and with it.
    #[inline(always)]
    pub fn decays<L: Lanes<f64>>(&self, lanes: L, t: L::Vector) -> [L::Vector; 2] {
        let x = t * lanes.splat(self.first_mode * self.spread);
        [dying(lanes, x), dying(lanes, t.mul_add(lanes.splat(self.decay), x))]
    }

    /// `earliest` is the least of `t`, which needs the most modes. The last argument is
    /// [`decays`](Self::decays).
    #[inline(always)]
    pub fn late<L: Lanes<f64>>(
        &self,
        lanes: L,
        t: L::Vector,
        earliest: f64,
        [q, mut left]: [L::Vector; 2],
    ) -> Flux<L::Vector> {
        let mut quarter = lanes.splat(0.0);
        if self.distance.is_some() {
            quarter = lanes.splat(0.25 / self.spread) / t;
            left = times(lanes, left, dying(lanes, quarter * lanes.splat(self.distance_squared())));
        }
        let x = t * lanes.splat(self.first_mode * self.spread);
        let least_x = earliest * self.first_mode * self.spread;
        // exp(−n²x) by products, as (n + 1)² − n² = 2n + 1.
        let square = q * q;
        let mut ratio = q;
        let mut term = lanes.splat(1.0);
        let [mut sum, mut squares, mut by_edge, mut by_depth] = [lanes.splat(0.0); 4];
        for (index, mode) in self.modes.iter().enumerate() {
            let n = (index + 1) as f64;
            if (n * n - 1.0) * least_x > NEGLIGIBLE {
                break;
            }
            sum = term.mul_add(lanes.splat(mode.c), sum);
            squares = term.mul_add(lanes.splat(mode.c * n * n), squares);
            by_edge = term.mul_add(lanes.splat(mode.by_edge), by_edge);
            by_depth = term.mul_add(lanes.splat(mode.by_depth), by_depth);
            ratio = ratio * square;
            term = term * ratio;
        }
        let by_spread = -x * squares;
        let by_edge = by_spread.mul_add(lanes.splat(-2.0 * self.stretch), by_edge);
        // D·v = s/t
        let size = left * lanes.splat(self.spread);
        self.finish(lanes, t, quarter, (size, 1.0), [sum, by_spread, by_edge, by_depth])
    }

    #[inline(always)]
    fn distance_squared(&self) -> f64 {
        self.distance.map_or(0.0, |r| r * r)
    }

    /// Multiplies the sums by `size`, which goes as s to the `power` over t, and at a distance by
    /// 1/4πs as well.
    #[inline(always)]
    fn finish<L: Lanes<f64>>(
        &self,
        lanes: L,
        t: L::Vector,
        quarter: L::Vector,
        (size, power): (L::Vector, f64),
        [sum, by_spread, by_edge, by_depth]: [L::Vector; 4],
    ) -> Flux<L::Vector> {
        let (size, power) = match self.distance {
            Some(_) => (size * quarter * lanes.splat(1.0 / PI), power - 1.0),
            None => (size, power),
        };
        let value = size * sum;
        let growth = quarter.mul_add(lanes.splat(self.distance_squared()), lanes.splat(power));
        let by_spread = value.mul_add(growth, size * by_spread);
        Flux {
            value,
            by_diffusion: size.mul_add(by_edge, by_spread),
            by_depth: size * by_depth,
            by_time: by_spread - value * t.mul_add(lanes.splat(self.decay), lanes.splat(1.0)),
        }
    }
}

/// exp(−x), and exactly 0 where products of it would be slow subnormal numbers.
#[inline(always)]
fn dying<L: Lanes<f64>>(lanes: L, x: L::Vector) -> L::Vector {
    lanes.splat(600.0).if_less(x, lanes.splat(0.0), exp(lanes, -x))
}

/// The product of two results of [`dying`], which is 0 where that would be.
#[inline(always)]
pub(crate) fn times<L: Lanes<f64>>(lanes: L, a: L::Vector, b: L::Vector) -> L::Vector {
    (a * b).if_less(lanes.splat(1e-260), lanes.splat(0.0), a * b)
}
