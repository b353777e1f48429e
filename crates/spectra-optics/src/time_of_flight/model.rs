//! The pulse convolved with the instrument response, as the solver sees it.

use alloc::vec::Vec;

use spectra_core::simd::{
    Kernel, Lanes, MAX_F64_LANES, SLIDING_VECTORS, Vector, dispatch, sliding_sums,
};
use spectra_core::vector;
use spectra_fit::{Jacobian, Model};

use super::Settings;
use super::channels::highest;
use crate::photon::Transport;
use crate::photon::pulse::{EARLIEST, Pulse, times};
use crate::{Diffusion, Medium};

// The solver's parameters. The amplitude is the model's mean over the fitted channels: unlike a
// plain factor, that hardly moves with µa and µs′, which saves many steps.
pub(super) const ABSORPTION: usize = 0;
pub(super) const SCATTERING: usize = 1;
pub(super) const DELAY: usize = 2;
pub(super) const AMPLITUDE: usize = 3;
pub(super) const BACKGROUND: usize = 4;

/// Kernels run past the end of their data by up to this many values.
const PADDING: usize = SLIDING_VECTORS * MAX_F64_LANES;

#[derive(Clone, Debug, Default)]
pub(super) struct Buffers {
    /// The pulse at each lag, and its derivatives by µa, µs′ and the delay.
    lags: [Vec<f64>; 4],
    /// The convolved pulse, with a mean of 1.
    shape: Vec<f64>,
    slope: Vec<f64>,
}

pub(super) struct Convolved<'a> {
    settings: &'a Settings,
    response: &'a [f64],
    /// The time from the response's earliest channel to the first fitted channel.
    lead: f64,
    width: f64,
    buffers: &'a mut Buffers,
    /// The µa, µs′ and delay that the buffers hold, and how far they reach.
    sampled: [f64; 3],
    reach: Reach,
}

#[derive(Clone, Copy, Default)]
struct Reach {
    channels: usize,
    /// The response's channels that come early enough to matter.
    taps: usize,
    /// The lags before the pulse begins.
    dark: usize,
    /// 1 over the mean of the convolved pulse.
    scale: f64,
}

impl<'a> Convolved<'a> {
    pub fn new(
        settings: &'a Settings,
        response: &'a [f64],
        (lead, width): (f64, f64),
        buffers: &'a mut Buffers,
    ) -> Self {
        Self {
            settings,
            response,
            lead,
            width,
            buffers,
            sampled: [f64::NAN; 3],
            reach: Reach::default(),
        }
    }

    /// The share of the pulse in its fullest channel, at the last evaluation.
    pub fn fullest_share(&self) -> f64 {
        let pulse = &self.buffers.lags[0][..self.reach.channels + self.reach.taps - 1];
        highest(pulse).1 / vector::sum(pulse)
    }

    /// Convolves one of the series of lags, and gives the mean of the result.
    fn convolve(response: &[f64], reach: Reach, lags: &[f64], out: &mut Vec<f64>) -> f64 {
        out.resize(reach.channels + PADDING, 0.0);
        let taps = &response[response.len() - reach.taps..];
        dispatch(Convolution { taps, lags, reach, out });
        vector::mean(&out[..reach.channels])
    }

    /// Fills the buffers for these parameters.
    fn sample(&mut self, p: &[f64], channels: usize) {
        let width = self.width;
        let lead = self.lead - p[DELAY];
        let lit = (lead / width + channels as f64).ceil();
        let taps = (lit as usize).clamp(1, self.response.len());
        let first = lead - (taps - 1) as f64 * width;
        let len = channels + taps - 1;

        let medium = Medium { mua: p[ABSORPTION], musp: p[SCATTERING] };
        let light = self.settings.geometry.transport(medium);
        let pulse = Pulse::new(&light);
        let before = |time: f64| (((time - first) / width).ceil() as usize).min(len);
        let dark = before(1e-9 * width);
        let late = before(pulse.handover).max(dark);
        let Buffers { lags, shape, .. } = &mut *self.buffers;
        for series in lags.iter_mut() {
            series.resize(len + PADDING, 0.0);
            series[..dark].fill(0.0);
        }
        let ends = [dark, late, len];
        let fits_delay = self.settings.fits_delay;
        dispatch(Sampling { pulse: &pulse, light, first, width, ends, fits_delay, lags });

        self.reach = Reach { channels, taps, dark, scale: 0.0 };
        self.reach.scale = Self::convolve(self.response, self.reach, &lags[0], shape).recip();
        vector::scale(&mut shape[..channels], self.reach.scale);
    }
}

impl Model for Convolved<'_> {
    fn values(&mut self, p: &[f64], values: &mut [f64]) {
        if self.sampled != p[..=DELAY] {
            self.sampled.copy_from_slice(&p[..=DELAY]);
            self.sample(p, values.len());
        }
        values.fill(p[BACKGROUND]);
        vector::add_scaled(values, p[AMPLITUDE], &self.buffers.shape[..values.len()]);
    }

    fn derivatives(&mut self, p: &[f64], jacobian: &mut Jacobian<'_>) -> bool {
        let Buffers { lags, shape, slope } = &mut *self.buffers;
        let reach = self.reach;
        let shape = &shape[..reach.channels];
        let last = if self.settings.fits_delay { DELAY } else { SCATTERING };
        for parameter in ABSORPTION..=last {
            let mean = Self::convolve(self.response, reach, &lags[1 + parameter], slope);
            let column = jacobian.column(parameter);
            column.copy_from_slice(&slope[..reach.channels]);
            vector::add_scaled(column, -mean, shape);
            vector::scale(column, p[AMPLITUDE] * reach.scale);
        }
        jacobian.column(AMPLITUDE).copy_from_slice(shape);
        jacobian.column(BACKGROUND).fill(1.0);
        true
    }
}

/// Writes the pulse and its derivatives at the times `first` + i·`width`.
struct Sampling<'a> {
    pulse: &'a Pulse,
    light: Transport,
    first: f64,
    width: f64,
    /// Where the dark, the early and the late lags end.
    ends: [usize; 3],
    fits_delay: bool,
    lags: &'a mut [Vec<f64>; 4],
}

impl Sampling<'_> {
    #[inline(always)]
    fn fill<L: Lanes<f64>, const LATE: bool>(&mut self, lanes: L, from: usize, to: usize) {
        const COUNTING: [f64; PADDING] = {
            let mut counting = [0.0; PADDING];
            let mut i = 0;
            while i < PADDING {
                counting[i] = i as f64;
                i += 1;
            }
            counting
        };
        let Transport { geometry, diffusion, depth, .. } = self.light;
        // ∂ln D by µs′ and by µa. z₀ = 1/µs′, so ∂ln z₀/∂µs′ = −z₀.
        let by_scattering = -3.0 * diffusion;
        let by_absorption =
            if geometry.diffusion == Diffusion::WithAbsorption { by_scattering } else { 0.0 };
        let [by_scattering, by_absorption] =
            [lanes.splat(by_scattering), lanes.splat(by_absorption)];
        let speed = lanes.splat(geometry.speed());
        let depth = lanes.splat(depth);
        let [values, absorption, scattering, delay] = &mut *self.lags;
        let width = lanes.splat(self.width);
        let first = lanes.splat(self.first);
        let mut index = lanes.load(&COUNTING) + lanes.splat(from as f64);
        // Times are evenly spaced, so each vector of decays is a fixed share of the one before.
        let stride = lanes.splat(L::WIDTH as f64);
        let shares = self.pulse.decays(lanes, stride * width);
        let mut decays = self.pulse.decays(lanes, index.mul_add(width, first));
        for at in (from..to).step_by(L::WIDTH) {
            let t = index.mul_add(width, first).max(lanes.splat(EARLIEST));
            let flux = if LATE {
                self.pulse.late(lanes, t, self.first + self.width * at as f64, decays)
            } else {
                self.pulse.early(lanes, t)
            };
            index = index + stride;
            decays = [times(lanes, decays[0], shares[0]), times(lanes, decays[1], shares[1])];
            flux.value.store(&mut values[at..]);
            (flux.by_diffusion * by_absorption - flux.value * speed * t)
                .store(&mut absorption[at..]);
            (flux.by_diffusion * by_scattering - flux.by_depth * depth)
                .store(&mut scattering[at..]);
            if self.fits_delay {
                (-flux.by_time / t).store(&mut delay[at..]);
            }
        }
    }
}

impl Kernel<f64> for Sampling<'_> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes<f64>>(mut self, lanes: L) {
        // The early lags may overrun, so they go first.
        let [dark, late, len] = self.ends;
        self.fill::<_, false>(lanes.doubled(), dark, late);
        self.fill::<_, true>(lanes.doubled(), late, len);
    }
}

/// outᵢ = Σₖ tapsₖ·lagsᵢ₊ₖ
struct Convolution<'a> {
    taps: &'a [f64],
    lags: &'a [f64],
    reach: Reach,
    out: &'a mut [f64],
}

impl Kernel<f64> for Convolution<'_> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes<f64>>(self, lanes: L) {
        let block = SLIDING_VECTORS * L::WIDTH;
        for at in (0..self.reach.channels).step_by(block) {
            let skipped = self.reach.dark.saturating_sub(at + block - 1).min(self.taps.len());
            let taps = &self.taps[skipped..];
            let lags = &self.lags[at + skipped..];
            sliding_sums(lanes, taps, lags, &mut self.out[at..]);
        }
    }
}
