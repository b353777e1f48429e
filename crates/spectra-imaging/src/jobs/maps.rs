//! One map of a cube, and the mean of a region.

use spectra_core::{Error as Core, vector};

use crate::{CubeView, Driver, Error, Grid, JobError, Map, Mask, Spectrum, Tally};

impl Driver<'_> {
    /// The image that the spectra form.
    ///
    /// # Errors
    /// [`JobError::NotACube`] for a set, or for several sources.
    pub fn grid(&self) -> Result<Grid, JobError> {
        self.raw_outline().grid.ok_or(JobError::NotACube)
    }

    /// Maps a whole cube with a function such as [`band_map`](crate::band_map) or
    /// [`correlation_map`](crate::correlation_map), whose value for a pixel must not depend on the
    /// others. It gets each chunk's sound pixels as an image of one row. A pixel to which it gives
    /// no number counts as bad. [`Driver`] has an example.
    ///
    /// # Errors
    /// That of `of`; [`JobError::NotACube`]; as [`tabulate`](Self::tabulate).
    pub fn map(
        &self,
        of: impl Fn(CubeView<'_>) -> Result<Map, Error>,
    ) -> Result<(Map, Tally), JobError> {
        self.grid()?;
        let table = self.tabulate("mapping", ["value"], |chunk, findings| {
            let pixels = chunk.sound();
            if pixels.is_empty() {
                return Ok(());
            }
            let map = of(CubeView::new(pixels.view(), 1, pixels.len())?)?;
            Core::check_length("the map", pixels.len(), map.grid().pixels())?;
            for (at, &value) in map.matrix().as_slice().iter().enumerate() {
                if value.is_finite() {
                    findings.set(at, [value])?;
                } else {
                    findings.fail(at, "its value in the map is not a number")?;
                }
            }
            Ok::<_, JobError>(())
        })?;
        Ok((table.map(0)?, table.tally().clone()))
    }

    /// The mean of the sound spectra after the steps, and how many they are. Of a cube, it can be
    /// that of a `region`.
    ///
    /// ```
    /// use spectra_imaging::{Axis, Cube, Driver, Matrix, Spectra};
    ///
    /// let one_is_dead = Matrix::from_rows([[1.0, 3.0], [0.0, 0.0], [3.0, 5.0]])?;
    /// let cube = Cube::new(Spectra::new(Axis::channels(2)?, one_is_dead)?, 1, 3)?;
    /// let (mean, count) = Driver::new(&cube)?.mean_spectrum(None)?;
    /// assert_eq!((mean.values(), count), (&[2.0, 4.0][..], 2));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// [`JobError::NoUsableSpectrum`]; [`JobError::Imaging`] for a region with no sound pixel;
    /// [`JobError::Core`] for a region on another grid; as [`each`](Self::each).
    pub fn mean_spectrum(&self, region: Option<&Mask>) -> Result<(Spectrum, usize), JobError> {
        if let Some(region) = region {
            self.grid()?.check_same(region.grid())?;
        }
        let mut sum = vec![0.0; self.axis().len()];
        let mut count = 0;
        let tally = self.each("averaging", |chunk| {
            for (at, values) in chunk.sound_rows().iter().zip(chunk.sound().matrix().iter_rows()) {
                if region.is_none_or(|region| region.matrix().as_slice()[chunk.rows().start + at]) {
                    vector::add_scaled(&mut sum, 1.0, values);
                    count += 1;
                }
            }
            Ok::<_, JobError>(())
        })?;
        tally.check_usable()?;
        if count == 0 {
            return Err(Error::NoPixels("the region").into());
        }
        vector::scale(&mut sum, 1.0 / count as f64);
        Ok((Spectrum::new(self.axis().clone(), sum)?, count))
    }
}
