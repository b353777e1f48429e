//! Iteratively reweighted Whittaker fits, for one spectrum or a vector of them.

use spectra_core::Error;
use spectra_core::simd::{Kernel, Lanes, MAX_F64_LANES, Vector, dispatch};

use super::Weighting;
use super::whittaker::{SLOTS, Slot, solve};
use crate::{Real, Remarks, SpectrumError};

const MOST_LANES: usize = 2 * MAX_F64_LANES;

/// The Whittaker smoother, AsLS, arPLS and airPLS. It computes in `f64` whatever the spectra are,
/// as the system is too ill-conditioned for `f32`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Penalised {
    lambda: f64,
    weighting: Weighting,
    iterations: usize,
    tolerance: f64,
}

impl Penalised {
    /// Reweights at most `iterations` times, and stops once the change is under `tolerance`.
    ///
    /// # Errors
    /// [`Error::Setting`] for a value outside its range.
    pub fn new(
        lambda: f64,
        weighting: Weighting,
        iterations: usize,
        tolerance: f64,
    ) -> Result<Self, Error> {
        Error::check_setting(
            "lambda",
            lambda,
            lambda > 0.0 && lambda <= 1e12,
            "above 0, and at most 1e12",
        )?;
        Error::check_setting(
            "iterations",
            iterations as f64,
            iterations <= 10_000,
            "at most 10000",
        )?;
        Error::check_positive("tolerance", tolerance)?;
        if let Weighting::Asymmetric(p) = weighting {
            Error::check_setting("p", p, p > 0.0 && p < 1.0, "between 0 and 1")?;
        }
        Ok(Self { lambda, weighting, iterations, tolerance })
    }

    /// The length of the scratch for a spectrum of `len` points.
    pub const fn scratch_len(len: usize) -> usize {
        len.saturating_mul(SLOTS)
    }

    /// Writes the spectrum minus the fitted curve to `output`.
    ///
    /// # Errors
    /// [`SpectrumError::Core`] for fewer than 3 points, or a wrong length.
    pub fn subtract<T: Real>(
        &self,
        input: &[T],
        output: &mut [T],
        scratch: &mut [f64],
    ) -> Result<Remarks, SpectrumError> {
        let len = input.len();
        let needed = Self::scratch_len(input.len());
        Error::check_setting("the number of points", len as f64, len >= 3, "at least 3")?;
        Error::check_length("the output", len, output.len())?;
        Error::check_length("the scratch", needed, scratch.len().min(needed))?;
        let mut statuses = [Ok(Remarks::default())];
        self.subtract_rows(input, output, &mut statuses, scratch);
        statuses[0]
    }

    /// As [`scratch_len`](Self::scratch_len), for several spectra at once.
    #[cfg(feature = "alloc")]
    pub(crate) const fn batch_scratch_len(len: usize) -> usize {
        (Self::scratch_len(len) + 1) * MOST_LANES
    }

    /// Works on the spectrum of each status that is not an error. Each result is that of a lone spectrum, to the bit.
    pub(crate) fn subtract_rows<T: Real>(
        &self,
        input: &[T],
        output: &mut [T],
        statuses: &mut [Result<Remarks, SpectrumError>],
        scratch: &mut [f64],
    ) {
        let len = input.len() / statuses.len();
        dispatch(Fitting { settings: *self, len, input, output, statuses, scratch });
    }

    /// `below` is the number of negative residuals and their sum, and `change` that of the weights.
    fn converged(&self, job: &Job, (count, sum): (f64, f64), change: f64) -> bool {
        // A spectrum that the curve follows exactly has only rounding error to weigh.
        let exact = -sum <= (1e-15 * self.lambda).clamp(1e-15, 1e-8) * job.spread;
        let settled = change < self.tolerance * self.tolerance;
        match self.weighting {
            Weighting::Uniform => true,
            Weighting::Asymmetric(_) => exact || settled,
            Weighting::Logistic => exact || count < 2.0 || settled,
            Weighting::Exponential => exact || count < 2.0 || -sum < self.tolerance * job.magnitude,
        }
    }
}

/// The spectrum in one lane.
#[derive(Clone, Copy)]
struct Job {
    row: usize,
    fits: usize,
    /// Σ|y|
    magnitude: f64,
    /// Σ|y − y₀|
    spread: f64,
}

struct Fitting<'a, T> {
    settings: Penalised,
    len: usize,
    input: &'a [T],
    output: &'a mut [T],
    statuses: &'a mut [Result<Remarks, SpectrumError>],
    scratch: &'a mut [f64],
}

impl<T: Real> Kernel<f64> for Fitting<'_, T> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes<f64>>(mut self, lanes: L) {
        if self.statuses.len() == 1 {
            return self.fit_batch(lanes.single());
        }
        // Vectors that straddle two cache lines load at half the speed.
        let misaligned = self.scratch.as_ptr().align_offset(64).min(MAX_F64_LANES);
        self.scratch = &mut self.scratch[misaligned..];
        self.fit_batch(lanes.doubled());
    }
}

impl<T: Real> Fitting<'_, T> {
    /// A lane takes the next spectrum as soon as its own has converged.
    #[inline(always)]
    fn fit_batch<L: Lanes<f64>>(self, lanes: L) {
        let Self { settings, len, input, output, statuses, scratch } = self;
        let cells = &mut scratch[..len * SLOTS * L::WIDTH];
        cells.fill(1.0);
        let mut jobs = [None::<Job>; MOST_LANES];
        let mut next = 0;
        loop {
            let mut fits = [0.0; MOST_LANES];
            for (lane, job) in jobs.iter_mut().enumerate().take(L::WIDTH) {
                while job.is_none() && next < statuses.len() {
                    *job = statuses[next]
                        .is_ok()
                        .then(|| enter(next, &input[next * len..][..len], cells, lane, L::WIDTH));
                    next += 1;
                }
                if let Some(job) = job {
                    job.fits += 1;
                    fits[lane] = job.fits as f64;
                }
            }
            if jobs.iter().all(Option::is_none) {
                return;
            }

            let below = solve(lanes, settings.lambda, cells);
            let [mut count, mut sum, mut change] = [[0.0; MOST_LANES]; 3];
            settings.weighting.update(lanes, cells, &below, lanes.load(&fits)).store(&mut change);
            below.count.store(&mut count);
            below.sum.store(&mut sum);

            for (lane, slot) in jobs.iter_mut().enumerate() {
                let Some(job) = *slot else { continue };
                let converged = settings.converged(&job, (count[lane], sum[lane]), change[lane]);
                if converged || job.fits > settings.iterations {
                    for (value, cell) in output[job.row * len..][..len]
                        .iter_mut()
                        .zip(cells.chunks_exact(SLOTS * L::WIDTH))
                    {
                        *value = T::of(cell[Slot::Residual as usize * L::WIDTH + lane]);
                    }
                    if let Ok(remarks) = &mut statuses[job.row] {
                        remarks.unconverged |= !converged;
                    }
                    *slot = None;
                }
            }
        }
    }
}

/// Puts a spectrum in a lane. Its first value is subtracted, which changes no residual, and keeps
/// a large offset from costing digits.
fn enter<T: Real>(row: usize, spectrum: &[T], cells: &mut [f64], lane: usize, width: usize) -> Job {
    let mut job = Job { row, fits: 0, magnitude: 0.0, spread: 0.0 };
    for (value, cell) in spectrum.iter().zip(cells.chunks_exact_mut(SLOTS * width)) {
        let shifted = value.widen() - spectrum[0].widen();
        cell[Slot::Value as usize * width + lane] = shifted;
        cell[Slot::Weight as usize * width + lane] = 1.0;
        job.magnitude += value.widen().abs();
        job.spread += shifted.abs();
    }
    job
}
