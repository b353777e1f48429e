//! Discs and rectangles of pixels.

use std::ops::Range;

use crate::{Cube, Error, Grid, Map, Mask, Real};

/// The pixels of the image within `radius` rows and columns of one, itself included.
pub(crate) fn around(
    grid: Grid,
    (row, column): (usize, usize),
    radius: usize,
) -> impl Iterator<Item = (usize, usize)> {
    let span =
        move |at: usize, len: usize| at.saturating_sub(radius)..len.min(at + radius.min(len) + 1);
    span(row, grid.rows()).flat_map(move |r| span(column, grid.columns()).map(move |c| (r, c)))
}

/// The pixels whose centres are within `radius` of (row, column), all in pixels.
///
/// ```
/// use spectra_imaging::{Grid, disc};
///
/// assert_eq!(disc(Grid::new(5, 5), (2.0, 2.0), 1.0).count(), 5);
/// ```
pub fn disc(grid: Grid, centre: (f64, f64), radius: f64) -> Mask {
    Mask::from_fn(grid, |row, column| {
        crate::length::distance((row as f64, column as f64), centre) <= radius
    })
}

/// An upright rectangle of pixels.
///
/// ```
/// use spectra_imaging::{Grid, Rectangle, disc};
///
/// let tablet = disc(Grid::new(21, 21), (10.0, 10.0), 10.0);
/// assert_eq!(Rectangle::largest_in(&tablet)?, Rectangle::new(3..18, 3..18));
/// # Ok::<(), spectra_imaging::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rectangle {
    rows: Range<usize>,
    columns: Range<usize>,
}

impl Rectangle {
    /// These rows and columns.
    pub fn new(rows: Range<usize>, columns: Range<usize>) -> Self {
        Self { rows, columns }
    }

    /// The rectangle of most pixels that lies wholly in `mask`; of several, the first from the top.
    ///
    /// # Errors
    /// [`Error::NoPixels`] for an empty mask.
    pub fn largest_in(mask: &Mask) -> Result<Self, Error> {
        let grid = mask.grid();
        let mut best = Self::new(0..0, 0..0);
        // The run of chosen pixels that ends in this row, in each column and in one past the last.
        let mut heights = vec![0; grid.columns() + 1];
        let mut open: Vec<(usize, usize)> = Vec::new();
        for row in 0..grid.rows() {
            for (column, height) in heights.iter_mut().enumerate() {
                *height = if mask.contains(row, column) { *height + 1 } else { 0 };
                let mut left = column;
                while let Some((start, tall)) = open.pop_if(|(_, tall)| tall >= height) {
                    if tall * (column - start) > best.pixels() {
                        best = Self::new(row + 1 - tall..row + 1, start..column);
                    }
                    left = start;
                }
                open.push((left, *height));
            }
            open.clear();
        }
        if best.pixels() == 0 { Err(Error::NoPixels("the mask")) } else { Ok(best) }
    }

    /// Its rows.
    pub fn rows(&self) -> Range<usize> {
        self.rows.clone()
    }

    /// Its columns.
    pub fn columns(&self) -> Range<usize> {
        self.columns.clone()
    }

    /// Its pixels, as a mask of a whole image.
    ///
    /// # Errors
    /// [`Error::NoPixels`] if it is empty; [`Error::Core`] if it reaches beyond the image.
    pub fn mask(&self, grid: Grid) -> Result<Mask, Error> {
        self.within(grid)?;
        Ok(Mask::from_fn(grid, |row, column| {
            self.rows.contains(&row) && self.columns.contains(&column)
        }))
    }

    /// A copy of this part of a map.
    ///
    /// # Errors
    /// As [`mask`](Self::mask).
    pub fn crop_map<T: Real>(&self, map: &Map<T>) -> Result<Map<T>, Error> {
        let (top, left) = (self.rows.start, self.columns.start);
        Ok(Map::from_fn(self.within(map.grid())?, |row, column| {
            map.matrix()[(top + row, left + column)]
        }))
    }

    /// A copy of this part of a cube.
    ///
    /// # Errors
    /// As [`mask`](Self::mask).
    pub fn crop_cube<T: Real>(&self, cube: &Cube<T>) -> Result<Cube<T>, Error> {
        let grid = self.within(cube.grid())?;
        let pixels =
            self.rows().flat_map(|row| self.columns().map(move |at| row * cube.columns() + at));
        Ok(Cube::on(grid, cube.unfold().select(pixels)?)?)
    }

    fn pixels(&self) -> usize {
        self.rows.len().saturating_mul(self.columns.len())
    }

    /// Its own grid, if it lies within this one.
    fn within(&self, grid: Grid) -> Result<Grid, Error> {
        if self.pixels() == 0 {
            return Err(Error::NoPixels("the rectangle"));
        }
        grid.index(self.rows.end - 1, self.columns.end - 1)?;
        Ok(Grid::new(self.rows.len(), self.columns.len()).with_pixel_size(grid.pixel_size()))
    }
}
