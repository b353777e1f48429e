//! Finding and repairing pixels that hold no spectrum.

use spectra_core::{Error as Core, SD_PER_MEDIAN_DEVIATION, median, vector};

use super::around;
use crate::{Cube, CubeView, Error, Map, Mask, Real, map_pixels};

/// The pixels that have a [`Fault`](crate::Fault). See [`repair`] for an example.
pub fn bad_pixels<'a, T: Real>(cube: impl Into<CubeView<'a, T>>) -> Mask {
    !&map_pixels(cube, |_| Some(0.0)).mask(|_| true)
}

/// The pixels that are far brighter or darker than their neighbours, as hot and weak detector
/// elements are.
///
/// With d a pixel's mean over its channels less the median of its eight neighbours' means, a pixel
/// is outlying if |d| exceeds `sigmas` times both the robust standard deviation of d over the image
/// and that of the neighbours' means, so that edges pass. Try 8. A real grain one pixel wide looks
/// the same, so search an image of a plain standard where you can. [`repair`] has an example.
///
/// # Errors
/// [`Error::Core`] unless `sigmas` is above 0.
pub fn outlying_pixels<'a, T: Real>(
    cube: impl Into<CubeView<'a, T>>,
    sigmas: f64,
) -> Result<Mask, Error> {
    Core::check_positive("the number of standard deviations", sigmas)?;
    let levels = map_pixels(cube, |pixel| Some(vector::mean(pixel.values()).widen()));
    let grid = levels.grid();
    let values = levels.matrix();
    let mut near = Vec::new();
    let mut spreads = Vec::with_capacity(grid.pixels());
    let excess = Map::from_fn(grid, |row, column| {
        let others = around(grid, (row, column), 1).filter(|&pixel| pixel != (row, column));
        near.clear();
        near.extend(others.map(|pixel| values[pixel]).filter(|level| level.is_finite()));
        let typical = median(&mut near);
        near.iter_mut().for_each(|level| *level = (*level - typical).abs());
        spreads.push(median(&mut near).max(typical.abs() * T::epsilon().widen()));
        (values[(row, column)] - typical).abs()
    });
    let overall = median(&mut excess.numbers().collect::<Vec<_>>());
    Ok(Mask::from_fn(grid, |row, column| {
        let spread = overall.max(spreads[row * grid.columns() + column]);
        excess.matrix()[(row, column)] > sigmas * SD_PER_MEDIAN_DEVIATION * spread
    }))
}

/// Replaces each pixel of `dead` by the median, channel by channel, of its sound neighbours: the
/// nearest eight or, failing those, the nearest 24. It returns the pixels that had none, and
/// leaves them as they were.
///
/// ```
/// use spectra_imaging::{Axis, Cube, Matrix, Spectra, bad_pixels, outlying_pixels, repair};
///
/// let pixels = (0..20).map(|i| match i { 6 => [0.0, 0.0], 13 => [90.0, 99.0], _ => [1.0, 2.0] });
/// let mut cube = Cube::new(Spectra::new(Axis::channels(2)?, Matrix::from_rows(pixels)?)?, 4, 5)?;
/// let dead = bad_pixels(&cube).or(&outlying_pixels(&cube, 8.0)?)?;
/// assert_eq!((dead.count(), repair(&mut cube, &dead)?.count()), (2, 0));
/// assert_eq!(cube.pixel(1, 1)?.values(), [1.0, 2.0]);
/// # Ok::<(), spectra_imaging::Error>(())
/// ```
///
/// # Errors
/// [`Error::Core`] for a mask on another grid.
pub fn repair<T: Real>(cube: &mut Cube<T>, dead: &Mask) -> Result<Mask, Error> {
    let grid = cube.grid();
    let channels = cube.axis().len();
    let sound = !&bad_pixels(&*cube).or(dead)?;
    let values = cube.values_mut();
    let mut channel = Vec::new();
    let start = |(row, column): (usize, usize)| (row * grid.columns() + column) * channels;
    Ok(Mask::from_fn(grid, |row, column| {
        if !dead.contains(row, column) {
            return false;
        }
        let within = |radius| {
            let near = around(grid, (row, column), radius).filter(|&(r, c)| sound.contains(r, c));
            near.map(start).collect::<Vec<_>>()
        };
        let Some(donors) = (1..=2).map(within).find(|donors| !donors.is_empty()) else {
            return true;
        };
        for k in 0..channels {
            channel.clear();
            channel.extend(donors.iter().map(|donor| values[donor + k]));
            values[start((row, column)) + k] = median(&mut channel);
        }
        false
    }))
}
