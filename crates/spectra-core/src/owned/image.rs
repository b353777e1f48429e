//! Values on a [`Grid`] of pixels.

use alloc::vec::Vec;

use crate::{
    Axis, CubeView, Error, Grid, Matrix, MatrixView, PixelSize, Real, Spectra, SpectraView,
    SpectrumView,
};

/// An image with a spectrum in each pixel.
///
/// ```
/// use spectra_core::{Axis, Cube, Matrix, Spectra};
///
/// let pixels = Spectra::new(Axis::channels(4)?, Matrix::from_fn(6, 4, |i, j| (10 * i + j) as f32))?;
/// let cube = Cube::new(pixels, 2, 3)?;
/// assert_eq!(cube.pixel(1, 0)?.values(), [30.0, 31.0, 32.0, 33.0]);
///
/// let first_band = cube.fold(cube.unfold().matrix().column(0))?;
/// assert_eq!(first_band.matrix().row(1), [30.0, 40.0, 50.0]);
/// # Ok::<(), spectra_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Cube<T: Real = f64> {
    spectra: Spectra<T>,
    grid: Grid,
}

impl<T: Real> Cube<T> {
    /// Folds spectra into an image, row by row.
    ///
    /// # Errors
    /// [`Error::Length`] unless there are `rows` × `columns` spectra.
    pub fn new(spectra: Spectra<T>, rows: usize, columns: usize) -> Result<Self, Error> {
        Self::on(Grid::new(rows, columns), spectra)
    }

    /// As [`new`](Self::new), on another image's grid.
    ///
    /// # Errors
    /// [`Error::Length`] unless there is a spectrum for each pixel.
    pub fn on(grid: Grid, spectra: Spectra<T>) -> Result<Self, Error> {
        Error::check_length("the cube's pixels", grid.pixels(), spectra.len())?;
        Ok(Self { spectra, grid })
    }

    /// Declares the size of a pixel.
    #[must_use]
    pub fn with_pixel_size(self, size: impl Into<Option<PixelSize>>) -> Self {
        Self { grid: self.grid.with_pixel_size(size), ..self }
    }

    /// Borrows the cube.
    pub fn view(&self) -> CubeView<'_, T> {
        CubeView { spectra: self.spectra.view(), grid: self.grid }
    }

    /// The rows, columns and pixel size.
    pub fn grid(&self) -> Grid {
        self.grid
    }

    /// The image's height in pixels.
    pub fn rows(&self) -> usize {
        self.grid.rows()
    }

    /// The image's width in pixels.
    pub fn columns(&self) -> usize {
        self.grid.columns()
    }

    /// The channel positions.
    pub fn axis(&self) -> &Axis {
        self.spectra.axis()
    }

    /// The size of a pixel, where it is known.
    pub fn pixel_size(&self) -> Option<PixelSize> {
        self.grid.pixel_size()
    }

    /// All pixels as spectra, row by row. Nothing is copied.
    pub fn unfold(&self) -> &Spectra<T> {
        &self.spectra
    }

    /// One pixel's spectrum.
    ///
    /// # Errors
    /// [`Error::Index`] outside the image.
    pub fn pixel(&self, row: usize, column: usize) -> Result<SpectrumView<'_, T>, Error> {
        self.view().pixel(row, column)
    }

    /// All values, pixel after pixel, to change.
    pub fn values_mut(&mut self) -> &mut [T] {
        self.spectra.values_mut()
    }

    /// Gives up the pixels as spectra, row by row.
    pub fn into_spectra(self) -> Spectra<T> {
        self.spectra
    }

    /// Makes a map on this cube's grid from a value for each pixel, row by row.
    ///
    /// # Errors
    /// As [`Map::on`].
    pub fn fold<U: Real>(&self, values: impl IntoIterator<Item = U>) -> Result<Map<U>, Error> {
        Map::on(self.grid, values.into_iter().collect())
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
        cube.spectra.view().into()
    }
}

/// An image with one number in each pixel. NaN marks a pixel that has none.
///
/// ```
/// use spectra_core::{Grid, Map};
///
/// let map = Map::on(Grid::new(2, 2), vec![0.1, 0.8, f64::NAN, 0.6])?;
/// let bright = map.mask(|value| value > 0.5);
/// assert_eq!(bright.count(), 2);
/// assert_eq!(map.within(&bright)?.numbers().collect::<Vec<_>>(), [0.8, 0.6]);
/// # Ok::<(), spectra_core::Error>(())
/// ```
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

    /// Takes a value for each pixel of `grid`, row by row.
    ///
    /// # Errors
    /// [`Error::Length`] unless there is one value for each pixel.
    pub fn on(grid: Grid, values: Vec<T>) -> Result<Self, Error> {
        Error::check_length("the map", grid.pixels(), values.len())?;
        Ok(Self { values: Matrix::new(values, grid.columns())?, pixel_size: grid.pixel_size() })
    }

    /// A map that holds `value(row, column)`, which is called row by row.
    pub fn from_fn(grid: Grid, value: impl FnMut(usize, usize) -> T) -> Self {
        let values = Matrix::from_fn(grid.rows(), grid.columns(), value);
        Self { values, pixel_size: grid.pixel_size() }
    }

    /// Declares the size of a pixel.
    #[must_use]
    pub fn with_pixel_size(self, size: impl Into<Option<PixelSize>>) -> Self {
        Self { pixel_size: size.into(), ..self }
    }

    /// The pixels: rows × columns.
    pub fn matrix(&self) -> MatrixView<'_, T> {
        self.values.view()
    }

    /// The finite values, row by row.
    pub fn numbers(&self) -> impl Iterator<Item = T> + Clone {
        self.values.as_slice().iter().copied().filter(|value| value.is_finite())
    }

    /// The rows, columns and pixel size.
    pub fn grid(&self) -> Grid {
        Grid::new(self.values.rows(), self.values.columns()).with_pixel_size(self.pixel_size)
    }

    /// The size of a pixel, where it is known.
    pub fn pixel_size(&self) -> Option<PixelSize> {
        self.pixel_size
    }

    /// The pixels that hold a finite number for which `keep` is true.
    pub fn mask(&self, keep: impl Fn(T) -> bool) -> Mask {
        Mask::from_fn(self.grid(), |row, column| {
            let value = self.values[(row, column)];
            value.is_finite() && keep(value)
        })
    }

    /// A copy with NaN outside `mask`, so that every analysis leaves those pixels out.
    ///
    /// # Errors
    /// [`Error::GridMismatch`].
    pub fn within(&self, mask: &Mask) -> Result<Self, Error> {
        self.grid().check_same(mask.grid)?;
        Ok(Self::from_fn(self.grid(), |row, column| {
            if mask.contains(row, column) { self.values[(row, column)] } else { T::nan() }
        }))
    }
}

/// A choice of pixels. `!mask` is the others.
///
/// ```
/// use spectra_core::{Grid, Mask};
///
/// let top = Mask::from_fn(Grid::new(2, 3), |row, _| row == 0);
/// let left = Mask::from_fn(top.grid(), |_, column| column == 0);
/// assert_eq!((top.and(&left)?.count(), (!&top.or(&left)?).count()), (1, 2));
/// # Ok::<(), spectra_core::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Mask {
    chosen: Vec<bool>,
    grid: Grid,
}

impl Mask {
    /// The pixels for which `chosen(row, column)` is true. It is called row by row.
    pub fn from_fn(grid: Grid, mut chosen: impl FnMut(usize, usize) -> bool) -> Self {
        let columns = grid.columns();
        Self {
            chosen: (0..grid.pixels()).map(|i| chosen(i / columns, i % columns)).collect(),
            grid,
        }
    }

    /// Whether each pixel is chosen: rows × columns.
    pub fn matrix(&self) -> MatrixView<'_, bool> {
        MatrixView::bare(&self.chosen, self.grid.rows(), self.grid.columns())
    }

    /// The rows, columns and pixel size.
    pub fn grid(&self) -> Grid {
        self.grid
    }

    /// Whether this pixel is chosen. None outside the image is.
    #[inline]
    pub fn contains(&self, row: usize, column: usize) -> bool {
        let columns = self.grid.columns();
        row < self.grid.rows() && column < columns && self.chosen[row * columns + column]
    }

    /// The number of chosen pixels.
    pub fn count(&self) -> usize {
        self.chosen.iter().filter(|&&chosen| chosen).count()
    }

    /// The pixels in both masks.
    ///
    /// # Errors
    /// [`Error::GridMismatch`].
    pub fn and(&self, other: &Self) -> Result<Self, Error> {
        self.combine(other, |one, other| one && other)
    }

    /// The pixels in either mask.
    ///
    /// # Errors
    /// [`Error::GridMismatch`].
    pub fn or(&self, other: &Self) -> Result<Self, Error> {
        self.combine(other, |one, other| one || other)
    }

    fn combine(&self, other: &Self, rule: fn(bool, bool) -> bool) -> Result<Self, Error> {
        self.grid.check_same(other.grid)?;
        let chosen = self.chosen.iter().zip(&other.chosen).map(|(&a, &b)| rule(a, b)).collect();
        Ok(Self { chosen, grid: self.grid })
    }
}

impl core::ops::Not for &Mask {
    type Output = Mask;

    fn not(self) -> Mask {
        Mask { chosen: self.chosen.iter().map(|chosen| !chosen).collect(), grid: self.grid }
    }
}
