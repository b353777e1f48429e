//! The shape of an image. Row 0 is the top, and pixels are stored row by row.

use crate::Error;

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

/// The rows and columns of a cube, map or mask, and the size of its pixels where that is known.
///
/// ```
/// use spectra_core::{Grid, PixelSize};
///
/// let grid = Grid::new(2, 3).with_pixel_size(PixelSize::from_um(40.0, 40.0)?);
/// assert_eq!((grid.pixels(), grid.index(1, 0)?), (6, 3));
/// # Ok::<(), spectra_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Grid {
    rows: usize,
    columns: usize,
    pixel_size: Option<PixelSize>,
}

impl Grid {
    /// A grid whose pixels have no known size.
    pub fn new(rows: usize, columns: usize) -> Self {
        Self { rows, columns, pixel_size: None }
    }

    /// Declares the size of a pixel.
    #[must_use]
    pub fn with_pixel_size(self, size: impl Into<Option<PixelSize>>) -> Self {
        Self { pixel_size: size.into(), ..self }
    }

    /// The image's height in pixels.
    pub fn rows(self) -> usize {
        self.rows
    }

    /// The image's width in pixels.
    pub fn columns(self) -> usize {
        self.columns
    }

    /// Rows × columns.
    pub fn pixels(self) -> usize {
        self.rows.saturating_mul(self.columns)
    }

    /// The size of a pixel, where it is known.
    pub fn pixel_size(self) -> Option<PixelSize> {
        self.pixel_size
    }

    /// Where a pixel stands when the image is read row by row.
    ///
    /// # Errors
    /// [`Error::Index`] outside the image.
    pub fn index(self, row: usize, column: usize) -> Result<usize, Error> {
        Error::check_index("row", row, self.rows)?;
        Error::check_index("column", column, self.columns)?;
        Ok(row * self.columns + column)
    }

    /// Checks that `found` has these rows and columns.
    ///
    /// # Errors
    /// [`Error::GridMismatch`], which names both.
    pub fn check_same(self, found: Self) -> Result<(), Error> {
        let expected = (self.rows, self.columns);
        let found = (found.rows, found.columns);
        if expected == found { Ok(()) } else { Err(Error::GridMismatch { expected, found }) }
    }
}
