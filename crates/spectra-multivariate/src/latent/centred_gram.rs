//! Σ z and Σ z·zᵀ for z = x − centre: the hot loop of PCA.
//!
//! For a general matrix product, the spectra would be fetched, centred and repacked in turn. Here
//! centring packs them, and the next rows arrive while these are multiplied.

use spectra_core::simd::{Kernel, Lanes, MAX_F64_LANES, Vector, dispatch, prefetch};

use crate::block::add_weighted;
use crate::{CoreError, Matrix, MatrixView, Real, Task};

/// Rows that are packed at a time. A panel of them stays in the nearest cache.
const DEPTH: usize = 128;
/// A tile of 4 × 3 totals, with its inputs, just fits 16 registers.
const HEIGHT: usize = 4;
const VECTORS: usize = 3;

/// The sums, and the upper triangle of the products, of at least one channel. `task` counts rows.
pub(super) fn centred_gram<T: Real>(
    spectra: MatrixView<'_, T>,
    centre: &[f64],
    task: &Task,
) -> Result<(Vec<f64>, Matrix), CoreError> {
    Task::checkpoint()?;
    dispatch(CentredGram { spectra, centre, task })
}

struct CentredGram<'a, T> {
    spectra: MatrixView<'a, T>,
    centre: &'a [f64],
    task: &'a Task,
}

impl<T: Real> Kernel<f64> for CentredGram<'_, T> {
    type Output = Result<(Vec<f64>, Matrix), CoreError>;

    #[inline(always)]
    fn run<L: Lanes<f64>>(self, lanes: L) -> Self::Output {
        let channels = self.centre.len();
        let width = Panels::<L>::WIDTH;
        let padded = channels.next_multiple_of(width);
        let mut sums = vec![0.0; channels];
        let mut lower = Matrix::zeros(padded, padded);
        // Spare rows let a tile start inside a panel, and spread the panels over the cache.
        let stride = (DEPTH.min(self.spectra.rows()) + 2) * width;
        let mut buffer = vec![0.0; padded / width * stride + MAX_F64_LANES];
        let unaligned = buffer.as_ptr().align_offset(64).min(MAX_F64_LANES);
        let mut panels = Panels { lanes, values: &mut buffer[unaligned..], stride };

        let tiles = padded * padded / (2 * HEIGHT * VECTORS * L::WIDTH);
        let mut coming = self.spectra.as_slice();
        while !coming.is_empty() {
            let rows;
            (rows, coming) = coming.split_at(coming.len().min(DEPTH * channels));
            for (row, x) in rows.chunks_exact(channels).enumerate() {
                let done = panels.pack(lanes, row, 0, x, self.centre, &mut sums);
                panels.pack(lanes.single(), row, done, x, self.centre, &mut sums);
            }
            let depth = rows.len() / channels;
            let mut shares = coming.chunks(rows.len().div_ceil(tiles));
            for left in (0..channels).step_by(VECTORS * L::WIDTH) {
                for top in (left / HEIGHT * HEIGHT..channels).step_by(HEIGHT) {
                    prefetch(shares.next().unwrap_or_default());
                    panels.add_tile(top, left, depth, &mut lower);
                }
            }
            self.task.advance(depth)?;
        }
        let upper = |i, j| if i <= j { lower[(j, i)] } else { 0.0 };
        Ok((sums, Matrix::from_fn(channels, channels, upper)))
    }
}

/// Centred rows, cut into panels of a few channels. Each panel is stored row after row.
struct Panels<'a, L> {
    lanes: L,
    values: &'a mut [f64],
    /// From one panel to the next.
    stride: usize,
}

impl<L: Lanes<f64>> Panels<'_, L> {
    /// Whole tiles, both across and down.
    const WIDTH: usize = VECTORS * if L::WIDTH > HEIGHT { L::WIDTH } else { HEIGHT };

    #[inline(always)]
    fn start_of(&self, channel: usize) -> usize {
        channel / Self::WIDTH * self.stride + channel % Self::WIDTH
    }

    /// Centres the channels from `at` on, as many as fill whole vectors, and returns where it stopped.
    #[inline(always)]
    fn pack<T: Real, P: Lanes<f64>>(
        &mut self,
        lanes: P,
        row: usize,
        mut at: usize,
        x: &[T],
        centre: &[f64],
        sums: &mut [f64],
    ) -> usize {
        let centre = &centre[..x.len()];
        let sums = &mut sums[..x.len()];
        while at + P::WIDTH <= x.len() {
            let span = at..at + P::WIDTH;
            let mut wide = [0.0; MAX_F64_LANES];
            wide.iter_mut().zip(&x[span.clone()]).for_each(|(wide, x)| *wide = x.widen());
            let z = lanes.load(&wide) - lanes.load(&centre[span.clone()]);
            (lanes.load(&sums[span.clone()]) + z).store(&mut sums[span]);
            let place = self.start_of(at) + row * Self::WIDTH;
            z.store(&mut self.values[place..]);
            at += P::WIDTH;
        }
        at
    }

    /// Adds the products of the channels from `top` with those from `left`, over `depth` rows.
    #[inline(always)]
    fn add_tile(&self, top: usize, left: usize, depth: usize, products: &mut Matrix) {
        let lanes = self.lanes;
        let rows_from = |channel| {
            self.values[self.start_of(channel)..][..depth * Self::WIDTH].chunks_exact(Self::WIDTH)
        };
        let mut totals = [[lanes.splat(0.0); VECTORS]; HEIGHT];
        for (down, across) in rows_from(top).zip(rows_from(left)) {
            add_weighted(lanes, &mut totals, down, across);
        }
        for (k, totals) in totals.into_iter().enumerate() {
            let out = &mut products.row_mut(top + k)[left..][..VECTORS * L::WIDTH];
            for (out, total) in out.chunks_exact_mut(L::WIDTH).zip(totals) {
                (lanes.load(out) + total).store(out);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use spectra_core::simd::Single;
    use spectra_testkit::seeded;

    use super::*;

    proptest! {
        #![proptest_config(seeded(48))]

        /// Small whole numbers leave no rounding, so every width must give the plain sums exactly.
        #[test]
        fn every_vector_width_gives_the_plain_sums(rows in 1..300_usize, channels in 1..60_usize) {
            let x = Matrix::from_fn(rows, channels, |i, j| ((i * i + 7 * i * j + j) % 23) as f32);
            let centre: Vec<f64> = (0..channels).map(|j| (j % 5) as f64).collect();
            let z = |i, j: usize| f64::from(x[(i, j)]) - centre[j];
            let sums: Vec<f64> = (0..channels).map(|j| (0..rows).map(|i| z(i, j)).sum()).collect();
            let product = |j, k| (0..rows).map(|i| z(i, j) * z(i, k)).sum();
            let upper = |j, k| if j <= k { product(j, k) } else { 0.0 };
            let expected = Ok((sums, Matrix::from_fn(channels, channels, upper)));

            let task = Task::begin("summing", rows);
            let kernel = || CentredGram { spectra: x.view(), centre: &centre, task: &task };
            let two = Lanes::<f64>::doubled(Single::<false>);
            let four = Lanes::<f64>::doubled(two);
            prop_assert_eq!(&kernel().run(Single::<false>), &expected);
            prop_assert_eq!(&kernel().run(two), &expected);
            prop_assert_eq!(&kernel().run(four), &expected);
            prop_assert_eq!(&kernel().run(Lanes::<f64>::doubled(four)), &expected);
            prop_assert_eq!(&dispatch(kernel()), &expected);
        }
    }
}
