//! A first look at spectra.

use std::collections::BTreeMap;

use spectra_core::{Error as Core, vector};

use crate::{Driver, JobError, Map};

/// What [`Driver::overview`] finds.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Overview {
    /// How many spectra hold a NaN or an infinity.
    pub not_finite: usize,
    /// The mean of each pixel over its channels, if the spectra form one image.
    pub means: Option<Map>,
    /// The names of the reference columns.
    pub reference_columns: Vec<String>,
    /// Facts about the whole set.
    pub metadata: BTreeMap<String, String>,
}

impl Driver<'_> {
    /// Looks through the spectra as they are read.
    ///
    /// ```
    /// use spectra_imaging::{Axis, Cube, Driver, Matrix, Spectra};
    ///
    /// let pixels = Matrix::from_rows([[1.0, 3.0], [2.0, f64::NAN]])?;
    /// let cube = Cube::new(Spectra::new(Axis::channels(2)?, pixels)?, 1, 2)?;
    /// let found = Driver::new(&cube)?.overview()?;
    /// assert_eq!((found.not_finite, found.means.unwrap().matrix()[(0, 0)]), (1, 2.0));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// As [`each`](Self::each).
    pub fn overview(&self) -> Result<Overview, JobError> {
        let grid = self.raw_outline().grid;
        let pixels = grid.map_or(0, |grid| grid.pixels());
        Core::check_memory("the map", pixels.saturating_mul(size_of::<f64>()))?;
        let mut means = Vec::with_capacity(pixels);
        let mut not_finite = 0;
        let mut reference_columns = Vec::new();
        let mut metadata = BTreeMap::new();
        self.each_raw("reading", |first, raw| {
            if first == 0 {
                reference_columns.extend(raw.columns().iter().map(|column| column.name().into()));
                metadata.clone_from(raw.metadata());
            }
            for values in raw.matrix().iter_rows() {
                not_finite += usize::from(Core::check_finite("the spectrum", values).is_err());
                if grid.is_some() {
                    means.push(vector::mean(values));
                }
            }
            Ok::<_, JobError>(())
        })?;
        let means = grid.map(|grid| Map::on(grid, means)).transpose()?;
        Ok(Overview { not_finite, means, reference_columns, metadata })
    }
}
