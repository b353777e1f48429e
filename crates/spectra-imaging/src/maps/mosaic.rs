use spectra_core::Error as Core;

use crate::{Error, Grid, Map};

/// Joins the maps of a cube's chunks, in the order that `spectra_io::CubeFile::chunks` gives them.
/// Only the map is ever in memory.
///
/// ```
/// use spectra_imaging::{Axis, Cube, Matrix, Mosaic, Spectra, correlation_map};
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("tablet.hdr");
/// # let values = Matrix::from_fn(600, 50, |i, j| ((i * j) as f64).sin());
/// # spectra_io::write_cube(&path, &Cube::new(Spectra::new(Axis::channels(50)?, values)?, 20, 30)?)?;
/// let file = spectra_io::CubeFile::open(&path)?;
/// let reference = file.pixel(10, 15)?;
/// let mut mosaic = Mosaic::new(file.grid());
/// for chunk in file.chunks(64 << 10)? {
///     mosaic.push(&correlation_map(&chunk?, &reference)?)?;
/// }
/// assert!(mosaic.finish()?.matrix()[(10, 15)] > 0.999_999);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Mosaic {
    grid: Grid,
    values: Vec<f64>,
}

impl Mosaic {
    /// An empty map of the whole image.
    pub fn new(grid: Grid) -> Self {
        Self { grid, values: Vec::new() }
    }

    /// Adds the next whole rows, or the next part of a row.
    ///
    /// # Errors
    /// [`Error::Core`] if the piece does not fit there.
    pub fn push(&mut self, piece: &Map) -> Result<(), Error> {
        let shape = piece.grid();
        let values = piece.matrix().as_slice();
        let width = self.grid.columns();
        let left = self.grid.pixels() - self.values.len();
        let column = self.values.len() % width.max(1);
        let whole_rows = column == 0 && shape.columns() == width;
        let within_a_row = shape.rows() == 1 && column + shape.columns() <= width;
        if values.len() > left || !(whole_rows || within_a_row) {
            return Err(Core::Unsuitable("the piece does not fit where the map has got to").into());
        }
        self.values
            .try_reserve_exact(left)
            .map_err(|_| Core::Unsuitable("the map is too large for memory"))?;
        self.values.extend_from_slice(values);
        Ok(())
    }

    /// The whole map.
    ///
    /// # Errors
    /// [`Error::Core`] if pieces are missing.
    pub fn finish(self) -> Result<Map, Error> {
        Ok(Map::on(self.grid, self.values)?)
    }
}
