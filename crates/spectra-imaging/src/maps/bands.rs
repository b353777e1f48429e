//! Maps of single bands.

use spectra_fit::{FittedPeak, FittedSpectra};

use crate::{Band, CubeView, Error, Grid, Map, Real, map_pixels};

/// The height or area of a band in each pixel. Subtract the baseline with a step first.
///
/// ```
/// use spectra_imaging::{Axis, Band, Cube, Matrix, Spectra, band_map, ratio_map};
///
/// let pixels = Matrix::from_rows([[0.0, 4.0, 2.0], [0.0, 1.0, 2.0]])?;
/// let cube = Cube::new(Spectra::new(Axis::channels(3)?, pixels)?, 1, 2)?;
/// assert_eq!(band_map(&cube, Band::Area(0.0, 2.0))?.matrix().row(0), [5.0, 2.0]);
/// assert_eq!(ratio_map(&cube, Band::Height(1.0), Band::Height(2.0))?.matrix().row(0), [2.0, 0.5]);
/// # Ok::<(), spectra_imaging::Error>(())
/// ```
///
/// # Errors
/// [`Error::Core`] if the band is outside the axis, or an area has fewer than 2 points.
pub fn band_map<'a, T: Real>(cube: impl Into<CubeView<'a, T>>, band: Band) -> Result<Map, Error> {
    let cube = cube.into();
    let read = band.reader(cube.axis())?;
    Ok(map_pixels(cube, |pixel| Some(read(pixel.values()))))
}

/// One band over another, which cancels changes of focus and thickness. It is NaN where the
/// denominator is 0. [`band_map`] has an example.
///
/// # Errors
/// As [`band_map`].
pub fn ratio_map<'a, T: Real>(
    cube: impl Into<CubeView<'a, T>>,
    numerator: Band,
    denominator: Band,
) -> Result<Map, Error> {
    let cube = cube.into();
    let above = numerator.reader(cube.axis())?;
    let below = denominator.reader(cube.axis())?;
    Ok(map_pixels(cube, |pixel| Some(above(pixel.values()) / below(pixel.values()))))
}

/// The sum of one measure over the fitted bands near `positions`, as Keles maps water by one band
/// and polymer by all the others. It is NaN where the fit failed or did not converge.
///
/// ```
/// use spectra_fit::{Line, PeakFit, Shape};
/// use spectra_imaging::{Axis, Cube, Matrix, Spectra, peak_map};
///
/// let band = Line::gaussian(1.0, 20.0, 6.0)?;
/// let values = Matrix::from_fn(2, 41, |pixel, x| (pixel + 1) as f64 * band.at(x as f64));
/// let cube = Cube::new(Spectra::new(Axis::channels(41)?, values)?, 1, 2)?;
/// let fits = PeakFit::new(Shape::Gaussian).fit_batch(&cube)?;
/// let heights = peak_map(cube.grid(), &fits, &[20.0], |peak| peak.height.value)?;
/// assert!((heights.matrix()[(0, 1)] - 2.0).abs() < 1e-6);
/// # Ok::<(), spectra_imaging::Error>(())
/// ```
///
/// # Errors
/// [`Error::NoBand`]; [`Error::Core`] for no positions, or unless there is a fit for each pixel.
pub fn peak_map(
    grid: Grid,
    fits: &FittedSpectra,
    positions: &[f64],
    measure: impl Fn(&FittedPeak) -> f64,
) -> Result<Map, Error> {
    Error::check_count("the number of bands", positions.len())?;
    let bands = positions.iter().map(|&at| fits.band_near(at).ok_or(Error::NoBand(at)));
    let bands: std::collections::BTreeSet<usize> = bands.collect::<Result<_, _>>()?;
    Ok(Map::on(grid, fits.values(|peaks| bands.iter().map(|&band| measure(&peaks[band])).sum()))?)
}
