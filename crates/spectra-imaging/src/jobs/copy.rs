//! From a source to a sink.

use spectra_core::ChunkSink;

use crate::{Driver, JobError, Spectra, Tally};

impl Driver<'_> {
    /// Gives `sink` every spectrum after the steps, on the driver's [`outline`](Self::outline).
    /// A bad spectrum's values are NaN.
    ///
    /// ```
    /// use spectra_imaging::{Axis, Cube, DriverOptions, Matrix, Spectra};
    /// use spectra_io::{CubeFile, SpectraWriter};
    ///
    /// # let folder = tempfile::tempdir()?;
    /// # let (raw, smooth) = (folder.path().join("raw.hdr"), folder.path().join("smooth.hdr"));
    /// # let values = Matrix::from_fn(600, 50, |i, j| (i + j * j) as f64);
    /// # spectra_io::write_cube(&raw, &Cube::new(Spectra::new(Axis::channels(50)?, values)?, 20, 30)?)?;
    /// let file = CubeFile::open(&raw)?;
    /// let driver = DriverOptions::new().steps("savgol(window=7) msc".parse()?).open(&file)?;
    /// let mut writer = SpectraWriter::create(&smooth, driver.outline())?;
    /// let tally = driver.write_to(&mut writer)?;
    /// writer.finish()?;
    /// assert_eq!((tally.spectra(), tally.bad()), (600, 0));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// [`JobError::Sink`], and as [`each`](Self::each).
    pub fn write_to(&self, sink: &mut dyn ChunkSink) -> Result<Tally, JobError> {
        self.each("preprocessing", |chunk| pour(&*chunk.processed()?, sink))
    }

    /// Gives `sink` every spectrum as it is read, on the driver's
    /// [`raw_outline`](Self::raw_outline). No step runs, and no spectrum counts as bad.
    ///
    /// # Errors
    /// As [`write_to`](Self::write_to).
    pub fn copy_to(&self, sink: &mut dyn ChunkSink) -> Result<(), JobError> {
        self.each_raw("copying", |_, raw| pour(raw, sink))
    }
}

pub(super) fn pour(spectra: &Spectra, sink: &mut dyn ChunkSink) -> Result<(), JobError> {
    sink.write_chunk(spectra).map_err(|cause| JobError::of_chunks(cause, JobError::Sink))
}
