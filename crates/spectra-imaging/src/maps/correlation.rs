//! Pearson's correlation of each pixel with one spectrum.

use spectra_core::simd::{Kernel, Lanes, Vector, dispatch};
use spectra_core::{Error as Core, vector};

use crate::per_pixel::map_runs;
use crate::{CubeView, Error, Fault, Map, MatrixView, Moments, Real, SpectrumView};

/// ρ = Σ (x − x̄)(r − r̄) / √(Σ (x − x̄)²·Σ (r − r̄)²) between each pixel x and a reference r, from
/// −1 to 1. It needs no calibration, and ignores a pixel's offset and scale.
///
/// The reference may be a pure spectrum, a pixel of the cube, or a region's
/// [mean](crate::Pixels::mean_spectrum). A pixel with a [`Fault`] is NaN. An `f32` cube gives about
/// 6 digits. Source: Cairós, chapter 7.
///
/// ```
/// use spectra_imaging::{Axis, Cube, Matrix, Spectra, correlation_map};
///
/// let pixels = Matrix::from_rows([[1.0_f32, 2.0, 3.0], [15.0, 25.0, 35.0], [3.0, 2.0, 1.0]])?;
/// let cube = Cube::new(Spectra::new(Axis::channels(3)?, pixels)?, 1, 3)?;
/// let map = correlation_map(&cube, cube.pixel(0, 0)?)?;
/// assert!(map.matrix()[(0, 1)] > 0.999_999 && map.matrix()[(0, 2)] < -0.999_999);
/// # Ok::<(), spectra_imaging::Error>(())
/// ```
///
/// # Errors
/// [`Error::Core`] for a reference on another axis, or one that is not finite; [`Error::Constant`].
pub fn correlation_map<'a, 'b, T: Real, R: Real>(
    cube: impl Into<CubeView<'a, T>>,
    reference: impl Into<SpectrumView<'b, R>>,
) -> Result<Map, Error> {
    let cube = cube.into();
    let reference = reference.into();
    cube.axis().check_same(reference.axis())?;
    Core::check_finite("the reference spectrum", reference.values())?;
    let exact =
        standardised(reference.values()).ok_or(Error::Constant("the reference spectrum"))?;
    let reference: Vec<T> = exact.iter().map(|&value| T::of(value)).collect();

    Ok(map_runs(cube, |pixels, results| {
        dispatch(Correlate { pixels: pixels.matrix(), reference: &reference, results });
        for (result, pixel) in results.iter_mut().zip(pixels.iter()) {
            if result.is_nan() {
                *result =
                    standardised(pixel.values()).map_or(f64::NAN, |x| vector::dot(&x, &exact));
            }
            *result = result.clamp(-1.0, 1.0);
        }
    }))
}

/// The values about their mean, with length 1. It is slow, but safe at any size and offset.
fn standardised<T: Real>(values: &[T]) -> Option<Vec<f64>> {
    if values.len() < 2 || Fault::of(values).is_some() {
        return None;
    }
    let mut x: Vec<f64> =
        values.iter().map(|x| x.widen() / 2.0 - values[0].widen() / 2.0).collect();
    let largest = x.iter().fold(0.0_f64, |largest, x| largest.max(x.abs()));
    x.iter_mut().for_each(|x| *x /= largest);
    let mean = vector::mean(&x);
    let length = vector::squares_about(&x, mean).sqrt();
    vector::shift_and_scale(&mut x, mean, 1.0 / length);
    length.is_normal().then_some(x)
}

/// Writes NaN where `T` is too coarse to be trusted.
struct Correlate<'a, T> {
    pixels: MatrixView<'a, T>,
    reference: &'a [T],
    results: &'a mut [f64],
}

impl<T: Real> Kernel<T> for Correlate<'_, T> {
    type Output = ();

    #[inline(always)]
    fn run<L: Lanes<T>>(self, lanes: L) {
        let len = self.reference.len();
        let wide = lanes.doubled();
        let first = len - len % (2 * L::WIDTH);
        let second = len - len % L::WIDTH;
        let r =
            [&self.reference[..first], &self.reference[first..second], &self.reference[second..]];
        let count = len as f64;
        let smallest = (T::min_positive_value() / T::epsilon()).widen();
        for (pixel, result) in self.pixels.as_slice().chunks_exact(len).zip(self.results) {
            // Two passes keep the digits that a large offset would cost, and the second finds the
            // pixel in cache.
            let x = [&pixel[..first], &pixel[first..second], &pixel[second..]];
            let total = sum(wide, x[0]) + sum(lanes, x[1]) + sum(lanes.single(), x[2]);
            let mean = total * T::of(1.0 / count);
            let parts = [
                about(wide, x[0], r[0], mean),
                about(lanes, x[1], r[1], mean),
                about(lanes.single(), x[2], r[2], mean),
            ];
            let product = (parts[0].0 + parts[1].0 + parts[2].0).widen();
            let squares = (parts[0].1 + parts[1].1 + parts[2].1).widen();
            let rounding = count * T::epsilon().widen() * 64.0 * mean.widen().powi(2);
            let sound = squares > rounding + count * smallest && squares < f64::INFINITY;
            *result = if sound { product / squares.sqrt() } else { f64::NAN };
        }
    }
}

#[inline(always)]
fn sum<T: Real, L: Lanes<T>>(lanes: L, x: &[T]) -> T {
    if x.is_empty() {
        return T::zero();
    }
    let mut total = lanes.splat(T::zero());
    for x in x.chunks_exact(L::WIDTH) {
        total = total + lanes.load(x);
    }
    total.sum()
}

/// Σ (x − mean)·r and Σ (x − mean)²
#[inline(always)]
fn about<T: Real, L: Lanes<T>>(lanes: L, x: &[T], r: &[T], mean: T) -> (T, T) {
    if x.is_empty() {
        return (T::zero(), T::zero());
    }
    let mut product = lanes.splat(T::zero());
    let mut squares = lanes.splat(T::zero());
    for (x, r) in x.chunks_exact(L::WIDTH).zip(r.chunks_exact(L::WIDTH)) {
        let deviation = lanes.load(x) - lanes.splat(mean);
        product = deviation.mul_add(lanes.load(r), product);
        squares = deviation.mul_add(deviation, squares);
    }
    (product.sum(), squares.sum())
}

/// The enhanced correlation map: ρ′/(1 + α − ρ′), where ρ′ is the map scaled from its least value
/// to its greatest as 0 to 1. The result is scaled alike, which multiplies it by α.
///
/// A small `alpha`, typically 0.001 to 1, spreads out the highest correlations and presses the
/// rest together. A very large one gives ρ′. Source: Cairós, chapter 7.
///
/// ```
/// use spectra_imaging::{Grid, Map, enhance};
///
/// let enhanced = enhance(&Map::on(Grid::new(1, 3), vec![0.5, 0.75, 1.0])?, 0.5)?;
/// assert_eq!(enhanced.matrix().row(0), [0.0, 0.25, 1.0]);
/// # Ok::<(), spectra_imaging::Error>(())
/// ```
///
/// # Errors
/// [`Error::Core`] unless `alpha` is above 0; [`Error::NoPixels`]; [`Error::Constant`].
pub fn enhance(correlation: &Map, alpha: f64) -> Result<Map, Error> {
    Core::check_positive("alpha", alpha)?;
    let Moments { least, greatest, .. } = Moments::of(correlation)?;
    if least == greatest {
        return Err(Error::Constant("the correlation map"));
    }
    Ok(Map::from_fn(correlation.grid(), |row, column| {
        let scaled = (correlation.matrix()[(row, column)] - least) / (greatest - least);
        alpha * scaled / (alpha + (1.0 - scaled))
    }))
}
