//! Values on a grid of pixels. Row 0 is the top, and pixels are stored row by row.

use alloc::vec::Vec;

use crate::{Axis, CubeView, Error, Matrix, MatrixView, Real, Spectra, SpectraView};

/// The distance between the centres of neighbouring pixels.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PixelSize {
    width_um: f64,
    height_um: f64,
}

impl PixelSize {
    /// From one column to the next, and from one row to the next, in µm.
    ///
    /// # Errors
    /// [`Error::Setting`] unless both are above 0.
    pub fn from_um(width_um: f64, height_um: f64) -> Result<Self, Error> {
        Error::check_positive("the pixel width", width_um)?;
        Error::check_positive("the pixel height", height_um)?;
        Ok(Self { width_um, height_um })
    }

    /// From one column to the next, in µm.
    pub fn width_um(self) -> f64 {
        self.width_um
    }

    /// From one row to the next, in µm.
    pub fn height_um(self) -> f64 {
        self.height_um
    }
}

/// An image with a spectrum in each pixel.
///
/// ```
/// use spectra_core::{Axis, Cube, Matrix, Spectra};
///
/// let pixels = Spectra::new(Axis::channels(4)?, Matrix::from_fn(6, 4, |i, j| (10 * i + j) as f32))?;
/// let cube = Cube::new(pixels, 2, 3)?;
/// assert_eq!(cube.view().pixel(1, 0)?.values(), [30.0, 31.0, 32.0, 33.0]);
///
/// let first_band = cube.fold(cube.unfold().matrix().column(0).collect())?;
/// assert_eq!(first_band.values().row(1), [30.0, 40.0, 50.0]);
/// # Ok::<(), spectra_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Cube<T: Real = f64> {
    spectra: Spectra<T>,
    rows: usize,
    columns: usize,
    pixel_size: Option<PixelSize>,
}

impl<T: Real> Cube<T> {
    /// Folds spectra into an image, row by row.
    ///
    /// # Errors
    /// [`Error::Length`] unless there are `rows` × `columns` spectra.
    pub fn new(spectra: Spectra<T>, rows: usize, columns: usize) -> Result<Self, Error> {
        CubeView::new(spectra.view(), rows, columns)?;
        Ok(Self { spectra, rows, columns, pixel_size: None })
    }

    /// Declares the size of a pixel.
    #[must_use]
    pub fn with_pixel_size(self, size: impl Into<Option<PixelSize>>) -> Self {
        Self { pixel_size: size.into(), ..self }
    }

    /// Borrows the cube.
    pub fn view(&self) -> CubeView<'_, T> {
        CubeView { spectra: self.spectra.view(), rows: self.rows, columns: self.columns }
    }

    /// The image's height in pixels.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The image's width in pixels.
    pub fn columns(&self) -> usize {
        self.columns
    }

    /// The channel positions.
    pub fn axis(&self) -> &Axis {
        self.spectra.axis()
    }

    /// The size of a pixel, where it is known.
    pub fn pixel_size(&self) -> Option<PixelSize> {
        self.pixel_size
    }

    /// All pixels as spectra, row by row. Nothing is copied.
    pub fn unfold(&self) -> &Spectra<T> {
        &self.spectra
    }

    /// Gives up the pixels as spectra, row by row.
    pub fn into_spectra(self) -> Spectra<T> {
        self.spectra
    }

    /// Makes a map on this cube's grid from a value for each pixel, row by row.
    ///
    /// # Errors
    /// [`Error::Length`] unless there is one value for each pixel.
    pub fn fold<U: Real>(&self, values: Vec<U>) -> Result<Map<U>, Error> {
        Error::check_length("the map", self.spectra.len(), values.len())?;
        Ok(Map::new(Matrix::new(values, self.columns)?).with_pixel_size(self.pixel_size))
    }
}

impl<'a, T: Real> From<&'a Cube<T>> for CubeView<'a, T> {
    fn from(cube: &'a Cube<T>) -> Self {
        cube.view()
    }
}

impl<'a, T: Real> From<&'a Cube<T>> for SpectraView<'a, T> {
    fn from(cube: &'a Cube<T>) -> Self {
        cube.spectra.view()
    }
}

impl<'a, T: Real> From<&'a Cube<T>> for MatrixView<'a, T> {
    fn from(cube: &'a Cube<T>) -> Self {
        cube.spectra.matrix()
    }
}

/// An image with one number in each pixel. NaN marks a pixel that has none.
#[derive(Clone, Debug, PartialEq)]
pub struct Map<T: Real = f64> {
    values: Matrix<T>,
    pixel_size: Option<PixelSize>,
}

impl<T: Real> Map<T> {
    /// Takes the pixels as rows × columns.
    pub fn new(values: Matrix<T>) -> Self {
        Self { values, pixel_size: None }
    }

    /// Declares the size of a pixel.
    #[must_use]
    pub fn with_pixel_size(self, size: impl Into<Option<PixelSize>>) -> Self {
        Self { pixel_size: size.into(), ..self }
    }

    /// The pixels: rows × columns.
    pub fn values(&self) -> MatrixView<'_, T> {
        self.values.view()
    }

    /// The size of a pixel, where it is known.
    pub fn pixel_size(&self) -> Option<PixelSize> {
        self.pixel_size
    }

    /// The pixels that hold a number for which `keep` is true.
    pub fn mask(&self, keep: impl Fn(T) -> bool) -> Mask {
        Mask::from_fn(self.values.rows(), self.values.columns(), |row, column| {
            let value = self.values[(row, column)];
            !value.is_nan() && keep(value)
        })
    }
}

/// A choice of pixels.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Mask {
    chosen: Vec<bool>,
    rows: usize,
    columns: usize,
}

impl Mask {
    /// The pixels for which `chosen(row, column)` is true.
    pub fn from_fn(
        rows: usize,
        columns: usize,
        mut chosen: impl FnMut(usize, usize) -> bool,
    ) -> Self {
        let chosen =
            (0..rows.saturating_mul(columns)).map(|i| chosen(i / columns, i % columns)).collect();
        Self { chosen, rows, columns }
    }

    /// Whether each pixel is chosen: rows × columns.
    pub fn values(&self) -> MatrixView<'_, bool> {
        MatrixView { values: &self.chosen, rows: self.rows, columns: self.columns }
    }

    /// The number of chosen pixels.
    pub fn count(&self) -> usize {
        self.chosen.iter().filter(|&&chosen| chosen).count()
    }
}
