use std::path::PathBuf;

use crate::binary::Array;
use crate::{Format, Grid, Spectra, Warning};

/// An ENVI or `.npy` cube that is read in chunks, so that it need not fit in memory.
///
/// ```
/// use spectra_io::{Axis, Cube, CubeFile, Matrix, Spectra};
///
/// # let folder = tempfile::tempdir()?;
/// # let path = folder.path().join("tablet.hdr");
/// let pixels = Spectra::new(Axis::channels(50)?, Matrix::from_fn(600, 50, |i, _| i as f64))?;
/// spectra_io::write_cube(&path, &Cube::new(pixels, 20, 30)?)?;
///
/// let file = CubeFile::open(&path)?;
/// let mut first_band = Vec::new();
/// for chunk in file.chunks(100_000)? {
///     first_band.extend(chunk?.unfold().matrix().column(0));
/// }
/// assert_eq!(first_band[file.grid().index(2, 5)?], 65.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct CubeFile {
    pub(crate) path: PathBuf,
    pub(crate) format: Format,
    pub(crate) array: Array,
    /// The stored value that stands for none.
    pub(crate) missing: Option<f64>,
    /// No pixels, but their axis, quantity and metadata.
    pub(crate) labels: Spectra,
    pub(crate) grid: Grid,
    pub(crate) warnings: Vec<Warning>,
}
