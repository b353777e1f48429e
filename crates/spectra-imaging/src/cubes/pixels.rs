use spectra_core::Error as Core;

use crate::{
    CubeView, Error, Map, Mask, Matrix, MatrixView, Real, SpectraView, Spectrum, bad_pixels,
};

/// The sound pixels of a cube as a table of spectra, and the way back from results to maps.
///
/// Any matrix method can take [`spectra`](Self::spectra), since no pixel there has a
/// [`Fault`](crate::Fault). Nothing is copied if all pixels are used.
///
/// ```
/// use spectra_imaging::{Axis, Cube, Matrix, Pixels, Spectra};
/// use spectra_multivariate::Pca;
///
/// let values = Matrix::from_fn(6, 3, |i, j| if i == 4 { f64::NAN } else { ((i + 1) * j) as f64 });
/// let cube = Cube::new(Spectra::new(Axis::channels(3)?, values)?, 2, 3)?;
///
/// let pixels = Pixels::of(&cube);
/// let scores = pixels.maps(Pca::new(1).fit(pixels.spectra())?.scores())?;
/// assert_eq!(pixels.bad(), 1);
/// assert!(scores[0].matrix()[(1, 1)].is_nan());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Pixels<'a, T: Real = f64> {
    cube: CubeView<'a, T>,
    used: Mask,
    bad: usize,
    /// `None` if every pixel is used.
    copy: Option<Matrix<T>>,
}

impl<'a, T: Real> Pixels<'a, T> {
    /// All sound pixels, row by row.
    pub fn of(cube: impl Into<CubeView<'a, T>>) -> Self {
        let cube = cube.into();
        Self::using(cube, !&bad_pixels(cube), cube.grid().pixels())
    }

    /// The sound pixels of a region, row by row.
    ///
    /// # Errors
    /// [`Error::Core`] for a mask on another grid.
    pub fn within(cube: impl Into<CubeView<'a, T>>, region: &Mask) -> Result<Self, Error> {
        let cube = cube.into();
        Ok(Self::using(cube, (!&bad_pixels(cube)).and(region)?, region.count()))
    }

    fn using(cube: CubeView<'a, T>, used: Mask, wanted: usize) -> Self {
        let all = cube.unfold().matrix();
        let count = used.count();
        let copy = (count < all.rows()).then(|| {
            let mut copy = Matrix::zeros(count, all.columns());
            let rows = all.iter_rows().zip(used.matrix().as_slice()).filter(|(_, used)| **used);
            copy.iter_rows_mut().zip(rows).for_each(|(copy, (row, _))| copy.copy_from_slice(row));
            copy
        });
        Self { cube, used, bad: wanted - count, copy }
    }

    /// The spectra, which may be none.
    pub fn spectra(&self) -> SpectraView<'_, T> {
        let on_axis = |copy| SpectraView::new(self.cube.axis(), Matrix::as_slice(copy)).ok();
        self.copy.as_ref().and_then(on_axis).unwrap_or(self.cube.unfold())
    }

    /// Where they lie.
    pub fn mask(&self) -> &Mask {
        &self.used
    }

    /// How many pixels were left out for a [`Fault`](crate::Fault).
    pub fn bad(&self) -> usize {
        self.bad
    }

    /// Their mean spectrum.
    ///
    /// # Errors
    /// [`Error::NoPixels`].
    pub fn mean_spectrum(&self) -> Result<Spectrum<T>, Error> {
        if self.spectra().is_empty() {
            return Err(Error::NoPixels("the region"));
        }
        Ok(Spectrum::new(self.cube.axis().into(), self.spectra().matrix().column_means())?)
    }

    /// A map from one value for each of the [`spectra`](Self::spectra), with NaN elsewhere.
    ///
    /// # Errors
    /// [`Error::Core`] for another number of values.
    pub fn map(&self, values: impl IntoIterator<Item = f64>) -> Result<Map, Error> {
        let values: Vec<f64> = values.into_iter().collect();
        Core::check_length("a value for each pixel in use", self.spectra().len(), values.len())?;
        let mut values = values.into_iter();
        Ok(Map::from_fn(self.cube.grid(), |row, column| {
            self.used.contains(row, column).then(|| values.next()).flatten().unwrap_or(f64::NAN)
        }))
    }

    /// A [`map`](Self::map) of each column of a table, such as scores or amounts.
    ///
    /// # Errors
    /// [`Error::Core`] unless the table has a row for each of the [`spectra`](Self::spectra).
    pub fn maps<'b>(&self, table: impl Into<MatrixView<'b>>) -> Result<Vec<Map>, Error> {
        let table = table.into();
        (0..table.columns()).map(|column| self.map(table.column(column))).collect()
    }
}
