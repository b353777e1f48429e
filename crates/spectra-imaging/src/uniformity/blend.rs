use spectra_core::{Error as Core, Task, parallel, vector};

use crate::{Error, Matrix, MatrixView, Real};

/// How much the spectra of a blend still change as it is mixed, in the unit of the spectra.
///
/// Rows are spectra in order of time. Preprocess them first, so that packing does not count.
/// Source: Cairós, section 8.1.2.
///
/// ```
/// use spectra_imaging::{BlendCurve, Matrix};
///
/// let settling = Matrix::from_fn(12, 3, |time, channel| channel as f64 + (-0.5_f64).powi(time as i32));
/// assert_eq!(BlendCurve::consecutive(&settling)?.end_point(0.02)?, Some(8));
/// assert_eq!(BlendCurve::moving_block(&settling, 4)?.end_point(1e-6)?, None);
/// # Ok::<(), spectra_imaging::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct BlendCurve {
    values: Vec<f64>,
    first: usize,
}

impl BlendCurve {
    /// The moving-block standard deviation: each channel's, with n − 1, over `block` consecutive
    /// spectra, averaged over the channels.
    ///
    /// # Errors
    /// [`Error::Core`] for a value that is not finite, or unless `block` is from 2 to the number of spectra.
    pub fn moving_block<'a, T: Real>(
        spectra: impl Into<MatrixView<'a, T>>,
        block: usize,
    ) -> Result<Self, Error> {
        Self::over_blocks(spectra.into(), block, |rows| {
            let mut squares = vec![0.0; rows.columns()];
            let means = rows.column_means();
            for row in rows.iter_rows() {
                for ((total, value), mean) in squares.iter_mut().zip(row).zip(&means) {
                    *total += (value - mean).powi(2);
                }
            }
            squares.iter().map(|total| (total / (block - 1) as f64).sqrt()).sum::<f64>()
                / means.len() as f64
        })
    }

    /// The root mean square difference between each spectrum and the one before.
    ///
    /// # Errors
    /// [`Error::Core`] for a value that is not finite, or fewer than 2 spectra.
    pub fn consecutive<'a, T: Real>(spectra: impl Into<MatrixView<'a, T>>) -> Result<Self, Error> {
        Self::over_blocks(spectra.into(), 2, |rows| {
            (vector::squared_distance(rows.row(0), rows.row(1)) / rows.columns() as f64).sqrt()
        })
    }

    fn over_blocks<T: Real>(
        spectra: MatrixView<'_, T>,
        block: usize,
        change: impl Fn(MatrixView<'_>) -> f64 + Sync,
    ) -> Result<Self, Error> {
        let allowed = (2..=spectra.rows()).contains(&block);
        Core::check_setting(
            "the block's length",
            block as f64,
            allowed,
            "from 2 to the number of spectra",
        )?;
        Error::check_count("the number of channels", spectra.columns())?;
        Core::check_finite("the series of spectra", spectra.as_slice())?;
        let spectra: Matrix = spectra.try_cast("a copy of the spectra")?;
        let ends = block..spectra.rows() + 1;
        let task = Task::begin("comparing spectra", ends.len());
        let up_to = |(): &mut (), end: usize| change(spectra.view().slice_rows(end - block..end));
        let values = parallel::map_counted(&task, ends, || (), up_to)?;
        Core::check_finite("the change", &values).map_err(|_| Core::Overflow)?;
        Ok(Self { values, first: block - 1 })
    }

    /// Each value, with the row of the last spectrum that went into it.
    pub fn points(&self) -> impl ExactSizeIterator<Item = (usize, f64)> {
        self.values.iter().enumerate().map(|(at, &value)| (self.first + at, value))
    }

    /// The row of the spectrum from which the curve stays at or under `limit` to its end, or `None`
    /// if the blend has not settled. Take the limit from the end of a run that is known to be mixed.
    ///
    /// # Errors
    /// [`Error::Core`] unless `limit` is above 0.
    pub fn end_point(&self, limit: f64) -> Result<Option<usize>, Error> {
        Core::check_positive("the limit", limit)?;
        let settled =
            self.values.iter().rposition(|&value| value > limit).map_or(0, |last| last + 1);
        Ok((settled < self.values.len()).then_some(self.first + settled))
    }
}
