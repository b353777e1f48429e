//! Spectra that go with a driver's, such as those of pure substances.

use std::borrow::Cow;

use spectra_core::AxisUnit;

use crate::{Axis, Driver, JobError, JobWarning, Spectra, SpectrumStatus};

/// What [`Driver::companions`] gives.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Companions {
    /// The spectra after the driver's steps.
    pub spectra: Spectra,
    /// What was assumed about them.
    pub warnings: Vec<JobWarning>,
}

impl Driver<'_> {
    /// Puts pure spectra, standards or a reference through the same steps as the driver's own.
    /// Where both sets only number their channels, one from 0 and the other from 1, the channels
    /// are paired in order, with a warning.
    ///
    /// ```
    /// use spectra_imaging::{Axis, DriverOptions, Matrix, Spectra};
    ///
    /// let axis = Axis::channels(3)?;
    /// let mixtures = Spectra::new(axis.clone(), Matrix::from_rows([[1.0, 2.0, 4.0]])?)?;
    /// let pure = Spectra::new(axis, Matrix::from_rows([[7.0, 8.0, 9.0]])?)?;
    /// let driver = DriverOptions::new().steps("snv".parse()?).open(&mixtures)?;
    /// assert_eq!(driver.companions(&pure)?.spectra.matrix().row(0), [-1.0, 0.0, 1.0]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// [`JobError::Steps`] for another axis or quantity; [`JobError::BadSpectrum`].
    pub fn companions(&self, given: &Spectra) -> Result<Companions, JobError> {
        let axis = self.plan().input_axis();
        let mut paired = Cow::Borrowed(given);
        let mut warnings = Vec::new();
        if given.axis() != axis
            && given.axis().len() == axis.len()
            && is_numbered(axis)
            && is_numbered(given.axis())
        {
            warnings.push(JobWarning::PairedInOrder { first: given.axis().view().first() });
            let moved = given.with_values(axis.clone(), given.matrix().cast())?;
            paired = Cow::Owned(moved.with_quantity(given.quantity()));
        }
        let processed = self.plan().apply_set(&paired)?;
        match processed.report.failures.first() {
            Some((row, cause)) => Err(JobError::BadSpectrum {
                name: given.name(*row),
                status: SpectrumStatus::Failed(cause.to_string()),
            }),
            None => Ok(Companions { spectra: processed.spectra, warnings }),
        }
    }
}

fn is_numbered(axis: &Axis) -> bool {
    axis.unit() == AxisUnit::Unknown
        && [0.0, 1.0].contains(&axis.view().first())
        && axis.view().even_spacing() == Some(1.0)
}
