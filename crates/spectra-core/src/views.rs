//! Borrowed values with their axis.

use crate::{AxisView, Error, Grid, MatrixView, PixelSize, Real};

/// One borrowed spectrum. Its values may hold NaN; each method says what it does then.
///
/// ```
/// use spectra_core::{AxisUnit, AxisView, SpectrumView};
///
/// let axis = AxisView::new(&[1100.0, 1102.0, 1104.0], AxisUnit::Nanometre)?;
/// let spectrum = SpectrumView::new(axis, &[0.41, 0.47, 0.44])?;
/// assert_eq!(spectrum.crop(1104.0, 1101.0)?.values(), [0.47, 0.44]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SpectrumView<'a, T: Real = f64> {
    pub(crate) axis: AxisView<'a>,
    pub(crate) values: &'a [T],
}

impl<'a, T: Real> SpectrumView<'a, T> {
    /// Pairs values with their axis.
    ///
    /// # Errors
    /// [`Error::Length`] unless there is one value for each point.
    pub fn new(axis: impl Into<AxisView<'a>>, values: &'a [T]) -> Result<Self, Error> {
        let axis = axis.into();
        Error::check_length("the spectrum", axis.len(), values.len())?;
        Ok(Self { axis, values })
    }

    /// The channel positions.
    pub fn axis(self) -> AxisView<'a> {
        self.axis
    }

    /// One value for each point of the axis.
    pub fn values(self) -> &'a [T] {
        self.values
    }

    /// The part between two positions, given in axis units and in either order.
    ///
    /// # Errors
    /// As [`AxisView::range`].
    pub fn crop(self, from: f64, to: f64) -> Result<Self, Error> {
        let range = self.axis.range(from, to)?;
        Ok(Self { axis: self.axis.slice(range.clone())?, values: &self.values[range] })
    }
}

/// Borrowed spectra on one axis, a spectrum in each row.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SpectraView<'a, T: Real = f64> {
    pub(crate) axis: AxisView<'a>,
    pub(crate) matrix: MatrixView<'a, T>,
}

impl<'a, T: Real> SpectraView<'a, T> {
    /// Borrows spectra that are stored one after another.
    ///
    /// # Errors
    /// [`Error::Ragged`] unless `values` holds whole spectra.
    pub fn new(axis: impl Into<AxisView<'a>>, values: &'a [T]) -> Result<Self, Error> {
        let axis = axis.into();
        Ok(Self { axis, matrix: MatrixView::new(values, axis.len())? })
    }

    /// The channel positions.
    pub fn axis(self) -> AxisView<'a> {
        self.axis
    }

    /// The values, without their axis: samples × channels.
    pub fn matrix(self) -> MatrixView<'a, T> {
        self.matrix
    }

    /// The number of spectra.
    pub fn len(self) -> usize {
        self.matrix.rows()
    }

    /// Whether there is no spectrum.
    pub fn is_empty(self) -> bool {
        self.len() == 0
    }

    /// One spectrum.
    ///
    /// # Errors
    /// [`Error::Index`] past the end.
    pub fn spectrum(self, index: usize) -> Result<SpectrumView<'a, T>, Error> {
        Error::check_index("spectrum", index, self.len())?;
        Ok(SpectrumView { axis: self.axis, values: self.matrix.row(index) })
    }

    /// The spectra in order.
    pub fn iter(self) -> impl ExactSizeIterator<Item = SpectrumView<'a, T>> + Clone {
        self.matrix.iter_rows().map(move |values| SpectrumView { axis: self.axis, values })
    }
}

impl<'a, T: Real> From<SpectrumView<'a, T>> for SpectraView<'a, T> {
    fn from(spectrum: SpectrumView<'a, T>) -> Self {
        Self { axis: spectrum.axis, matrix: MatrixView::from_row(spectrum.values) }
    }
}

impl<'a, T: Real> From<SpectraView<'a, T>> for MatrixView<'a, T> {
    fn from(spectra: SpectraView<'a, T>) -> Self {
        let matrix = spectra.matrix;
        #[cfg(feature = "alloc")]
        let matrix = matrix.on(spectra.axis);
        matrix
    }
}

/// A borrowed image with a spectrum in each pixel, stored as rows × columns × channels.
///
/// ```
/// use spectra_core::{AxisUnit, AxisView, CubeView, SpectraView};
///
/// let axis = AxisView::new(&[1100.0, 1200.0], AxisUnit::Nanometre)?;
/// let frame = [1.0_f32, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0];
/// let cube = CubeView::new(SpectraView::new(axis, &frame)?, 2, 2)?;
/// assert_eq!(cube.pixel(1, 0)?.values(), [5.0, 6.0]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CubeView<'a, T: Real = f64> {
    pub(crate) spectra: SpectraView<'a, T>,
    pub(crate) grid: Grid,
}

impl<'a, T: Real> CubeView<'a, T> {
    /// Folds spectra into an image, row by row.
    ///
    /// # Errors
    /// [`Error::Length`] unless there are `rows` × `columns` spectra.
    pub fn new(spectra: SpectraView<'a, T>, rows: usize, columns: usize) -> Result<Self, Error> {
        let grid = Grid::new(rows, columns);
        Error::check_length("the cube's pixels", grid.pixels(), spectra.len())?;
        Ok(Self { spectra, grid })
    }

    /// Declares the size of a pixel.
    #[must_use]
    pub fn with_pixel_size(self, size: impl Into<Option<PixelSize>>) -> Self {
        Self { grid: self.grid.with_pixel_size(size), ..self }
    }

    /// The rows, columns and pixel size.
    pub fn grid(self) -> Grid {
        self.grid
    }

    /// The image's height in pixels.
    pub fn rows(self) -> usize {
        self.grid.rows()
    }

    /// The image's width in pixels.
    pub fn columns(self) -> usize {
        self.grid.columns()
    }

    /// The channel positions.
    pub fn axis(self) -> AxisView<'a> {
        self.spectra.axis
    }

    /// All pixels as spectra, row by row. Nothing is copied.
    pub fn unfold(self) -> SpectraView<'a, T> {
        self.spectra
    }

    /// One pixel's spectrum.
    ///
    /// # Errors
    /// [`Error::Index`] outside the image.
    pub fn pixel(self, row: usize, column: usize) -> Result<SpectrumView<'a, T>, Error> {
        self.spectra.spectrum(self.grid.index(row, column)?)
    }
}

impl<'a, T: Real> From<CubeView<'a, T>> for SpectraView<'a, T> {
    fn from(cube: CubeView<'a, T>) -> Self {
        cube.spectra
    }
}
