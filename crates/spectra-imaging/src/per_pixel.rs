//! Work on each pixel that holds a spectrum.

use spectra_core::{Error as Core, parallel};

use crate::{CubeView, Map, Matrix, Real, SpectraView, SpectrumView};

/// Why a pixel holds no spectrum. Such a pixel is NaN in every map.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Fault {
    /// A value is NaN or infinite.
    #[error("the pixel holds a value that is not finite")]
    NotFinite,
    /// All of its two or more channels are equal.
    #[error("the pixel is constant, so it is dead or saturated")]
    Constant,
}

impl Fault {
    /// What is wrong with a pixel's values, if anything.
    pub fn of<T: Real>(values: &[T]) -> Option<Self> {
        if Core::check_finite("the pixel", values).is_err() {
            return Some(Self::NotFinite);
        }
        (values.len() > 1 && values.iter().all(|&value| value == values[0]))
            .then_some(Self::Constant)
    }
}

/// A map of any function of one pixel, such as a model's prediction.
///
/// The map is NaN where `value` gives `None` or a number that is not finite, and where the pixel
/// has a [`Fault`], for which it is not called.
///
/// ```
/// use spectra_imaging::{Axis, Cube, Matrix, Spectra, map_pixels};
///
/// let pixels = Matrix::from_rows([[1.0, 3.0], [2.0, 2.0]])?;
/// let cube = Cube::new(Spectra::new(Axis::channels(2)?, pixels)?, 1, 2)?;
/// let sums = map_pixels(&cube, |pixel| Some(pixel.values().iter().sum()));
/// assert_eq!(sums.numbers().collect::<Vec<_>>(), [4.0]);
/// # Ok::<(), spectra_imaging::Error>(())
/// ```
pub fn map_pixels<'a, T: Real>(
    cube: impl Into<CubeView<'a, T>>,
    value: impl Fn(SpectrumView<'_, T>) -> Option<f64> + Sync,
) -> Map {
    map_runs(cube.into(), |pixels, results| {
        for (pixel, result) in pixels.iter().zip(results) {
            let found = Fault::of(pixel.values()).is_none().then(|| value(pixel)).flatten();
            *result = found.filter(|found| found.is_finite()).unwrap_or(f64::NAN);
        }
    })
}

/// A map that `fill` writes, a run of pixels at a time.
pub(crate) fn map_runs<T: Real>(
    cube: CubeView<'_, T>,
    fill: impl Fn(SpectraView<'_, T>, &mut [f64]) + Sync,
) -> Map {
    const VALUES_PER_TASK: usize = 1 << 17;
    let axis = cube.axis();
    let mut results = Matrix::zeros(cube.rows(), cube.columns());
    let per_task = VALUES_PER_TASK.div_ceil(axis.len());
    let runs = cube.unfold().matrix().as_slice().chunks(per_task * axis.len());
    let runs = runs.flat_map(|values| SpectraView::new(axis, values));
    let tasks = runs.zip(results.as_mut_slice().chunks_mut(per_task));
    parallel::map(tasks, |(pixels, results)| fill(pixels, results));
    Map::new(results).with_pixel_size(cube.grid().pixel_size())
}
