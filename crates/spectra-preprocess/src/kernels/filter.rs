use spectra_core::simd::{
    Kernel, Lanes, SLIDING_VECTORS, Vector, dispatch, prefetch, sliding_sums,
};
use spectra_core::{Coefficient, Error};

use crate::Real;

/// A sliding weighted sum over an odd window, with weights of their own near the two ends.
#[derive(Clone, Copy, Debug)]
pub struct Filter<'a, C> {
    window: usize,
    edges: &'a [C],
    interior: &'a [C],
}

impl<'a, T: Real, C: Coefficient<Value = T>> Filter<'a, C> {
    /// Borrows weights. Those of several points are stored as every point's first weight, then
    /// every second one, and so on.
    ///
    /// `edges` holds those of the first `window / 2` points, to apply to the first window, and then
    /// those of the last. `interior` holds either `window` weights that all other points share, or those of each.
    ///
    /// # Errors
    /// [`Error::Setting`] for an even window; [`Error::Length`] for `edges`.
    pub fn new(window: usize, edges: &'a [C], interior: &'a [C]) -> Result<Self, Error> {
        Error::check_setting("the window", window as f64, window % 2 == 1, "odd")?;
        Error::check_length("the edge weights", window.saturating_mul(window - 1), edges.len())?;
        Ok(Self { window, edges, interior })
    }

    /// Filters `input` into `output`.
    ///
    /// # Errors
    /// [`Error::Length`] if the slices and the weights do not fit each other.
    pub fn apply(&self, input: &[T], output: &mut [T]) -> Result<(), Error> {
        self.apply_fetching(input, output, [&[]; 2])
    }

    /// As [`apply`](Self::apply), while `coming` is brought into cache a little at a time.
    #[inline]
    pub(super) fn apply_fetching(
        &self,
        input: &[T],
        output: &mut [T],
        coming: [&[T]; 2],
    ) -> Result<(), Error> {
        Error::check_length("the spectrum", input.len().max(self.window), input.len())?;
        Error::check_length("the output", input.len(), output.len())?;
        if self.interior.len() != self.window {
            let points = input.len() + 1 - self.window;
            Error::check_length(
                "the weights",
                points.saturating_mul(self.window),
                self.interior.len(),
            )?;
        }
        dispatch(Filtering { filter: *self, input, output, coming });
        Ok(())
    }
}

/// A run of output points, with its weights and the input that it reads.
#[derive(Clone, Copy)]
enum Run<'a, T, C> {
    /// The window slides, and the weights are shared.
    Even(&'a [C], &'a [T]),
    /// The window slides, and each point has its own weights.
    Uneven(&'a [C], &'a [T]),
    /// The window stays, and each point has its own weights.
    Edge(&'a [C], &'a [T]),
}

impl<T: Real, C: Coefficient<Value = T>> Run<'_, T, C> {
    /// The points from `start` on, of `len` in all.
    #[inline(always)]
    fn at<L: Lanes<T>>(self, lanes: L, start: usize, len: usize) -> L::Vector {
        let mut total = lanes.splat(T::zero());
        match self {
            Self::Even(weights, input) => {
                for (&weight, x) in weights.iter().zip(input[start..].windows(L::WIDTH)) {
                    total = lanes.load(x).mul_add(lanes.splat(weight.get()), total);
                }
            }
            Self::Uneven(weights, input) => {
                for (k, x) in input[start..=start + input.len() - len + L::WIDTH - 1]
                    .windows(L::WIDTH)
                    .enumerate()
                {
                    total =
                        lanes.load(x).mul_add(C::load(lanes, &weights[k * len + start..]), total);
                }
            }
            Self::Edge(weights, window) => {
                for (k, &x) in window.iter().enumerate() {
                    total =
                        lanes.splat(x).mul_add(C::load(lanes, &weights[k * len + start..]), total);
                }
            }
        }
        total
    }

    /// Fills `output` if it is at least a vector long. The last vector overlaps the one before.
    #[inline(always)]
    fn fill<L: Lanes<T>>(self, lanes: L, output: &mut [T]) -> bool {
        let Some(last) = output.len().checked_sub(L::WIDTH) else { return false };
        for block in 0..output.len().div_ceil(L::WIDTH) {
            let start = last.min(block * L::WIDTH);
            self.at(lanes, start, output.len()).store(&mut output[start..]);
        }
        true
    }

    /// Takes the widest vector that fits. Several totals at once hide the latency of an addition.
    #[inline(always)]
    fn fill_any<L: Lanes<T>>(self, lanes: L, output: &mut [T]) {
        let _ = self.fill(lanes.doubled().doubled().doubled(), output)
            || self.fill(lanes, output)
            || self.fill(lanes.single().doubled().doubled(), output)
            || self.fill(lanes.single(), output);
    }
}

/// As [`Run::Even`] but faster, if `output` is long enough.
#[inline(always)]
fn slide<T: Real, C: Coefficient<Value = T>, L: Lanes<T>>(
    lanes: L,
    weights: &[C],
    input: &[T],
    output: &mut [T],
    coming: [&[T]; 2],
) -> bool {
    let len = SLIDING_VECTORS * L::WIDTH;
    let Some(last) = output.len().checked_sub(len).filter(|_| L::WIDTH > 1) else { return false };
    for block in 0..output.len().div_ceil(len) {
        for values in coming {
            if let Some(soon) = values.get(block * len..(block + 1) * len) {
                prefetch(soon);
            }
        }
        let start = last.min(block * len);
        sliding_sums(lanes, weights, &input[start..], &mut output[start..]);
    }
    true
}

struct Filtering<'a, T, C> {
    filter: Filter<'a, C>,
    input: &'a [T],
    output: &'a mut [T],
    coming: [&'a [T]; 2],
}

impl<T: Real, C: Coefficient<Value = T>> Kernel<T> for Filtering<'_, T, C> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes<T>>(self, lanes: L) {
        let Self { filter: Filter { window, edges, interior: weights }, input, output, coming } =
            self;
        let half = window / 2;
        let len = input.len();
        let (head, rest) = output.split_at_mut(half);
        let (interior, tail) = rest.split_at_mut(len - 2 * half);
        if weights.len() == window {
            if !slide(lanes, weights, input, interior, coming) {
                Run::Even(weights, input).fill_any(lanes, interior);
            }
        } else {
            Run::Uneven(weights, input).fill_any(lanes, interior);
        }
        let (head_weights, tail_weights) = edges.split_at(half * window);
        if L::WIDTH > 1 && (L::WIDTH..=2 * L::WIDTH).contains(&half) {
            // Four sums at once hide the latency of an addition.
            let mut totals = [lanes.splat(T::zero()); 4];
            let second = half - L::WIDTH;
            let weights = head_weights.chunks_exact(half).zip(tail_weights.chunks_exact(half));
            for ((head, tail), (&first, &last)) in
                weights.zip(input.iter().zip(&input[len - window..]))
            {
                totals[0] = lanes.splat(first).mul_add(C::load(lanes, head), totals[0]);
                totals[1] = lanes.splat(first).mul_add(C::load(lanes, &head[second..]), totals[1]);
                totals[2] = lanes.splat(last).mul_add(C::load(lanes, tail), totals[2]);
                totals[3] = lanes.splat(last).mul_add(C::load(lanes, &tail[second..]), totals[3]);
            }
            totals[0].store(head);
            totals[1].store(&mut head[second..]);
            totals[2].store(tail);
            return totals[3].store(&mut tail[second..]);
        }
        for (weights, window, output) in
            [(head_weights, &input[..window], head), (tail_weights, &input[len - window..], tail)]
        {
            Run::Edge(weights, window).fill_any(lanes, output);
        }
    }
}
