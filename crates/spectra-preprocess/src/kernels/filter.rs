use spectra_core::Error;
use spectra_core::simd::{Kernel, Lanes, Vector, dispatch};

use crate::Real;

/// A sliding weighted sum over an odd window, with weights of their own near the two ends.
#[derive(Clone, Copy, Debug)]
pub struct Filter<'a, T> {
    window: usize,
    edges: &'a [T],
    interior: &'a [T],
}

impl<'a, T: Real> Filter<'a, T> {
    /// Borrows weights.
    ///
    /// `edges` holds `window` weights for each of the first `window / 2` points, to apply to the
    /// first window, and then for each of the last. `interior` holds either `window` weights that
    /// all other points share, or every such point's first weight, then every second one, and so on.
    ///
    /// # Errors
    /// [`Error::Setting`] for an even window; [`Error::Length`] for `edges`.
    pub fn new(window: usize, edges: &'a [T], interior: &'a [T]) -> Result<Self, Error> {
        Error::check_setting("the window", window as f64, window % 2 == 1, "odd")?;
        Error::check_length("the edge weights", window.saturating_mul(window - 1), edges.len())?;
        Ok(Self { window, edges, interior })
    }

    /// Filters `input` into `output`.
    ///
    /// # Errors
    /// [`Error::Length`] if the slices and the weights do not fit each other.
    pub fn apply(&self, input: &[T], output: &mut [T]) -> Result<(), Error> {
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
        dispatch(Filtering { filter: *self, input, output });
        Ok(())
    }

    /// The interior points `start..start + L::WIDTH`.
    #[inline(always)]
    fn interior_at<L: Lanes<T>>(&self, lanes: L, input: &[T], start: usize) -> L::Vector {
        let shifted = input[start..start + self.window - 1 + L::WIDTH].windows(L::WIDTH);
        let mut total = lanes.splat(T::zero());
        if self.interior.len() == self.window {
            for (&weight, x) in self.interior.iter().zip(shifted) {
                total = lanes.load(x).mul_add(lanes.splat(weight), total);
            }
        } else {
            for (weights, x) in
                self.interior.chunks_exact(input.len() + 1 - self.window).zip(shifted)
            {
                total = lanes.load(x).mul_add(lanes.load(&weights[start..]), total);
            }
        }
        total
    }

    /// Fills the interior if it is at least a vector long. The last vector overlaps the one before.
    #[inline(always)]
    fn fill<L: Lanes<T>>(&self, lanes: L, input: &[T], interior: &mut [T]) -> bool {
        let Some(last) = interior.len().checked_sub(L::WIDTH) else { return false };
        for block in 0..interior.len().div_ceil(L::WIDTH) {
            let start = last.min(block * L::WIDTH);
            self.interior_at(lanes, input, start).store(&mut interior[start..]);
        }
        true
    }
}

struct Filtering<'a, T> {
    filter: Filter<'a, T>,
    input: &'a [T],
    output: &'a mut [T],
}

impl<T: Real> Kernel<T> for Filtering<'_, T> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes<T>>(self, lanes: L) {
        let Self { filter, input, output } = self;
        let (window, half, len) = (filter.window, filter.window / 2, input.len());
        let (head, rest) = output.split_at_mut(half);
        let (interior, tail) = rest.split_at_mut(len - 2 * half);

        if !filter.fill(lanes.doubled().doubled(), input, interior) {
            filter.fill(lanes.single(), input, interior);
        }

        let one = lanes.single();
        let (head_weights, tail_weights) = filter.edges.split_at(half * window);
        let weights = head_weights.chunks_exact(window).zip(tail_weights.chunks_exact(window));
        let (first, last) = (&input[..window], &input[len - window..]);
        for ((head, tail), (head_weights, tail_weights)) in head.iter_mut().zip(tail).zip(weights) {
            let (mut left, mut right) = (one.splat(T::zero()), one.splat(T::zero()));
            for k in 0..window {
                left = one.splat(first[k]).mul_add(one.splat(head_weights[k]), left);
                right = one.splat(last[k]).mul_add(one.splat(tail_weights[k]), right);
            }
            (*head, *tail) = (left.sum(), right.sum());
        }
    }
}
